//! How a thread ends.

use std::fmt;

use wasmtime::{Trap, WasmBacktrace};
use wasmtime_wasi::I32Exit;

use crate::error::{Error, Result};
use crate::escaped::Escaped;
use crate::job::Job;
use crate::thread::Interrupted;

/// How a program ended. None of these harms the tree or another thread.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It returned, or exited with this status.
    Exited(i32),
    /// It trapped. The text gives the cause and, on further lines, where.
    Trapped(String),
    /// Its time ran out.
    TimedOut,
    /// [`Job::stop`](crate::Job::stop) ended it.
    Stopped,
}

/// How a program ended, and what it printed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// How it ended.
    pub ending: Ending,
    /// Its standard output.
    pub stdout: Vec<u8>,
    /// Its standard error.
    pub stderr: Vec<u8>,
}

impl Ending {
    /// Whether it exited with 0.
    pub fn is_success(&self) -> bool {
        *self == Self::Exited(0)
    }

    /// The status that a shell would report: 134 after a trap, 124 after a timeout, 130 after a stop.
    pub fn status(&self) -> i32 {
        match self {
            Self::Exited(status) => *status,
            Self::Trapped(_) => 134,
            Self::TimedOut => 124,
            Self::Stopped => 130,
        }
    }

    /// How a run of the program `name` ended, unless it was sandtree that failed. `started` is whether it was instantiated.
    pub(super) fn conclude(job: &Job, name: &str, result: wasmtime::Result<i32>, started: bool) -> Result<Self> {
        job.instance().require_intact()?;
        match result.map_err(wasmtime::Error::downcast::<Error>) {
            Ok(status) => Ok(Self::Exited(status)),
            Err(Ok(ours)) => Err(ours),
            // Code can run, and fail, while an instance is made.
            Err(Err(error)) if started || error.is::<Trap>() || error.is::<WasmBacktrace>() => Ok(Self::of(&error)),
            Err(Err(error)) => Err(Error::Program { name: name.into(), reason: format!("{error:#}") }),
        }
    }

    /// What an error out of a program's code means.
    fn of(error: &wasmtime::Error) -> Self {
        if let Some(I32Exit(status)) = error.downcast_ref() {
            return Self::Exited(*status);
        }
        if let Some(&interrupted) = error.downcast_ref::<Interrupted>() {
            return interrupted.into();
        }
        let cause = error.downcast_ref::<Trap>().map_or_else(|| error.root_cause().to_string(), Trap::to_string);
        let backtrace = error.downcast_ref::<WasmBacktrace>().map(WasmBacktrace::to_string).unwrap_or_default();
        // The names in a backtrace are the program's to choose. Its first line is a heading.
        let mut text = Escaped(cause.trim_start_matches("wasm trap: ").as_bytes()).to_string();
        for line in backtrace.lines().skip(1) {
            // Every frame is indented, so any other line is the rest of a name.
            text += &format!("{}{}", if line.starts_with(' ') { "\n" } else { r"\n" }, Escaped(line.as_bytes()));
        }
        Self::Trapped(text)
    }
}

impl From<Interrupted> for Ending {
    fn from(interrupted: Interrupted) -> Self {
        match interrupted {
            Interrupted::TimedOut => Self::TimedOut,
            Interrupted::Stopped => Self::Stopped,
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Exited(status) => write!(out, "exited with status {status}"),
            Self::Trapped(cause) => write!(out, "trapped: {cause}"),
            Self::TimedOut => out.write_str("timed out"),
            Self::Stopped => out.write_str("was stopped"),
        }
    }
}
