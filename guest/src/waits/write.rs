//! A write, from its first try to its last.

use super::{Buffers, Progress, cut_short};
use crate::Result;
use crate::embedder_types::{Need, Position, Request, StandardStream, StreamTransfer, TransferFlags};
use crate::job::{Handle, Job, Transfer};
use crate::platform::Host;
use crate::types::{Errno, OpenFlags};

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
                    left -= count;
                    self.advance(count);
                }
                Ok(Transfer::Host(which)) => {
                    if job.descriptors.get(self.handle)?.how.contains(OpenFlags::APPEND) {
                        self.request.position = Position::End;
                    }
                    return Ok(self.ask_host(job, which));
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

    fn advance(&mut self, count: u32) {
        self.done = self.done.saturating_add(count);
        self.buffers.skip(count);
        if let Position::At(offset) = &mut self.request.position {
            *offset = offset.saturating_add(count.into());
        }
    }

    fn ask_host(mut self, job: &Job, which: StandardStream) -> Progress {
        let need = Need::Output(StreamTransfer { which, request: self.request, spans: self.buffers.spans().into() });
        Progress::through_host(job, self.handle, need, move |job, _, answer| match answer {
            Ok(count) => {
                self.advance(count.unwrap_or(0));
                let is_done = count == Some(0) || self.buffers.spans().is_empty();
                Ok(if is_done { Progress::Done(self.done) } else { self.ask_host(job, which) })
            }
            Err(errno) => cut_short(self.done, errno),
        })
    }
}
