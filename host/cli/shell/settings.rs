//! The commands that change the job, as the options of the same names do.

use std::time::SystemTime;

use sandtree::{Errno, Error, Fault};

use super::answer::{Failure, Outcome, done};
use super::session::Session;

impl Session {
    pub fn threads(&self, count: u32) -> Outcome {
        done(self.job.set_threads(count))
    }

    pub fn user(&self, uid: u32, gid: u32, groups: Vec<u32>) -> Outcome {
        done(self.job.set_user(uid, gid, &groups))
    }

    pub fn ccsid(&self, ccsid: u16) -> Outcome {
        done(self.job.set_ccsid(ccsid))
    }

    pub fn locale(&self, country: String, language: String) -> Outcome {
        done(self.job.set_locale(&country, &language))
    }

    pub fn clock(&self, time: SystemTime) -> Outcome {
        done(self.job.set_clock(Some(time)))
    }

    /// An unknown kind is an errno, as it is from a real `mount`.
    pub fn mount(&self, path: String, kind: String) -> Outcome {
        match self.job.mount(path, &kind) {
            Err(Error::Setting(message)) => Err(Failure::Errno(Errno::Einval, Some(message))),
            mounted => done(mounted),
        }
    }

    pub fn fault(&self, call: String, glob: String, errno: Errno, nth: Option<u32>) -> Outcome {
        done(self.job.add_fault(&nth.into_iter().fold(Fault::new(call, glob, errno), Fault::nth)))
    }

    pub fn clear_faults(&self, (): ()) -> Outcome {
        done(self.job.clear_faults())
    }

    pub fn lock(&self, path: String, start: u64, length: u64) -> Outcome {
        done(self.job.lock(path, start, length))
    }

    pub fn unlock(&self, path: String) -> Outcome {
        done(self.job.unlock(path))
    }
}
