//! Descriptors, and the open files that they share.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use slab::Slab;

use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Handle, Job, Spelling};
use crate::rules::charsets::Charset;
use crate::tree::{Body, InodeId};
use crate::types::{Dirent, Errno, OpenFlags};

/// A descriptor's number.
pub type Fd = u32;

/// What `open` makes, and `dup` shares.
pub struct OpenFile {
    pub inode: InodeId,
    pub how: OpenFlags,
    /// In a file, the next byte. In a directory, the next entry's cookie.
    pub offset: u64,
    /// In a directory, the cookie at which the WASI listing that was started last ends.
    pub listing_end: u64,
    /// The entries that a stream has read ahead, each with the next one's cookie; and the first one's cookie.
    pub cached: (VecDeque<(Dirent, u64)>, u64),
    /// The path that opened it, for faults and the trace.
    pub path: Spelling,
    /// The CCSID of a directory stream's names.
    pub charset: Charset,
    /// It is the preopened `/`.
    pub preopen: bool,
    /// What WASI 0.1 calls it, if the embedder gave it to programs.
    pub given_as: Option<Box<[u8]>>,
    /// For a FIFO that waits for its other end: how often that had been opened before.
    pub partners_seen: Option<u32>,
    /// No other open file of the job has had this number.
    pub serial: u64,
    descriptors: u32,
}

impl OpenFile {
    pub fn new(inode: InodeId, how: OpenFlags, path: Spelling) -> Self {
        Self {
            inode,
            how,
            offset: 0,
            listing_end: 0,
            cached: Default::default(),
            path,
            charset: Charset::UTF8,
            preopen: false,
            given_as: None,
            partners_seen: None,
            serial: 0,
            descriptors: 0,
        }
    }
}

#[derive(Default)]
pub struct Descriptors {
    files: Slab<OpenFile>,
    /// How many files have ever been opened.
    opened: u64,
    /// The programs' table, then the embedder's.
    tables: [Table; 2],
}

#[derive(Default)]
struct Table {
    /// Keys of `files`, by descriptor.
    keys: Vec<Option<usize>>,
    vacant: BinaryHeap<Reverse<Fd>>,
}

impl Descriptors {
    fn table(&self, caller: Caller) -> &Table {
        &self.tables[usize::from(caller == Caller::Embedder)]
    }

    fn table_mut(&mut self, caller: Caller) -> &mut Table {
        &mut self.tables[usize::from(caller == Caller::Embedder)]
    }

    fn key(&self, handle: Handle) -> Result<usize> {
        self.table(handle.caller).keys.get(handle.fd as usize).copied().flatten().ok_or(Errno::Ebadf)
    }

    #[inline]
    pub fn get(&self, handle: Handle) -> Result<&OpenFile> {
        Ok(&self.files[self.key(handle)?])
    }

    #[inline]
    pub fn get_mut(&mut self, handle: Handle) -> Result<&mut OpenFile> {
        let key = self.key(handle)?;
        Ok(&mut self.files[key])
    }

    pub fn count(&self, caller: Caller) -> u32 {
        let table = self.table(caller);
        (table.keys.len() - table.vacant.len()) as u32
    }

    pub fn inodes(&self) -> impl Iterator<Item = InodeId> {
        self.files.iter().map(|(_, file)| file.inode)
    }

    /// Gives an open file the lowest free number.
    fn number(&mut self, caller: Caller, key: usize) -> Fd {
        self.files[key].descriptors += 1;
        let table = self.table_mut(caller);
        let Reverse(fd) = table.vacant.pop().unwrap_or_else(|| {
            table.keys.push(None);
            Reverse(table.keys.len() as Fd - 1)
        });
        table.keys[fd as usize] = Some(key);
        fd
    }

    pub fn duplicate(&mut self, handle: Handle) -> Result<Fd> {
        Ok(self.number(handle.caller, self.key(handle)?))
    }

    /// Exchanges what two descriptors refer to.
    pub fn swap(&mut self, one: Handle, other: Handle) -> Result<()> {
        self.key(one).and(self.key(other))?;
        self.table_mut(one.caller).keys.swap(one.fd as usize, other.fd as usize);
        Ok(())
    }

    /// Frees a number, and returns the open file if no other refers to it.
    fn remove(&mut self, handle: Handle) -> Option<OpenFile> {
        let key = self.key(handle).ok()?;
        let table = self.table_mut(handle.caller);
        table.keys[handle.fd as usize] = None;
        table.vacant.push(Reverse(handle.fd));
        self.files[key].descriptors -= 1;
        (self.files[key].descriptors == 0).then(|| self.files.remove(key))
    }
}

impl Job {
    /// Fails unless the caller may open this many more descriptors. The embedder always may.
    pub(crate) fn require_descriptors(&self, caller: Caller, count: u32) -> Result<()> {
        let fits = caller == Caller::Embedder || self.descriptors.count(caller) + count <= self.limits.open;
        if fits { Ok(()) } else { Err(Errno::Emfile) }
    }

    /// Makes the first descriptor of an open file.
    pub(crate) fn install(&mut self, caller: Caller, file: OpenFile) -> Fd {
        self.tree.hold(file.inode);
        if let Body::Fifo(pipe) = &mut self.tree[file.inode].body {
            pipe.open(file.how);
        }
        self.descriptors.opened += 1;
        let key = self.descriptors.files.insert(OpenFile { serial: self.descriptors.opened, ..file });
        self.descriptors.number(caller, key)
    }

    /// Closes a descriptor, if it is open, whatever faults and threads there are.
    pub fn discard(&mut self, handle: Handle) {
        let Some(file) = self.descriptors.remove(handle) else { return };
        let (inode, quota) = self.tree.with_quota(file.inode);
        match &mut inode.body {
            Body::Fifo(pipe) => pipe.close(file.how, quota),
            Body::Socket(_) => self.tree.disconnect(file.inode),
            _ => {}
        }
        self.tree.release(file.inode);
    }

    /// Closes the programs' descriptors from `first` on.
    pub(super) fn discard_from(&mut self, first: Fd) {
        let caller = Caller::Native;
        (first..self.descriptors.table(caller).keys.len() as Fd).for_each(|fd| self.discard(Handle { caller, fd }));
    }
}
