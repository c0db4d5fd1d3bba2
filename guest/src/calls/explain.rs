use crate::job::Job;
use crate::rules::calls::Call;
use crate::rules::errnos::{ErrnoRow, LSTAT_REASONS};
use crate::types::{Errno, Explanation, Reason};

impl Job {
    /// Gives the profile's number for an error, and any reason code that the named call adds.
    pub fn explain(&self, call: &str, errno: Errno) -> Explanation {
        let row = ErrnoRow::of(errno);
        let is = |known: Call| known.name().eq_ignore_ascii_case(call);
        // z/OS's stat is its lstat but for a last link. Only BPX1LST takes a buffer that can be too small.
        let describes = is(Call::Lstat) || is(Call::Stat);
        let has_reasons = is(Call::Bpx1lst) || (describes && self.profile.reason_codes && errno != Errno::Einval);
        let reason = LSTAT_REASONS.iter().find(|reason| has_reasons && reason.errno == errno);
        Explanation {
            name: row.name.into(),
            code: (self.profile.errno_number)(row).into(),
            message: row.message.into(),
            reason: reason.map(|reason| Reason { name: reason.name.into(), code: reason.code }),
        }
    }
}
