//! Following the changes of live images, as an NFS client does. An entry is trusted for the rest of the period in
//! which it was checked, and a file is checked whenever it is opened. What the job has changed is never checked.
//!
//! A period begins only between calls, or before a call walks afresh, and nothing that was checked in it is
//! dropped. So the inodes that a call has found stay alive.

use super::{Merged, take_status};
use crate::Result;
use crate::embedder_types::{Node, NodeBody};
use crate::tree::{Body, Change, Claim, Directory, DirectoryEntry, InodeId, Provenance, Tree};
use crate::types::Errno;

const PERIOD_NANOSECONDS: u64 = 500_000_000;

impl Tree {
    #[inline]
    pub fn has_live_images(&self) -> bool {
        self.host.period_ends.is_some()
    }

    /// Takes the time on the monotonic clock.
    pub fn pass_time(&mut self, now: u64) {
        if self.host.period_ends.is_some_and(|end| end <= now) {
            self.host.period_ends = Some(now.saturating_add(PERIOD_NANOSECONDS));
            self.prune_hard_links();
            self.begin_period();
        }
    }

    /// Stops trusting what the live images have said so far.
    pub fn begin_period(&mut self) {
        self.host.period = self.host.period.wrapping_add(1);
        // No entry leads to an image's root. Its time matters: Python lists a directory again only when that changes.
        for attached in self.host.attached.clone().iter().filter(|attached| attached.live && attached.whole) {
            if self.is_alive(attached.top)
                && self.directory(attached.top.inode).is_ok_and(|top| top.sources.last() == Some(&attached.root))
                && let Ok(Some(node)) = self.images.lookup(attached.root, b".")
            {
                self.update_directory_status(attached.top.inode, &node);
            }
        }
    }

    #[inline]
    pub fn is_current(&self, directory: &Directory, entry: &DirectoryEntry) -> bool {
        !directory.live || entry.checked.get() == self.host.period
    }

    pub(super) fn is_listed(&self, directory: &Directory) -> bool {
        directory.loaded && (!directory.live || directory.listed == self.host.period)
    }

