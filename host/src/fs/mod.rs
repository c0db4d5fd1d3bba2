//! The embedder's access to a job's tree, in the manner of [`std::fs`].
//!
//! Paths are bytes, usually a `&str`, and start at `/`. The embedder passes every permission check,
//! meets no fault and no ENOTSAFE, takes none of the programs' descriptors, and leaves access times.
//! What it writes belongs to the job's user, and counts as a change and against the limits.
//!
//! ```
//! use std::io::{Read, Seek, SeekFrom};
//!
//! let fs = sandtree::Job::builder().build()?.fs();
//! fs.create_dir_all("/in/deep")?;
//! fs.write("/in/deep/a.txt", "hello")?;
//! fs.symlink("deep/a.txt", "/in/link")?;
//!
//! let mut file = fs.open("/in/link")?;
//! let mut text = String::new();
//! file.seek(SeekFrom::Start(1))?;
//! file.read_to_string(&mut text)?;
//! assert_eq!(text, "ello");
//! # Ok::<(), std::io::Error>(())
//! ```

mod file;
mod remove;

use std::time::SystemTime;

pub use file::File;

use crate::error::{Error, Result};
use crate::instance::{Adapter, Memory};
use crate::job::Job;
use crate::wit::{Caller, Errno, FileType, NewTime, OpenFlags, Stat, timestamp};

/// A job's tree, from [`Job::fs`].
#[derive(Clone, Debug)]
pub struct Fs {
    job: Job,
}

/// An entry of a directory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DirEntry {
    /// Its name.
    pub name: Vec<u8>,
    /// What it is; a link is not followed.
    pub file_type: FileType,
}

impl Job {
    /// The embedder's access to the tree, in the manner of `std::fs`.
    pub fn fs(&self) -> Fs {
        Fs { job: self.clone() }
    }
}

