use crate::Result;
use crate::disk::Event;
use crate::job::{Arg, Job, Target};
use crate::rules::calls::Call;
use crate::tree::mode;

impl Job {
    /// Sets a file's mode. Set-group-ID is dropped for a group that the user is not in.
    pub fn chmod<'p>(&mut self, target: impl Into<Target<'p>>, mode: u16) -> Result<()> {
        let target = target.into();
        let caller = target.caller();
        self.call(caller, Call::Chmod, &[target.into(), Arg::Mode(mode)], |job| {
            let id = job.object_to_change(target)?;
            job.require_owner(caller, id)?;
            let allowed =
                if job.user(caller).speaks_for(job.tree[id].gid) { mode::ALL } else { mode::ALL & !mode::SET_GID };
            let now = job.now();
            let old = std::mem::replace(&mut job.tree[id].mode, mode & allowed);
            job.tree.note_attributes(id, old != mode & allowed, now);
            job.record(Event::Attributes(id));
            Ok(())
        })
    }
}
