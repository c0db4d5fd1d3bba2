//! Knowing a file again.

use serde::{Deserialize, Serialize};

use crate::os::{Kind, Status};

/// One state of a file, which renaming it does not alter. It has no device, whose number may change with a restart.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Mark {
    pub inode: u64,
    pub is_directory: bool,
    pub mode: u16,
    size: u64,
    mtime: i64,
}

impl Mark {
    pub fn of(status: &Status) -> Self {
        let is_directory = status.kind == Kind::Directory;
        let (size, mtime) = if is_directory { (0, 0) } else { (status.size, status.mtime) };
        Self { inode: status.identity.1, is_directory, mode: status.mode, size, mtime }
    }

    /// Whether it is the same file with the same contents, whatever its mode.
    pub fn is(self, status: &Status) -> bool {
        Self { mode: self.mode, ..Self::of(status) } == self
    }
}
