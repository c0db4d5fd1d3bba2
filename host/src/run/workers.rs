//! The OS threads that programs run on. One that has finished waits a little for more work, since starting and
//! ending a thread was a quarter of the cost of a small job.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{SendError, SyncSender, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use crate::engines::THREAD_STACK;

/// How long a worker waits. Its stack is as large as any program made it, so it should not stay for good.
const LINGER: Duration = Duration::from_millis(200);

/// Runs a program, and gives what tells others that it has ended.
type Work = Box<dyn FnOnce() -> Box<dyn FnOnce()> + Send>;

/// `start` or `finish_here`.
pub type Worker = fn(Work) -> io::Result<()>;

fn idle() -> MutexGuard<'static, Vec<(ThreadId, SyncSender<Work>)>> {
    static IDLE: Mutex<Vec<(ThreadId, SyncSender<Work>)>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(mut work: Work) -> io::Result<()> {
    let worker = idle().pop();
    if let Some((_, worker)) = worker {
        let Err(SendError(unsent)) = worker.send(work) else { return Ok(()) };
        work = unsent;
    }
    thread::Builder::new().name("sandtree thread".into()).stack_size(THREAD_STACK).spawn(|| serve(work)).map(drop)
}

/// For a caller that would only wait. Waking a worker and being woken by it was half of the cost of a small job.
/// The program gets a new stack, since the caller's may be small, or a fiber's of unknown size.
pub fn finish_here(work: Work) -> io::Result<()> {
    // `work` catches its own panics. stacker has one, for a stack that it cannot map.
    let announce = catch_unwind(AssertUnwindSafe(|| stacker::grow(THREAD_STACK, work)));
    announce.map(|announce| announce()).map_err(|_| io::ErrorKind::OutOfMemory.into())
}

fn serve(first: Work) {
    let (mut next, own) = (Some(first), thread::current().id());
    let (sender, receiver) = sync_channel(1);
    while let Some(work) = next {
        let announce = work();
        // Whoever hears of the end may start another program at once, and should find this worker.
        idle().push((own, sender.clone()));
        announce();
        next = receiver.recv_timeout(LINGER).ok().or_else(|| {
            let is_unclaimed = idle().extract_if(.., |(id, _)| *id == own).count() > 0;
            if is_unclaimed { None } else { receiver.recv().ok() }
        });
    }
}
