//! What the calls that make a name or an inode have in common.

use crate::Result;
use crate::disk::Event;
use crate::embedder_types::Caller;
use crate::job::{Access, At, Follow, Job, Place};
use crate::tree::{Body, Change, Inode, InodeId, Provenance, cost, mode};
use crate::types::{Errno, Timestamp};

/// The mode of a new file whose maker gives none, as WASI never does.
pub const DEFAULT_FILE_MODE: u16 = 0o644;
pub const DEFAULT_DIRECTORY_MODE: u16 = 0o755;

impl Job {
    /// Walks to a name that must not exist yet.
    pub(super) fn walk_to_new<'p>(&mut self, at: At<'p>, for_directory: bool) -> Result<Place<'p>> {
        let place = self.walk(at, Follow::Never)?;
        self.require_thread_safe(at.caller, place.parent)?;
        if place.occupant(&self.tree)?.is_some() {
            return Err(Errno::Eexist);
        }
        if place.trailing_slash && !for_directory {
            return Err(Errno::Enoent);
        }
        self.require_writable(place.parent)?;
        Ok(place)
    }

    /// Makes an inode at a free name in a writable place.
    pub(super) fn create(&mut self, caller: Caller, place: &Place, body: Body, mode: u16) -> Result<InodeId> {
        self.require_access(caller, Access::WRITE_AND_SEARCH, place.parent)?;
        let mut inode = self.new_inode(body, mode);
        if inode.is_directory() {
            self.require_spare_link(place.parent)?;
        }
        self.tree.quota.require(name_cost(place) + inode.cost(), 1)?;

        let parent = &self.tree[place.parent];
        if parent.mode & mode::SET_GID != 0 {
            inode.gid = parent.gid;
            if inode.is_directory() {
                inode.mode |= mode::SET_GID;
            } else if inode.mode & mode::GROUP_EXECUTE != 0 && !self.user(caller).speaks_for(inode.gid) {
                inode.mode &= !mode::SET_GID;
            }
        }
        let now = inode.times.birth;
        let id = self.tree.insert_below(place.parent, inode);
        self.record(Event::Made(place.parent, id));
        self.record(Event::Move { file: id, from: None, to: Some((place.parent, place.name())), replaces: None });
        self.add_name(place, id, now);
        Ok(id)
    }

    /// An inode of the job's making. The embedder's files belong to the job's user too.
    pub(super) fn new_inode(&self, body: Body, mode: u16) -> Inode {
        let (uid, gid) = (self.user.uid, self.user.gid);
        Inode { uid, gid, charged: true, change: Change::Modified, ..Inode::new(body, mode, self.now()) }
    }

    /// Gives an inode the place's name, which is free and paid for.
    pub(super) fn add_name(&mut self, place: &Place, id: InodeId, now: Timestamp) {
        self.tree.add_name(place.parent, place.name(), id, self.locale, Provenance::Added);
        self.tree[place.parent].note_new_contents(now);
        self.tree[id].note_change(Change::Touched, now);
        self.tree.claim(id);
    }

    /// Removes the place's name, which `id` has.
    pub(super) fn remove_name(&mut self, place: &Place, id: InodeId, now: Timestamp) {
        self.tree[place.parent].note_new_contents(now);
        self.tree[id].note_change(Change::Touched, now);
        let name = place.stored_name(&self.tree);
        self.record(Event::Move { file: id, from: Some((place.parent, &name)), to: None, replaces: None });
        self.tree.remove_name(place.parent, &name, id);
    }
}

pub fn name_cost(place: &Place) -> u64 {
    cost::NAME + place.name().len() as u64
}
