//! A descriptor's streams. Nothing is buffered but a FIFO's backlog, so a write's error is that write's own.
//!
//! An error does not close a stream. C libraries keep one for as long as the file is open, and would
//! take a closed one for the end of the file, or could not go on after ENOSPC.

use std::sync::Arc;

use bytes::Bytes;
use wasmtime_wasi::async_trait;
use wasmtime_wasi::p2::{
    DynInputStream, DynOutputStream, InputStream, OutputStream, Pollable, StreamError, StreamResult,
};

use super::convert::{self, TRANSFER_MAX};
use super::descriptor::Descriptor;
use crate::instance::Memory;
use crate::thread::{Failure, Waiting};
use crate::wit::{Caller, Errno, Interest, OpenFlags, Position, Readiness, Request, TransferFlags};

pub fn input(descriptor: &Arc<Descriptor>, offset: u64) -> Result<DynInputStream, Errno> {
    Ok(Box::new(Stream::new(descriptor, Interest::Read, Position::At(offset))?))
}

/// Without an offset, each write goes to the end.
pub fn output(descriptor: &Arc<Descriptor>, offset: Option<u64>) -> Result<DynOutputStream, Errno> {
    Ok(Box::new(Stream::new(descriptor, Interest::Write, offset.map_or(Position::End, Position::At))?))
}

pub struct Stream {
    descriptor: Arc<Descriptor>,
    direction: Interest,
    /// `Current` where there are no offsets; only such a stream can have to wait.
    position: Position,
}

impl From<Failure> for StreamError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Errno(errno) => failed(errno),
            Failure::Interrupted(interrupted) => Self::Trap(interrupted.into()),
        }
    }
}

fn failed(errno: Errno) -> StreamError {
    StreamError::LastOperationFailed(errno.into())
}

impl Stream {
    pub fn new(descriptor: &Arc<Descriptor>, direction: Interest, position: Position) -> Result<Self, Errno> {
        let status = descriptor.describe()?;
        let access = if direction == Interest::Read { OpenFlags::READ } else { OpenFlags::WRITE };
        convert::require_stream(status.file_type, status.how, access)?;
        // A standard stream's offset is the host's.
        let position =
            if convert::is_seekable(status.rights) && !status.standard { position } else { Position::Current };
        Ok(Self { descriptor: descriptor.clone(), direction, position })
    }

    /// Moves what can be moved without a wait, and gives how many bytes; none if nothing can.
    pub fn transfer_now(&mut self, buffer: Memory) -> Result<Option<usize>, Errno> {
        let Descriptor { context, fd, .. } = &*self.descriptor;
        let moved = context.transfer_now(*fd, Request::plain(self.position), buffer)?;
        Ok(moved.map(|count| count as usize).inspect(|&count| self.advance(count)))
    }

    fn advance(&mut self, count: usize) {
        if let Position::At(offset) = &mut self.position {
            *offset = offset.saturating_add(count as u64);
        }
    }

    fn readiness(&self) -> Result<Readiness, Errno> {
        self.descriptor.context.poll(self.descriptor.fd, self.direction)
    }

    /// The answer where a call would wait, unless the wait has been interrupted.
    fn not_yet<T: Default>(&self) -> StreamResult<T> {
        self.descriptor.context.require_time().map_err(Failure::Interrupted)?;
        Ok(T::default())
    }

    fn received(&mut self, data: Vec<u8>, wanted: usize) -> StreamResult<Bytes> {
        self.advance(data.len());
        if data.is_empty() && wanted > 0 { Err(StreamError::Closed) } else { Ok(data.into()) }
    }

    /// Writes what there is room for, and takes that off the front of `data`.
    fn send(&mut self, data: &mut &[u8], mut how: TransferFlags) -> Result<(), Errno> {
        loop {
            let (descriptor, request) = (&self.descriptor, Request { how, ..Request::plain(self.position) });
            let Some(count) = descriptor.context.transfer_now(descriptor.fd, request, Memory::Data(data))? else {
                return Ok(());
            };
            let count = count as usize;
            self.advance(count);
            *data = &data[count..];
            if data.is_empty() {
                return Ok(());
            }
            how = TransferFlags::RESUMED;
        }
    }

