//! sandtree's own messages. They go to standard error, in colour where that is wanted, and a closed
//! stream is no reason to stop.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Mutex;

use anstyle::{AnsiColor, Style};

use crate::locks::lock;
use crate::streams::STDERR;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const NOTE: Style = Style::new().bold();

pub fn error(message: impl Display) {
    post_error(message);
    flush();
}

/// As `error`, but does not wait for the reader.
pub fn post_error(message: impl Display) {
    STDERR.post(format!("{ERROR}sandtree:{ERROR:#} {message}\n"));
}

/// As `note`, but does not wait for the reader.
pub fn post_note(message: impl Display) {
    STDERR.post(format!("{NOTE}sandtree:{NOTE:#} {message}\n"));
}

pub fn note(message: impl Display) {
    line(format_args!("{NOTE}sandtree:{NOTE:#} {message}"));
}

/// A job's warning. Each is given once, however many jobs there are.
pub fn warning(message: &str) {
    static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if lock(&GIVEN).insert(message.into()) {
        note(message);
    }
}

pub fn line(text: impl Display) {
    _ = STDERR.write(format!("{text}\n"));
}

pub fn lines(texts: &[impl Display]) {
    texts.iter().for_each(|text| STDERR.post(format!("{text}\n")));
    flush();
}

/// Waits for what was posted.
pub fn flush() {
    _ = STDERR.flush();
}
