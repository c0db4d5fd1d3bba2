//! Adding and removing names. The callers have made every check, so nothing here fails.

use crate::tree::directory::Removed;
use crate::tree::entries::Seat;
use crate::tree::{Body, Directory, DirectoryEntry, Inode, InodeId, Locale, Provenance, Tree};

impl Tree {
    /// The body of a new, empty directory in `parent`.
    pub fn new_directory(&self, parent: InodeId) -> Directory {
        Directory::new(parent, self.kind(parent).ignores_case, self.hash_seed)
    }

    /// Numbers an inode that is about to get its first name in `parent`.
    pub fn insert_below(&mut self, parent: InodeId, mut inode: Inode) -> InodeId {
        inode.mount = self[parent].mount;
        inode.read_only = self[parent].read_only;
        // A directory's own `.`.
        inode.links += u32::from(inode.is_directory());
        self.insert(inode)
    }

    /// Gives an inode a name that `parent` does not have.
    pub fn add_name(&mut self, parent: InodeId, name: &[u8], inode: InodeId, locale: Locale, maker: Provenance) {
        let (identity, period) = (self.identity(inode), self.host.period);
        let directory = self.directory_mut(parent);
        // What is moved away and back again is no change.
        let original = directory.removed.get(name).copied().filter(|original| original.identity == identity);
        if original.is_some() {
            directory.removed.remove(name);
        }
        let provenance = original.map_or(maker, |original| original.provenance);
        let entry = DirectoryEntry { provenance, ..DirectoryEntry::new(name, inode, locale, maker, period) };
        let cost = entry.cost();
        directory.entries.push(entry);
        self.quota.bytes += cost;
        self[inode].links += 1;
        if let Body::Directory(child) = &mut self[inode].body {
            child.parent = parent;
            self[parent].links += 1;
        }
    }

    /// Lists the name that `parent` has just got where a removed one was.
    pub fn seat_newest(&mut self, parent: InodeId, seat: Seat) {
        self.directory_mut(parent).entries.seat_last(seat);
    }

    /// Takes away a name, spelled exactly, and leaves its inode alive.
    pub fn take_name(&mut self, parent: InodeId, name: &[u8]) {
        let Some(entry) = self.detach(parent, name) else { return };
        if entry.provenance != Provenance::Added {
            let (identity, was_directory) = (self.identity(entry.inode), self[entry.inode].is_directory());
            let original = Removed { identity, was_directory, provenance: entry.provenance };
            self.directory_mut(parent).removed.insert(entry.name.into_boxed_slice(), original);
        }
    }

    /// Removes a name, spelled exactly, and its inode if nothing else refers to that. A directory is empty.
    pub fn remove_name(&mut self, parent: InodeId, name: &[u8], inode: InodeId) {
        self.take_name(parent, name);
        self.release_removed(parent, inode);
    }

    /// Follows the job's removal of a name that `inode` had in `parent`.
    pub fn release_removed(&mut self, parent: InodeId, inode: InodeId) {
        self.claim(inode);
        // What a listing left out goes with its directory.
        self.forget_entries(inode);
        self.let_go(parent, inode);
    }

    /// As `take_name`, without recording a change.
    pub(super) fn detach(&mut self, parent: InodeId, name: &[u8]) -> Option<DirectoryEntry> {
        let directory = self.directory_mut(parent);
        let entry = directory.entries.remove(name)?;
        if entry.provenance == Provenance::Setup {
            directory.displaced.insert(entry.name[..].into());
        }
        self.quota.bytes -= entry.cost();
        self[entry.inode].links = self[entry.inode].links.saturating_sub(1);
        if self[entry.inode].is_directory() {
            self[parent].links = self[parent].links.saturating_sub(1).max(2);
        }
        Some(entry)
    }

    /// Follows the loss of a name that `inode` had in `parent`.
    pub(super) fn let_go(&mut self, parent: InodeId, inode: InodeId) {
        if let Body::Directory(directory) = &mut self[inode].body {
            (directory.loaded, directory.live) = (true, false);
            self[inode].links = 0;
            self.hold(parent);
        }
        self.free_if_unused(inode);
    }
}
