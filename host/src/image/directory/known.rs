//! The files of a host's directory that jobs have seen. Each has one slot, whatever number of versions it has had.

use std::collections::HashMap;
use std::sync::Arc;

use super::file::Version;
use crate::os::{Identity, Kind, Status};

/// The top directory's `id`.
pub const TOP: u64 = 0;

/// An `id` is a slot's index, and in its high half how often that slot has been emptied.
#[derive(Default)]
pub struct Known {
    slots: Vec<Slot>,
    free: Vec<usize>,
    /// The files that have several names.
    shared: HashMap<Identity, u64>,
}

#[derive(Default)]
struct Slot {
    generation: u32,
    seen: Option<Seen>,
    /// For a directory, the `id`s of what has been seen in it.
    entries: HashMap<Box<[u8]>, u64>,
}

/// Where and how a file was last seen.
#[derive(Clone)]
pub struct Seen {
    pub directory: u64,
    /// From the top, whose own is `.`.
    pub path: Arc<[u8]>,
    pub status: Status,
}

impl Seen {
    pub fn name(&self) -> &[u8] {
        self.path.rsplit(|&byte| byte == b'/').next().unwrap_or_default()
    }
}

impl Known {
    pub fn new(top: Status) -> Self {
        let seen = Some(Seen { directory: TOP, path: Arc::new(*b"."), status: top });
        Self { slots: vec![Slot { seen, ..Slot::default() }], ..Self::default() }
    }

    fn slot(&mut self, id: u64) -> Option<&mut Slot> {
        self.slots.get_mut(id as u32 as usize).filter(|slot| u64::from(slot.generation) == id >> 32)
    }

    pub fn get(&mut self, id: u64) -> Option<&Seen> {
        self.slot(id)?.seen.as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Seen> {
        self.slots.iter().filter_map(|slot| slot.seen.as_ref())
    }

    pub fn identity(&self, directory: u64) -> Option<Identity> {
        Some(self.slots.get(directory as u32 as usize)?.seen.as_ref()?.status.identity)
    }

    /// Gives the file's `id`, which is a new one if the file has changed.
    pub fn remember(&mut self, seen: Seen) -> u64 {
        let (directory, status) = (seen.directory, seen.status);
        let named = self.slot(directory).and_then(|slot| slot.entries.get(seen.name()).copied());
        let mut candidates = named.into_iter().chain(self.shared.get(&status.identity).copied());
        let same =
            candidates.find(|&id| self.get(id).is_some_and(|it| Version::of(&it.status) == Version::of(&status)));
        if same.is_none() || same != named {
            self.forget(directory, seen.name());
        }
        let id = same.unwrap_or_else(|| self.vacant());
        if let Some(parent) = self.slot(directory).filter(|_| Some(id) != named) {
            parent.entries.insert(seen.name().into(), id);
        }
        if status.links > 1 && status.kind != Kind::Directory {
            self.shared.insert(status.identity, id);
        }
        self.slots[id as u32 as usize].seen = Some(seen);
        id
    }

    fn vacant(&mut self) -> u64 {
        let index = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            self.slots.len() - 1
        });
        index as u64 | u64::from(self.slots[index].generation) << 32
    }

    /// Forgets the names that a directory no longer has.
    pub fn retain(&mut self, directory: u64, has: impl Fn(&[u8]) -> bool) {
        let names = self.slot(directory).into_iter().flat_map(|slot| slot.entries.keys());
        for name in names.filter(|name| !has(name)).cloned().collect::<Vec<_>>() {
            self.forget(directory, &name);
        }
    }

    /// Forgets a name, and all below it.
    pub fn forget(&mut self, directory: u64, name: &[u8]) {
        let entry = self.slot(directory).and_then(|slot| slot.entries.remove_entry(name));
        let mut doomed = Vec::from_iter(entry.map(|entry| (directory, entry)));
        while let Some((directory, (name, id))) = doomed.pop() {
            // A file that was last seen under another name stays.
            let is_here = |seen: &mut Seen| seen.directory == directory && *seen.name() == *name;
            let Some(slot) = self.slot(id) else { continue };
            let Some(seen) = slot.seen.take_if(is_here) else { continue };
            slot.generation = slot.generation.wrapping_add(1);
            doomed.extend(std::mem::take(&mut slot.entries).into_iter().map(|entry| (id, entry)));
            self.free.push(id as u32 as usize);
            if self.shared.get(&seen.status.identity) == Some(&id) {
                self.shared.remove(&seen.status.identity);
            }
        }
    }
}
