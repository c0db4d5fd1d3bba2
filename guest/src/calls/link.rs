use crate::Result;
use crate::calls::create::name_cost;
use crate::disk::Event;
use crate::job::{Access, Arg, At, Job, Target};
use crate::rules::calls::Call;
use crate::types::Errno;

impl Job {
    /// Gives a file another name.
    pub fn link(&mut self, old: At, follow: bool, new: At) -> Result<()> {
        self.call(new.caller, Call::Link, &[Arg::Path(old), Arg::Path(new)], |job| {
            let id = job.object_to_change(if follow { Target::Path(old) } else { Target::Link(old) })?;
            let place = job.walk_to_new(new, false)?;
            if job.tree[id].mount != job.tree[place.parent].mount {
                return Err(Errno::Exdev);
            }
            job.require_writable(id)?;
            job.require_access(new.caller, Access::WRITE_AND_SEARCH, place.parent)?;
            if job.tree[id].is_directory() {
                return Err(Errno::Eperm);
            }
            job.require_spare_link(id)?;
            job.tree.quota.require(name_cost(&place), 0)?;
            job.record(Event::Move { file: id, from: None, to: Some((place.parent, place.name())), replaces: None });
            job.add_name(&place, id, job.now());
            Ok(())
        })
    }
}
