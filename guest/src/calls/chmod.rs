use crate::Result;
use crate::job::{Arg, At, Job, Target};
use crate::rules::calls::Call;
use crate::tree::mode;

impl Job {
    /// Sets a file's mode. Set-group-ID is dropped for a group that the user is not in.
    pub fn chmod(&mut self, at: At, mode: u16) -> Result<()> {
        self.call(at.caller, Call::Chmod, &[Arg::Path(at), Arg::Mode(mode)], |job| {
            let id = job.object(Target::Path(at))?;
            job.require_owner(at.caller, id)?;
            let allowed =
                if job.user(at.caller).speaks_for(job.tree[id].gid) { mode::ALL } else { mode::ALL & !mode::SET_GID };
            let now = job.now();
            let old = std::mem::replace(&mut job.tree[id].mode, mode & allowed);
            job.tree[id].note_attributes(old != mode & allowed, now);
            Ok(())
        })
    }
}
