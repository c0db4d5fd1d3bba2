//! A thread's standard input.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, thread};

use crate::error::errno_for;
use crate::instance::Activity;
use crate::os;
use crate::wit::{Errno, Readiness, StandardStream};

/// The most that a reader is asked for at a time.
const READ_MAX: usize = 64 << 10;

/// Where a thread's standard input comes from. Clones share one stream.
#[derive(Clone)]
pub struct Input(pub(super) Source);

#[derive(Clone)]
pub(super) enum Source {
    Host(os::Stream),
    Embedder(Arc<Feed>),
}

/// The embedder's bytes, on their way to a program.
pub(super) struct Feed {
    state: Mutex<State>,
    /// Tells the reader how many are wanted. It can block for ever, and a timeout must still end the program, so it
    /// has an OS thread of its own.
    reader: Option<Sender<usize>>,
}

#[derive(Default)]
struct State {
    buffered: VecDeque<u8>,
    /// The end or an error, which is reported once. A reader can go on after it.
    pause: Option<Result<(), Errno>>,
    /// The jobs that wait for the read that is under way.
    waiting: Vec<Arc<Activity>>,
}

impl Input {
    /// No input.
    pub fn empty() -> Self {
        Self::bytes([])
    }

    /// These bytes, and then the end.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        let state = Mutex::new(State { buffered: bytes.into().into(), ..State::default() });
        Self(Source::Embedder(Arc::new(Feed { state, reader: None })))
    }

    /// What a reader gives, read as the program asks for it. To answer a poll, one byte is read ahead.
    pub fn reader(mut reader: impl Read + Send + 'static) -> Self {
        let (requests, wanted) = mpsc::channel();
        let feed = Arc::new(Feed { state: Mutex::default(), reader: Some(requests) });
        let weak = Arc::downgrade(&feed);
        // If there is no thread, each request fails.
        _ = thread::Builder::new().name("sandtree input".into()).spawn(move || {
            for length in wanted {
                let mut bytes = vec![0; length];
                let read = reader.read(&mut bytes);
                let Some(feed) = weak.upgrade() else { break };
                let mut state = feed.state();
                match read {
                    Ok(0) => state.pause = Some(Ok(())),
                    Ok(count) => state.buffered.extend(bytes.into_iter().take(count)),
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => state.pause = Some(Err(errno_for(&error))),
                }
                state.waiting.drain(..).for_each(|activity| activity.announce());
            }
        });
        Self(Source::Embedder(feed))
    }

    /// The host process's descriptor 0, as a native program has it. What [`std::io::stdin`] has buffered is not seen.
    pub fn stdin() -> Self {
        Self(Source::Host(os::Stream::new(StandardStream::Input)))
    }
}

impl Feed {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a read would wait. If so, `activity` is told when it no longer would.
    pub fn readiness(&self, activity: &Arc<Activity>) -> Readiness {
        self.ask(&mut self.state(), 1, activity)
    }

    fn ask(&self, state: &mut State, wanted: usize, activity: &Arc<Activity>) -> Readiness {
        if !state.buffered.is_empty() {
            return Readiness::Ready(state.buffered.len() as u64);
        }
        let Some(reader) = self.reader.as_ref().filter(|_| state.pause.is_none()) else { return Readiness::HungUp(0) };
        if state.waiting.is_empty() && reader.send(wanted.min(READ_MAX)).is_err() {
            state.pause = Some(Err(Errno::Eio));
            return Readiness::HungUp(0);
        }
        activity.join(&mut state.waiting);
        Readiness::Waiting
    }

    /// Gives how many bytes: 0 at the end, and EAGAIN if it must wait.
    pub fn read(&self, buffer: &mut [u8], activity: &Arc<Activity>) -> Result<usize, Errno> {
        let state = &mut *self.state();
        match (!buffer.is_empty()).then(|| self.ask(state, buffer.len(), activity)) {
            None => Ok(0),
            Some(Readiness::Waiting) => Err(Errno::Eagain),
            Some(Readiness::Ready(_)) => state.buffered.read(buffer).map_err(|_| Errno::Eio),
            Some(_) => state.pause.take().unwrap_or(Ok(())).map(|()| 0),
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Input").finish_non_exhaustive()
    }
}
