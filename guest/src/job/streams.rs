//! The standard streams. One that is a descriptor of the host answers as that does, and any other is a pipe.

use crate::Result;
use crate::embedder_types::{Caller, StreamAction, StreamStatus};
use crate::job::{Fd, Handle, Job, OpenFile, Spelling};
use crate::rules::PIPE_PATH;
use crate::tree::{Body, Device, InodeId};
use crate::types::{FileType, OpenFlags};

impl Job {
    /// Descriptors 0 to 2 are free. `given` is as for `control.begin-thread`.
    pub(super) fn open_streams(&mut self, given: &[OpenFlags]) {
        let pipes = [OpenFlags::READ, OpenFlags::WRITE, OpenFlags::WRITE];
        for (inode, &how) in self.streams.into_iter().zip(given.first_chunk().unwrap_or(&pipes)) {
            self.install(Caller::Wasi, OpenFile::new(inode, how, Spelling::of(PIPE_PATH)));
        }
    }

    /// Comes after the preopens have their numbers, since libc seeks those from 3 on.
    pub(super) fn discard_closed_streams(&mut self, given: &[OpenFlags]) {
        let closed = (0..3).zip(given).filter(|(_, how)| how.is_empty());
        closed.for_each(|(fd, _): (Fd, _)| self.discard(Handle { caller: Caller::Wasi, fd }));
    }

    #[inline]
    pub(crate) fn stream_status(&self, id: InodeId) -> Option<StreamStatus> {
        if let Body::Stream(which) = self.tree[id].body { self.platform.describe_stream(which) } else { None }
    }

    /// Leaves a call to the host, if the inode is one of its descriptors.
    #[inline]
    pub(crate) fn act_on_stream(&self, id: InodeId, action: StreamAction) -> Option<Result<u64>> {
        let Body::Stream(which) = self.tree[id].body else { return None };
        self.stream_status(id).map(|_| self.platform.act_on_stream(which, action))
    }

    pub(crate) fn file_type(&self, id: InodeId) -> FileType {
        self.stream_status(id).map_or_else(|| self.tree[id].file_type(), |status| status.file_type)
    }

    pub(crate) fn is_socket(&self, id: InodeId) -> bool {
        matches!(self.file_type(id), FileType::StreamSocket | FileType::DatagramSocket)
    }

    pub(crate) fn is_terminal(&self, id: InodeId) -> bool {
        matches!(self.tree[id].body, Body::Device(Device::TERMINAL))
            || self.stream_status(id).is_some_and(|status| status.terminal)
    }

    pub(crate) fn is_seekable(&self, id: InodeId) -> bool {
        match self.file_type(id) {
            FileType::Fifo | FileType::StreamSocket | FileType::DatagramSocket => false,
            FileType::CharacterDevice => !self.is_terminal(id),
            _ => true,
        }
    }
}
