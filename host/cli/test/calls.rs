//! What is kept of a run's trace.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hasher};
use std::time::{Duration, Instant};

use sandtree::TraceEvent;

use crate::power_cut::Model;

/// How many of a program's last calls are kept.
const KEPT: usize = 12;

/// Tracing a call takes a few microseconds. That counts as costly after this many calls, if they have
/// come at least this often since the start: a program that mostly does other things is not worth a restart.
const COSTLY_COUNT: u32 = 10_000;
const COSTLY_INTERVAL: Duration = Duration::from_micros(20);

/// What to keep of a run's calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Watch {
    Nothing,
    LastCalls,
    /// The same, but the run is stopped if that proves costly.
    LastCallsIfCheap,
    /// Also the call that a fault on every call counts as this one.
    Call(u32),
    /// Every call, and their effects on a disk.
    Recording(Model),
}

#[derive(Default)]
pub struct Calls {
    pub last: VecDeque<TraceEvent>,
    count: u32,
    /// How many a fault on every call counts.
    pub faultable: u32,
    /// Sums up which those were, in order.
    pub order: DefaultHasher,
    pub watched: Option<TraceEvent>,
    /// Only under `Recording`: each call, and how much had been printed when it ended.
    pub all: Vec<(TraceEvent, usize)>,
    /// Only under `LastCallsIfCheap`.
    pub proved_costly: bool,
}

impl Calls {
    pub fn record(&mut self, event: &TraceEvent, watch: Watch, started: Instant) {
        if event.faultable {
            self.faultable = self.faultable.saturating_add(1);
            self.order.write(event.call.as_bytes());
            if watch == Watch::Call(self.faultable) {
                self.watched = Some(event.clone());
            }
        }
        if self.last.len() == KEPT {
            self.last.pop_front();
        }
        self.last.push_back(event.clone());

        self.count = self.count.saturating_add(1);
        if watch == Watch::LastCallsIfCheap && self.count.is_multiple_of(COSTLY_COUNT) {
            self.proved_costly |= started.elapsed() < COSTLY_INTERVAL * self.count;
        }
    }
}
