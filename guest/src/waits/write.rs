//! A write, from its first try to its last.

use super::{Buffers, Progress, cut_short};
use crate::Result;
use crate::embedder_types::{Need, Position, Request, TransferFlags};
use crate::job::{Handle, Job, Transfer};
use crate::platform::Host;
use crate::types::Errno;

/// The most that is copied out of the lent memory at a time, since the job may have no room for it.
const PIECE_MAX: u32 = 1 << 20;

/// A write from the lent memory. It waits for room until all is written.
pub struct Writing {
    handle: Handle,
    request: Request,
    buffers: Buffers,
    done: u32,
}

impl Writing {
    /// One that has not begun.
    #[inline]
    pub fn new(handle: Handle, request: Request, buffers: Buffers) -> Self {
        Self { handle, request, buffers, done: 0 }
    }

    /// Writes what there is room for, and gives how many bytes.
    pub fn run(mut self, job: &mut Job, host: &dyn Host) -> Result<Progress> {
        let (before, mut left) = (self.done, u32::try_from(self.buffers.length()).map_err(|_| Errno::Einval)?);
        loop {
            let length = left.min(PIECE_MAX);
            let transfer = job.write_from(self.handle, self.request, length, || self.buffers.gather(host, length));
            self.request.how |= TransferFlags::RESUMED;
            match transfer {
                Ok(Transfer::Done(count) | Transfer::Cut(count)) if count == left => {
                    return Ok(Progress::Done(self.done + count));
                }
                Ok(Transfer::Done(count) | Transfer::Cut(count)) => {
                    (self.done, left) = (self.done + count, left - count);
                    self.buffers.skip(count);
                    if let Position::At(offset) = &mut self.request.position {
                        *offset = offset.saturating_add(count.into());
                    }
                }
                Ok(Transfer::Host(stream)) => {
                    return Ok(Progress::left_to_host(Need::Output((stream, self.buffers.spans().into()))));
                }
                Ok(Transfer::Wait) => break,
                Err(errno) => return cut_short(self.done, errno),
            }
        }
        Ok(Progress::waits_on(job, self.handle, self.done > before, |job, host, answer| match answer {
            Ok(()) => self.run(job, host),
            Err(errno) => cut_short(self.done, errno),
        }))
    }
}
