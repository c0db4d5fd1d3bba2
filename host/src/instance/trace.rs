//! A call, as the trace reports it.

use std::fmt;
use std::sync::Arc;

use crate::wit;

pub type Tracer = Arc<dyn Fn(&TraceEvent) + Send + Sync>;
pub type Warner = Arc<dyn Fn(&str) + Send + Sync>;

/// A call that has ended, or has begun to wait. It displays as a line in the manner of strace.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceEvent {
    /// The number of the thread that made it.
    pub thread: u32,
    /// Its name, as a [`Fault`](crate::Fault) would give it.
    pub call: String,
    /// The first path that a fault would be matched against; empty if there is none.
    pub path: Vec<u8>,
    /// The call with its arguments and result. It has no control characters.
    pub line: String,
    /// Whether a fault on every call and the glob `*` counts this one.
    pub faultable: bool,
}

impl TraceEvent {
    pub(crate) fn new(thread: u32, wit::TraceEvent { call, path, line, faultable }: wit::TraceEvent) -> Self {
        Self { thread, call, path, line, faultable }
    }
}

impl fmt::Display for TraceEvent {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "[thread {}] {}", self.thread, self.line)
    }
}
