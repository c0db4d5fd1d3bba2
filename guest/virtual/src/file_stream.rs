//! A descriptor's streams. As in the host, nothing is buffered, and an error does not close one.

use std::cell::Cell;
use std::rc::Rc;

use sandtree_guest::embedder_types::{Interest, Position, Readiness, TransferFlags};
use sandtree_guest::types::OpenFlags;
use sandtree_guest::{Result, Transfer};

use crate::bindings::exports::wasi::io::streams::StreamError;
use crate::convert::{self, TRANSFER_MAX};
use crate::descriptor::Descriptor;
use crate::job;
use crate::thread::request;

pub type StreamResult<T> = Result<T, StreamError>;

#[derive(Clone)]
pub struct FileStream {
    descriptor: Rc<Descriptor>,
    direction: Interest,
    /// `Current` where there are no offsets.
    position: Cell<Position>,
}

impl FileStream {
    pub fn new(descriptor: &Rc<Descriptor>, direction: Interest, position: Position) -> Result<Self> {
        let status = descriptor.describe()?;
        let access = if direction == Interest::Read { OpenFlags::READ } else { OpenFlags::WRITE };
        convert::require_stream(status.file_type, status.how, access)?;
        let position = Cell::new(if convert::is_seekable(status.rights) { position } else { Position::Current });
        Ok(Self { descriptor: descriptor.clone(), direction, position })
    }

    pub fn readiness(&self) -> Result<Readiness> {
        job(|job| job.poll(self.descriptor.handle, self.direction))
    }

    pub fn is_ready(&self) -> bool {
        self.readiness() != Ok(Readiness::Waiting)
    }

    fn advance(&self, count: usize) {
        if let Position::At(offset) = self.position.get() {
            self.position.set(Position::At(offset.saturating_add(count as u64)));
        }
    }

    /// None if it would have to wait.
    pub fn read(&self, length: u64) -> StreamResult<Option<Vec<u8>>> {
        let (transfer, data) = self.descriptor.receive(self.position.get(), length)?;
        self.advance(data.len());
        match transfer {
            Transfer::Wait => Ok(None),
            _ if data.is_empty() && length > 0 => Err(StreamError::Closed),
            _ => Ok(Some(data)),
        }
    }

    /// How much a write may pass now.
    pub fn permit(&self) -> Result<u64> {
        if self.position.get() != Position::Current {
            return Ok(TRANSFER_MAX);
        }
        Ok(convert::permit(self.readiness()?))
    }

    /// Writes all of `data`, or fails with the error that stopped it.
    pub fn write(&self, mut data: &[u8]) -> Result<()> {
        let mut request = request(self.position.get());
        loop {
            let count = job(|job| job.send(self.descriptor.handle, request, data))? as usize;
            self.advance(count);
            data = &data[count..];
            if data.is_empty() {
                return Ok(());
            }
            (request.position, request.how) = (self.position.get(), TransferFlags::RESUMED);
        }
    }
}
