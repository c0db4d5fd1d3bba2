//! The job's threads, as far as the filesystem knows them: how many, and what the first starts with.

use crate::Result;
use crate::embedder_types::Caller;
use crate::job::preopens::FIRST_PREOPEN;
use crate::job::{Handle, Job};
use crate::types::{Errno, OpenFlags};

pub struct Threads {
    /// The job counts as having at least this many.
    pub minimum: u32,
    pub running: u32,
}

impl Threads {
    pub fn count(&self) -> u32 {
        self.minimum.max(self.running)
    }
}

impl Job {
    /// Whether a call comes from a job that has several threads at this moment.
    pub(crate) fn is_one_of_several(&self, caller: Caller) -> bool {
        self.threads.count() > 1 && caller != Caller::Embedder
    }

    /// Counts a thread in. The first of an idle job gets the standard streams and the preopens afresh.
    pub fn begin_thread(&mut self, streams: &[OpenFlags]) -> Result<()> {
        if self.threads.running >= self.limits.threads {
            return Err(Errno::Eagain);
        }
        if self.threads.running == 0 {
            let end = FIRST_PREOPEN + self.preopens.len().max(1) as u32;
            (0..end).for_each(|fd| self.discard(Handle { caller: Caller::Wasi, fd }));
            self.open_streams(streams);
            _ = self.preopens();
            self.discard_closed_streams(streams);
        }
        self.threads.running += 1;
        Ok(())
    }

    /// Counts a thread out. The last one's end closes all descriptors, as a process's does.
    pub fn end_thread(&mut self) {
        self.threads.running = self.threads.running.saturating_sub(1);
        if self.threads.running == 0 {
            self.discard_from(0);
            self.open_streams(&[]);
        }
    }
}