    /// Asks the host whether a file that is being opened is as the job knows it. ESTALE means that it is not.
    pub fn check_file(&self, id: InodeId) -> Result<()> {
        match (&self[id], self[id].origin()) {
            (inode, Some(origin)) if inode.change == Change::Untouched && matches!(inode.body, Body::File(_)) => {
                if self.host.is_live(origin) { self.images.read(origin, 0, 0).map(drop) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn is_outdated(&self, id: InodeId) -> bool {
        self[id].claim != Claim::Done && self.check_file(id) == Err(Errno::Estale)
    }

    /// As `check_file`, for a directory that the job has moved. If the host has removed it, it would merely seem empty.
    pub fn check_directory(&self, id: InodeId) -> Result<()> {
        let mut live = self.directory(id)?.sources.iter().filter(|&&source| self.host.is_live(source));
        live.try_for_each(|&source| self.images.lookup(source, b".").map(drop))
    }

    /// Asks the images again about an entry, spelled exactly, and gives what has that name now.
    pub(super) fn check(&mut self, parent: InodeId, name: &[u8]) -> Result<Option<InodeId>> {
        let entry = self.directory(parent)?.entries.find_exact(name).ok_or(Errno::Enoent)?;
        let merged = match entry.provenance {
            Provenance::Added => None,
            Provenance::Setup => self.find_in_layers(parent, name).unwrap_or(None),
            Provenance::Image => self.find_in_layers(parent, name)?,
        };
        self.update(parent, name, merged)
    }

    /// Makes an entry agree with what the images now have under its name.
    pub(super) fn update(&mut self, parent: InodeId, name: &[u8], merged: Option<Merged>) -> Result<Option<InodeId>> {
        let entries = &self.directory(parent)?.entries;
        let (entry, seat) = entries.find_exact(name).zip(entries.seat_of(name)).ok_or(Errno::Enoent)?;
        entry.checked.set(self.host.period);
        let (id, provenance) = (entry.inode, entry.provenance);
        let stays = match &merged {
            _ if provenance == Provenance::Added => true,
            _ if self[id].is_directory() => {
                let directory = merged.as_ref().filter(|merged| matches!(merged.node.body, NodeBody::Directory(_)));
                self.update_directory(parent, id, directory);
                directory.is_some() || provenance == Provenance::Setup || self.is_needed(id)
            }
            _ if provenance == Provenance::Setup || self[id].change != Change::Untouched => true,
            Some(merged) => self.update_file(id, merged),
            None => false,
        };
        if stays {
            return Ok(Some(id));
        }
        let read_only = self[id].read_only;
        self.drop_unseen(id);
        self.forget(parent, name);
        let Some(merged) = merged else { return Ok(None) };
        let new = self.adopt(parent, name, merged)?;
        self.seat_newest(parent, seat);
        self[new].read_only |= read_only;
        if self[new].claim == Claim::Pending {
            self[new].claim = Claim::Unread;
        }
        Ok(Some(new))
    }

    /// Tells whether it is still the same file.
    fn update_file(&mut self, id: InodeId, Merged { node, sources }: &Merged) -> bool {
        let origin = self[id].origin().filter(|&origin| self.host.is_live(origin));
        if origin != Some(sources[0]).filter(|&source| self.host.is_live(source)) {
            return false;
        }
        if origin.is_none() || self[id].times.change == node.ctime {
            return true;
        }
        take_status(&mut self[id], node);
        self[id].links == node.links
    }

    /// Exchanges the live sources that a directory has through `parent`. Those that were laid over it by name stay.
    pub(super) fn update_directory(&mut self, parent: InodeId, id: InodeId, merged: Option<&Merged>) {
        let (Ok(above), Ok(own)) = (self.directory(parent), self.directory(id)) else { return };
        let is_inherited = |image| above.sources.is_empty() || above.sources.iter().any(|above| above.image == image);
        let is_root = |source| self.host.attached.iter().any(|attached| attached.root == source);
        let found = merged.map_or(&[][..], |merged| &merged.sources);
        let mut sources = own.sources.clone();
        sources.retain(|&source| !self.host.has(source) || is_root(source) || !is_inherited(source.image));
        for &source in found.iter().filter(|&&source| self.host.has(source) && source.image >= own.lowest_image) {
            sources.insert(sources.partition_point(|lower| lower.image < source.image), source);
        }

        let (is_topmost, live) = (sources.last() == found.last(), sources.iter().any(|&it| self.host.is_live(it)));
        if sources != own.sources {
            self[id].claim = Claim::Pending;
        }
        let directory = self.directory_mut(id);
        (directory.sources, directory.live) = (sources, directory.live || live);
        if let Some(merged) = merged.filter(|_| is_topmost) {
            self.update_directory_status(id, &merged.node);
        }
    }

    fn update_directory_status(&mut self, id: InodeId, node: &Node) {
        if self[id].change != Change::Modified && self.directory_mut(id).changed_on_host != node.ctime {
            take_status(&mut self[id], node);
            let directory = self.directory_mut(id);
            (directory.changed_on_host, directory.links_known) = (node.ctime, false);
        }
    }

    /// Whether a directory that the host has removed holds anything that must stay.
    fn is_needed(&self, top: InodeId) -> bool {
        let mut pending = vec![top];
        while let Some(id) = pending.pop() {
            let Ok(directory) = self.directory(id) else {
                if self[id].change != Change::Untouched {
                    return true;
                }
                continue;
            };
            let must_stay = |entry: &DirectoryEntry| {
                entry.provenance != Provenance::Image || entry.checked.get() == self.host.period
            };
            if self[id].change == Change::Modified
                || self.is_mount_root(id)
                || self.anchors.contains(&id)
                || self.host.attached.iter().any(|attached| attached.top == self.identity(id))
                || directory.sources.iter().any(|&source| !self.host.has(source))
                || directory.entries.iter().any(must_stay)
            {
                return true;
            }
            pending.extend(directory.entries.iter().map(|entry| entry.inode));
        }
        false
    }
}
