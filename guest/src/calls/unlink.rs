use crate::Result;
use crate::job::{Arg, At, Follow, Job, Last};
use crate::rules::calls::Call;
use crate::types::Errno;

impl Job {
    /// Removes a name. The file lives while it has another, or is open.
    pub fn unlink(&mut self, at: At) -> Result<()> {
        self.call(at.caller, Call::Unlink, &[Arg::Path(at)], |job| {
            let place = job.walk(at, Follow::Never)?;
            if place.last != Last::Name {
                return Err(Errno::Eisdir);
            }
            job.require_writable(place.parent)?;
            let id = place.existing(&job.tree)?;
            job.require_thread_safe(at.caller, id)?;
            if !place.trailing_slash {
                job.require_removable(at.caller, place.parent, id)?;
            }
            if job.tree[id].is_directory() {
                return Err(Errno::Eisdir);
            }
            job.remove_name(&place, id, job.now());
            Ok(())
        })
    }
}
