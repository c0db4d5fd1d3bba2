//! sandtree's own messages. They go to standard error, in colour where that is wanted, and a closed
//! stream is no reason to stop.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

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
    LINES.fetch_add(1, Ordering::Relaxed);
    _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
    LINES.fetch_add(1, Ordering::Relaxed);
}

/// Counts each line's start and end, so it is odd while one is being written.
static LINES: AtomicU64 = AtomicU64::new(0);

/// From now on, exits if a line cannot be written for two seconds: a command that is out of time
/// must end even if nobody reads its standard error.
pub fn exit_if_stuck(status: i32) {
    std::thread::spawn(move || {
        loop {
            let before = LINES.load(Ordering::Relaxed);
            std::thread::sleep(Duration::from_secs(2));
            if before % 2 == 1 && before == LINES.load(Ordering::Relaxed) {
                std::process::exit(status);
            }
        }
    });
}

/// Whether the reader of standard output has gone away.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
