//! A thread's standard output and error.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, mem};

use crate::error::errno_for;
use crate::wit::Errno;

/// Where a thread's standard output or error goes. Clones share one stream.
#[derive(Clone)]
pub struct Output {
    writer: Arc<Mutex<dyn Write + Send>>,
    terminal: bool,
}

impl Output {
    /// Nowhere.
    pub fn discard() -> Self {
        Self::writer(io::sink())
    }

    /// A writer, which is flushed after each of the program's writes. It blocks the calling thread,
    /// also in an async host.
    pub fn writer(writer: impl Write + Send + 'static) -> Self {
        Self { writer: Arc::new(Mutex::new(writer)), terminal: false }
    }

    /// The host process's standard output.
    pub fn stdout() -> Self {
        Self { terminal: io::stdout().is_terminal(), ..Self::writer(io::stdout()) }
    }

    /// The host process's standard error.
    pub fn stderr() -> Self {
        Self { terminal: io::stderr().is_terminal(), ..Self::writer(io::stderr()) }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.terminal
    }

    /// Writes the buffers together, so that no other thread's output comes between them.
    pub(crate) fn write(&self, buffers: &[&[u8]]) -> Result<(), Errno> {
        let mut writer = self.writer.lock().map_err(|_| Errno::Eio)?;
        let written = buffers.iter().try_for_each(|buffer| writer.write_all(buffer));
        written.and_then(|()| writer.flush()).map_err(|error| errno_for(&error))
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
        Self::writer(capture.clone())
    }
}
