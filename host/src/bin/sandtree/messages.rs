//! sandtree's own messages. They go to standard error, in colour where that is wanted, and a closed
//! stream is no reason to stop.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anstyle::{AnsiColor, Style};

const ERROR: Style = AnsiColor::Red.on_default().bold();
const NOTE: Style = Style::new().bold();

pub fn error(message: impl Display) {
    line(format_args!("{ERROR}sandtree:{ERROR:#} {message}"));
}

pub fn note(message: impl Display) {
    line(format_args!("{NOTE}sandtree:{NOTE:#} {message}"));
}

/// Writes a line at once, so that no thread's output lands inside it.
pub fn line(text: impl Display) {
    _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Whether the reader of standard output has gone away.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
