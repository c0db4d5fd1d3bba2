//! Threads: each is one instance of a program, in its own `Store`. They share their job and nothing else.

mod builder;
mod context;
mod input;
mod needs;
mod output;
mod retry;
mod streams;

use std::any::Any;
use std::fmt;
use std::sync::Arc;
use std::time::Instant;

pub use builder::ThreadBuilder;
pub use context::Interrupted;
pub(crate) use context::{Context, Failure, Launch, Waiting, complete};
pub use input::Input;
pub use output::{Capture, Output};
pub(crate) use retry::Retry;
pub(crate) use streams::LINGER;

use crate::error::{Error, Result};
use crate::job::Job;

/// A thread of a job: its arguments, environment and standard streams.
///
/// The job has this thread, for the ENOTSAFE rule and the cap on threads, until it is dropped. Let
/// sandtree [`run`](Self::run) a program in it, or keep it in a `Store` of your own and link that
/// with [`preview1`](crate::preview1), [`preview2`](crate::preview2) or [`preview3`](crate::preview3).
pub struct Thread {
    pub(crate) context: Arc<Context>,
    /// Known where the `Store` has one instance, which spares each call the search for its export.
    pub(crate) memory: Option<wasmtime::Memory>,
    /// The preopens, once a component has asked for them.
    pub(crate) preopens: Option<Arc<dyn Any + Send + Sync>>,
}

impl ThreadBuilder {
    /// Adds the thread to its job. At the cap on threads this fails with EAGAIN.
    pub fn build(&self) -> Result<Thread> {
        let context = Context::new(self.clone()).map_err(|errno| Error::Call {
            errno,
            message: format!("cannot add a thread to a job that may have {}: {errno}", self.job.limits().threads),
        });
        self.job.instance().require_intact()?;
        Ok(Thread { context: Arc::new(context?), memory: None, preopens: None })
    }
}

impl Thread {
    /// Its number in the job. The first is 0.
    pub fn number(&self) -> u32 {
        self.context.number
    }

    /// The job that it belongs to.
    pub fn job(&self) -> &Job {
        &self.context.job
    }

    /// When its time will be up, if it starts now.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add(self.context.settings.timeout?)
    }
}

impl fmt::Debug for Thread {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Thread").field("number", &self.number()).finish_non_exhaustive()
    }
}
