use crate::Result;
use crate::embedder_types::{Interest, Readiness, StandardStream};
use crate::job::{Handle, Job};
use crate::rules::PIPE_BUF;
use crate::tree::{Body, Device, Pipe};
use crate::types::{Errno, OpenFlags};

impl Job {
    /// Tells whether a call would wait. This is an adapter's question, not a call: it meets no fault.
    pub fn poll(&self, handle: Handle, interest: Interest) -> Result<Readiness> {
        let file = self.descriptors.get(handle)?;
        let body = &self.tree[file.inode].body;
        let reading = match (interest, body) {
            (Interest::Partner, Body::Fifo(pipe)) if file.partners_seen == Some(pipe.partners(file.how).opened) => {
                return Ok(Readiness::Waiting);
            }
            (Interest::Partner, _) => return Ok(Readiness::Ready(0)),
            _ => interest == Interest::Read,
        };
        let is_open_for_it = file.how.contains(if reading { OpenFlags::READ } else { OpenFlags::WRITE });
        // A file or directory is always ready: the call that follows may fail, but does not wait.
        let is_hosts = self.stream_status(file.inode).is_some();
        if !is_open_for_it && !is_hosts && !matches!(body, Body::File(_) | Body::Directory(_)) {
            return Err(Errno::Ebadf);
        }
        Ok(match body {
            Body::File(contents) if reading => Readiness::Ready(contents.size().saturating_sub(file.offset)),
            Body::Fifo(pipe) => pipe_readiness(pipe, reading),
            Body::Socket(socket) if reading => self.tree.readiness_to_receive(socket),
            Body::Socket(_) => self.tree.readiness_to_send(file.inode),
            Body::Stream(stream) => Readiness::Host(*stream),
            Body::Device(Device::TERMINAL) if reading => Readiness::Host(StandardStream::Input),
            Body::Device(Device::TERMINAL) => Readiness::Host(StandardStream::Error),
            _ => Readiness::Ready(1),
        })
    }
}

fn pipe_readiness(pipe: &Pipe, reading: bool) -> Readiness {
    match reading {
        // A FIFO that no writer has opened yet has not been hung up.
        true if pipe.writers.open == 0 && pipe.writers.opened > 0 => Readiness::HungUp(pipe.available() as u64),
        true if pipe.available() > 0 => Readiness::Ready(pipe.available() as u64),
        false if pipe.readers.open == 0 => Readiness::HungUp(0),
        false if pipe.room() >= PIPE_BUF => Readiness::Ready(pipe.room() as u64),
        _ => Readiness::Waiting,
    }
}
