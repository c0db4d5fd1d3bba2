use crate::Result;
use crate::disk::Event;
use crate::embedder_types::{Caller, Position, Request, StandardStream, TransferFlags};
use crate::job::{Arg, Handle, Job, Transfer};
use crate::rules::SMALL_FILE_MAX;
use crate::rules::calls::Call;
use crate::tree::{Body, Device, Flow, InodeId, mode};
use crate::types::{Errno, OpenFlags};

impl Job {
    /// Writes at the offset. Never waits, and drops what is meant for the host's streams.
    pub fn write_now(&mut self, handle: Handle, data: Vec<u8>) -> Result<u32> {
        let request = Request { position: Position::Current, vectors: 1, how: TransferFlags::empty() };
        let length = data.len() as u32;
        match self.write(handle, request, data)? {
            Transfer::Done(count) | Transfer::Cut(count) => Ok(count),
            Transfer::Host(_) => Ok(length),
            Transfer::Wait => Err(self.cannot_wait(handle)),
        }
    }

    /// Writes as much of `data` as there is room for. A file may keep the buffer.
    pub fn write(&mut self, handle: Handle, request: Request, data: Vec<u8>) -> Result<Transfer> {
        self.write_from(handle, request, data.len() as u32, || Ok(data))
    }

    /// As `write`, but fetches its `length` bytes only if they are to be kept.
    pub(crate) fn write_from(
        &mut self,
        handle: Handle,
        request: Request,
        length: u32,
        fetch: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<Transfer> {
        let args = [Arg::Fd(handle), Arg::Number(length.into()), Arg::Request(request)];
        self.call(handle.caller, Call::Write, &args, |job| {
            let (id, how) = job.begin_transfer(handle, request, OpenFlags::WRITE)?;
            let (inode, quota) = job.tree.with_quota(id);
            let flow = match &mut inode.body {
                Body::File(contents) => {
                    let size = contents.size();
                    return job.write_file(handle, id, size, request.position, fetch()?).map(Transfer::Done);
                }
                Body::Directory(_) | Body::Symlink(_) => return Err(Errno::Ebadf),
                Body::Stream(stream) => return Ok(Transfer::Host(*stream)),
                Body::Device(Device::TERMINAL) => return Ok(Transfer::Host(StandardStream::Error)),
                Body::Device(Device::FULL) => return Err(Errno::Enospc),
                Body::Device(_) => return Ok(Transfer::Done(length)),
                Body::Fifo(pipe) if pipe.room() == 0 && pipe.readers.open > 0 && length > 0 => Flow::Blocked,
                Body::Fifo(pipe) => pipe.write(&fetch()?, quota)?,
                Body::Socket(_) => job.tree.send(id, &fetch()?)?,
            };
            job.flow_to_transfer(flow, id, how)
        })
    }

    fn write_file(
        &mut self,
        handle: Handle,
        id: InodeId,
        size: u64,
        position: Position,
        mut data: Vec<u8>,
    ) -> Result<u32> {
        self.require_writable(id)?;
        if data.is_empty() {
            return Ok(0);
        }
        if self.tree.is_outdated(id) {
            return Err(Errno::Estale);
        }
        let file = self.descriptors.get(handle)?;
        // As on Linux, O_APPEND wins over a given offset.
        let offset = match position {
            _ if file.how.contains(OpenFlags::APPEND) => size,
            Position::End => size,
            Position::Current => file.offset,
            Position::At(offset) => offset,
        };
        let size_max = self.size_max(id, file.how);
        if offset >= size_max {
            return Err(Errno::Efbig);
        }
        if size_max - offset < data.len() as u64 {
            data = data[..(size_max - offset) as usize].to_vec();
        }
        self.require_unlocked(id, offset, data.len() as u64)?;

        let recorded =
            self.is_recorded().then(|| (data.clone(), file.how.intersects(OpenFlags::SYNC | OpenFlags::DATA_SYNC)));
        let count = self.tree.write(id, offset, data)?;
        if let Some((data, syncs)) = recorded {
            self.record(Event::Write { file: id, offset, bytes: &data[..count], old_size: size, syncs });
        }
        self.note_write(handle.caller, id);
        if position == Position::Current {
            self.descriptors.get_mut(handle)?.offset = offset + count as u64;
        }
        Ok(count as u32)
    }

    /// The size that a file may reach through a descriptor opened with `how`.
    pub(super) fn size_max(&self, id: InodeId, how: OpenFlags) -> u64 {
        if how.contains(OpenFlags::LARGE_FILE) { self.tree.kind(id).file_size_max() } else { SMALL_FILE_MAX }
    }

    /// Follows a change to a file's data.
    pub(super) fn note_write(&mut self, caller: Caller, id: InodeId) {
        let now = self.now();
        self.tree[id].note_new_contents(now);
        self.tree.claim(id);
        if self.tree[id].mode & (mode::SET_UID | mode::SET_GID) != 0 && !self.user(caller).is_root() {
            let in_its_group = self.user(caller).speaks_for(self.tree[id].gid);
            self.tree[id].mode = self.tree[id].mode_without_set_id(in_its_group);
        }
    }
}
