//! Who may do what.

use crate::tree::{Inode, mode};
use crate::types::Principal;

/// Permissions, as in one digit of a mode.
#[derive(Clone, Copy)]
pub struct Access(u16);

impl Access {
    pub const READ: Self = Self(4);
    pub const WRITE: Self = Self(2);
    pub const SEARCH: Self = Self(1);
    /// What changing a directory's entries takes.
    pub const WRITE_AND_SEARCH: Self = Self(2 | 1);
    /// IBM i's `*USE`.
    pub const USE: Self = Self(4 | 1);
}

pub struct User {
    pub uid: u32,
    pub gid: u32,
    pub groups: Vec<u32>,
}

impl User {
    pub const ROOT: Self = Self { uid: 0, gid: 0, groups: Vec::new() };

    pub fn is_root(&self) -> bool {
        self.uid == 0
    }

    fn is_in(&self, gid: u32) -> bool {
        self.gid == gid || self.groups.contains(&gid)
    }

    /// Whether the user may act for a group: as its member, or as root.
    pub fn speaks_for(&self, gid: u32) -> bool {
        self.is_root() || self.is_in(gid)
    }

    /// Whether the user may act as a file's owner.
    pub fn owns(&self, inode: &Inode) -> bool {
        self.is_root() || self.uid == inode.uid
    }

    #[inline]
    pub fn may(&self, access: Access, inode: &Inode) -> bool {
        self.is_root() || self.is_granted(access, inode)
    }

    /// The first class that the user is in decides: owner, listed user, any group, others. As on
    /// z/OS, an access list has no mask.
    fn is_granted(&self, Access(wanted): Access, inode: &Inode) -> bool {
        let grants = |permissions: u16| permissions & wanted == wanted;
        if self.uid == inode.uid {
            return grants(inode.mode >> 6);
        }
        if let Some(entry) = inode.acl().iter().find(|entry| entry.who == Principal::User(self.uid)) {
            return grants(entry.permissions.into());
        }
        let listed = inode.acl().iter().filter(|entry| matches!(entry.who, Principal::Group(gid) if self.is_in(gid)));
        let owning = self.is_in(inode.gid).then_some(inode.mode >> 3);
        let mut groups = listed.map(|entry| entry.permissions.into()).chain(owning).peekable();
        if groups.peek().is_some() { groups.any(grants) } else { grants(inode.mode) }
    }

    /// In a sticky directory, only the owner of a file or of the directory may remove its name.
    pub fn may_remove(&self, directory: &Inode, file: &Inode) -> bool {
        directory.mode & mode::STICKY == 0 || self.owns(file) || self.owns(directory)
    }
}
