//! What can go wrong for the embedder. A program's own failure is an `Ending`, not an error.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use sandtree_archive::{ArchiveErrorKind, Flaw};

use crate::escaped::Escaped;
use crate::os;
use crate::wit::{Errno, Refusal};

/// What this crate's functions give.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why sandtree could not do what it was asked. The message names the cause, in full.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is not valid.
    #[error("{0}")]
    Setting(String),

    /// A call on the job's tree failed.
    #[error("{message}")]
    #[non_exhaustive]
    Call {
        /// How it failed.
        errno: Errno,
        /// What was tried, on which path.
        message: String,
    },

    /// A file of the host could not be read or written.
    #[error("cannot {action} {}: {error}", escaped(path))]
    #[non_exhaustive]
    Host {
        /// What was tried, as a verb.
        action: &'static str,
        /// The host's file.
        path: PathBuf,
        /// What the host said.
        error: io::Error,
    },

    /// Nothing was committed, since the host has changed paths that the job changed too.
    #[error("cannot commit, since the host has changed what the job changed: {}", listed(paths))]
    #[non_exhaustive]
    Conflict {
        /// The host's paths, sorted.
        paths: Vec<PathBuf>,
    },

    /// An archive is refused.
    #[error("cannot read {}: {}{reason}", escaped(path), entry_prefix(entry))]
    #[non_exhaustive]
    Archive {
        /// The archive's file, or its name.
        path: PathBuf,
        /// The entry at fault, or else the last one that could be read.
        entry: Option<Vec<u8>>,
        /// What is wrong.
        kind: ArchiveErrorKind,
        /// The same, in words.
        reason: String,
    },

    /// The writer that an archive was being saved to failed.
    #[error("cannot write the archive: {0}")]
    Save(io::Error),

    /// An archive was written to its end, but lacks what an image could not give. The message names it.
    #[error("{0}")]
    Incomplete(String),

    /// A program cannot be loaded or started.
    #[error("cannot run {}: {}", escaped(name), escaped(reason))]
    #[non_exhaustive]
    Program {
        /// The program's name.
        name: String,
        /// What is wrong with it.
        reason: String,
    },

    /// A program cannot be built into one component with its files.
    #[error("cannot compose {}: {}", escaped(name), escaped(reason))]
    #[non_exhaustive]
    Compose {
        /// The program's name.
        name: String,
        /// What stands in the way.
        reason: String,
    },

    /// wasmtime, the operating system or the filesystem component failed. A job whose component
    /// has trapped stays broken: all its calls fail with EDAMAGE.
    #[error("{0}")]
    Runtime(String),
}

impl Error {
    /// The errno, if a call on the job's tree failed.
    pub fn errno(&self) -> Option<Errno> {
        match self {
            Self::Call { errno, .. } => Some(*errno),
            _ => None,
        }
    }

    pub(crate) fn host(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Host { action, path: path.into(), error }
    }

    pub(crate) fn archive(path: impl Into<PathBuf>, Flaw { kind, entry, reason }: Flaw) -> Self {
        Self::Archive { path: path.into(), entry, kind, reason }
    }

    pub(crate) fn runtime<E: std::fmt::Display>(action: &'static str) -> impl FnOnce(E) -> Self {
        move |error| Self::Runtime(format!("cannot {action}: {error:#}"))
    }
}

/// A reason may quote a program's names, and a file's name may have come with the file.
fn escaped(text: &impl AsRef<OsStr>) -> Escaped<'_> {
    Escaped(text.as_ref().as_encoded_bytes())
}

fn listed(paths: &[PathBuf]) -> String {
    const NAMED_MAX: usize = 50;
    let names = paths.iter().take(NAMED_MAX).map(|path| escaped(path).to_string());
    let rest = (paths.len() > NAMED_MAX).then(|| format!("and {} more", paths.len() - NAMED_MAX));
    names.chain(rest).collect::<Vec<_>>().join(", ")
}

fn entry_prefix(entry: &Option<Vec<u8>>) -> String {
    entry.as_ref().map(|entry| format!("entry {}: ", Escaped::abridged(entry))).unwrap_or_default()
}

impl From<Refusal> for Error {
    fn from(Refusal { errno, message }: Refusal) -> Self {
        Self::Call { errno, message }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match &error {
            Error::Call { errno, .. } => error_kind(*errno),
            Error::Host { error, .. } | Error::Save(error) => error.kind(),
            Error::Setting(_) => ErrorKind::InvalidInput,
            Error::Archive { .. } => ErrorKind::InvalidData,
            _ => ErrorKind::Other,
        };
        Self::new(kind, error)
    }
}

fn error_kind(errno: Errno) -> ErrorKind {
    match errno {
        Errno::Enoent => ErrorKind::NotFound,
        Errno::Eacces | Errno::Eperm => ErrorKind::PermissionDenied,
        Errno::Eexist => ErrorKind::AlreadyExists,
        Errno::Eagain | Errno::Ewouldblock => ErrorKind::WouldBlock,
        Errno::Enotdir => ErrorKind::NotADirectory,
        Errno::Eisdir => ErrorKind::IsADirectory,
        Errno::Enotempty => ErrorKind::DirectoryNotEmpty,
        Errno::Erofs => ErrorKind::ReadOnlyFilesystem,
        Errno::Estale => ErrorKind::StaleNetworkFileHandle,
        Errno::Einval => ErrorKind::InvalidInput,
        Errno::Eilseq => ErrorKind::InvalidData,
        Errno::Enospc => ErrorKind::StorageFull,
        Errno::Espipe => ErrorKind::NotSeekable,
        Errno::Efbig => ErrorKind::FileTooLarge,
        Errno::Ebusy => ErrorKind::ResourceBusy,
        Errno::Exdev => ErrorKind::CrossesDevices,
        Errno::Emlink => ErrorKind::TooManyLinks,
        Errno::Enametoolong | Errno::Ebadname => ErrorKind::InvalidFilename,
        Errno::Epipe => ErrorKind::BrokenPipe,
        Errno::Enotsup => ErrorKind::Unsupported,
        Errno::Enomem => ErrorKind::OutOfMemory,
        _ => ErrorKind::Other,
    }
}

/// What a program is told when the host's I/O fails.
pub(crate) fn errno_for(error: &io::Error) -> Errno {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::StaleNetworkFileHandle => Errno::Estale,
        ErrorKind::PermissionDenied => Errno::Eacces,
        ErrorKind::BrokenPipe => Errno::Epipe,
        ErrorKind::StorageFull | ErrorKind::WriteZero => Errno::Enospc,
        ErrorKind::OutOfMemory => Errno::Enomem,
        // It is not the job that has too many descriptors.
        _ if os::is_out_of_descriptors(error) => Errno::Enfile,
        _ => Errno::Eio,
    }
}
