//! What a job is set to, and the settings that can change while it runs.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime};

use super::{Fault, Job};
use crate::error::{Error, Result};
use crate::instance::catalog;
use crate::wit::{self, Errno, timestamp};

/// Which system a job behaves as: its error numbers, path limits and starting tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// Linux.
    #[default]
    Posix,
    /// IBM i.
    IbmI,
    /// z/OS.
    Zos,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[Self::Posix, Self::IbmI, Self::Zos];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Posix => "posix",
            Self::IbmI => "ibm-i",
            Self::Zos => "zos",
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().copied().find(|profile| profile.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| Error::Setting(format!("there is no profile named `{name}`; use posix, ibm-i or zos")))
    }
}

impl From<Profile> for wit::Profile {
    fn from(profile: Profile) -> Self {
        match profile {
            Profile::Posix => Self::Posix,
            Profile::IbmI => Self::IbmI,
            Profile::Zos => Self::Zos,
        }
    }
}

/// What a job may use. [`JobBuilder`](crate::JobBuilder) sets each, and gives the defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes that it may add to the tree, or queue in pipes and sockets.
    pub bytes: u64,
    /// Files, directories, links, pipes and sockets that it may add.
    pub inodes: u32,
    /// Descriptors that its programs may hold open, 0 to 2 included.
    pub open: u32,
    /// Threads at one time.
    pub threads: u32,
    /// Bytes of memory for each thread.
    pub memory: u64,
    /// How long each thread may run.
    pub timeout: Option<Duration>,
}

/// The guest finds a setting invalid with EINVAL.
pub(super) fn setting<T>(taken: Result<T>) -> Result<T> {
    taken.map_err(|error| match error {
        Error::Call { errno: Errno::Einval, message } => Error::Setting(message),
        other => other,
    })
}

impl Job {
    /// The kinds of filesystem that can be mounted.
    pub fn kinds() -> impl Iterator<Item = &'static str> {
        catalog().into_iter().flat_map(|catalog| &catalog.kinds).map(String::as_str)
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.0.limits
    }

    /// Makes a directory, created if need be, a filesystem of that kind. What it holds stays in it.
    pub fn mount(&self, path: impl AsRef<[u8]>, kind: &str) -> Result<()> {
        setting(self.control().mount(path.as_ref(), kind))
    }

    /// Sets the user, group and further groups of the programs' calls.
    pub fn set_user(&self, uid: u32, gid: u32, groups: &[u32]) -> Result<()> {
        Ok(self.control().set_user(uid, gid, groups)?)
    }

    /// Sets the CCSID of paths outside WASI; 65535 stands for the default one.
    pub fn set_ccsid(&self, ccsid: u16) -> Result<()> {
        setting(self.control().set_ccsid(ccsid))
    }

    /// Sets the country and language that new entries keep, as in `US` and `ENU`.
    pub fn set_locale(&self, country: &str, language: &str) -> Result<()> {
        setting(self.control().set_locale(country, language))
    }

    /// Fixes the filesystem's clock, or with none lets it run.
    pub fn set_clock(&self, time: Option<SystemTime>) -> Result<()> {
        *self.fixed_time() = time.map(timestamp);
        Ok(self.control().set_clock(time.map(timestamp))?)
    }

    /// Makes the job count as having at least this many threads, whether or not they run.
    pub fn set_threads(&self, count: u32) -> Result<()> {
        setting(self.control().set_threads(count))
    }

    /// Injects an error from now on.
    pub fn add_fault(&self, fault: &Fault) -> Result<()> {
        let (glob, errno) = (fault.glob.as_bytes(), fault.errno.name());
        setting(self.control().add_fault(&fault.call, glob, errno, fault.nth))
    }

    /// Removes every fault.
    pub fn clear_faults(&self) -> Result<()> {
        Ok(self.control().clear_faults()?)
    }

    /// Acts as another job that locks bytes of a file; length 0 means all from `start` on.
    /// Reading or writing them fails with EAGAIN.
    pub fn lock(&self, path: impl AsRef<[u8]>, start: u64, length: u64) -> Result<()> {
        self.control().lock(path.as_ref(), start, length)
    }

    /// Drops the other job's locks on a file.
    pub fn unlock(&self, path: impl AsRef<[u8]>) -> Result<()> {
        self.control().unlock(path.as_ref())
    }
}
