//! A directory: its entries so far, the images that hold the rest, and what the job took away.

use std::collections::{BTreeMap, BTreeSet};

use crate::platform::Source;
use crate::tree::entries::{Entries, Period};
use crate::tree::{Identity, InodeId, Provenance};
use crate::types::Timestamp;

pub struct Directory {
    /// The root is its own parent.
    pub parent: InodeId,
    pub entries: Entries,
    /// The images' directories that show through this one, lowest first.
    pub sources: Vec<Source>,
    /// `entries` has all that the sources hold.
    pub loaded: bool,
    /// Some of its entries are from a live image, and so may go out of date.
    pub live: bool,
    /// The period in which it was last listed.
    pub listed: Period,
    /// The change time that the live image last gave it. The job's own clock may be far from the host's.
    pub changed_on_host: Timestamp,
    /// An opaque layer hides the images below this one.
    pub lowest_image: u32,
    /// The inode's link count is right, though the directory may not be loaded.
    pub links_known: bool,
    /// The names that the job started with and has removed, though it may have made them again.
    pub removed: BTreeMap<Box<[u8]>, Removed>,
    /// The names from the job's setup that an image or the job has removed. A new job would
    /// have them again, so a whole save must hide them.
    pub displaced: BTreeSet<Box<[u8]>>,
}

/// What a name stood for when the job started.
#[derive(Clone, Copy)]
pub struct Removed {
    pub identity: Identity,
    pub was_directory: bool,
    pub provenance: Provenance,
}

impl Directory {
    pub fn new(parent: InodeId, ignores_case: bool, hash_seed: u64) -> Self {
        Self {
            parent,
            entries: Entries::new(ignores_case, hash_seed),
            sources: Vec::new(),
            loaded: true,
            live: false,
            listed: 0,
            changed_on_host: 0,
            lowest_image: 0,
            links_known: true,
            removed: BTreeMap::new(),
            displaced: BTreeSet::new(),
        }
    }

    /// Images find only exact names, so where letter case is ignored, all must be listed before any is sought.
    pub fn must_load_to_search(&self) -> bool {
        (!self.loaded || self.live) && self.entries.ignores_case()
    }
}
