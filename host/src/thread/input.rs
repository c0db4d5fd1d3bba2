//! A thread's standard input.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, mem, thread};

use crate::error::errno_for;
use crate::instance::Activity;
use crate::wit::{Errno, Readiness};

const READ_SIZE: usize = 64 << 10;

/// Where a thread's standard input comes from. Clones share one stream.
#[derive(Clone)]
pub struct Input {
    state: Arc<Mutex<State>>,
    terminal: bool,
}

struct State {
    buffered: VecDeque<u8>,
    source: Source,
}

/// A reader can block for ever, and a timeout must still end the program. So each read is made on
/// an OS thread of its own, and only when a program asks.
enum Source {
    Idle(Box<dyn Read + Send>),
    /// Being read, for these jobs.
    Busy(Vec<Arc<Activity>>),
    /// The last read gave the end or an error, which is reported once. A terminal can go on after it.
    Paused(Result<(), Errno>, Box<dyn Read + Send>),
    Ended,
}

impl Input {
    /// No input.
    pub fn empty() -> Self {
        Self::bytes([])
    }

    /// These bytes, and then the end.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            state: Arc::new(Mutex::new(State { buffered: bytes.into().into(), source: Source::Ended })),
            terminal: false,
        }
    }

    /// What a reader gives, read as the program asks for it.
    pub fn reader(reader: impl Read + Send + 'static) -> Self {
        let input = Self::empty();
        input.state().source = Source::Idle(Box::new(reader));
        input
    }

    /// The host process's standard input.
    pub fn stdin() -> Self {
        Self { terminal: io::stdin().is_terminal(), ..Self::reader(io::stdin()) }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.terminal
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a read would wait. If so, `activity` is told when it no longer would.
    pub(crate) fn readiness(&self, activity: &Arc<Activity>) -> Readiness {
        self.readiness_of(&mut self.state(), activity)
    }

    fn readiness_of(&self, state: &mut State, activity: &Arc<Activity>) -> Readiness {
        match &mut state.source {
            _ if !state.buffered.is_empty() => return Readiness::Ready(state.buffered.len() as u64),
            Source::Paused(..) | Source::Ended => return Readiness::HungUp(0),
            Source::Busy(waiting) if waiting.iter().any(|other| Arc::ptr_eq(other, activity)) => {}
            Source::Busy(waiting) => waiting.push(activity.clone()),
            Source::Idle(_) => {
                if let Source::Idle(reader) = mem::replace(&mut state.source, Source::Busy(vec![activity.clone()])) {
                    let input = self.clone();
                    if thread::Builder::new().name("sandtree input".into()).spawn(move || input.fill(reader)).is_err() {
                        state.source = Source::Paused(Err(Errno::Enomem), Box::new(io::empty()));
                        return Readiness::HungUp(0);
                    }
                }
            }
        }
        Readiness::Waiting
    }

    fn fill(&self, mut reader: Box<dyn Read + Send>) {
        let mut bytes = vec![0; READ_SIZE];
        let read = reader.read(&mut bytes);
        let mut state = self.state();
        let source = match read {
            Ok(0) => Source::Paused(Ok(()), reader),
            Ok(count) => {
                state.buffered.extend(&bytes[..count]);
                Source::Idle(reader)
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => Source::Idle(reader),
            Err(error) => Source::Paused(Err(errno_for(&error)), reader),
        };
        if let Source::Busy(waiting) = mem::replace(&mut state.source, source) {
            waiting.iter().for_each(|activity| activity.announce());
        }
    }

    /// Hands `sink` up to `length` bytes and returns how many: 0 at the end, and none if it must wait.
    pub(crate) fn read(
        &self,
        length: u64,
        activity: &Arc<Activity>,
        mut sink: impl FnMut(&[u8]),
    ) -> Result<Option<usize>, Errno> {
        if length == 0 {
            return Ok(Some(0));
        }
        let mut state = self.state();
        match self.readiness_of(&mut state, activity) {
            Readiness::Waiting => Ok(None),
            Readiness::Ready(available) => {
                let count = length.min(available) as usize;
                sink(&state.buffered.make_contiguous()[..count]);
                state.buffered.drain(..count);
                Ok(Some(count))
            }
            _ => match mem::replace(&mut state.source, Source::Ended) {
                Source::Paused(result, reader) => {
                    state.source = Source::Idle(reader);
                    result.map(|()| Some(0))
                }
                _ => Ok(Some(0)),
            },
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Input").finish_non_exhaustive()
    }
}
