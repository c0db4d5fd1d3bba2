//! A thread that the embedder started, with all that were spawned from it.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::ending::Ending;
use super::program::Program;
use super::ticker::Ticks;
use super::workers::{self, Worker};
use crate::error::{Error, Result};
use crate::thread::{Context, Launch, Thread, ThreadBuilder};
use crate::wit::Errno;

const ARGUMENT_BYTES_MAX: usize = 1 << 20;

/// What an argument takes in the host, however short it is. It counts against a thread's memory.
const ARGUMENT_COST: u64 = 64;

/// How many ended threads may wait to be joined.
const UNJOINED_MAX: usize = 4096;

pub struct Family {
    program: Program,
    pub deadline: Option<Instant>,
    /// The number of the thread that the embedder started.
    founder: u32,
    /// By number, until they are joined. None while one runs.
    members: Mutex<BTreeMap<u32, Option<Result<Ending>>>>,
}

impl Family {
    pub fn new(program: Program, deadline: Option<Instant>, founder: u32) -> Self {
        Self { program, deadline, founder, members: Mutex::default() }
    }

    pub fn members(&self) -> MutexGuard<'_, BTreeMap<u32, Option<Result<Ending>>>> {
        self.members.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Once all have ended: the first ending that is no success, among those that nobody joined.
    pub fn outcome(&self) -> Option<Result<Ending>> {
        let mut members = self.members();
        if members.values().any(Option::is_none) {
            return None;
        }
        let mut endings = std::mem::take(&mut *members).into_values().flatten();
        Some(endings.find(|ending| !ending.as_ref().is_ok_and(Ending::is_success)).unwrap_or(Ok(Ending::Exited(0))))
    }

    pub fn start(self: &Arc<Self>, thread: Thread, worker: Worker) -> Result<()> {
        let (ticks, family) = (Ticks::subscribe()?, self.clone());
        let (number, endings, stderr) =
            (thread.number(), thread.job().endings().clone(), thread.context.settings.stderr.clone());
        thread.context.launch.get_or_init(|| self.clone());
        let body = move || {
            // The thread leaves the job here, so whoever joins it finds the job without it.
            let ending = catch_unwind(AssertUnwindSafe(|| family.program.execute(thread)));
            let ending =
                ending.unwrap_or_else(|_| Err(Error::Runtime(format!("thread {number} panicked in the host"))));
            drop(ticks);
            // The embedder hears only a spawned thread's status, if even that.
            let report = |words: String| _ = stderr.print(&format!("sandtree: thread {number}{words}\n"));
            match &ending {
                _ if number == family.founder => {}
                Ok(trapped @ Ending::Trapped(_)) => report(format!(" {trapped}")),
                Err(error) => report(format!(": {error}")),
                Ok(_) => {}
            }
            Box::new(move || {
                family.members().insert(number, Some(ending));
                endings.announce();
            }) as _
        };
        self.members().insert(number, None);
        worker(Box::new(body))
            .inspect_err(|_| _ = self.members().remove(&number))
            .map_err(Error::runtime("start a thread"))
    }
}

impl Launch for Family {
    fn program_name(&self) -> &str {
        self.program.name()
    }

    fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    fn spawn(self: Arc<Self>, parent: &Context, given: &mut dyn Iterator<Item = &str>) -> Result<u32, Errno> {
        let (mut args, mut bytes) = (Vec::from_iter(parent.args().take(1).map(OsStr::to_owned)), 0);
        for arg in given {
            bytes += arg.len() + 1;
            if bytes > ARGUMENT_BYTES_MAX || args.len() as u64 * ARGUMENT_COST > parent.job.limits().memory {
                return Err(Errno::E2big);
            }
            args.push(arg.into());
        }
        if args.iter().skip(1).any(|arg| arg.as_encoded_bytes().contains(&0)) {
            return Err(Errno::Einval);
        }
        if self.members().values().flatten().count() >= UNJOINED_MAX {
            return Err(Errno::Eagain);
        }
        let thread = ThreadBuilder { args, ..parent.settings.clone() }.build().map_err(|_| Errno::Eagain)?;
        let number = thread.number();
        self.start(thread, workers::start).map(|()| number).map_err(|_| Errno::Eagain)
    }

    fn try_join(&self, thread: u32) -> Result<Option<i32>, Errno> {
        let mut members = self.members();
        if members.get(&thread).filter(|_| thread != self.founder).ok_or(Errno::Esrch)?.is_none() {
            return Ok(None);
        }
        // A thread that could not be started counts as one that trapped.
        let ending = members.remove(&thread).flatten().and_then(Result::ok);
        Ok(Some(ending.unwrap_or(Ending::Trapped(String::new())).status()))
    }
}
