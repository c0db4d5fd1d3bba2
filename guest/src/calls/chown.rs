use crate::Result;
use crate::disk::Event;
use crate::job::{Arg, Job, Target};
use crate::rules::calls::Call;

use crate::types::Errno;

impl Job {
    /// Sets a file's owner, group or both. Only root gives a file away; its owner may choose one of their groups.
    pub fn chown<'p>(&mut self, target: impl Into<Target<'p>>, uid: Option<u32>, gid: Option<u32>) -> Result<()> {
        let target = target.into();
        let caller = target.caller();
        let shown = |id: Option<u32>| Arg::Number(id.map_or(-1, i128::from));
        self.call(caller, Call::Chown, &[target.into(), shown(uid), shown(gid)], |job| {
            let id = job.object_to_change(target)?;
            job.require_writable(id)?;
            let (user, inode) = (job.user(caller), &job.tree[id]);
            let mode =
                if inode.is_directory() { inode.mode } else { inode.mode_without_set_id(user.speaks_for(inode.gid)) };
            let may_set_uid = uid.is_none_or(|uid| user.is_root() || uid == inode.uid);
            let may_set_gid = gid.is_none_or(|gid| user.speaks_for(gid) || gid == inode.gid);
            let changes = uid.is_some() || gid.is_some() || mode != inode.mode;
            if changes && !(user.owns(inode) && may_set_uid && may_set_gid) {
                return Err(Errno::Eperm);
            }

            let (new, now) = ((uid.unwrap_or(inode.uid), gid.unwrap_or(inode.gid), mode), job.now());
            let inode = &mut job.tree[id];
            let differs = new != (inode.uid, inode.gid, inode.mode);
            (inode.uid, inode.gid, inode.mode) = new;
            job.tree.note_attributes(id, differs, now);
            job.record(Event::Attributes(id));
            Ok(())
        })
    }
}
