//! Threads: each is one instance of a program, in its own `Store`. They share their job and nothing else.

mod builder;
mod context;
mod ending;
mod family;
mod input;
mod limiter;
mod output;
mod run;
mod ticker;
mod transfer;

use std::fmt;
use std::sync::Arc;

pub use builder::{Finished, ThreadBuilder};
pub(crate) use context::{Context, Failure, Waiting, complete};
pub use ending::{Ending, Interrupted};
pub use input::Input;
pub(crate) use limiter::Limiter;
pub use output::{Capture, Output};
pub use run::JoinHandle;
pub(crate) use run::{ModuleState, new_store};

use crate::Job;

/// A thread of a job: its arguments, environment and standard streams.
///
/// The job has this thread, for the ENOTSAFE rule and the cap on threads, until it is dropped. Let
/// sandtree [`run`](Self::run) a program in it, or keep it in a `Store` of your own and link that
/// with [`preview1`](crate::preview1) or [`preview2`](crate::preview2).
pub struct Thread {
    pub(crate) context: Arc<Context>,
    /// Known where the `Store` has one instance, which spares each call the search for its export.
    pub(crate) memory: Option<wasmtime::Memory>,
    /// `/`, once a component has asked for it.
    pub(crate) preopen: Option<Arc<crate::preview2::Descriptor>>,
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
}

impl fmt::Debug for Thread {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Thread").field("number", &self.number()).finish_non_exhaustive()
    }
}
