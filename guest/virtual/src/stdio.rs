//! The runtime's standard streams, as the job's descriptors reach them.

use std::cell::Cell;

use sandtree_guest::Result;
use sandtree_guest::embedder_types::{StandardStream, StreamStatus};
use sandtree_guest::types::{Errno, FileType};

use crate::bindings::wasi::cli::{stderr, stdin, stdout, terminal_stderr, terminal_stdin, terminal_stdout};
use crate::bindings::wasi::io::streams::{OutputStream, StreamError};
use crate::convert::TRANSFER_MAX;

thread_local! {
    static TERMINALS: Cell<[bool; 3]> = const { Cell::new([false; 3]) };
}

/// Only for a module. A component asks the runtime itself.
pub fn find_terminals() {
    TERMINALS.set([
        terminal_stdin::get_terminal_stdin().is_some(),
        terminal_stdout::get_terminal_stdout().is_some(),
        terminal_stderr::get_terminal_stderr().is_some(),
    ]);
}

/// WASI 0.2 tells no more of a stream than whether it is a terminal. Any other passes for a pipe.
pub fn describe(stream: StandardStream) -> Option<StreamStatus> {
    let terminal = StreamStatus { file_type: FileType::CharacterDevice, terminal: true, size: 0, mtime: 0 };
    TERMINALS.get()[stream as usize].then_some(terminal)
}

/// Waits for up to `length` bytes of standard input; there are none at its end.
pub fn read_input(length: u64) -> Result<Vec<u8>> {
    Ok(until_end(stdin::get_stdin().blocking_read(length.min(TRANSFER_MAX)))?.unwrap_or_default())
}

/// None if the stream is closed.
pub fn until_end<T>(answer: Result<T, StreamError>) -> Result<Option<T>> {
    match answer {
        Ok(value) => Ok(Some(value)),
        Err(StreamError::Closed) => Ok(None),
        Err(StreamError::LastOperationFailed(_)) => Err(Errno::Eio),
    }
}

pub fn write_output(stream: StandardStream, data: &[u8]) -> Result<()> {
    let output = if stream == StandardStream::Error { stderr::get_stderr() } else { stdout::get_stdout() };
    until_end(write_all(&output, data))?.ok_or(Errno::Epipe)
}

/// `blocking-write-and-flush` would take only 4 KiB at a time.
fn write_all(output: &OutputStream, mut data: &[u8]) -> Result<(), StreamError> {
    while !data.is_empty() {
        let (piece, rest) = data.split_at(output.check_write()?.min(data.len() as u64) as usize);
        if piece.is_empty() {
            output.subscribe().block();
        } else {
            output.write(piece)?;
        }
        data = rest;
    }
    output.blocking_flush()
}

/// Writes a line on standard error, if that is open.
pub fn report(line: &str) {
    _ = write_output(StandardStream::Error, format!("{line}\n").as_bytes());
}
