use crate::Result;
use crate::disk::Event;
use crate::job::{Access, Arg, Job, Target};
use crate::rules::calls::Call;

use crate::types::{Errno, NewTime};

impl Job {
    /// Sets a file's access and modification times. Whoever may write it may set both to now.
    pub fn utime(&mut self, target: Target, atime: NewTime, mtime: NewTime) -> Result<()> {
        let caller = target.caller();
        self.call(caller, Call::Utime, &[target.into(), Arg::Time(atime), Arg::Time(mtime)], |job| {
            let id = job.object_to_change(target)?;
            match (atime, mtime, job.require_owner(caller, id)) {
                (NewTime::Keep, NewTime::Keep, _) => return Ok(()),
                (NewTime::Now, NewTime::Now, Err(Errno::Eperm)) => job.require_access(caller, Access::WRITE, id)?,
                (_, _, allowed) => allowed?,
            }
            let now = job.now();
            let inode = &mut job.tree[id];
            let old = inode.times.modification;
            for (time, new) in [(&mut inode.times.access, atime), (&mut inode.times.modification, mtime)] {
                match new {
                    NewTime::Keep => {}
                    NewTime::Now => *time = now,
                    NewTime::At(given) => *time = given,
                }
            }
            let differs = old != inode.times.modification;
            job.tree.note_attributes(id, differs, now);
            job.record(Event::Times(id));
            Ok(())
        })
    }
}
