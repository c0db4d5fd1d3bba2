//! What a thread's calls work with, and how they wait.

use std::ffi::OsStr;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::task::{self, Poll, Waker};
use std::time::{Duration, Instant};

use event_listener::Listener;

use super::builder::ThreadBuilder;
use super::input::Source;
use super::output::Sink;
use crate::instance::{Activity, Adapter, Calls, Entry, Process};
use crate::job::Job;
use crate::os;
use crate::wit::{Caller, Errno, Interest, Readiness, StandardStream};

/// The job has the thread for as long as this lives.
pub struct Context {
    pub job: Job,
    pub number: u32,
    /// Its arguments, environment and streams.
    pub settings: ThreadBuilder,
    /// Set when sandtree, and not the embedder, runs the program.
    pub launch: OnceLock<Arc<dyn Launch>>,
}

/// A program that sandtree runs, with the threads that it spawns.
pub trait Launch: Send + Sync {
    fn program_name(&self) -> &str;

    fn deadline(&self) -> Option<Instant>;

    /// Starts the program again in a thread like `parent`, and gives its number.
    fn spawn(self: Arc<Self>, parent: &Context, args: &mut dyn Iterator<Item = &str>) -> Result<u32, Errno>;

    /// A spawned thread's exit status, which is given once; none while it runs.
    fn try_join(&self, thread: u32) -> Result<Option<i32>, Errno>;
}

/// The error with which a wait in your own `Store` ends, after [`Job::stop`](crate::Job::stop).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Interrupted {
    /// The thread's time ran out.
    #[error("the thread's time ran out")]
    TimedOut,
    /// The job was stopped.
    #[error("the job was stopped")]
    Stopped,
}

/// Why a program's call did not succeed.
pub enum Failure {
    /// The program is told.
    Errno(Errno),
    /// The program is ended.
    Interrupted(Interrupted),
}

impl From<Errno> for Failure {
    fn from(errno: Errno) -> Self {
        Self::Errno(errno)
    }
}

impl Failure {
    /// Sorts a call's result into what ends the program, and what it is told.
    pub fn split<T>(result: Result<T, Self>) -> Result<Result<T, Errno>, Interrupted> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Self::Errno(errno)) => Ok(Err(errno)),
            Err(Self::Interrupted(interrupted)) => Err(interrupted),
        }
    }
}

/// How a call waits. Each call that can is written once, as an `async fn`, for both ways.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Waiting {
    /// It blocks its OS thread, and so its future is never pending.
    Blocks,
    /// It yields to Tokio.
    Yields,
}

/// Runs a call whose waits are `Waiting::Blocks`.
pub fn complete<T>(call: impl Future<Output = T>) -> T {
    match pin!(call).poll(&mut task::Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => value,
        Poll::Pending => unreachable!("a wait that blocks never yields"),
    }
}

impl Context {
    pub(super) fn new(settings: ThreadBuilder) -> Result<Self, Errno> {
        let job = settings.job.clone();
        job.instance().control().begin_thread(&settings.stream_flags())?;
        Ok(Self { number: job.next_thread_number(), job, settings, launch: OnceLock::new() })
    }

    /// Whether one of its calls could block where no timeout reaches.
    pub fn can_get_stuck(&self) -> bool {
        let ThreadBuilder { stdin, stdout, stderr, .. } = &self.settings;
        matches!(stdin.0, Source::Host(_))
            || [stdout, stderr].iter().any(|output| !matches!(output.0, Sink::Embedder { may_block: false, .. }))
            || self.job.instance().can_block()
    }