    /// Tries again with what found no room, and tells whether all of it is gone. An error loses it.
    fn catch_up(&mut self) -> Result<bool, Errno> {
        let backlog = self.descriptor.backlog.take();
        let mut rest = &backlog[..];
        if !rest.is_empty() {
            self.send(&mut rest, TransferFlags::RESUMED)?;
            self.descriptor.backlog.push(rest)?;
        }
        Ok(rest.is_empty())
    }

    /// How much a write may pass now; none if it must wait.
    fn permit(&mut self) -> Result<Option<u64>, Errno> {
        if self.position != Position::Current {
            return Ok(Some(TRANSFER_MAX));
        }
        if !self.catch_up()? {
            return Ok(None);
        }
        Ok(Some(convert::permit(self.readiness()?)).filter(|&permit| permit > 0))
    }
}

#[async_trait]
impl Pollable for Stream {
    async fn ready(&mut self) {
        if self.position == Position::Current {
            let is_ready = || Ok((self.readiness()? != Readiness::Waiting).then_some(()));
            // A poll cannot fail. The call that follows reports an error, or ends the embedder's own thread.
            let context = &self.descriptor.context;
            if matches!(context.wait_for(Waiting::Yields, is_ready).await, Err(Failure::Interrupted(_)))
                && context.is_launched()
            {
                std::future::pending().await
            }
        }
    }
}

#[async_trait]
impl InputStream for Stream {
    fn read(&mut self, size: usize) -> StreamResult<Bytes> {
        match self.descriptor.read_now(self.position, size as u64).map_err(failed)? {
            Some(data) => self.received(data, size),
            None => self.not_yet(),
        }
    }

    /// The default gives up when other threads keep taking the bytes first.
    async fn blocking_read(&mut self, size: usize) -> StreamResult<Bytes> {
        let (Descriptor { context, fd, .. }, mut data) = (&*self.descriptor, Vec::new());
        let buffer = Memory::Growing(&mut data, TRANSFER_MAX.min(size as u64) as u32);
        let count = context.transfer(Waiting::Yields, Caller::Wasi, *fd, Request::plain(self.position), buffer).await?;
        data.truncate(count as usize);
        self.received(data, size)
    }
}

#[async_trait]
impl OutputStream for Stream {
    fn check_write(&mut self) -> StreamResult<usize> {
        self.permit().map_err(failed)?.map_or_else(|| self.not_yet(), |permit| Ok(permit as usize))
    }

    fn write(&mut self, bytes: Bytes) -> StreamResult<()> {
        let mut rest = &bytes[..];
        if self.catch_up().map_err(failed)? {
            self.send(&mut rest, TransferFlags::empty()).map_err(failed)?;
        }
        if rest.is_empty() { Ok(()) } else { self.descriptor.backlog.push(rest).map_err(failed) }
    }

    fn flush(&mut self) -> StreamResult<()> {
        self.catch_up().map(drop).map_err(failed)
    }

    /// The default would go on to wait for room for another write.
    async fn blocking_write_and_flush(&mut self, bytes: Bytes) -> StreamResult<()> {
        self.write(bytes)?;
        if !self.descriptor.backlog.is_empty() {
            let context = self.descriptor.context.clone();
            context.wait_for(Waiting::Yields, || Ok(self.catch_up()?.then_some(()))).await?;
        }
        Ok(())
    }

    /// The default gives up when other threads keep taking the room first.
    async fn write_ready(&mut self) -> StreamResult<usize> {
        let context = self.descriptor.context.clone();
        Ok(context.wait_for(Waiting::Yields, || self.permit()).await? as usize)
    }
}
