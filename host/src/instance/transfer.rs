//! The calls that move bytes through a lent memory, and those that the guest leaves unfinished.

use super::Entry;
use super::generated::{Adapter, Waits};
use super::memory::Memory;
use crate::wit::{Errno, Need, Request, Step, Ticket};

/// A call that goes on through `waits`. It wakes nobody. Dropping it ends the call.
pub struct Unfinished<'j> {
    entry: Entry<'j>,
    /// None once the call has ended.
    ticket: Option<Ticket>,
}

impl<'j> Unfinished<'j> {
    pub fn new(entry: Entry<'j>, ticket: Ticket) -> Self {
        Self { entry: entry.quiet(), ticket: Some(ticket) }
    }

    pub fn need(&self) -> Result<Need, Errno> {
        Waits(self.entry).needs(self.ticket.ok_or(Errno::Einval)?)
    }

    /// Gives the call's result, once it has ended.
    pub fn resume(&mut self, memory: &mut Memory, answer: Result<u32, Errno>) -> Result<Option<u32>, Errno> {
        let ticket = self.ticket.take().ok_or(Errno::Einval)?;
        match Waits(self.entry).resume(memory, ticket, answer)? {
            Step::Done(value) => return Ok(Some(value)),
            Step::Unfinished(ticket) => self.ticket = Some(ticket),
        }
        Ok(None)
    }
}

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        if self.ticket.is_some() {
            // It may close the end of a FIFO that the call had opened.
            _ = self.resume(&mut Memory::none(), Err(Errno::Eintr));
            self.entry.instance.activity.announce();
        }
    }
}

impl Adapter<'_> {
    /// Begins a read or a write of a whole buffer: a read, unless it is `Memory::Data`.
    pub fn transfer(self, fd: u32, request: Request, buffer: &mut Memory) -> Result<Step, Errno> {
        let length = buffer.extent();
        if let Memory::Data(_) = buffer {
            self.write(buffer, fd, request, length)
        } else {
            self.read(buffer, fd, request, length)
        }
    }

    /// For the embedder, who never waits. The terminal is a thread's, and the embedder is none.
    pub fn settle(self, step: Step) -> Result<u32, Errno> {
        let mut call = match step {
            Step::Done(value) => return Ok(value),
            Step::Unfinished(ticket) => Unfinished::new(self.0, ticket),
        };
        let refusal = if matches!(call.need()?, Need::Wait(_)) { Errno::Eagain } else { Errno::Enxio };
        call.resume(&mut Memory::none(), Err(refusal))?.ok_or(refusal)
    }

    /// Hands `sink` entries in the layout of WASI 0.1's `fd_readdir`.
    pub fn entries(self, fd: u32, cookie: u64, size: u32, mut sink: impl FnMut(&[u8])) -> Result<u32, Errno> {
        let mut packed = Vec::new();
        self.read_entries(&mut Memory::Growing(&mut packed, size), fd, cookie, size).inspect(|_| sink(&packed))
    }
}