    #[inline]
    pub fn entry(&self, caller: Caller) -> Entry<'_> {
        self.job.instance().entry(caller, self.number).of(self)
    }

    pub fn gate(&self, caller: Caller) -> Adapter<'_> {
        Adapter(self.entry(caller))
    }

    /// For WASI's calls that wake nobody.
    pub fn quiet_gate(&self) -> Adapter<'_> {
        Adapter(self.entry(Caller::Wasi).quiet())
    }

    pub fn calls(&self) -> Calls<'_> {
        Calls(self.entry(Caller::Native))
    }

    /// `threads.spawn`.
    pub fn spawn<'a>(&self, mut args: impl Iterator<Item = &'a str>) -> Result<u32, Errno> {
        self.launch.get().ok_or(Errno::Enotsup)?.clone().spawn(self, &mut args)
    }

    /// `threads.join`.
    pub async fn join(&self, waiting: Waiting, number: u32) -> Result<i32, Failure> {
        if number == self.number {
            return Err(Errno::Edeadlk.into());
        }
        let launch = self.launch.get().ok_or(Errno::Esrch)?;
        self.wait_on(self.job.endings(), waiting, None, || launch.try_join(number)).await
    }

    /// The arguments; without any, just the name of the program that sandtree runs.
    pub fn args(&self) -> impl Iterator<Item = &OsStr> + Clone {
        let name = self.launch.get().filter(|_| self.settings.args.is_empty()).map(|launch| launch.program_name());
        name.map(OsStr::new).into_iter().chain(self.settings.args.iter().map(AsRef::as_ref))
    }

    /// Whether sandtree runs the thread, and so ends it from outside once it is interrupted.
    pub fn is_launched(&self) -> bool {
        self.launch.get().is_some()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.launch.get()?.deadline()
    }

    /// Fails if the thread is to end.
    pub fn require_time(&self) -> Result<(), Interrupted> {
        if self.job.is_stopped() {
            Err(Interrupted::Stopped)
        } else if self.deadline().is_some_and(|deadline| deadline <= Instant::now()) {
            Err(Interrupted::TimedOut)
        } else {
            Ok(())
        }
    }

    /// Makes `attempt` after every call in the job, until it gives a value.
    pub async fn wait_for<T>(
        &self,
        waiting: Waiting,
        attempt: impl FnMut() -> Result<Option<T>, Errno>,
    ) -> Result<T, Failure> {
        self.wait_on(self.job.activity(), waiting, None, attempt).await
    }

    /// Makes `attempt` whenever `activity` is announced, and at `alarm`, until it gives a value.
    pub async fn wait_on<T>(
        &self,
        activity: &Activity,
        waiting: Waiting,
        alarm: Option<Instant>,
        mut attempt: impl FnMut() -> Result<Option<T>, Errno>,
    ) -> Result<T, Failure> {
        let waiter = activity.enlist();
        loop {
            let listener = waiter.listen();
            if let Some(value) = attempt()? {
                return Ok(value);
            }
            self.require_time().map_err(Failure::Interrupted)?;
            match (waiting, alarm.into_iter().chain(self.deadline()).min()) {
                (Waiting::Blocks, None) => listener.wait(),
                (Waiting::Blocks, Some(limit)) => _ = listener.wait_deadline(limit),
                (Waiting::Yields, None) => listener.await,
                (Waiting::Yields, Some(limit)) => _ = tokio::time::timeout_at(limit.into(), listener).await,
            }
        }
    }
}

impl Process for Context {
    fn arguments(&self) -> Vec<&[u8]> {
        self.args().map(OsStr::as_encoded_bytes).collect()
    }

    fn variables(&self) -> Vec<Vec<u8>> {
        self.settings
            .env
            .iter()
            .map(|(name, value)| [name.as_encoded_bytes(), value.as_encoded_bytes()].join(&b'='))
            .collect()
    }

    fn poll_stream(&self, which: StandardStream, interest: Interest) -> Readiness {
        self.settings.poll_stream(which, interest, Duration::ZERO)
    }

    fn host_stream(&self, which: StandardStream) -> Option<os::Stream> {
        self.settings.host_stream(which)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // A broken job counts no threads.
        _ = self.job.instance().control().end_thread();
    }
}
