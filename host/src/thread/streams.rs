//! A thread's three standard streams, whoever is at their other ends.

use std::io::IoSlice;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::builder::ThreadBuilder;
use super::input::Source;
use super::output::Sink;
use crate::instance::Activity;
use crate::os;
use crate::wit::{Errno, Interest, OpenFlags, Position, Readiness, Request, StandardStream};

/// How long a thread that may block waits in `poll` itself, deaf to its job. In a busy pipeline that spares it
/// the start of a watcher for each pipeful.
pub const LINGER: Duration = Duration::from_millis(10);

impl ThreadBuilder {
    pub(crate) fn host_stream(&self, which: StandardStream) -> Option<os::Stream> {
        match (which, &self.stdin.0, &self.stdout.0, &self.stderr.0) {
            (StandardStream::Input, Source::Host(stream), ..)
            | (StandardStream::Output, _, Sink::Host(stream), _)
            | (StandardStream::Error, .., Sink::Host(stream)) => Some(*stream),
            _ => None,
        }
    }

    /// How each is open.
    pub(super) fn stream_flags(&self) -> [OpenFlags; 3] {
        let (read, write) = (OpenFlags::READ, OpenFlags::WRITE);
        [(StandardStream::Input, read), (StandardStream::Output, write), (StandardStream::Error, write)]
            .map(|(which, as_pipe)| self.host_stream(which).map_or(as_pipe, |stream| stream.how))
    }

    /// Whether a transfer would still wait after `patience`. If so, the job's waits end when it no longer would.
    pub(crate) fn poll_stream(&self, which: StandardStream, interest: Interest, patience: Duration) -> Readiness {
        match (self.host_stream(which), &self.stdin.0) {
            (Some(stream), _) => match stream.poll(interest, Some(patience)) {
                Readiness::Waiting => watch(stream, interest, self.job.activity()),
                readiness => readiness,
            },
            (None, Source::Embedder(feed)) if which == StandardStream::Input => feed.readiness(self.job.activity()),
            _ => Readiness::Ready(u32::MAX.into()),
        }
    }

    /// Gives EAGAIN rather than wait.
    pub(crate) fn read_stream(&self, which: StandardStream, request: Request, into: &mut [u8]) -> Result<usize, Errno> {
        match (self.host_stream(which), &self.stdin.0) {
            (Some(stream), _) => stream.read(request, into),
            (None, Source::Embedder(feed)) if which == StandardStream::Input => feed.read(into, self.job.activity()),
            _ => Err(Errno::Ebadf),
        }
    }

    /// Gives EAGAIN rather than wait.
    pub(crate) fn write_stream(&self, which: StandardStream, at: Position, data: &[IoSlice]) -> Result<usize, Errno> {
        match which {
            StandardStream::Input => self.host_stream(which).ok_or(Errno::Ebadf)?.write(at, data),
            StandardStream::Output => self.stdout.write(at, data),
            StandardStream::Error => self.stderr.write(at, data),
        }
    }
}

/// Announces `activity` once the stream is ready. One OS thread waits for that, for all jobs.
fn watch(stream: os::Stream, interest: Interest, activity: &Arc<Activity>) -> Readiness {
    static WAITING: [[Mutex<Vec<Arc<Activity>>>; 2]; 3] = [const { [const { Mutex::new(Vec::new()) }; 2] }; 3];
    let shared = &WAITING[stream.which as usize][usize::from(interest == Interest::Read)];
    let waiting = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let watcher = move || {
        stream.poll(interest, None);
        waiting().drain(..).for_each(|activity| activity.announce());
    };
    let mut waiting = waiting();
    if waiting.is_empty() && std::thread::Builder::new().name("sandtree watcher".into()).spawn(watcher).is_err() {
        // The caller will have to try again.
        return Readiness::Ready(0);
    }
    waiting.retain(|other| Arc::strong_count(other) > 1);
    activity.join(&mut waiting);
    Readiness::Waiting
}
