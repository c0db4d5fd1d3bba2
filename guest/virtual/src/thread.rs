//! What a host adds to `sandtree:fs`: waiting, the standard streams and `threads`.

use std::ops::{Deref, DerefMut};

use sandtree_guest::embedder_types::{Interest, Position, Readiness, Request, TransferFlags};
use sandtree_guest::types::{Errno, OpenFlags};
use sandtree_guest::{At, Handle, Job, Opened, Result, Transfer};

use crate::bindings::exports::sandtree::fs::threads;
use crate::{Filesystem, stdio};

/// The job, as its one thread calls it. The methods here stand in for the job's own of the same names.
pub struct Thread(pub Job);

impl Deref for Thread {
    type Target = Job;

    fn deref(&self) -> &Job {
        &self.0
    }
}

impl DerefMut for Thread {
    fn deref_mut(&mut self) -> &mut Job {
        &mut self.0
    }
}

/// A read or write of one buffer.
pub fn request(position: Position) -> Request {
    Request { position, vectors: 1, how: TransferFlags::empty() }
}

impl Thread {
    pub fn open(&mut self, at: At, how: OpenFlags, mode: Option<u16>) -> Result<Opened> {
        let opened = self.0.open(at, how, mode)?;
        if opened.waits {
            self.discard(Handle { caller: at.caller, fd: opened.fd });
            return Err(Errno::Edeadlk);
        }
        Ok(opened)
    }

    pub fn readv(&mut self, handle: Handle, lengths: &[u32]) -> Result<Vec<Vec<u8>>> {
        let readiness = self.poll(handle, Interest::Read);
        if !matches!(readiness, Ok(Readiness::Host(_))) {
            let waits =
                readiness == Ok(Readiness::Waiting) && !self.describe(handle)?.how.contains(OpenFlags::NONBLOCK);
            return match self.0.readv(handle, lengths) {
                Err(Errno::Eagain | Errno::Ewouldblock) if waits => Err(Errno::Edeadlk),
                answer => answer,
            };
        }
        let total = lengths.iter().copied().map(u64::from).sum();
        self.read(
            handle,
            Request { vectors: lengths.len() as u32, ..request(Position::Current) },
            total,
            &mut |_: &[u8]| {},
        )?;
        let mut bytes = stdio::read_input(total)?.into_iter();
        Ok(lengths.iter().map(|&length| bytes.by_ref().take(length as usize).collect()).collect())
    }

    pub fn write_now(&mut self, handle: Handle, data: Vec<u8>) -> Result<u32> {
        self.send(handle, request(Position::Current), &data)
    }

    /// Writes as much as there is room for.
    pub fn send(&mut self, handle: Handle, request: Request, data: &[u8]) -> Result<u32> {
        match self.write(handle, request, data.to_vec())? {
            Transfer::Done(count) | Transfer::Cut(count) => Ok(count),
            Transfer::Host(stream) => stdio::write_output(stream, data).map(|()| data.len() as u32),
            Transfer::Wait => Err(Errno::Edeadlk),
        }
    }
}

impl threads::Guest for Filesystem {
    fn spawn(_args: Vec<String>) -> Result<u32> {
        Err(Errno::Enotsup)
    }

    fn join(thread: u32) -> Result<i32> {
        Err(if thread == Self::current() { Errno::Edeadlk } else { Errno::Esrch })
    }

    fn current() -> u32 {
        0
    }
}
