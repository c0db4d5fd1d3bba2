//! A descriptor of the job, held for a component of either version of WASI.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::backlog::Backlog;
use super::convert::TRANSFER_MAX;
use super::listing::{Batch, Fetch};
use crate::instance::{Adapter, Memory};
use crate::thread::{Context, Failure, Waiting};
use crate::wit::{Caller, DescriptorStatus, Errno, FileType, OpenFlags, Position, Request, Stat};

pub type Preopens = Vec<(Arc<Descriptor>, String)>;

pub struct Descriptor {
    pub context: Arc<Context>,
    pub fd: u32,
    /// A preopen is shared with the job's other threads, and stays open.
    owned: bool,
    batch: Mutex<Batch>,
    pub(super) backlog: Backlog,
}

impl Descriptor {
    fn new(context: &Arc<Context>, fd: u32, owned: bool, backlog: Backlog) -> Self {
        Self { context: context.clone(), fd, owned, batch: Mutex::default(), backlog }
    }

    /// A thread gets them once, and opens all its other descriptors from them.
    pub(super) fn preopens(context: &Arc<Context>) -> Result<Preopens, Errno> {
        let backlog = Backlog::default();
        let hold = |(fd, name): (u32, Vec<u8>)| {
            (Arc::new(Self::new(context, fd, false, backlog.sibling())), String::from_utf8_lossy(&name).into())
        };
        Ok(context.gate(Caller::Wasi).preopens()?.into_iter().map(hold).collect())
    }

    pub async fn open_at(&self, waiting: Waiting, caller: Caller, path: &str, how: OpenFlags) -> Result<Self, Failure> {
        let fd = self.context.open(waiting, caller, (Some(self.fd), path.as_bytes()), how, None).await?;
        Ok(Self::new(&self.context, fd, true, self.backlog.sibling()))
    }

    pub fn gate(&self, caller: Caller) -> Adapter<'_> {
        self.context.gate(caller)
    }

    pub fn describe(&self) -> Result<DescriptorStatus, Errno> {
        self.context.quiet_gate().describe(self.fd)
    }

    pub fn stat(&self) -> Result<Stat, Errno> {
        self.gate(Caller::Wasi).fstat(self.fd)
    }

    pub fn is_same_object(&self, other: &Self) -> bool {
        self.fd == other.fd || matches!((self.stat(), other.stat()), (Ok(one), Ok(other)) if one.ino == other.ino)
    }

    /// Reads what is there; none if it would have to wait.
    pub(super) fn read_now(&self, position: Position, length: u64) -> Result<Option<Vec<u8>>, Errno> {
        let mut data = Vec::new();
        let buffer = Memory::Growing(&mut data, length.min(TRANSFER_MAX) as u32);
        let count = self.context.transfer_now(self.fd, Request::plain(position), buffer)?;
        data.truncate(count.unwrap_or(0) as usize);
        Ok(count.and(Some(data)))
    }

    /// The bytes, and whether the file has ended. What has offsets never makes a call wait.
    pub(super) fn read_at(&self, offset: u64, length: u64) -> Result<(Vec<u8>, bool), Errno> {
        let data = self.read_now(Position::At(offset), length)?.ok_or(Errno::Espipe)?;
        let ended = data.is_empty();
        Ok((data, ended))
    }

    pub(super) fn write_at(&self, offset: u64, data: &[u8]) -> Result<u64, Errno> {
        let written = self.context.transfer_now(self.fd, Request::plain(Position::At(offset)), Memory::Data(data))?;
        Ok(written.ok_or(Errno::Espipe)?.into())
    }

    pub fn read_directory(self: &Arc<Self>) -> Result<EntryStream, Errno> {
        self.batch().start(self.fetch())?;
        Ok(EntryStream { directory: self.clone(), cookie: 0 })
    }

    fn batch(&self) -> MutexGuard<'_, Batch> {
        self.batch.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fetch(&self) -> impl Fetch {
        |cookie, size, sink: &mut dyn FnMut(&[u8])| self.gate(Caller::Wasi).entries(self.fd, cookie, size, sink)
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        if self.owned {
            // A broken job has nothing left to close.
            _ = self.gate(Caller::Wasi).discard(self.fd);
        }
    }
}

/// One listing of a directory.
pub struct EntryStream {
    directory: Arc<Descriptor>,
    cookie: u64,
}

impl EntryStream {
    pub fn next(&mut self) -> Result<Option<(FileType, Vec<u8>)>, Errno> {
        self.directory.batch().next(&mut self.cookie, self.directory.fetch())
    }
}
