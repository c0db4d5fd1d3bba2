//! `wasi:cli`: the runtime's standard streams, wrapped, and its environment under the bundle's.

use sandtree_guest::Result;
use sandtree_guest::embedder_types::StandardStream;
use sandtree_guest::types::Errno;

use crate::bindings::exports::wasi::cli as exported;
use crate::bindings::exports::wasi::io::streams::{InputStream, OutputStream};
use crate::bindings::wasi::cli::{environment, stderr, stdin, stdout};
use crate::bindings::wasi::io::streams::StreamError;
use crate::convert::TRANSFER_MAX;
use crate::streams::{Input, Output};
use crate::{Filesystem, bundle};

/// The most that `blocking-write-and-flush` takes.
const BLOCKING_WRITE_MAX: usize = 4096;

impl exported::environment::Guest for Filesystem {
    fn get_environment() -> Vec<(String, String)> {
        let (built_in, mut variables) = (bundle::header().env, environment::get_environment());
        variables.retain(|(name, _)| built_in.iter().all(|(own, _)| own != name));
        variables.extend(built_in);
        variables
    }

    fn get_arguments() -> Vec<String> {
        environment::get_arguments()
    }

    /// The runtime's is no directory of the job.
    fn initial_cwd() -> Option<String> {
        None
    }
}

impl exported::stdin::Guest for Filesystem {
    fn get_stdin() -> InputStream {
        InputStream::new(Input::Runtime(stdin::get_stdin()))
    }
}

impl exported::stdout::Guest for Filesystem {
    fn get_stdout() -> OutputStream {
        OutputStream::new(Output::Runtime(stdout::get_stdout()))
    }
}

impl exported::stderr::Guest for Filesystem {
    fn get_stderr() -> OutputStream {
        OutputStream::new(Output::Runtime(stderr::get_stderr()))
    }
}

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
