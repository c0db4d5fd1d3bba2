//! Errors that the embedder injects.

use crate::embedder_types::Refusal;
use crate::job::{Job, glob, refusal};
use crate::rules::calls::{Call, CallSet};
use crate::rules::errnos::ErrnoRow;
use crate::types::Errno;

pub struct Fault {
    calls: CallSet,
    glob: Vec<u8>,
    errno: Errno,
    /// Strike only the call with this number among those that match.
    nth: Option<u32>,
    matched: u64,
}

/// What a call is about.
pub struct Subject {
    pub path: Vec<u8>,
    /// It is one of the host's standard streams. Only a fault that spells out its path strikes it,
    /// so that a program under `*` can still report what went wrong.
    pub is_stream: bool,
}

impl Fault {
    /// Counts a call if it matches, and tells whether it is to fail.
    fn strikes(&mut self, call: Call, subjects: &[Subject]) -> bool {
        let matches = |subject: &Subject| match subject.is_stream {
            true => self.glob == subject.path,
            false => glob::matches(&self.glob, &subject.path),
        };
        if !self.calls.contains(call) || !subjects.iter().any(matches) {
            return false;
        }
        self.matched += 1;
        self.nth.is_none_or(|nth| u64::from(nth) == self.matched)
    }
}

impl Job {
    /// Makes a call fail on matching paths: always, or only the `nth` time.
    pub fn add_fault(&mut self, call: &str, glob: &[u8], errno: &str, nth: Option<u32>) -> Result<(), Refusal> {
        let Some(calls) = CallSet::named(call) else {
            let known = Call::names().collect::<Vec<_>>().join(", ");
            return Err(refusal(format!("there is no call named `{call}`; use * or one of {known}")));
        };
        let Some(&ErrnoRow { errno, .. }) = ErrnoRow::named(errno) else {
            return Err(refusal(format!("there is no errno named `{errno}`; use a name such as EIO or ENOSPC")));
        };
        if nth == Some(0) {
            return Err(refusal("calls are counted from 1, so a fault cannot strike call 0".into()));
        }
        // Paths are matched whole and absolute, so a relative glob would never strike.
        let glob = if matches!(glob.first(), Some(b'/' | b'*')) { glob.into() } else { [b"*/", glob].concat() };
        self.faults.push(Fault { calls, glob, errno, nth, matched: 0 });
        Ok(())
    }

    /// Removes every fault.
    pub fn clear_faults(&mut self) {
        self.faults.clear();
    }

    /// The error that a call is to fail with. Every fault counts the call; the first that strikes wins.
    pub(super) fn injected_error(&mut self, call: Call, subjects: &[Subject]) -> Option<Errno> {
        self.faults.iter_mut().fold(None, |first, fault| first.or(fault.strikes(call, subjects).then_some(fault.errno)))
    }
}
