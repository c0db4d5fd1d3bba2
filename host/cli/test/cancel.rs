//! Ending a run early: the jobs that are running stop, and no other starts.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use sandtree::Job;

use crate::locks::lock;
use crate::signals;

/// The exit status of a run that ended early.
static STATUS: OnceLock<u8> = OnceLock::new();
static RUNNING: Mutex<Vec<Weak<Job>>> = Mutex::new(Vec::new());

/// The run still reports, and then exits with `status`.
pub fn request(status: u8) {
    _ = STATUS.set(status);
    lock(&RUNNING).iter().filter_map(Weak::upgrade).for_each(|job| job.stop());
}

pub fn status() -> Option<u8> {
    STATUS.get().copied().or_else(signals::status)
}

pub fn is_requested() -> bool {
    status().is_some()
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
