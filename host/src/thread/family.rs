//! The threads that a program spawns.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::thread::{Context, Failure, Waiting};
use crate::{Ending, Errno, Program, Result, ThreadBuilder};

const ARGUMENT_BYTES_MAX: usize = 1 << 20;

/// What an argument takes in the host, however short it is. It counts against a thread's memory.
const ARGUMENT_COST: u64 = 64;

/// How many ended threads may wait to be joined.
const UNJOINED_MAX: usize = 4096;

/// What sandtree runs in a thread.
#[derive(Clone)]
pub struct Launch {
    pub program: Program,
    pub deadline: Option<Instant>,
    pub family: Arc<Family>,
    /// The number of the thread that the embedder started.
    pub founder: u32,
}

/// A thread that the embedder started, with all that were spawned from it.
#[derive(Default)]
pub struct Family {
    /// By number, until they are joined. None while one runs.
    members: Mutex<BTreeMap<u32, Option<Result<Ending>>>>,
}

impl Family {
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
}

impl Context {
    /// Starts this thread's program again in a new thread, and returns its number.
    pub fn spawn<'a>(&self, args: impl Iterator<Item = &'a str> + Clone) -> Result<u32, Errno> {
        let launch = self.launch.get().ok_or(Errno::Enotsup)?;
        if args.clone().map(|arg| arg.len() + 1).sum::<usize>() > ARGUMENT_BYTES_MAX
            || args.clone().count() as u64 * ARGUMENT_COST > self.job.limits().memory
        {
            return Err(Errno::E2big);
        }
        if args.clone().any(|arg| arg.contains('\0')) {
            return Err(Errno::Einval);
        }
        if launch.family.members().values().flatten().count() >= UNJOINED_MAX {
            return Err(Errno::Eagain);
        }
        let args = self.args().take(1).map(String::from).chain(args.map(String::from)).collect();
        let thread = ThreadBuilder { args, ..self.settings.clone() }.build().map_err(|_| Errno::Eagain)?;
        let number = thread.number();
        thread.start(launch.clone()).map_err(|_| Errno::Eagain)?;
        Ok(number)
    }

    /// Waits for a spawned thread to end, and returns its exit status.
    pub async fn join(&self, waiting: Waiting, number: u32) -> Result<i32, Failure> {
        if number == self.number {
            return Err(Errno::Edeadlk.into());
        }
        let launch = self.launch.get().filter(|launch| launch.founder != number).ok_or(Errno::Esrch)?;
        self.wait_on(self.job.endings(), waiting, None, || {
            let mut members = launch.family.members();
            if members.get(&number).ok_or(Errno::Esrch)?.is_none() {
                return Ok(None);
            }
            // A thread that could not be started counts as one that trapped.
            let ending = members.remove(&number).flatten().and_then(Result::ok);
            Ok(Some(ending.unwrap_or(Ending::Trapped(String::new())).status()))
        })
        .await
    }
}
