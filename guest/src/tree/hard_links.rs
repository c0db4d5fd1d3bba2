//! The images' files that have several names. All of those lead to one inode, whose link count
//! includes the names that nobody has looked at yet.
//!
//! Some of those may be out of reach for good: hidden by a later layer, across a border, or outside
//! a host directory. Only a search tells, so one is made when the difference would show.

use std::collections::{BTreeMap, BTreeSet};

use crate::platform::Source;
use crate::tree::{Identity, InodeId, MountId, Tree};

/// A search gives up after this many names, and leaves the counts that the image gave.
const SEARCH_MAX: usize = 200_000;

/// Names share an inode only within one mount, and on one side of a read-only border.
pub type LinkKey = (Source, MountId, bool);

#[derive(Default)]
pub struct HardLinks {
    pub inodes: BTreeMap<LinkKey, Identity>,
    /// The images that are known to be partly hidden, or divided by a border.
    pub divided: BTreeSet<u32>,
    searched: BTreeSet<u32>,
}

/// The names that an image gives an inode, and that have no entry yet.
#[derive(Clone, Copy, Default)]
pub struct Unseen {
    pub image: u32,
    pub names: u32,
}

impl Tree {
    /// The images' files that have names which nobody has looked at yet, and how many.
    pub fn unseen_names(&self) -> impl Iterator<Item = (InodeId, u32)> + use<> {
        let live = self.hard_links.inodes.values().filter(|&&identity| self.is_alive(identity));
        let unseen = live.map(|identity| (identity.inode, self[identity.inode].unseen().names));
        // `collect` would bring in a sort of its own, which every page would load.
        let mut by_inode = BTreeMap::new();
        by_inode.extend(unseen.filter(|&(_, names)| names > 0));
        by_inode.into_iter()
    }

    /// Stops counting a file's unseen names. Any that turns up after all is counted then.
    pub(super) fn drop_unseen(&mut self, id: InodeId) {
        if let Unseen { image, names: names @ 1.. } = self[id].unseen() {
            self[id].links -= names;
            self[id].set_unseen(image, 0);
        }
    }

    /// Forgets the files that are gone.
    pub(super) fn prune_hard_links(&mut self) {
        let mut inodes = std::mem::take(&mut self.hard_links.inodes);
        inodes.retain(|_, &mut identity| self.is_alive(identity));
        self.hard_links.inodes = inodes;
    }

    /// Follows the protection of `top`.
    pub(super) fn note_border(&mut self, top: InodeId) {
        let outside = self.directory(top).ok().map(|directory| directory.parent).filter(|&parent| parent != top);
        let sources = outside.into_iter().flat_map(|parent| self.directory(parent)).flat_map(|it| it.sources.clone());
        let divided: Vec<_> = sources.map(|source| source.image).collect();
        self.hard_links.divided.extend(divided);
        // A file that was looked at before is now the one that its read-only names lead to.
        for ((source, mount, _), identity) in self.hard_links.inodes.clone() {
            if self.is_alive(identity) && self[identity.inode].read_only {
                self.hard_links.inodes.entry((source, mount, true)).or_insert(identity);
            }
        }
    }

    /// Makes a file's link count right, if its image is known to have names that are out of reach.
    pub(super) fn settle_names(&mut self, id: InodeId) {
        let Unseen { image, names } = self[id].unseen();
        if names > 0 && self.hard_links.divided.contains(&image) {
            self.count_names(image);
        }
    }

    /// Frees a file that holds the job's data only for the sake of names that are out of reach.
    pub(super) fn free_if_stranded(&mut self, id: InodeId) {
        let (inode, Unseen { image, names }) = (&self[id], self[id].unseen());
        if names > 0 && inode.links == names && inode.holds == 0 && inode.cost() > 0 {
            self.count_names(image);
        }
    }

    /// Looks at all of an image, once, and stops counting the names that are still unseen.
    fn count_names(&mut self, image: u32) {
        if !self.hard_links.searched.insert(image) || !self.load_image(image) {
            return;
        }
        let unseen: Vec<_> = self.unseen_names().filter(|&(id, _)| self[id].unseen().image == image).collect();
        for (id, _) in unseen {
            self.drop_unseen(id);
            self.free_unreferenced(id);
        }
    }

    /// Loads every directory that an image shows through, and tells whether it could.
    fn load_image(&mut self, image: u32) -> bool {
        let (mut pending, mut names) = (vec![InodeId::ROOT], 0);
        while let Some(id) = pending.pop() {
            let shows = self.directory(id).is_ok_and(|it| it.sources.iter().any(|source| source.image == image));
            if shows && (names > SEARCH_MAX || self.load(id).is_err()) {
                return false;
            }
            for entry in self.directory(id).into_iter().flat_map(|directory| directory.entries.iter()) {
                names += usize::from(shows);
                pending.extend(self[entry.inode].is_directory().then_some(entry.inode));
            }
        }
        true
    }
}
