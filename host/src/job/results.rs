//! What a job holds and has changed.

use std::fmt;
use std::io::Write;
use std::sync::atomic::Ordering;

use super::Job;
use crate::error::{Error, Result, errno_for};
use crate::escaped::Escaped;
use crate::image::{Base, Image};
use crate::wit::{self, Errno, Scope};

/// What a job holds, counted as in its [`Limits`](crate::Limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// Bytes of data, names, link targets, access lists and queued messages.
    pub bytes: u64,
    /// Files, directories, links, pipes and sockets that it has added.
    pub inodes: u32,
    /// Its programs' open descriptors.
    pub open: u32,
    /// Its threads; at least 1.
    pub threads: u32,
}

/// A difference from the tree that a job started with. It displays as `A /path`, `M /path` or `D /path`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// How the path differs.
    pub kind: ChangeKind,
    /// The absolute path.
    pub path: Vec<u8>,
    /// It is in a part of the starting tree, such as `/tmp`, that a directory of the host lies over and does not list.
    /// No commit or export of that directory has it.
    pub unlisted: bool,
}

impl Change {
    pub(crate) fn new(kind: ChangeKind, path: Vec<u8>) -> Self {
        Self { kind, path, unlisted: false }
    }
}

/// How a path differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// It is new.
    Added,
    /// Its contents, mode, owner, access list or modification time changed. For a directory, gaining
    /// or losing entries does not count.
    Modified,
    /// It is gone, with all that was below it.
    Deleted,
}

impl From<wit::Change> for Change {
    fn from(wit::Change { kind, path, unlisted, .. }: wit::Change) -> Self {
        let kind = match kind {
            wit::ChangeKind::Added => ChangeKind::Added,
            wit::ChangeKind::Modified => ChangeKind::Modified,
            wit::ChangeKind::Deleted => ChangeKind::Deleted,
        };
        Self { kind, path, unlisted }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let letter = match self.kind {
            ChangeKind::Added => 'A',
            ChangeKind::Modified => 'M',
            ChangeKind::Deleted => 'D',
        };
        write!(out, "{letter} {}", Escaped(&self.path))
    }
}

impl Job {
    /// What the job holds now.
    pub fn usage(&self) -> Result<Usage> {
        let usage = self.control().get_usage()?;
        Ok(Usage { bytes: usage.bytes, inodes: usage.inodes, open: usage.open, threads: usage.threads })
    }

    /// What differs from the tree that the job started with, sorted by path.
    ///
    /// ```
    /// let job = sandtree::Job::builder().build()?;
    /// job.fs().write("/tmp/note", "hello")?;
    /// assert_eq!(job.changes()?[0].to_string(), "A /tmp/note");
    /// # Ok::<(), sandtree::Error>(())
    /// ```
    pub fn changes(&self) -> Result<Vec<Change>> {
        let changes = self.control().changes()?;
        Ok(changes.into_iter().map(Change::from).collect())
    }

    /// Writes the whole tree as a tar archive. The job's calls wait until it is done, so `writer`
    /// must not use the job.
    ///
    /// After [`Error::Incomplete`], or ENAMETOOLONG for a path over 16 KiB, the archive is finished and has all the rest.
    pub fn save(&self, writer: impl Write) -> Result<()> {
        self.write_archive(Scope::Whole, writer)
    }

    /// As [`save`](Self::save), but only the changes, as an OCI layer to lay over the same images.
    pub fn save_changes(&self, writer: impl Write) -> Result<()> {
        self.write_archive(Scope::Changes, writer)
    }

    fn write_archive(&self, scope: Scope, mut writer: impl Write) -> Result<()> {
        let mut failure = None;
        let mut sink = |bytes: &[u8]| writer.write_all(bytes).map_err(|error| errno_for(failure.insert(error)));
        let saved = self.control().save(&mut sink, scope);
        failure.map_or(Ok(()), |error| Err(Error::Save(error)))?;
        writer.flush().map_err(Error::Save)?;
        saved.map_err(|error| match error {
            Error::Call { errno: Errno::Estale, message } => Error::Incomplete(message),
            other => other,
        })
    }

    /// The tree as it is now, for new jobs to start from: this job's images, with a copy of its
    /// changes over them. Mounts, read-only places and other settings are not part of it.
    ///
    /// ```
    /// use sandtree::Job;
    ///
    /// let prepared = Job::builder().build()?;
    /// prepared.fs().write("/tmp/cache", "warm")?;
    /// let snapshot = prepared.snapshot()?;
    /// prepared.fs().remove_file("/tmp/cache")?;
    ///
    /// let job = Job::builder().image(&snapshot, "/").build()?;
    /// assert_eq!(job.fs().read_to_string("/tmp/cache")?, "warm");
    /// assert!(job.changes()?.is_empty());
    /// # Ok::<(), sandtree::Error>(())
    /// ```
    pub fn snapshot(&self) -> Result<Image> {
        self.images().under(|writer| self.save_changes(writer))
    }

    /// What its changes are measured against: its images in their places, as one for `/`.
    pub fn images(&self) -> Image {
        Image::of(self.layers())
    }

    /// That of the changes which the job started with, until they are committed.
    pub(crate) fn base(&self) -> Option<&Base> {
        self.0.base.as_ref().filter(|_| !self.0.has_committed.load(Ordering::SeqCst))
    }

    /// Follows a commit.
    pub(crate) fn rebase(&self) -> Result<()> {
        self.0.has_committed.store(true, Ordering::SeqCst);
        self.control().rebase()
    }

    /// Recounts the job's links and usage. An error means a fault in sandtree.
    pub fn verify(&self) -> Result<()> {
        self.control().verify()
    }
}
