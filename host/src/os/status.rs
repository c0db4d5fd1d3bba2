//! What the host knows of a file.

use std::io;
use std::path::Path;

use rustix::fs::{FileType, Stat};

/// A file's device and inode.
pub type Identity = (u64, u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Directory,
    Symlink,
    Fifo,
    Socket,
    Device,
}

impl Kind {
    pub(super) fn of(file_type: FileType) -> Self {
        match file_type {
            FileType::RegularFile | FileType::Unknown => Self::File,
            FileType::Directory => Self::Directory,
            FileType::Symlink => Self::Symlink,
            FileType::Fifo => Self::Fifo,
            FileType::Socket => Self::Socket,
            FileType::CharacterDevice | FileType::BlockDevice => Self::Device,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Status {
    pub kind: Kind,
    pub identity: Identity,
    pub size: u64,
    /// Without the type's bits.
    pub mode: u16,
    pub uid: u32,
    pub gid: u32,
    pub links: u64,
    /// Both in nanoseconds since 1970, or the nearest that fits.
    pub mtime: i64,
    pub ctime: i64,
}

impl Status {
    /// Follows links.
    pub fn of(path: &Path) -> io::Result<Self> {
        Ok(Self::new(rustix::fs::stat(path)?))
    }

    /// The fields' types differ from system to system.
    pub(super) fn new(stat: Stat) -> Self {
        let time = |seconds: i64, nanoseconds: i64| seconds.saturating_mul(1_000_000_000).saturating_add(nanoseconds);
        Self {
            kind: Kind::of(FileType::from_raw_mode(stat.st_mode)),
            identity: (stat.st_dev as _, stat.st_ino as _),
            size: stat.st_size as _,
            mode: (stat.st_mode & 0o7777) as _,
            uid: stat.st_uid,
            gid: stat.st_gid,
            links: stat.st_nlink as _,
            mtime: time(stat.st_mtime as _, stat.st_mtime_nsec as _),
            ctime: time(stat.st_ctime as _, stat.st_ctime_nsec as _),
        }
    }
}
