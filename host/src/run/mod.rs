//! Running a program: each of its threads with an OS thread to itself, within the job's limits.

mod command;
mod component;
mod ending;
mod entry;
mod family;
#[cfg(feature = "serve")]
mod handler;
mod interfaces;
mod module;
#[cfg(feature = "serve")]
mod outgoing;
mod program;
mod stdio;
mod store;
mod ticker;
mod workers;

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use event_listener::Listener;

pub use self::ending::{Ending, Finished};
use self::family::Family;
#[cfg(feature = "serve")]
pub use self::handler::Handler;
#[cfg(feature = "compose")]
pub(crate) use self::interfaces::require_supported_wasi;
pub use self::program::Program;
use self::workers::Worker;
use crate::error::Result;
use crate::job::Job;
use crate::thread::{Capture, Thread, ThreadBuilder};

/// How long after its time a thread is given up on. A write to a stream that nobody reads can hold one up.
const GRACE: Duration = Duration::from_secs(1);

/// The most that [`ThreadBuilder::output`] keeps of each stream.
const CAPTURE_MAX: usize = 64 << 20;

/// A program that is running. Dropping this lets it run on.
pub struct JoinHandle {
    job: Job,
    family: Arc<Family>,
}

impl ThreadBuilder {
    /// Starts a program in a new thread. See [`Thread::spawn`].
    pub fn spawn(&self, program: &Program) -> Result<JoinHandle> {
        self.build()?.spawn(program)
    }

    /// Runs a program in a new thread, and waits for it.
    pub fn run(&self, program: &Program) -> Result<Ending> {
        self.build()?.run(program)
    }

    /// As [`run`](Self::run), and collects what it prints: up to 64 MiB of each stream, after which
    /// its writes fail with ENOSPC.
    pub fn output(&self, program: &Program) -> Result<Finished> {
        let (stdout, stderr) = (Capture::new(CAPTURE_MAX), Capture::new(CAPTURE_MAX));
        let ending = self.clone().stdout(&stdout).stderr(&stderr).run(program)?;
        Ok(Finished { ending, stdout: stdout.take(), stderr: stderr.take() })
    }
}

impl Thread {
    /// Starts a program on an OS thread of its own, within the job's limits on memory and time.
    pub fn spawn(self, program: &Program) -> Result<JoinHandle> {
        self.start(program, workers::start)
    }

    /// Runs a program, perhaps on the calling OS thread, and waits for it. See [`JoinHandle::join`].
    pub fn run(self, program: &Program) -> Result<Ending> {
        // The caller must stay free to give up on a thread that is stuck. And Tokio's runtimes cannot nest.
        let needs_worker = self.context.can_get_stuck() || tokio::runtime::Handle::try_current().is_ok();
        self.start(program, if needs_worker { workers::start } else { workers::finish_here })?.join()
    }

    fn start(self, program: &Program, worker: Worker) -> Result<JoinHandle> {
        let (job, family) =
            (self.job().clone(), Arc::new(Family::new(program.clone(), self.deadline(), self.number())));
        family.start(self, worker)?;
        Ok(JoinHandle { job, family })
    }
}

impl JoinHandle {
    /// Whether the program, and every thread that it spawned, has ended.
    pub fn is_finished(&self) -> bool {
        self.family.members().values().all(Option::is_some)
    }

    /// Waits for the program and every thread that it spawned. Gives the program's ending or, if it
    /// succeeded, that of the first spawned thread which failed and was not joined.
    pub fn join(self) -> Result<Ending> {
        let waiter = self.job.endings().enlist();
        let mut give_up =
            self.family.deadline.and_then(|deadline| Some((deadline.checked_add(GRACE)?, Ending::TimedOut)));
        loop {
            let listener = waiter.listen();
            if let Some(outcome) = self.family.outcome() {
                return outcome;
            }
            if self.job.is_stopped() && !matches!(give_up, Some((_, Ending::Stopped))) {
                give_up = Some((Instant::now() + GRACE, Ending::Stopped));
            }
            match give_up {
                Some((time, ending)) if time <= Instant::now() => return Ok(ending),
                Some((time, _)) => _ = listener.wait_deadline(time),
                None => listener.wait(),
            }
        }
    }
}

impl fmt::Debug for JoinHandle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("JoinHandle").finish_non_exhaustive()
    }
}
