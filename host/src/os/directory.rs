//! Open directories.

use std::ffi::OsStr;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use cap_std::fs::Dir;
use rustix::fs::{self as sys, Access, AtFlags, Mode, OFlags};
use rustix::io::Errno;

use super::file::timestamps;
use super::{Kind, Open, Status};

/// A directory that cannot be listed can still be passed through.
#[cfg(target_os = "linux")]
const SEARCH: OFlags = OFlags::PATH.union(OFlags::DIRECTORY);
#[cfg(not(target_os = "linux"))]
const SEARCH: OFlags = OFlags::DIRECTORY;

pub const SYNCS_FILESYSTEMS: bool = cfg!(target_os = "linux");

/// A `name` is one entry's, and is never followed if it is a link.
#[derive(Debug)]
pub struct Directory(Dir);

impl AsFd for Directory {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl Open for Directory {}

impl Directory {
    /// Follows links. Like `open_beneath` and `pass_into`, it gives a directory whose own attributes cannot be set.
    pub fn open(path: &Path) -> io::Result<Self> {
        Dir::open_ambient_dir(path, cap_std::ambient_authority()).map(Self)
    }

    /// Reaches nothing outside this directory, whatever is swapped for a link meanwhile.
    pub fn open_beneath(&self, mut path: &[u8]) -> io::Result<Self> {
        // The path may be longer than the host takes at once.
        const PIECE_MAX: usize = 1000;
        let mut reached = None;
        while let Some(slash) = path.get(..PIECE_MAX).and_then(|start| start.iter().rposition(|&byte| byte == b'/')) {
            reached = Some(reached.as_ref().unwrap_or(&self.0).open_dir(OsStr::from_bytes(&path[..slash]))?);
            path = &path[slash + 1..];
        }
        reached.as_ref().unwrap_or(&self.0).open_dir(OsStr::from_bytes(path)).map(Self)
    }

    pub fn pass_into(&self, name: &[u8]) -> io::Result<Self> {
        Ok(Self(Dir::from_std_file(self.open_entry(name, SEARCH, 0)?)))
    }

    /// As `pass_into`, for a directory that can be read.
    pub fn enter(&self, name: &[u8]) -> io::Result<Self> {
        Ok(Self(Dir::from_std_file(self.open_entry(name, OFlags::RDONLY | OFlags::DIRECTORY, 0)?)))
    }

    pub fn try_clone(&self) -> io::Result<Self> {
        self.0.try_clone().map(Self)
    }

    /// For reading. It does not wait, as it would for a FIFO.
    pub fn open_file(&self, name: &[u8]) -> io::Result<File> {
        self.open_entry(name, OFlags::RDONLY | OFlags::NONBLOCK, 0)
    }

    /// The same for a path, whose links are followed while they stay beneath this directory.
    pub fn open_file_beneath(&self, path: &Path) -> io::Result<File> {
        use cap_std::fs::{OpenOptions, OpenOptionsExt};
        let mut how = OpenOptions::new();
        how.read(true).custom_flags(OFlags::NONBLOCK.bits().cast_signed());
        Ok(self.0.open_with(path, &how)?.into_std())
    }

    pub fn create_file(&self, name: &[u8], mode: u16) -> io::Result<File> {
        self.open_entry(name, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, mode)
    }

    fn open_entry(&self, name: &[u8], how: OFlags, mode: u16) -> io::Result<File> {
        let how = how | OFlags::NOFOLLOW | OFlags::CLOEXEC;
        Ok(sys::openat(self, name, how, Mode::from_raw_mode(mode.into()))?.into())
    }

    /// The names in the directory `name`, which may be `.`, and their kinds where the filesystem tells them.
    pub fn listing(&self, name: &[u8]) -> io::Result<Vec<(Vec<u8>, Kind)>> {
        let mut entries = Vec::new();
        for entry in sys::Dir::new(self.open_entry(name, OFlags::RDONLY | OFlags::DIRECTORY, 0)?)? {
            let entry = entry?;
            let name = entry.file_name().to_bytes();
            entries.extend((!matches!(name, b"." | b"..")).then(|| (name.into(), Kind::of(entry.file_type()))));
        }
        Ok(entries)
    }

