//! The calls that can wait or reach the host's streams: the guest says which, and this does it.

use std::sync::OnceLock;

use crate::Errno;
use crate::calls::OpenFlags;
use crate::component::sink::Sink;
use crate::component::{Caller, Gate, Interest, Readiness, Request, StandardStream, Transfer, TransferFlags};
use crate::thread::{Context, Failure, Waiting};

/// How a read went.
#[derive(Clone, Copy)]
pub struct Received {
    pub count: u32,
    /// It was a datagram that had more.
    pub cut: bool,
}

impl Context {
    /// Opens a file and, if it is a FIFO, waits for its other end.
    pub async fn open(
        &self,
        waiting: Waiting,
        caller: Caller,
        (dir, path): (Option<u32>, &[u8]),
        how: OpenFlags,
        mode: Option<u16>,
    ) -> Result<u32, Failure> {
        let gate = self.gate(caller);
        let opened = gate.open(dir, path, how, mode)?;
        if opened.waits {
            let partnered = || Ok((gate.poll(opened.fd, Interest::Partner)? != Readiness::Waiting).then_some(()));
            self.wait_for(waiting, partnered).await?;
        }
        Ok(opened.fd)
    }

    /// Reads up to `length` bytes into `sink`, waiting until there are some.
    pub async fn read(
        &self,
        waiting: Waiting,
        caller: Caller,
        fd: u32,
        request: Request,
        length: u64,
        sink: &mut impl Sink,
    ) -> Result<Received, Failure> {
        let open_file = OnceLock::new();
        let gate = Gate { open_file: Some(&open_file), ..self.gate(caller) };
        self.read_through(gate, waiting, fd, request, length, sink).await
    }

    /// Reads until `length` bytes have come or the stream ends, and returns how many.
    pub async fn read_all(
        &self,
        waiting: Waiting,
        caller: Caller,
        fd: u32,
        mut request: Request,
        length: u32,
        sink: &mut impl Sink,
    ) -> Result<u32, Failure> {
        let open_file = OnceLock::from(self.gate(caller).identify(fd)?);
        let (gate, mut total) = (Gate { open_file: Some(&open_file), ..self.gate(caller) }, 0);
        loop {
            match self.read_through(gate, waiting, fd, request, (length - total).into(), sink).await {
                Ok(received) if received.count > 0 => total += received.count,
                Ok(_) => return Ok(total),
                Err(Failure::Errno(_)) if total > 0 => return Ok(total),
                Err(failure) => return Err(failure),
            }
            request.how |= TransferFlags::RESUMED;
        }
    }

    async fn read_through(
        &self,
        gate: Gate<'_>,
        waiting: Waiting,
        fd: u32,
        mut request: Request,
        length: u64,
        sink: &mut impl Sink,
    ) -> Result<Received, Failure> {
        let mut on_host = false;
        let mut attempt = || {
            let transfer =
                if on_host { Transfer::Host(StandardStream::Input) } else { gate.read(fd, request, length, sink)? };
            request.how |= TransferFlags::RESUMED;
            on_host = matches!(transfer, Transfer::Host(_));
            Ok(match transfer {
                Transfer::Done(count) => Some(Received { count, cut: false }),
                Transfer::Cut(count) => Some(Received { count, cut: true }),
                Transfer::Wait => None,
                Transfer::Host(_) => self
                    .read_input(gate, fd, length, |bytes| sink.take(bytes))?
                    .map(|count| Received { count, cut: false }),
            })
        };
        match attempt()? {
            Some(received) => Ok(received),
            None => self.wait_for(waiting, attempt).await,
        }
    }

    fn read_input(&self, gate: Gate, fd: u32, length: u64, sink: impl FnMut(&[u8])) -> Result<Option<u32>, Errno> {
        match self.settings.stdin.read(length, self.job.activity(), sink)? {
            None if gate.describe(fd)?.how.contains(OpenFlags::NONBLOCK) => Err(Errno::Eagain),
            count => Ok(count.map(|count| count as u32)),
        }
    }

    /// Writes all of `buffers`, waiting for room, and returns how much. An error that comes after
    /// some has been written cuts the write short instead.
    pub async fn write(
        &self,
        waiting: Waiting,
        caller: Caller,
        fd: u32,
        mut request: Request,
        buffers: &[&[u8]],
    ) -> Result<u32, Failure> {
        let open_file = OnceLock::new();
        let gate = Gate { open_file: Some(&open_file), ..self.gate(caller) };
        let total = buffers.iter().map(|buffer| buffer.len() as u64).sum::<u64>();
        let total = u32::try_from(total).map_err(|_| Errno::Einval)?;
        let mut written = 0;
        let mut attempt = || loop {
            match gate.write(fd, request, buffers, written as usize) {
                Ok(Transfer::Done(count) | Transfer::Cut(count)) => written += count,
                Ok(Transfer::Host(stream)) => return self.write_output(stream, buffers).map(|()| Some(total)),
                Ok(Transfer::Wait) => {
                    request.how |= TransferFlags::RESUMED;
                    return Ok(None);
                }
                Err(errno) => return if written > 0 { Ok(Some(written)) } else { Err(errno) },
            }
            if written == total {
                return Ok(Some(total));
            }
            request.how |= TransferFlags::RESUMED;
        };
        match attempt()? {
            Some(written) => Ok(written),
            None => self.wait_for(waiting, attempt).await,
        }
    }

    pub fn write_output(&self, stream: StandardStream, buffers: &[&[u8]]) -> Result<(), Errno> {
        if stream == StandardStream::Error { &self.settings.stderr } else { &self.settings.stdout }.write(buffers)
    }

    /// Whether a descriptor is ready, with the host's answer for its streams.
    pub fn poll(&self, caller: Caller, fd: u32, interest: Interest) -> Result<Readiness, Errno> {
        Ok(match self.gate(caller).poll(fd, interest)? {
            Readiness::Host(StandardStream::Input) => self.settings.stdin.readiness(self.job.activity()),
            Readiness::Host(_) => Readiness::Ready(1),
            readiness => readiness,
        })
    }
}
