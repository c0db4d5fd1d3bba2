//! A job: an instance of the guest, with its settings and results.

mod builder;
mod fault;
mod results;
mod settings;

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub use builder::JobBuilder;
pub use fault::Fault;
pub use results::{Change, ChangeKind, Usage};
pub use settings::{Limits, Profile};

use crate::image::{Base, Layer};
use crate::instance::{Activity, Control, Instance};
use crate::wit::Timestamp;

/// One sandbox: a tree with its descriptors, user, working directory, limits and threads.
///
/// A `Job` is a handle: clones share the sandbox, and may be used from any thread. It is freed with
/// the last handle, file and thread.
#[derive(Clone)]
pub struct Job(Arc<Shared>);

struct Shared {
    instance: Instance,
    /// Threads' ends. A join waits for these alone, or every call would have to wake it.
    endings: Arc<Activity>,
    stopped: AtomicBool,
    next_thread: AtomicU32,
    limits: Limits,
    initial_directory: OnceLock<Vec<u8>>,
    fixed_time: Mutex<Option<Timestamp>>,
    base: Option<Base>,
    has_committed: AtomicBool,
}

impl Job {
    /// Starts describing a job: by default an empty `posix` tree with `/dev` and `/tmp`.
    pub fn builder() -> JobBuilder {
        JobBuilder::default()
    }

    /// Ends every thread that sandtree runs in this job, now and from now on, and every wait of
    /// those in your own `Store`s. The tree stays whole, and can still be read and saved.
    pub fn stop(&self) {
        self.0.stopped.store(true, Ordering::SeqCst);
        self.activity().announce();
        self.0.endings.announce();
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.0.stopped.load(Ordering::SeqCst)
    }

    /// What the job started from, lowest first.
    pub(crate) fn layers(&self) -> &[Layer] {
        &self.0.instance.layers
    }

    pub(crate) fn initial_directory(&self) -> Option<&[u8]> {
        self.0.initial_directory.get().map(Vec::as_slice)
    }

    pub(crate) fn fixed_time(&self) -> MutexGuard<'_, Option<Timestamp>> {
        self.0.fixed_time.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn activity(&self) -> &Arc<Activity> {
        &self.0.instance.activity
    }

    pub(crate) fn endings(&self) -> &Arc<Activity> {
        &self.0.endings
    }

    pub(crate) fn next_thread_number(&self) -> u32 {
        self.0.next_thread.fetch_add(1, Ordering::Relaxed)
    }

    pub(crate) fn instance(&self) -> &Instance {
        &self.0.instance
    }

    fn control(&self) -> Control<'_> {
        self.0.instance.control()
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Job").field("limits", &self.0.limits).finish_non_exhaustive()
    }
}
