//! A read, from its first try to its last.

use super::{Buffers, Progress, cut_short};
use crate::Result;
use crate::embedder_types::{Need, Request, StandardStream, StreamTransfer, TransferFlags};
use crate::job::{Handle, Job, Transfer};
use crate::platform::Host;
use crate::types::Errno;

/// A read into the lent memory. It waits until there are some bytes.
pub struct Reading {
    handle: Handle,
    request: Request,
    buffers: Buffers,
    done: u32,
    /// When the socket's receive timeout ends the wait, on the monotonic clock.
    deadline: Option<u64>,
    /// It goes on until the buffers are full, or the stream ends.
    pub(crate) fills: bool,
    /// Where to store, in 16 bits, whether a datagram had more than the buffers took.
    pub(crate) cut_flag: Option<u32>,
}

impl Reading {
    /// One that has not begun.
    #[inline]
    pub fn new(handle: Handle, request: Request, buffers: Buffers) -> Self {
        Self { handle, request, buffers, done: 0, deadline: None, fills: false, cut_flag: None }
    }

    /// Reads what there is, and gives how many bytes.
    pub fn run(mut self, job: &mut Job, host: &dyn Host) -> Result<Progress> {
        let before = self.done;
        loop {
            let length = self.buffers.length();
            let transfer = job.read(self.handle, self.request, length, &mut self.buffers.filler(host));
            self.request.how |= TransferFlags::RESUMED;
            match transfer {
                Ok(Transfer::Done(count @ 1..)) if self.fills && u64::from(count) < length => {
                    self.done = self.done.saturating_add(count);
                }
                Ok(Transfer::Done(count)) => return self.end(host, count, false),
                Ok(Transfer::Cut(count)) => return self.end(host, count, true),
                Ok(Transfer::Host(which)) => return Ok(self.ask_host(job, which)),
                Ok(Transfer::Wait) => break,
                Err(errno) => return self.fail(host, errno),
            }
        }
        if let Some(timeout) = job.receive_timeout(self.handle) {
            let now = host.read_clock(true);
            if now >= *self.deadline.get_or_insert(now.saturating_add(timeout)) {
                return self.fail(host, Errno::Ewouldblock);
            }
        } else {
            self.deadline = None;
        }
        Ok(Progress::waits_until(
            job,
            self.handle,
            self.done > before,
            self.deadline,
            |job, host, answer| match answer {
                Ok(()) => self.run(job, host),
                Err(errno) => self.fail(host, errno),
            },
        ))
    }

    fn end(&self, host: &dyn Host, count: u32, is_cut: bool) -> Result<Progress> {
        self.cut_flag.map_or(Ok(()), |address| host.store(address, &u16::from(is_cut).to_le_bytes()))?;
        Ok(Progress::Done(self.done.saturating_add(count)))
    }

    fn fail(&self, host: &dyn Host, errno: Errno) -> Result<Progress> {
        cut_short(self.done, errno).and_then(|_| self.end(host, 0, false))
    }

    fn ask_host(mut self, job: &Job, which: StandardStream) -> Progress {
        let need = Need::Input(StreamTransfer { which, request: self.request, spans: self.buffers.spans().into() });
        Progress::through_host(job, self.handle, need, move |job, host, answer| match answer {
            Ok(Some(count @ 1..)) if self.fills && u64::from(count) < self.buffers.length() => {
                self.done = self.done.saturating_add(count);
                self.buffers.skip(count);
                Ok(self.ask_host(job, which))
            }
            Ok(Some(count)) => self.end(host, count, false),
            Ok(None) => Ok(self.ask_host(job, which)),
            Err(errno) => self.fail(host, errno),
        })
    }
}