impl Fs {
    pub(crate) fn gate(&self) -> Adapter<'_> {
        Adapter(self.job.instance().entry(Caller::Embedder, 0))
    }

    /// Does something to a path, and words its failure.
    fn on<T>(
        &self,
        action: &str,
        path: impl AsRef<[u8]>,
        call: impl FnOnce(Adapter, &[u8]) -> Result<T, Errno>,
    ) -> Result<T> {
        call(self.gate(), path.as_ref()).map_err(Error::call(action, path.as_ref()))
    }

    /// Opens a file for reading.
    pub fn open(&self, path: impl AsRef<[u8]>) -> Result<File> {
        self.open_with(path, OpenFlags::READ)
    }

    /// Opens a file for reading and writing, made if need be, and emptied.
    pub fn create(&self, path: impl AsRef<[u8]>) -> Result<File> {
        self.open_with(path, OpenFlags::READ | OpenFlags::WRITE | OpenFlags::CREATE | OpenFlags::TRUNCATE)
    }

    /// Opens a file in any way. A new one gets mode 0644.
    pub fn open_with(&self, path: impl AsRef<[u8]>, how: OpenFlags) -> Result<File> {
        self.on("open", path, |_, path| File::open(self, None, path, how))
    }

    /// Reads a whole regular file. A program can make a sparse file of any size for nothing, so one
    /// whose holes exceed the job's limit on bytes is EFBIG: read it through [`open`](Self::open).
    pub fn read(&self, path: impl AsRef<[u8]>) -> Result<Vec<u8>> {
        self.on("read", path, |_, path| File::open(self, None, path, OpenFlags::READ)?.read_whole())
    }

    /// As [`read`](Self::read), for UTF-8 text. Anything else is EILSEQ.
    pub fn read_to_string(&self, path: impl AsRef<[u8]>) -> Result<String> {
        String::from_utf8(self.read(&path)?).map_err(|_| Error::call("read text from", path.as_ref())(Errno::Eilseq))
    }

    /// Makes or replaces a file's contents.
    pub fn write(&self, path: impl AsRef<[u8]>, contents: impl AsRef<[u8]>) -> Result<()> {
        let file = self.create(&path)?;
        let mut rest = contents.as_ref();
        while !rest.is_empty() {
            rest = &rest[self.on("write", &path, |_, _| file.transfer(Memory::Data(rest)))?..];
        }
        Ok(())
    }

    /// Describes what a path leads to.
    pub fn metadata(&self, path: impl AsRef<[u8]>) -> Result<Stat> {
        self.on("describe", path, |gate, path| gate.stat(None, path, true))
    }

    /// Describes what a path names, even if that is a symbolic link.
    pub fn symlink_metadata(&self, path: impl AsRef<[u8]>) -> Result<Stat> {
        self.on("describe", path, |gate, path| gate.stat(None, path, false))
    }

    /// Whether a path leads to anything.
    pub fn exists(&self, path: impl AsRef<[u8]>) -> Result<bool> {
        match self.metadata(path) {
            Err(Error::Call { errno: Errno::Enoent | Errno::Enotdir, .. }) => Ok(false),
            found => found.map(|_| true),
        }
    }

    /// A directory's entries in listing order, without `.` and `..`.
    pub fn read_dir(&self, path: impl AsRef<[u8]>) -> Result<Vec<DirEntry>> {
        self.on("list", path, |_, path| File::open(self, None, path, OpenFlags::READ | OpenFlags::DIRECTORY)?.entries())
    }

    /// A symbolic link's target.
    pub fn read_link(&self, path: impl AsRef<[u8]>) -> Result<Vec<u8>> {
        self.on("read the link", path, |gate, path| gate.link_target(None, path))
    }

    /// Makes a directory with mode 0755.
    pub fn create_dir(&self, path: impl AsRef<[u8]>) -> Result<()> {
        self.on("make the directory", path, |gate, path| gate.mkdir(None, path, None))
    }

    /// Makes a directory and those above it, where they are missing.
    pub fn create_dir_all(&self, path: impl AsRef<[u8]>) -> Result<()> {
        let path = path.as_ref();
        let is_directory = |path| self.metadata(path).is_ok_and(|stat| stat.file_type == FileType::Directory);
        let mut ends = (1..=path.len()).filter(|&end| path.get(end).is_none_or(|&byte| byte == b'/'));
        ends.try_for_each(|end| {
            self.create_dir(&path[..end]).or_else(|error| if is_directory(&path[..end]) { Ok(()) } else { Err(error) })
        })
    }

    /// Removes a name that is not a directory's.
    pub fn remove_file(&self, path: impl AsRef<[u8]>) -> Result<()> {
        self.on("remove", path, |gate, path| gate.unlink(None, path))
    }

    /// Removes an empty directory.
    pub fn remove_dir(&self, path: impl AsRef<[u8]>) -> Result<()> {
        self.on("remove the directory", path, |gate, path| gate.rmdir(None, path))
    }

    /// Removes a directory and all below it, to any depth. It follows no link.
    pub fn remove_dir_all(&self, path: impl AsRef<[u8]>) -> Result<()> {
        self.on("remove all of", path, |_, path| remove::remove_all(self, path))
    }

    /// Moves a name, replacing what has the new one.
    pub fn rename(&self, from: impl AsRef<[u8]>, to: impl AsRef<[u8]>) -> Result<()> {
        self.on("rename", from, |gate, from| gate.rename(None, from, None, to.as_ref()))
    }

    /// Gives a file another name.
    pub fn hard_link(&self, original: impl AsRef<[u8]>, link: impl AsRef<[u8]>) -> Result<()> {
        self.on("link to", original, |gate, original| gate.link(None, original, false, None, link.as_ref()))
    }

    /// Makes a symbolic link.
    pub fn symlink(&self, target: impl AsRef<[u8]>, link: impl AsRef<[u8]>) -> Result<()> {
        self.on("make the link", link, |gate, link| gate.symlink(target.as_ref(), None, link))
    }

    /// Sets a file's mode, as in `0o644`.
    pub fn set_mode(&self, path: impl AsRef<[u8]>, mode: u16) -> Result<()> {
        self.on("set the mode of", path, |gate, path| gate.chmod(None, path, mode))
    }

    /// Sets a file's owner and group.
    pub fn set_owner(&self, path: impl AsRef<[u8]>, uid: u32, gid: u32) -> Result<()> {
        self.on("set the owner of", path, |gate, path| gate.chown(None, path, Some(uid), Some(gid)))
    }

    /// Sets a file's access and modification times.
    pub fn set_times(&self, path: impl AsRef<[u8]>, accessed: SystemTime, modified: SystemTime) -> Result<()> {
        let [atime, mtime] = [accessed, modified].map(|time| NewTime::At(timestamp(time)));
        self.on("set the times of", path, |gate, path| gate.utime(None, path, true, atime, mtime))
    }
}
