//! The inodes and how they hang together. Nothing here knows of paths, users or descriptors.

mod contents;
mod directory;
mod entries;
mod extents;
mod hard_links;
mod inode;
mod layers;
mod links;
mod mounts;
mod name;
mod pipe;
mod quota;
mod socket;
mod spill;
mod verify;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

pub use contents::Contents;
pub use directory::Directory;
pub use entries::{DirectoryEntry, FIRST_COOKIE, Locale, Provenance};
pub use inode::{Body, Change, Claim, Device, Extras, Inode, Times, mode};
pub use pipe::{Flow, Pipe};
pub use quota::{Quota, cost};
pub use socket::Socket;

use crate::Result;
use crate::platform::Images;
use crate::rules::kinds::Kind;
use crate::types::{Errno, Timestamp};

/// A file number. Never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct InodeId(u32);

impl InodeId {
    pub const ROOT: Self = Self(1);

    pub fn number(self) -> u32 {
        self.0
    }
}

/// A mounted filesystem, and its device number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct MountId(u32);

impl MountId {
    /// That of pipes, sockets and the standard streams.
    pub const NONE: Self = Self(0);
    pub const ROOT: Self = Self(1);

    pub fn number(self) -> u32 {
        self.0
    }
}

/// An inode, told apart from others that have had its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    pub inode: InodeId,
    pub generation: u32,
}

#[derive(Default)]
struct Slot {
    generation: u32,
    inode: Option<Box<Inode>>,
}

pub struct Tree {
    /// Indexed by file number. Inodes refer to each other by number, so dropping never recurses.
    slots: Vec<Slot>,
    vacant: Vec<InodeId>,
    mounts: Vec<mounts::Mount>,
    /// Directories that must stay where they are, because a read-only place is at or in them.
    anchors: Vec<InodeId>,
    hard_links: hard_links::HardLinks,
    diverted: layers::Diverted,
    host: layers::HostDirectories,
    /// The sockets that are bound.
    ports: BTreeMap<u16, InodeId>,
    hash_seed: u64,
    pub images: Box<dyn Images>,
    pub quota: Quota,
}

impl Tree {
    pub fn new(kind: &'static Kind, images: Box<dyn Images>, quota: Quota, hash_seed: u64, now: Timestamp) -> Self {
        let mut tree = Self {
            slots: vec![Slot::default()],
            vacant: Vec::new(),
            mounts: mounts::initial(kind),
            anchors: Vec::new(),
            hard_links: Default::default(),
            diverted: Default::default(),
            host: Default::default(),
            ports: BTreeMap::new(),
            hash_seed,
            images,
            quota,
        };
        let root = Directory::new(InodeId::ROOT, kind.ignores_case, hash_seed);
        tree.insert(Inode { links: 2, mount: MountId::ROOT, ..Inode::new(root.into(), 0o755, now) });
        tree
    }

    /// Gives an inode a number. One that is `charged` must first pass `Quota::require`.
    pub fn insert(&mut self, inode: Inode) -> InodeId {
        if inode.charged {
            self.quota.inodes += 1;
        }
        self.quota.bytes += inode.cost();
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            InodeId(self.slots.len() as u32 - 1)
        });
        let slot = &mut self.slots[id.0 as usize];
        slot.generation = slot.generation.wrapping_add(1);
        slot.inode = Some(Box::new(inode));
        id
    }

    /// Keeps an inode alive without a name, until `release`.
    pub fn hold(&mut self, id: InodeId) {
        self[id].holds += 1;
    }

    pub fn release(&mut self, id: InodeId) {
        self[id].holds -= 1;
        self.free_if_unused(id);
    }

    fn free_if_unused(&mut self, id: InodeId) {
        self.free_if_stranded(id);
        self.free_unreferenced(id);
    }

    fn free_unreferenced(&mut self, mut id: InodeId) {
        let is_unused = |inode: &mut Box<Inode>| inode.links == 0 && inode.holds == 0;
        while let Some(mut inode) = self.slots[id.0 as usize].inode.take_if(is_unused) {
            self.vacant.push(id);
            if let Body::File(contents) = &mut inode.body {
                contents.free_spilled(0, &mut self.quota);
            }
            self.quota.bytes -= inode.cost();
            self.quota.inodes -= u32::from(inode.charged);
            // A removed directory holds its parent, so that its `..` still leads somewhere.
            let Body::Directory(directory) = &inode.body else { break };
            id = directory.parent;
            self[id].holds -= 1;
        }
    }

    pub fn identity(&self, inode: InodeId) -> Identity {
        Identity { inode, generation: self.slots[inode.0 as usize].generation }
    }

    pub fn is_alive(&self, identity: Identity) -> bool {
        let slot = &self.slots[identity.inode.0 as usize];
        slot.inode.is_some() && slot.generation == identity.generation
    }

    /// An inode together with the quota that its growth is charged to.
    #[inline]
    pub fn with_quota(&mut self, id: InodeId) -> (&mut Inode, &mut Quota) {
        (self.slots[id.0 as usize].inode.as_mut().expect(LIVE), &mut self.quota)
    }

    /// Writes as much of `data` to a regular file as there is room for, and returns how much.
    #[inline]
    pub fn write(&mut self, id: InodeId, offset: u64, data: Vec<u8>) -> Result<usize> {
        match &mut self.slots[id.0 as usize].inode.as_mut().expect(LIVE).body {
            Body::File(contents) => contents.write(&*self.images, offset, data, &mut self.quota),
            _ => Err(Errno::Einval),
        }
    }

    /// An inode's attributes were set, perhaps to what they were.
    pub fn note_attributes(&mut self, id: InodeId, differ: bool, now: Timestamp) {
        self[id].note_change(if differ { Change::Modified } else { Change::Touched }, now);
        self.claim(id);
    }

    pub fn directory(&self, id: InodeId) -> Result<&Directory> {
        match &self[id].body {
            Body::Directory(directory) => Ok(directory),
            _ => Err(Errno::Enotdir),
        }
    }

    /// The caller has seen that `id` is a directory.
    fn directory_mut(&mut self, id: InodeId) -> &mut Directory {
        match &mut self[id].body {
            Body::Directory(directory) => directory,
            _ => unreachable!("only directories have entries"),
        }
    }

    pub fn socket(&self, id: InodeId) -> Result<&Socket> {
        match &self[id].body {
            Body::Socket(socket) => Ok(socket),
            _ => Err(Errno::Enotsock),
        }
    }

    pub fn socket_mut(&mut self, id: InodeId) -> Result<(&mut Socket, &mut Quota)> {
        let (inode, quota) = self.with_quota(id);
        match &mut inode.body {
            Body::Socket(socket) => Ok((socket, quota)),
            _ => Err(Errno::Enotsock),
        }
    }

    /// Whether the directory `inner` is `outer`, or lies below it.
    pub fn contains(&self, outer: InodeId, mut inner: InodeId) -> bool {
        while inner != outer {
            match self.directory(inner) {
                Ok(directory) if directory.parent != inner => inner = directory.parent,
                _ => return false,
            }
        }
        true
    }
}

const LIVE: &str = "an inode lives while anything refers to it";

impl Index<InodeId> for Tree {
    type Output = Inode;

    fn index(&self, id: InodeId) -> &Inode {
        self.slots[id.0 as usize].inode.as_ref().expect(LIVE)
    }
}

impl IndexMut<InodeId> for Tree {
    fn index_mut(&mut self, id: InodeId) -> &mut Inode {
        self.with_quota(id).0
    }
}