    /// Refuses a `name` that would lead out of the directory.
    pub fn status_of(&self, name: &[u8]) -> io::Result<Status> {
        if name == b".." || name.contains(&b'/') {
            return Err(ErrorKind::InvalidFilename.into());
        }
        Ok(Status::new(sys::statat(self, name, AtFlags::SYMLINK_NOFOLLOW)?))
    }

    /// As `status_of`, but none if there is no such name.
    pub fn find(&self, name: &[u8]) -> io::Result<Option<Status>> {
        match self.status_of(name) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            status => status.map(Some),
        }
    }

    /// Whether this user may add and remove names in the directory `name`.
    pub fn may_write(&self, name: &[u8]) -> bool {
        sys::accessat(self, name, Access::WRITE_OK | Access::EXEC_OK, AtFlags::EACCESS).is_ok()
    }

    pub fn link_target(&self, name: &[u8]) -> io::Result<Vec<u8>> {
        Ok(sys::readlinkat(self, name, [])?.into_bytes())
    }

    /// Tells whether the name was free.
    pub fn make_directory(&self, name: &[u8], mode: u16) -> io::Result<bool> {
        match sys::mkdirat(self, name, Mode::from_raw_mode(mode.into())) {
            Err(Errno::EXIST) => Ok(false),
            made => Ok(made.map(|()| true)?),
        }
    }

    pub fn make_symlink(&self, target: &[u8], name: &[u8], atime: i64, mtime: i64) -> io::Result<()> {
        sys::symlinkat(target, self, name)?;
        Ok(sys::utimensat(self, name, &timestamps(atime, mtime), AtFlags::SYMLINK_NOFOLLOW)?)
    }

    #[cfg(not(target_vendor = "apple"))]
    pub fn make_fifo(&self, name: &[u8]) -> io::Result<File> {
        sys::mkfifoat(self, name, Mode::RUSR)?;
        self.open_file(name)
    }

    #[cfg(target_vendor = "apple")]
    pub fn make_fifo(&self, _name: &[u8]) -> io::Result<File> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn link(&self, name: &[u8], to: &Self, new_name: &[u8]) -> io::Result<()> {
        Ok(sys::linkat(self, name, to, new_name, AtFlags::empty())?)
    }

    /// Only Linux can name an open file, and not on every filesystem.
    pub fn give_name(&self, file: &File, name: &[u8]) -> io::Result<()> {
        Ok(sys::linkat(sys::CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), self, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    pub fn rename(&self, name: &[u8], to: &Self, new_name: &[u8]) -> io::Result<()> {
        Ok(sys::renameat(self, name, to, new_name)?)
    }

    /// Removes anything but a directory.
    pub fn remove_file(&self, name: &[u8]) -> io::Result<()> {
        Ok(sys::unlinkat(self, name, AtFlags::empty())?)
    }

    pub fn remove_directory(&self, name: &[u8]) -> io::Result<()> {
        Ok(sys::unlinkat(self, name, AtFlags::REMOVEDIR)?)
    }

    /// Does nothing where a directory cannot be read, or synced.
    pub fn sync(&self) -> io::Result<()> {
        match self.open_file(b".").and_then(|file| file.sync_all()) {
            Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::InvalidInput) => Ok(()),
            synced => synced,
        }
    }

    /// Syncs all of its filesystem, if [`SYNCS_FILESYSTEMS`].
    pub fn sync_filesystem(&self) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        sys::syncfs(self.open_file(b".")?)?;
        Ok(())
    }
}

/// A name that no directory has yet.
pub fn temporary_name() -> Vec<u8> {
    format!(".sandtree-{:016x}", RandomState::new().hash_one(0)).into_bytes()
}
