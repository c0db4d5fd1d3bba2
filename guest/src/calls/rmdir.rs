use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Arg, At, Follow, Job, Last, Target};
use crate::rules::calls::Call;
use crate::types::Errno;

impl Job {
    /// Removes an empty directory.
    pub fn rmdir(&mut self, at: At) -> Result<()> {
        self.call(at.caller, Call::Rmdir, &[Arg::Path(at)], |job| {
            let place = job.walk(at, Follow::Never)?;
            // WASI 0.3 wants EPERM for a `link/` that leads out, where Linux has ENOTDIR.
            if at.caller == Caller::Wasi3 && place.trailing_slash && job.find(Target::Link(at)) == Err(Errno::Eperm) {
                return Err(Errno::Eperm);
            }
            match place.last {
                Last::Name => {}
                Last::Dot => return Err(Errno::Einval),
                Last::DotDot => return Err(Errno::Enotempty),
                Last::Root => return Err(Errno::Ebusy),
            }
            job.require_writable(place.parent)?;
            let id = place.found?;
            job.require_thread_safe(at.caller, id)?;
            job.require_removable(at.caller, place.parent, id)?;
            job.tree.directory(id)?;
            if job.tree.is_mount_root(id) {
                return Err(Errno::Ebusy);
            }
            job.require_empty(id)?;
            job.remove_name(&place, id, job.now());
            Ok(())
        })
    }
}
