//! The runtime's standard streams, as the job's descriptors reach them.

use sandtree_guest::Result;
use sandtree_guest::embedder_types::StandardStream;
use sandtree_guest::types::Errno;

use crate::bindings::wasi::cli::{stderr, stdin, stdout};
use crate::bindings::wasi::io::streams::StreamError;
use crate::convert::TRANSFER_MAX;

/// The most that `blocking-write-and-flush` takes.
const BLOCKING_WRITE_MAX: usize = 4096;

/// Waits for up to `length` bytes of standard input; there are none at its end.
pub fn read_input(length: u64) -> Result<Vec<u8>> {
    match stdin::get_stdin().blocking_read(length.min(TRANSFER_MAX)) {
        Ok(bytes) => Ok(bytes),
        Err(StreamError::Closed) => Ok(Vec::new()),
        Err(StreamError::LastOperationFailed(_)) => Err(Errno::Eio),
    }
}

pub fn write_output(stream: StandardStream, data: &[u8]) -> Result<()> {
    let output = if stream == StandardStream::Error { stderr::get_stderr() } else { stdout::get_stdout() };
    let written = data.chunks(BLOCKING_WRITE_MAX).try_for_each(|piece| output.blocking_write_and_flush(piece));
    written.map_err(|error| if matches!(error, StreamError::Closed) { Errno::Epipe } else { Errno::Eio })
}

/// Writes a line on standard error, if that is open.
pub fn report(line: &str) {
    _ = write_output(StandardStream::Error, format!("{line}\n").as_bytes());
}
