//! A thread's standard output and error.

use std::io::{self, IoSlice, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, mem};

use crate::error::errno_for;
use crate::os;
use crate::wit::{Errno, Interest, Position, StandardStream};

/// Where a thread's standard output or error goes. Clones share one stream.
#[derive(Clone)]
pub struct Output(pub(super) Sink);

#[derive(Clone)]
pub(super) enum Sink {
    Host(os::Stream),
    Embedder { writer: Arc<Mutex<dyn Write + Send>>, may_block: bool },
}

impl Output {
    /// Nowhere.
    pub fn discard() -> Self {
        Self::embedder(io::sink(), false)
    }

    /// A writer, which is flushed after each of the program's writes. It blocks the calling thread,
    /// also in an async host.
    pub fn writer(writer: impl Write + Send + 'static) -> Self {
        Self::embedder(writer, true)
    }

    fn embedder(writer: impl Write + Send + 'static, may_block: bool) -> Self {
        Self(Sink::Embedder { writer: Arc::new(Mutex::new(writer)), may_block })
    }

    /// The host process's descriptor 1, as a native program has it.
    pub fn stdout() -> Self {
        // What the embedder has printed comes first.
        _ = io::stdout().flush();
        Self(Sink::Host(os::Stream::new(StandardStream::Output)))
    }

    /// The host process's descriptor 2, as a native program has it.
    pub fn stderr() -> Self {
        Self(Sink::Host(os::Stream::new(StandardStream::Error)))
    }

    /// Writes what there is room for. A writer takes all the buffers, with no other thread's between them.
    pub(super) fn write(&self, position: Position, buffers: &[IoSlice]) -> Result<usize, Errno> {
        let mut writer = match &self.0 {
            Sink::Host(stream) => return stream.write(position, buffers),
            Sink::Embedder { writer, .. } => writer.lock().map_err(|_| Errno::Eio)?,
        };
        let written = buffers.iter().try_for_each(|buffer| writer.write_all(buffer));
        written.and_then(|()| writer.flush()).map_err(|error| errno_for(&error))?;
        Ok(buffers.iter().map(|buffer| buffer.len()).sum())
    }

    /// For sandtree's own words. It blocks until they are out.
    pub(crate) fn print(&self, text: &str) -> Result<(), Errno> {
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            match (self.write(Position::Current, &[IoSlice::new(rest)]), &self.0) {
                (Err(Errno::Eagain), Sink::Host(stream)) => _ = stream.poll(Interest::Write, None),
                (written, _) => rest = &rest[written?..],
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Output").finish_non_exhaustive()
    }
}

/// Keeps a program's output in memory. Give a reference to it as an [`Output`].
#[derive(Clone, Debug)]
pub struct Capture {
    bytes: Arc<Mutex<Vec<u8>>>,
    limit: usize,
}

impl Capture {
    /// Holds at most `limit` bytes. A write beyond that fails with ENOSPC.
    pub fn new(limit: usize) -> Self {
        Self { bytes: Arc::default(), limit }
    }

    /// Takes what has been written so far, which makes room for more.
    pub fn take(&self) -> Vec<u8> {
        mem::take(&mut self.bytes())
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Capture {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let mut bytes = self.bytes();
        let count = data.len().min(self.limit - bytes.len());
        bytes.extend_from_slice(&data[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl From<&Capture> for Output {
    fn from(capture: &Capture) -> Self {
        Self::embedder(capture.clone(), false)
    }
}
