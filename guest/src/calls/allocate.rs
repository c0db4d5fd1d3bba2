use crate::Result;
use crate::job::{Arg, Handle, Job, Target};
use crate::rules::LARGE_FILE_MAX;
use crate::rules::calls::Call;
use crate::tree::Body;
use crate::types::{Errno, OpenFlags};

impl Job {
    /// Grows a file to reach `offset + length`, with a hole: no room is set aside.
    pub fn allocate(&mut self, handle: Handle, offset: u64, length: u64) -> Result<()> {
        let args = [Arg::Fd(handle), Arg::Number(offset.into()), Arg::Number(length.into())];
        self.call(handle.caller, Call::Fallocate, &args, |job| {
            let id = job.object_to_change(Target::Open(handle))?;
            let how = job.descriptors.get(handle)?.how;
            if length == 0 || offset.max(length) > LARGE_FILE_MAX {
                return Err(Errno::Einval);
            }
            match &job.tree[id].body {
                _ if !how.contains(OpenFlags::WRITE) => Err(Errno::Ebadf),
                // As on Linux, this counts as a write even where the file does not grow.
                Body::File(contents) => job.resize(handle.caller, id, contents.size().max(offset + length), how),
                Body::Fifo(_) | Body::Stream(_) => Err(Errno::Espipe),
                _ => Err(Errno::Enodev),
            }
        })
    }
}
