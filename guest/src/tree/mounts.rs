//! Mounts and read-only places. There is one tree: each inode carries the mount that it is on and
//! whether it may change, and hands both down to what is made or found in it.

use crate::rules::kinds::{self, Kind};
use crate::tree::{Body, Inode, InodeId, MountId, Tree};

pub struct Mount {
    kind: &'static Kind,
    root: InodeId,
}

pub fn initial(root_kind: &'static Kind) -> Vec<Mount> {
    [&kinds::POSIX, root_kind].map(|kind| Mount { kind, root: InodeId::ROOT }).into()
}

impl Tree {
    /// The rules of the filesystem that holds an inode.
    #[inline]
    pub fn kind(&self, id: InodeId) -> &'static Kind {
        self.mounts[self[id].mount.0 as usize].kind
    }

    pub fn is_mount_root(&self, id: InodeId) -> bool {
        self.mounts[self[id].mount.0 as usize].root == id
    }

    /// Whether a mount is at or below a directory.
    pub(super) fn holds_mount(&self, directory: InodeId) -> bool {
        self.mounts.iter().any(|mount| self.contains(directory, mount.root))
    }

    /// Makes a directory, with what it holds, a filesystem of its own.
    pub fn mount(&mut self, root: InodeId, kind: &'static Kind) {
        let (old, new) = (self[root].mount, MountId(self.mounts.len() as u32));
        self.mounts.push(Mount { kind, root });
        self.spread(root, |inode| {
            if inode.mount != old {
                return false;
            }
            inode.mount = new;
            if let Body::Directory(directory) = &mut inode.body {
                directory.entries.set_ignores_case(kind.ignores_case);
            }
            true
        });
    }

    /// Makes an inode that has a name in `parent` read-only, with all below it.
    pub fn protect(&mut self, parent: InodeId, top: InodeId) {
        let anchor = if self[top].is_directory() { top } else { parent };
        self.hold(anchor);
        self.anchors.push(anchor);
        self.spread(top, |inode| !std::mem::replace(&mut inode.read_only, true));
        self.note_border(top);
    }

    /// Whether moving an inode would move a read-only place, and so free its path.
    pub fn holds_read_only(&self, id: InodeId) -> bool {
        self[id].read_only || self.anchors.iter().any(|&anchor| self.contains(id, anchor))
    }

    /// Applies `change` to `top` and, wherever it returns true, to the inodes below that exist so far.
    fn spread(&mut self, top: InodeId, mut change: impl FnMut(&mut Inode) -> bool) {
        let mut pending = vec![top];
        while let Some(id) = pending.pop() {
            if change(&mut self[id])
                && let Ok(directory) = self.directory(id)
            {
                pending.extend(directory.entries.iter().map(|entry| entry.inode));
            }
        }
    }
}
