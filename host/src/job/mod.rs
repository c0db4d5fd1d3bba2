//! A job: one instance of the filesystem, behind one lock.

mod activity;
mod builder;
mod escaped;
mod fault;
mod results;
mod settings;
mod trace;

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

pub(crate) use activity::Activity;
pub use builder::JobBuilder;
pub use escaped::Escaped;
pub use fault::Fault;
pub use results::{Change, ChangeKind, Usage};
pub(crate) use settings::timestamp;
pub use settings::{Limits, Profile};
pub use trace::TraceEvent;

use crate::calls::Calls;
use crate::component::{Instance, Locked, Refusal};
use crate::fs::Fs;
use crate::image::Layer;
use crate::{Errno, Error, Result, ThreadBuilder};

/// One sandbox: a tree with its descriptors, user, working directory, limits and threads.
///
/// A `Job` is a handle: clones share the sandbox, and may be used from any thread. It is freed with
/// the last handle, file and thread.
#[derive(Clone)]
pub struct Job(Arc<Shared>);

struct Shared {
    locked: Mutex<Locked>,
    /// Why the component can no longer be entered.
    damage: OnceLock<String>,
    /// Calls, and input. Threads wait for these only while they are blocked in a pipe, socket or poll.
    activity: Arc<Activity>,
    /// Threads' ends. A join waits for these alone, or every call would have to wake it.
    endings: Arc<Activity>,
    stopped: AtomicBool,
    next_thread: AtomicU32,
    limits: Limits,
    /// What the job started from, lowest first.
    layers: Vec<Layer>,
}

impl Job {
    /// Starts describing a job: by default an empty `posix` tree with `/dev` and `/tmp`.
    pub fn builder() -> JobBuilder {
        JobBuilder::default()
    }

    /// The embedder's access to the tree, in the manner of `std::fs`.
    pub fn fs(&self) -> Fs {
        Fs::new(self.clone())
    }

    /// The calls as a program makes them.
    pub fn calls(&self) -> Calls<'_> {
        Calls { job: self, thread: 0 }
    }

    /// Starts describing a thread of this job.
    pub fn thread(&self) -> ThreadBuilder {
        ThreadBuilder::new(self.clone())
    }

    /// Ends every thread that sandtree runs in this job, now and from now on, and every wait of
    /// those in your own `Store`s. The tree stays whole, and can still be read and saved.
    pub fn stop(&self) {
        self.0.stopped.store(true, Ordering::SeqCst);
        self.0.activity.announce();
        self.0.endings.announce();
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.0.stopped.load(Ordering::SeqCst)
    }

    pub(crate) fn layers(&self) -> &[Layer] {
        &self.0.layers
    }

    pub(crate) fn activity(&self) -> &Arc<Activity> {
        &self.0.activity
    }

    pub(crate) fn endings(&self) -> &Arc<Activity> {
        &self.0.endings
    }

    pub(crate) fn next_thread_number(&self) -> u32 {
        self.0.next_thread.fetch_add(1, Ordering::Relaxed)
    }

    /// Takes the job's lock for `call`, which must keep all of `Locked` true.
    pub(crate) fn with_lock<T>(
        &self,
        thread: u32,
        call: impl FnOnce(&mut Locked) -> wasmtime::Result<T>,
    ) -> Result<T, Errno> {
        let mut locked = self.0.locked.lock().map_err(|_| self.damaged(&"a panic interrupted a call"))?;
        locked.instance.store.data_mut().thread = thread;
        call(&mut locked).map_err(|trap| self.damaged(&trap))
    }

    /// Enters the component for something that neither ends a wait nor changes a descriptor that is open.
    pub(crate) fn ask<T>(
        &self,
        thread: u32,
        call: impl FnOnce(&mut Instance) -> wasmtime::Result<T>,
    ) -> Result<T, Errno> {
        self.with_lock(thread, |locked| call(&mut locked.instance))
    }

    /// Enters the component for anything, and then wakes the threads that wait for something to happen in it.
    pub(crate) fn call<T>(
        &self,
        thread: u32,
        call: impl FnOnce(&mut Instance) -> wasmtime::Result<T>,
    ) -> Result<T, Errno> {
        let result = self.with_lock(thread, |locked| {
            locked.preopen = None;
            call(&mut locked.instance)
        });
        self.0.activity.announce();
        result
    }

    /// Calls a function of the `control` interface that cannot refuse.
    pub(crate) fn control<T>(&self, call: impl FnOnce(&mut Instance) -> wasmtime::Result<T>) -> Result<T> {
        self.call(0, call)
            .map_err(|errno| self.require_intact().err().unwrap_or(Error::Runtime(errno.message().into())))
    }

    /// Calls one that takes a setting, which it may find invalid.
    fn set(&self, call: impl FnOnce(&mut Instance) -> wasmtime::Result<Result<(), Refusal>>) -> Result<()> {
        self.control(call)?.map_err(|refusal| {
            if refusal.errno == Errno::Einval { Error::Setting(refusal.message) } else { refusal.into() }
        })
    }

    #[cold]
    fn damaged(&self, cause: &dyn fmt::Display) -> Errno {
        self.0.damage.get_or_init(|| format!("{cause:#}"));
        Errno::Edamage
    }

    pub(crate) fn require_intact(&self) -> Result<()> {
        self.0
            .damage
            .get()
            .map_or(Ok(()), |cause| Err(Error::Runtime(format!("the job's filesystem is broken: {cause}"))))
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Job").field("limits", &self.0.limits).finish_non_exhaustive()
    }
}
