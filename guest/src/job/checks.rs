//! The checks that calls share. Each call makes them in Linux's order.

use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Access, Follow, Job, Target};
use crate::tree::InodeId;
use crate::types::Errno;

impl Job {
    /// The inode that a call is about, if the job's threads allow the call there.
    #[inline]
    pub(crate) fn object(&mut self, target: Target) -> Result<InodeId> {
        let id = self.find(target)?;
        self.require_thread_safe(target.caller(), id)?;
        Ok(id)
    }

    /// The same for a call that changes it. A file that the host has changed meanwhile could then never be read again,
    /// so a path is followed afresh, and a descriptor is ESTALE.
    pub(crate) fn object_to_change(&mut self, target: Target) -> Result<InodeId> {
        let id = self.object(target)?;
        match target {
            _ if !self.tree.is_outdated(id) => return Ok(id),
            Target::Open(_) => return Err(Errno::Estale),
            _ => self.tree.begin_period(),
        }
        self.object(target)
    }

    pub(crate) fn find(&mut self, target: Target) -> Result<InodeId> {
        match target {
            Target::Path(at) => self.walk(at, Follow::Last)?.existing(&self.tree),
            Target::Link(at) => self.walk(at, Follow::NotLast)?.existing(&self.tree),
            Target::Open(handle) => Ok(self.descriptors.get(handle)?.inode),
        }
    }

    /// IBM i's rule for every call but `readlink`.
    pub(crate) fn require_thread_safe(&self, caller: Caller, id: InodeId) -> Result<()> {
        if self.is_one_of_several(caller) && !self.tree.kind(id).thread_safe { Err(Errno::Enotsafe) } else { Ok(()) }
    }

    pub(crate) fn require_access(&self, caller: Caller, access: Access, id: InodeId) -> Result<()> {
        if self.user(caller).may(access, &self.tree[id]) { Ok(()) } else { Err(Errno::Eacces) }
    }

    pub(crate) fn require_writable(&self, id: InodeId) -> Result<()> {
        if self.tree[id].read_only { Err(Errno::Erofs) } else { Ok(()) }
    }

    /// What changing a file's attributes takes.
    pub(crate) fn require_owner(&self, caller: Caller, id: InodeId) -> Result<()> {
        self.require_writable(id)?;
        if self.user(caller).owns(&self.tree[id]) { Ok(()) } else { Err(Errno::Eperm) }
    }

    /// What taking one of a file's names out of `parent` takes.
    pub(crate) fn require_removable(&self, caller: Caller, parent: InodeId, id: InodeId) -> Result<()> {
        self.require_writable(id)?;
        self.require_access(caller, Access::WRITE_AND_SEARCH, parent)?;
        if self.user(caller).may_remove(&self.tree[parent], &self.tree[id]) { Ok(()) } else { Err(Errno::Eperm) }
    }

    /// What one more link takes: a file's new name, or a directory's new subdirectory.
    pub(crate) fn require_spare_link(&self, id: InodeId) -> Result<()> {
        if self.tree[id].links < self.tree.kind(id).link_max { Ok(()) } else { Err(Errno::Emlink) }
    }

    pub(crate) fn require_empty(&mut self, directory: InodeId) -> Result<()> {
        self.tree.list(directory)?;
        let is_empty = self
            .tree
            .directory(directory)?
            .entries
            .iter()
            .all(|entry| self.tree.is_unlisted(directory, entry) && !self.tree[entry.inode].is_directory());
        if is_empty { Ok(()) } else { Err(Errno::Enotempty) }
    }
}
