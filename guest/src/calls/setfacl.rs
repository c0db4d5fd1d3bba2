use crate::Result;
use crate::job::{Arg, At, Job, Target};
use crate::rules::ACL_MAX;
use crate::rules::calls::Call;
use crate::tree::cost;
use crate::types::{AclEntry, Errno, Principal};

impl Job {
    /// Adds an entry to a file's access list, or replaces the one for the same principal.
    pub fn setfacl(&mut self, at: At, entry: AclEntry) -> Result<()> {
        let (class, number) = match entry.who {
            Principal::User(uid) => ("user", uid),
            Principal::Group(gid) => ("group", gid),
        };
        let args = [Arg::Path(at), Arg::Word(class), Arg::Number(number.into()), Arg::Number(entry.permissions.into())];
        self.call(at.caller, Call::Setfacl, &args, |job| {
            let id = job.object_to_change(Target::Path(at))?;
            job.require_owner(at.caller, id)?;
            if entry.permissions > 0o7 {
                return Err(Errno::Einval);
            }
            let now = job.now();
            let (inode, quota) = job.tree.with_quota(id);
            let differs = !inode.acl().contains(&entry);
            match inode.acl().iter().position(|old| old.who == entry.who) {
                Some(index) => inode.extras.get_or_insert_default().acl[index] = entry,
                None if inode.acl().len() >= ACL_MAX => return Err(Errno::Enospc),
                None => {
                    quota.require(cost::ACL_ENTRY, 0)?;
                    quota.bytes += cost::ACL_ENTRY;
                    let extras = inode.extras.get_or_insert_default();
                    extras.charged_acl_entries += 1;
                    extras.acl.push(entry);
                }
            }
            job.tree.note_attributes(id, differs, now);
            Ok(())
        })
    }
}
