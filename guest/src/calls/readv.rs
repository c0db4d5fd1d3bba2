use crate::Result;
use crate::embedder_types::{Position, Request, StandardStream, TransferFlags};
use crate::job::{Arg, Handle, Job, Transfer};
use crate::platform::Sink;
use crate::rules::SMALL_FILE_MAX;
use crate::rules::calls::Call;
use crate::tree::{Body, Contents, Device, InodeId};
use crate::types::{Errno, OpenFlags};

/// IBM i's "2 GB minus 2 bytes".
const LAST_SMALL_OFFSET: u64 = SMALL_FILE_MAX - 1;

/// The most that one call reads, as on Linux.
const READ_MAX: u64 = 0x7FFF_F000;

/// The most that one call reads into buffers of the component's own, or makes up.
const BUFFERED_READ_MAX: u64 = 32 << 20;

impl Job {
    /// Reads into buffers of these lengths, filling each before the next. Never waits.
    pub fn readv(&mut self, handle: Handle, lengths: &[u32]) -> Result<Vec<Vec<u8>>> {
        let request =
            Request { position: Position::Current, vectors: lengths.len() as u32, how: TransferFlags::empty() };
        let total = lengths.iter().map(|&length| u64::from(length)).sum::<u64>();
        let mut data = Vec::new();
        let mut sink = |bytes: &[u8]| data.extend_from_slice(bytes);
        match self.read(handle, request, total.min(BUFFERED_READ_MAX), &mut sink)? {
            Transfer::Host(_) if total == 0 => {}
            Transfer::Wait | Transfer::Host(_) => return Err(self.cannot_wait(handle)),
            Transfer::Done(_) | Transfer::Cut(_) => {}
        }
        let mut rest = &data[..];
        let fill = |&length: &u32| rest.split_off(..rest.len().min(length as usize)).unwrap_or_default().to_vec();
        Ok(lengths.iter().map(fill).collect())
    }

    /// Reads up to `length` bytes, and hands them to `sink` in pieces.
    pub fn read(&mut self, handle: Handle, request: Request, length: u64, sink: &mut dyn Sink) -> Result<Transfer> {
        self.call(
            handle.caller,
            Call::Readv,
            &[Arg::Fd(handle), Arg::Number(length.into()), Arg::Request(request)],
            |job| {
                let (id, how) = job.begin_transfer(handle, request, OpenFlags::READ)?;
                let length = length.min(READ_MAX);
                let gives_zeros = job.profile.dev_zero_gives_zeros;
                let (inode, quota) = job.tree.with_quota(id);
                let (transfer, accessed) = match &mut inode.body {
                    Body::File(_) => (job.read_file(handle, id, request.position, length, sink)?, length > 0),
                    Body::Directory(_) | Body::Symlink(_) => return Err(Errno::Eisdir),
                    Body::Stream(stream) => (Transfer::Host(*stream), false),
                    Body::Device(Device::TERMINAL) => (Transfer::Host(StandardStream::Input), false),
                    Body::Device(Device::RANDOM | Device::URANDOM) => {
                        let count = length.min(BUFFERED_READ_MAX) as u32;
                        job.random_bytes(count, sink);
                        (Transfer::Done(count), true)
                    }
                    Body::Device(Device::ZERO | Device::FULL) if gives_zeros => {
                        (Transfer::Done(Contents::zeros(length, sink) as u32), true)
                    }
                    Body::Device(_) => (Transfer::Done(0), true),
                    Body::Fifo(pipe) => {
                        let flow = pipe.read(length, quota, &mut |bytes| sink.take(bytes));
                        let transfer = job.flow_to_transfer(flow, id, how)?;
                        (transfer, matches!(transfer, Transfer::Done(1..)))
                    }
                    Body::Socket(_) => {
                        let peeks = request.how.contains(TransferFlags::PEEK);
                        let flow = job.tree.receive(id, length, peeks, &mut |bytes| sink.take(bytes))?;
                        (job.flow_to_transfer(flow, id, how)?, false)
                    }
                };
                if accessed {
                    job.note_access(handle.caller, id);
                }
                Ok(transfer)
            },
        )
    }

    fn read_file(
        &mut self,
        handle: Handle,
        id: InodeId,
        position: Position,
        length: u64,
        sink: &mut dyn Sink,
    ) -> Result<Transfer> {
        let (file, kind) = (self.descriptors.get(handle)?, self.tree.kind(id));
        let Body::File(contents) = &self.tree[id].body else { return Err(Errno::Einval) };
        let offset = match position {
            Position::Current => file.offset,
            Position::At(offset) => offset,
            Position::End => contents.size(),
        };
        if length > kind.read_max || (!kind.large_files && offset > LAST_SMALL_OFFSET) {
            return Err(Errno::Einval);
        }
        let is_large = offset >= LAST_SMALL_OFFSET && offset < contents.size() && length > 0;
        if is_large && kind.large_files && !file.how.contains(OpenFlags::LARGE_FILE) {
            return Err(Errno::Eoverflow);
        }
        self.require_unlocked(id, offset, length)?;

        let count = contents.read(&*self.tree.images, offset, length, sink)?;
        if position == Position::Current {
            self.descriptors.get_mut(handle)?.offset = offset + count;
        }
        Ok(Transfer::Done(count as u32))
    }
}
