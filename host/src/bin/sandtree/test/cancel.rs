//! Ending a run early: the jobs that are running stop, and no other starts.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use sandtree::Job;

use super::workers::lock;

/// Why a run ended early. The number is the exit status, as after that signal.
#[derive(Clone, Copy)]
pub enum Cause {
    Interrupt = 130,
    ClosedPipe = 141,
}

static CAUSE: OnceLock<Cause> = OnceLock::new();
static RUNNING: Mutex<Vec<Weak<Job>>> = Mutex::new(Vec::new());

/// The first Ctrl-C cancels the run, which still reports. A second one exits at once.
pub fn on_interrupt() {
    crate::signals::on_interrupt(|_| {
        if is_requested() {
            std::process::exit(Cause::Interrupt as i32);
        }
        request(Cause::Interrupt);
    });
}

pub fn request(cause: Cause) {
    _ = CAUSE.set(cause);
    lock(&RUNNING).iter().filter_map(Weak::upgrade).for_each(|job| job.stop());
}

pub fn cause() -> Option<Cause> {
    CAUSE.get().copied()
}

pub fn is_requested() -> bool {
    cause().is_some()
}

/// Has a job stopped when the run is cancelled, for as long as the result is held.
pub fn watch(job: Job) -> Arc<Job> {
    let (job, mut running) = (Arc::new(job), lock(&RUNNING));
    running.retain(|job| job.strong_count() > 0);
    running.push(Arc::downgrade(&job));
    if is_requested() {
        job.stop();
    }
    job
}
