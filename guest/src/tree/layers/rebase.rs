//! Going on after a commit. The inodes stay, so that open files do, but their data is the host's again.

use super::{Merged, take_status};
use crate::Result;
use crate::embedder_types::NodeBody;
use crate::tree::{Body, Change, Claim, Contents, InodeId, Provenance, Tree};

impl Tree {
    /// Drops every change that the host's directories now agree with.
    pub fn rebase(&mut self) -> Result<()> {
        self.begin_period();
        // With each directory, whether it has moved, and so all below it has.
        let mut pending = vec![(InodeId::ROOT, false)];
        while let Some((parent, has_moved)) = pending.pop() {
            let directory = self.directory(parent)?;
            let is_committed = directory.sources.iter().any(|&source| self.host.has(source));
            let has_changed = self[parent].change != Change::Untouched;
            let entries = directory.entries.iter().map(|entry| (entry.name.clone(), entry.inode, entry.provenance));
            for (name, id, provenance) in entries.collect::<Vec<_>>() {
                let is_new = has_moved || provenance == Provenance::Added;
                let is_stale = is_committed && (is_new || self[id].change != Change::Untouched);
                if is_stale && self.find_in_layers(parent, &name)?.is_some_and(|now| self.take_over(parent, id, now)) {
                    let directory = self.directory_mut(parent);
                    let cost = directory.entries.find_exact(&name).map_or(0, |entry| entry.cost());
                    directory.entries.set_provenance(&name, if is_new { Provenance::Image } else { provenance });
                    directory.removed.remove(&*name);
                    self.quota.bytes -= cost;
                }
                pending.extend(self[id].is_directory().then_some((id, is_new)));
            }
            if is_committed && has_changed {
                self.settle_directory(parent)?;
            }
        }
        Ok(())
    }

    fn settle_directory(&mut self, id: InodeId) -> Result<()> {
        for name in self.directory(id)?.removed.keys().cloned().collect::<Vec<_>>() {
            let directory = self.directory(id)?;
            let is_only_gone = directory.entries.find_exact(&name).is_none() && !directory.displaced.contains(&name);
            if is_only_gone && self.find_in_layers(id, &name)?.is_none() {
                self.directory_mut(id).removed.remove(&name);
            }
        }
        let directory = self.directory(id)?;
        if directory.removed.is_empty() && directory.entries.iter().all(|entry| entry.provenance != Provenance::Added) {
            (self[id].change, self[id].claim) = (Change::Untouched, Claim::Pending);
        }
        Ok(())
    }

    /// Makes an inode stand for the host's file, if that is of its type.
    fn take_over(&mut self, parent: InodeId, id: InodeId, merged: Merged) -> bool {
        let Some(source) = merged.sources.last().copied().filter(|&source| self.host.has(source)) else { return false };
        let cost = self[id].cost();
        let (inode, quota) = self.with_quota(id);
        match (&mut inode.body, &merged.node.body) {
            (Body::Directory(_), NodeBody::Directory(_)) => {}
            (Body::File(contents), NodeBody::File(size)) => {
                contents.resize(0, quota);
                *contents = Contents::over(source, *size);
            }
            (Body::Symlink(_), NodeBody::Symlink(_)) | (Body::Fifo(_), NodeBody::Fifo) => {
                inode.extras.get_or_insert_default().origin = Some(source);
            }
            _ => return false,
        }
        quota.inodes -= u32::from(std::mem::take(&mut inode.charged));
        if matches!(inode.body, Body::Symlink(_)) {
            quota.bytes -= cost - inode.cost();
        }
        if inode.is_directory() {
            self.update_directory(parent, id, Some(&merged));
        } else {
            // The host's owner is whoever ran the commit, which would lock the job's user out.
            let owner = (inode.uid, inode.gid);
            take_status(inode, &merged.node);
            (inode.uid, inode.gid, inode.change, inode.claim) = (owner.0, owner.1, Change::Untouched, Claim::Pending);
        }
        true
    }
}
