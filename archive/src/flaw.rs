//! Why an archive is refused.

use std::io;

/// What is wrong with an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ArchiveErrorKind {
    /// It is no tar or zip file, or is compressed or split in a way that is not read.
    Unsupported,
    /// It is cut short, or corrupt.
    Corrupt,
    /// It is encrypted.
    Encrypted,
    /// An entry has no place in a tree: it climbs out with `..`, lies beneath a file or a symbolic
    /// link, or is a hard link to nothing.
    BadEntry,
    /// It unpacks to more bytes than the limit.
    TooLarge,
    /// It has more entries than the limit.
    TooManyEntries,
    /// A path or a link's target is longer than 16 KiB.
    TooDeep,
    /// Its file was written to after it had been opened.
    Changed,
    /// The host could not read it, or had no room to unpack it.
    Io,
    /// It holds several container images, or none that fits the selection. The message lists them.
    Selection,
}

/// What is wrong with an archive, and where.
#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
pub struct Flaw {
    /// What is wrong.
    pub kind: ArchiveErrorKind,
    /// The entry at fault, as the archive spells it.
    pub entry: Option<Vec<u8>>,
    /// What is wrong, in words.
    pub reason: String,
}

impl Flaw {
    /// One that names no entry.
    pub fn new(kind: ArchiveErrorKind, reason: impl Into<String>) -> Self {
        Self { kind, entry: None, reason: reason.into() }
    }

    pub(crate) fn corrupt(what: impl std::fmt::Display) -> Self {
        Self::new(ArchiveErrorKind::Corrupt, format!("the archive is corrupt: {what}"))
    }

    pub(crate) fn cut() -> Self {
        Self::new(ArchiveErrorKind::Corrupt, "the archive is cut short")
    }

    pub(crate) fn bad_entry(reason: impl Into<String>) -> Self {
        Self::new(ArchiveErrorKind::BadEntry, reason)
    }

    /// Names the entry, unless one has been named.
    pub(crate) fn at(mut self, entry: &[u8]) -> Self {
        self.entry.get_or_insert_with(|| entry.to_vec());
        self
    }
}

impl From<io::Error> for Flaw {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::cut(),
            io::ErrorKind::StaleNetworkFileHandle => {
                Self::new(ArchiveErrorKind::Changed, "the file has changed since it was opened")
            }
            _ if error.raw_os_error().is_some() => Self::new(ArchiveErrorKind::Io, error.to_string()),
            // The libraries tell these only in words.
            _ if error.to_string().contains("requires too much memory") => Self::new(
                ArchiveErrorKind::Unsupported,
                "its zstd window is over 128 MiB: compress it with --long=27 or less",
            ),
            _ if error.to_string() == "memory limit reached" => Self::new(
                ArchiveErrorKind::Unsupported,
                "its xz dictionary is over 128 MiB: compress it with a preset, such as -9",
            ),
            _ => Self::corrupt(error),
        })
    }
}

/// For a flaw to pass through a `Read`.
impl From<Flaw> for io::Error {
    fn from(flaw: Flaw) -> Self {
        Self::other(flaw)
    }
}
