//! Open files.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::path::Path;

use rustix::buffer::spare_capacity;
use rustix::fs::{Access, Gid, Mode, SeekFrom, Timespec, Timestamps, Uid, XattrFlags};
use rustix::fs::{fgetxattr, flistxattr, fremovexattr, fsetxattr, seek};
use rustix::io::Errno;

use super::{Kind, Status};

/// An open file or directory.
pub trait Open: AsFd {
    fn status(&self) -> io::Result<Status> {
        Ok(Status::new(rustix::fs::fstat(self)?))
    }

    fn set_mode(&self, mode: u16) -> io::Result<()> {
        Ok(rustix::fs::fchmod(self, Mode::from_raw_mode(mode.into()))?)
    }

    fn set_owner(&self, uid: u32, gid: u32) -> io::Result<()> {
        Ok(rustix::fs::fchown(self, Some(Uid::from_raw(uid)), Some(Gid::from_raw(gid)))?)
    }

    /// Does nothing to another user's directory, which may be written to all the same.
    fn set_times(&self, atime: i64, mtime: i64) -> io::Result<()> {
        match rustix::fs::futimens(self, &timestamps(atime, mtime)) {
            Err(Errno::PERM) => Ok(()),
            set => Ok(set?),
        }
    }
}

impl Open for File {}

pub(super) fn timestamps(atime: i64, mtime: i64) -> Timestamps {
    let time =
        |time: i64| Timespec { tv_sec: time.div_euclid(1_000_000_000), tv_nsec: time.rem_euclid(1_000_000_000) as _ };
    Timestamps { last_access: time(atime), last_modification: time(mtime) }
}

pub fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}

pub fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

/// Copies a file's user attributes, label and access list. A capability or a digest would not suit new contents.
pub fn copy_attributes(old: &File, new: &File) -> io::Result<()> {
    const SIZE_MAX: usize = 64 << 10;
    // An access list comes last, as it can take away the right to set the others.
    const KEPT: [&[u8]; 3] = [b"user.", b"security.selinux", b"system."];
    let (mut names, mut value) = (Vec::with_capacity(SIZE_MAX), Vec::with_capacity(SIZE_MAX));
    // It may have got one from the directory that it was made in.
    _ = fremovexattr(new, "system.posix_acl_access");
    flistxattr(old, spare_capacity(&mut names))?;
    for name in KEPT.iter().flat_map(|kept| names.split(|&byte| byte == 0).filter(|name| name.starts_with(kept))) {
        value.clear();
        _ = fgetxattr(old, name, spare_capacity(&mut value))
            .and_then(|_| fsetxattr(new, name, &value, XattrFlags::empty()));
    }
    Ok(())
}

/// The first run of data from `offset` on. Where the filesystem does not tell of holes, that is all the rest.
pub fn next_data(file: &File, offset: u64) -> io::Result<Option<Range<u64>>> {
    match seek(file, SeekFrom::Data(offset)) {
        Ok(start) => Ok(Some(start..seek(file, SeekFrom::Hole(start))?)),
        Err(Errno::NXIO) => Ok(None),
        Err(_) => Ok(Some(offset..u64::MAX)),
    }
}

/// Fails as opening `path` to write would, without opening it.
pub fn require_writable(path: &Path, kind: Kind) -> io::Result<()> {
    Ok(match kind {
        Kind::Directory => Err(Errno::ISDIR),
        Kind::Socket => Err(Errno::NXIO),
        _ => rustix::fs::access(path, Access::WRITE_OK),
    }?)
}

/// A file on the filesystem of `directory`, which [`Directory::give_name`](super::Directory::give_name) may keep.
pub fn unnamed_file(directory: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{OFlags, open};
        if let Ok(file) = open(directory, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666)) {
            return Ok(file.into());
        }
    }
    tempfile::tempfile_in(directory)
}
