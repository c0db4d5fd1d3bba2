//! What `readv` and `write` have in common.

use crate::Result;
use crate::embedder_types::{Position, Request, TransferFlags};
use crate::job::{Handle, Job, Transfer};
use crate::rules::IOV_MAX;
use crate::tree::{Body, Flow, InodeId};
use crate::types::{Errno, OpenFlags};

impl Job {
    /// The inode and flags of a descriptor, if it allows a transfer in the direction `access`.
    #[inline]
    pub(super) fn begin_transfer(
        &self,
        handle: Handle,
        request: Request,
        access: OpenFlags,
    ) -> Result<(InodeId, OpenFlags)> {
        let file = self.descriptors.get(handle)?;
        if request.how.contains(TransferFlags::SOCKET) && !self.is_socket(file.inode) {
            return Err(Errno::Enotsock);
        }
        if let Position::At(offset) = request.position {
            i64::try_from(offset).map_err(|_| Errno::Einval)?;
            if !self.is_seekable(file.inode) {
                return Err(Errno::Espipe);
            }
        }
        if !file.how.contains(access) {
            return Err(Errno::Ebadf);
        }
        self.require_thread_safe(handle.caller, file.inode)?;
        if request.vectors > IOV_MAX {
            return Err(Errno::Einval);
        }
        Ok((file.inode, file.how))
    }

    /// Fails if another job has locked any of these bytes.
    pub(super) fn require_unlocked(&self, id: InodeId, offset: u64, length: u64) -> Result<()> {
        let locked = self.tree[id].is_locked(offset..offset.saturating_add(length)) && self.tree.kind(id).honours_locks;
        if locked { Err(Errno::Eagain) } else { Ok(()) }
    }

    /// The answer for a pipe or a socket.
    pub(super) fn flow_to_transfer(&self, flow: Flow, id: InodeId, how: OpenFlags) -> Result<Transfer> {
        match flow {
            Flow::Moved(count) => Ok(Transfer::Done(count as u32)),
            Flow::Cut(count) => Ok(Transfer::Cut(count as u32)),
            Flow::Blocked if how.contains(OpenFlags::NONBLOCK) => Err(self.would_block(id)),
            Flow::Blocked => Ok(Transfer::Wait),
        }
    }

    fn would_block(&self, id: InodeId) -> Errno {
        if matches!(self.tree[id].body, Body::Socket(_)) { Errno::Ewouldblock } else { Errno::Eagain }
    }

    /// The error for a caller that cannot wait on this descriptor.
    pub(super) fn cannot_wait(&self, handle: Handle) -> Errno {
        self.descriptors.get(handle).map_or_else(|errno| errno, |file| self.would_block(file.inode))
    }
}
