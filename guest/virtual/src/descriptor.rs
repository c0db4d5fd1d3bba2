//! An open file or directory of the job.

use std::cell::RefCell;
use std::rc::Rc;

use sandtree_guest::embedder_types::{Caller, DescriptorStatus, Position};
use sandtree_guest::types::Stat;
use sandtree_guest::{At, Fd, Handle, Result, Target, Transfer};

use crate::convert::{self, TRANSFER_MAX};
use crate::job;
use crate::listing::{Batch, Fetch};
use crate::thread::request;
use crate::wasi::PathFlags;

/// Streams share their descriptor, and so outlive the program's handle to it.
pub struct Descriptor {
    pub handle: Handle,
    pub batch: RefCell<Batch>,
}

impl Descriptor {
    pub fn new(fd: Fd) -> Rc<Self> {
        Rc::new(Self { handle: Handle { caller: Caller::Wasi, fd }, batch: RefCell::default() })
    }

    pub fn describe(&self) -> Result<DescriptorStatus> {
        job(|job| job.describe(self.handle))
    }

    pub fn receive(&self, position: Position, length: u64) -> Result<(Transfer, Vec<u8>)> {
        let (length, mut data) = (length.min(TRANSFER_MAX), Vec::new());
        let transfer =
            job(|job| job.read(self.handle, request(position), length, &mut |bytes: &[u8]| data.extend(bytes)))?;
        Ok((transfer, data))
    }

    pub fn at<'p>(&self, path: &'p str) -> At<'p> {
        At { caller: Caller::Wasi, dir: Some(self.handle.fd), path: path.as_bytes() }
    }

    pub fn target<'p>(&self, lookup: PathFlags, path: &'p str) -> Target<'p> {
        Target::of(self.at(path), convert::follows(lookup))
    }

    pub fn status(&self) -> Result<Stat> {
        job(|job| job.stat(Target::Open(self.handle)))
    }

    pub fn fetch(&self) -> impl Fetch {
        |cookie, size, sink: &mut dyn FnMut(&[u8])| job(|job| job.read_entries(self.handle, cookie, size, sink))
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        job(|job| job.discard(self.handle));
    }
}
