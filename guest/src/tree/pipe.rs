//! Pipes and FIFOs, and the queue of bytes that sockets use too.

use std::collections::VecDeque;

use crate::Result;
use crate::rules::PIPE_BUF;
use crate::tree::Quota;
use crate::types::{Errno, OpenFlags};

const PIPE_CAPACITY: usize = 64 << 10;

/// How a read or a write on a pipe or socket went.
pub enum Flow {
    Moved(usize),
    /// A datagram had more than this.
    Cut(usize),
    /// There is nothing to read, or no room to write, yet.
    Blocked,
}

/// Bytes on their way. They are charged while they wait.
#[derive(Default)]
pub struct Queue(VecDeque<u8>);

impl Queue {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, data: &[u8], quota: &mut Quota) -> Result<()> {
        quota.require(data.len() as u64, 0)?;
        self.0.try_reserve(data.len()).map_err(|_| Errno::Enospc)?;
        self.0.extend(data);
        quota.bytes += data.len() as u64;
        Ok(())
    }

    /// Hands `sink` up to `length` bytes from the front, and returns how many.
    pub fn peek(&self, length: u64, sink: &mut dyn FnMut(&[u8])) -> usize {
        let count = length.min(self.len() as u64) as usize;
        let (front, back) = self.0.as_slices();
        let (front, back) = (&front[..count.min(front.len())], &back[..count.saturating_sub(front.len())]);
        [front, back].into_iter().filter(|part| !part.is_empty()).for_each(sink);
        count
    }

    pub fn discard(&mut self, count: usize, quota: &mut Quota) {
        self.0.drain(..count);
        // Spare capacity is not charged, so little of it may stay.
        if self.0.capacity() > 4 * self.len().max(PIPE_BUF / 4) {
            self.0.shrink_to(2 * self.len());
        }
        quota.bytes -= count as u64;
    }
}

#[derive(Default)]
pub struct Pipe {
    queue: Queue,
    pub readers: Ends,
    pub writers: Ends,
}

/// The reading or the writing ends of a pipe.
#[derive(Default, Clone, Copy)]
pub struct Ends {
    pub open: u32,
    /// How many have ever been opened: one that came and went still ends a wait for it.
    pub opened: u32,
}

impl Pipe {
    pub fn cost(&self) -> u64 {
        self.queue.len() as u64
    }

    pub fn available(&self) -> usize {
        self.queue.len()
    }

    pub fn room(&self) -> usize {
        PIPE_CAPACITY - self.queue.len()
    }

    fn ends(&mut self, how: OpenFlags) -> impl Iterator<Item = &mut Ends> {
        let sides = [(OpenFlags::READ, &mut self.readers), (OpenFlags::WRITE, &mut self.writers)];
        sides.into_iter().filter(move |(access, _)| how.contains(*access)).map(|(_, ends)| ends)
    }

    /// The ends opposite one that was opened with `how`.
    pub fn partners(&self, how: OpenFlags) -> Ends {
        if how.contains(OpenFlags::WRITE) { self.readers } else { self.writers }
    }

    pub fn open(&mut self, how: OpenFlags) {
        self.ends(how).for_each(|ends| *ends = Ends { open: ends.open + 1, opened: ends.opened.wrapping_add(1) });
    }

    pub fn close(&mut self, how: OpenFlags, quota: &mut Quota) {
        self.ends(how).for_each(|ends| ends.open -= 1);
        if self.readers.open == 0 && self.writers.open == 0 {
            self.queue.discard(self.queue.len(), quota);
            *self = Self::default();
        }
    }

    pub fn read(&mut self, length: u64, quota: &mut Quota, sink: &mut dyn FnMut(&[u8])) -> Flow {
        if length > 0 && self.available() == 0 && self.writers.open > 0 {
            return Flow::Blocked;
        }
        let count = self.queue.peek(length, sink);
        self.queue.discard(count, quota);
        Flow::Moved(count)
    }

    pub fn write(&mut self, data: &[u8], quota: &mut Quota) -> Result<Flow> {
        if data.is_empty() {
            return Ok(Flow::Moved(0));
        }
        if self.readers.open == 0 {
            return Err(Errno::Epipe);
        }
        let count = data.len().min(self.room());
        if count == 0 || (count < data.len() && data.len() <= PIPE_BUF) {
            return Ok(Flow::Blocked);
        }
        self.queue.push(&data[..count], quota)?;
        Ok(Flow::Moved(count))
    }
}
