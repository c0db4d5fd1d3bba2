//! A descriptor of the job, held for a component.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::backlog::Backlog;
use super::convert::{self, PREOPEN_FD, TRANSFER_MAX};
use super::listing::{Batch, Fetch};
use super::wasi::{DirectoryEntry, NewTimestamp, PathFlags};
use crate::Errno;
use crate::calls::{OpenFlags, Stat};
use crate::component::{Caller, DescriptorStatus, Gate, Position, Request, Transfer};
use crate::thread::{Context, Failure, Waiting};

pub struct Descriptor {
    pub(super) context: Arc<Context>,
    pub(super) fd: u32,
    /// The job's own preopen is shared with its other threads, and stays open.
    owned: bool,
    batch: Mutex<Batch>,
    pub(super) backlog: Backlog,
}

impl Descriptor {
    fn new(context: &Arc<Context>, fd: u32, owned: bool, backlog: Backlog) -> Self {
        Self { context: context.clone(), fd, owned, batch: Mutex::default(), backlog }
    }

    /// `/`, if the job has a preopen. A thread gets it once, and opens all its other descriptors from it.
    pub(super) fn preopen(context: &Arc<Context>) -> Result<Option<Self>, Errno> {
        let gate = context.gate(Caller::Wasi);
        if gate.describe(PREOPEN_FD).is_ok_and(|status| status.preopen) {
            return Ok(Some(Self::new(context, PREOPEN_FD, false, Backlog::default())));
        }
        Ok(gate.open_preopen()?.map(|fd| Self::new(context, fd, true, Backlog::default())))
    }

    pub(super) async fn open_at(&self, waiting: Waiting, path: &str, how: OpenFlags) -> Result<Self, Failure> {
        let fd = self.context.open(waiting, Caller::Wasi, (Some(self.fd), path.as_bytes()), how, None).await?;
        Ok(Self::new(&self.context, fd, true, self.backlog.sibling()))
    }

    pub(super) fn gate(&self) -> Gate<'_> {
        self.context.gate(Caller::Wasi)
    }

    pub(super) fn describe(&self) -> Result<DescriptorStatus, Errno> {
        self.gate().describe(self.fd)
    }

    pub(super) fn stat(&self) -> Result<Stat, Errno> {
        self.gate().fstat(self.fd)
    }

    pub(super) fn stat_at(&self, lookup: PathFlags, path: &str) -> Result<Stat, Errno> {
        self.gate().stat(Some(self.fd), path.as_bytes(), convert::follows(lookup))
    }

    pub(super) fn is_same_object(&self, other: &Self) -> bool {
        self.fd == other.fd || matches!((self.stat(), other.stat()), (Ok(one), Ok(other)) if one.ino == other.ino)
    }

    pub(super) fn set_times(&self, atime: NewTimestamp, mtime: NewTimestamp) -> Result<(), Errno> {
        self.gate().futime(self.fd, convert::new_time(atime)?, convert::new_time(mtime)?)
    }

    pub(super) fn set_times_at(
        &self,
        lookup: PathFlags,
        path: &str,
        atime: NewTimestamp,
        mtime: NewTimestamp,
    ) -> Result<(), Errno> {
        let (atime, mtime) = (convert::new_time(atime)?, convert::new_time(mtime)?);
        self.gate().utime(Some(self.fd), path.as_bytes(), convert::follows(lookup), atime, mtime)
    }

    /// The bytes, and whether the file has ended. What has offsets never makes a call wait.
    pub(super) fn read_at(&self, offset: u64, length: u64) -> Result<(Vec<u8>, bool), Errno> {
        let (request, mut data) = (Request::plain(Position::At(offset)), Vec::new());
        self.gate()
            .read(self.fd, request, length.min(TRANSFER_MAX), &mut |bytes: &[u8]| data.extend_from_slice(bytes))?;
        let ended = data.is_empty();
        Ok((data, ended))
    }

    pub(super) fn write_at(&self, offset: u64, data: &[u8]) -> Result<u64, Errno> {
        match self.gate().write(self.fd, Request::plain(Position::At(offset)), &[data], 0)? {
            Transfer::Done(count) => Ok(count.into()),
            _ => Err(Errno::Espipe),
        }
    }

    pub(super) fn read_directory(self: &Arc<Self>) -> Result<EntryStream, Errno> {
        self.batch().start(self.fetch())?;
        Ok(EntryStream { directory: self.clone(), cookie: 0 })
    }

    fn batch(&self) -> MutexGuard<'_, Batch> {
        self.batch.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fetch(&self) -> impl Fetch {
        |cookie, size, sink: &mut dyn FnMut(&[u8])| self.gate().read_entries(self.fd, cookie, size, sink)
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        if self.owned {
            self.gate().discard(self.fd);
        }
    }
}

/// One listing of a directory.
pub struct EntryStream {
    directory: Arc<Descriptor>,
    cookie: u64,
}

impl EntryStream {
    pub fn next(&mut self) -> Result<Option<DirectoryEntry>, Errno> {
        self.directory.batch().next(&mut self.cookie, self.directory.fetch())
    }
}
