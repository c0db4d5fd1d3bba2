use crate::Result;
use crate::calls::create::name_cost;
use crate::disk::Event;
use crate::embedder_types::Caller;
use crate::job::{Access, Arg, At, Follow, Job, Last, Place, Target};
use crate::rules::calls::Call;
use crate::tree::{Change, DirectoryEntry, InodeId};
use crate::types::Errno;

impl Job {
    /// Moves a name, replacing what has the new one.
    pub fn rename(&mut self, old: At, new: At) -> Result<()> {
        let caller = old.caller;
        self.call(caller, Call::Rename, &[Arg::Path(old), Arg::Path(new)], |job| {
            if job.tree.has_live_images() {
                // Its errors come below, in their order.
                _ = job.object_to_change(Target::Link(old));
            }
            let (old, new) = (job.walk(old, Follow::Never)?, job.walk(new, Follow::Never)?);
            let (id, replaced) = job.rename_operands(caller, &old, &new)?;

            // Where letter case is ignored, both paths can be spellings of one entry.
            let (old_name, new_name) = (old.stored_name(&job.tree), new.stored_name(&job.tree));
            let respells = old.parent == new.parent && old_name == new_name && *old_name != *new.name();
            if replaced == Some(id) && !respells {
                return Ok(());
            }
            if *new_name != *new.name() {
                // Another spelling can be longer, and the walk checked only names that it did not find.
                job.require_well_formed(caller, new.parent, new.name())?;
            }
            let replaced = replaced.filter(|_| !respells);
            job.require_movable(caller, &old, &new, id, replaced)?;
            let refund =
                job.entry_cost(old.parent, &old_name) + replaced.map_or(0, |_| job.entry_cost(new.parent, &new_name));
            job.tree.quota.require(name_cost(&new).saturating_sub(refund), 0)?;

            let (from, to, now) = (Some((old.parent, &*old_name)), Some((new.parent, new.name())), job.now());
            job.record(Event::Move { file: id, from, to, replaces: replaced });
            // A name that is replaced never goes missing, so a listing that is under way must give it once.
            let seat = job.tree.directory(new.parent)?.entries.seat_of(&new_name);
            job.tree.take_name(new.parent, &new_name);
            job.tree.take_name(old.parent, &old_name);
            job.tree[old.parent].note_new_contents(now);
            job.add_name(&new, id, now);
            if let Some(seat) = seat {
                job.tree.seat_newest(new.parent, seat);
            }
            // This comes last: it can load the directory, which moves every seat.
            if let Some(replaced) = replaced {
                job.tree[replaced].note_change(Change::Touched, now);
                job.tree.release_removed(new.parent, replaced);
            }
            Ok(())
        })
    }

    /// What is to move and what is to be replaced, if the paths make sense together.
    fn rename_operands(&self, caller: Caller, old: &Place, new: &Place) -> Result<(InodeId, Option<InodeId>)> {
        self.require_thread_safe(caller, old.parent)?;
        self.require_thread_safe(caller, new.parent)?;
        if self.tree[old.parent].mount != self.tree[new.parent].mount {
            return Err(Errno::Exdev);
        }
        if old.last != Last::Name || new.last != Last::Name {
            return Err(Errno::Ebusy);
        }
        self.require_writable(old.parent)?;
        self.require_writable(new.parent)?;
        let (id, replaced) = (old.found?, new.occupant(&self.tree)?);
        if !self.tree[id].is_directory() && (old.trailing_slash || new.trailing_slash) {
            return Err(Errno::Enotdir);
        }
        if old.parent != new.parent {
            if self.tree[id].is_directory() && self.tree.contains(id, new.parent) {
                return Err(Errno::Einval);
            }
            if replaced
                .is_some_and(|replaced| self.tree[replaced].is_directory() && self.tree.contains(replaced, old.parent))
            {
                return Err(Errno::Enotempty);
            }
        }
        Ok((id, replaced))
    }

    fn require_movable(
        &mut self,
        caller: Caller,
        old: &Place,
        new: &Place,
        id: InodeId,
        replaced: Option<InodeId>,
    ) -> Result<()> {
        let is_directory = self.tree[id].is_directory();
        if self.tree.holds_read_only(id) {
            return Err(Errno::Erofs);
        }
        self.require_removable(caller, old.parent, id)?;
        match replaced {
            None => self.require_access(caller, Access::WRITE_AND_SEARCH, new.parent)?,
            Some(replaced) => {
                self.require_removable(caller, new.parent, replaced)?;
                if is_directory != self.tree[replaced].is_directory() {
                    return Err(if is_directory { Errno::Enotdir } else { Errno::Eisdir });
                }
            }
        }
        let changes_parent = is_directory && old.parent != new.parent;
        if changes_parent {
            // Its `..` is rewritten.
            self.require_access(caller, Access::WRITE, id)?;
        }
        if [Some(id), replaced].into_iter().flatten().any(|id| self.tree.is_mount_root(id)) {
            return Err(Errno::Ebusy);
        }
        match replaced {
            None if changes_parent => self.require_spare_link(new.parent),
            Some(replaced) if is_directory => self.require_empty(replaced),
            _ => Ok(()),
        }
    }

    fn entry_cost(&self, parent: InodeId, name: &[u8]) -> u64 {
        let entry = self.tree.directory(parent).ok().and_then(|directory| directory.entries.find_exact(name));
        entry.map_or(0, DirectoryEntry::cost)
    }
}
