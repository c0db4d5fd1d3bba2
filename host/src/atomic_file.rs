//! Replacing a host's file all at once.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Seek, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, AtFlags, CWD, FileType, Gid, Mode, OFlags, Uid, access, fchmod, fchown, fsync};
use rustix::fs::{linkat, openat, renameat, statat, unlinkat};
use rustix::io::Errno;

use crate::{Destination, Error, Result, standard_streams};

/// A host's file to [`save`](crate::Job::save) to. Until [`commit`](Self::commit) it has no name,
/// so a kill or a full disk leaves the earlier file whole, and a job that shows the same directory
/// or archive does not see it. A pipe or a device is simply written to. The links in its path are
/// followed once, by [`create`](Self::create), so a later export cannot redirect it.
///
/// ```
/// use sandtree::{AtomicFile, Job};
///
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("tree.tar");
/// let mut file = AtomicFile::create(&path)?;
/// Job::builder().build()?.save(&mut file)?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert!(path.exists());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile {
    /// As it was given.
    path: PathBuf,
    state: State,
}

#[derive(Debug)]
enum State {
    Draft {
        file: File,
        directory: Destination,
        name: OsString,
    },
    /// Opening a FIFO waits for its reader, so until the first write only its device and inode are known.
    Unopened((u64, u64)),
    Stream(File),
}

impl AtomicFile {
    /// Fails if `path` could not be written. A symbolic link is followed, and a file keeps its mode.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self { state: State::new(path).map_err(Error::host("write", path))?, path: path.into() })
    }

    /// As [`commit`](Self::commit), but to the file's name with `suffix` added, which it returns. The
    /// earlier file stays. A pipe or a device has had everything already.
    pub fn commit_aside(mut self, suffix: &str) -> Result<PathBuf> {
        if let State::Draft { directory, name, .. } = &mut self.state {
            name.push(suffix);
            self.path = directory.path.join(name);
        }
        let path = self.path.clone();
        self.commit().map(|()| path)
    }

    /// Puts what has been written on the disk, and then in the earlier file's place.
    pub fn commit(self) -> Result<()> {
        match self.state {
            State::Draft { file, directory, name } => {
                let replaced = directory.enter().and_then(|directory| replace(&directory, &name, file));
                replaced.map_err(Error::host("write", self.path))
            }
            State::Unopened(_) | State::Stream(_) => Ok(()),
        }
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.state {
            State::Draft { file, .. } | State::Stream(file) => file.write(bytes),
            State::Unopened(identity) => {
                let file = OpenOptions::new().append(true).open(&self.path)?;
                if file.metadata().map(|opened| (opened.dev(), opened.ino()))? != *identity {
                    return Err(io::Error::other("it was replaced meanwhile"));
                }
                self.state = State::Stream(file);
                self.write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl State {
    fn new(path: &Path) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_dir() => return Err(Errno::ISDIR.into()),
            Ok(metadata) => {
                let writable =
                    if metadata.file_type().is_socket() { Err(Errno::NXIO) } else { access(path, Access::WRITE_OK) };
                if let Err(errno) = writable {
                    return Ok(Self::Stream(standard_streams::output_at(path).ok_or(errno)?));
                }
                let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
                if !metadata.is_file() || descriptors.iter().any(|prefix| path.starts_with(prefix)) {
                    return Ok(Self::Unopened((metadata.dev(), metadata.ino())));
                }
            }
            Err(error)
                if error.kind() == ErrorKind::NotFound && !path.as_os_str().as_encoded_bytes().ends_with(b"/") => {}
            Err(error) => return Err(error),
        }
        let mut target = std::path::absolute(path)?;
        // `metadata` would have failed on a loop.
        for _ in 0..64 {
            let Ok(next) = fs::read_link(&target) else { break };
            target = directory_of(&target).join(next);
        }
        let (file, name) = (unnamed_file(directory_of(&target))?, target.file_name().ok_or(Errno::ISDIR)?.into());
        Ok(Self::Draft { file, directory: Destination::resolve(directory_of(&target))?.0, name })
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn unnamed_file(directory: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::open;
        if let Ok(file) = open(directory, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666)) {
            return Ok(file.into());
        }
    }
    tempfile::tempfile_in(directory)
}

fn replace(directory: &OwnedFd, name: &OsStr, mut draft: File) -> io::Result<()> {
    let earlier = statat(directory, name, AtFlags::SYMLINK_NOFOLLOW).ok();
    let earlier = earlier.filter(|earlier| FileType::from_raw_mode(earlier.st_mode) == FileType::RegularFile);
    let settle = |file: &File| {
        if let Some(earlier) = &earlier {
            // Only root can give a file away, and not every filesystem has modes.
            _ = fchown(file, Some(Uid::from_raw(earlier.st_uid)), Some(Gid::from_raw(earlier.st_gid)));
            _ = fchmod(file, Mode::from_raw_mode(earlier.st_mode & 0o777));
        }
        file.sync_all()
    };
    let temporary = format!(".sandtree-{:016x}", RandomState::new().hash_one(0));
    let mut put_in_place = || {
        settle(&draft)?;
        // Only Linux can name an open file, and not on every filesystem.
        let own = format!("/proc/self/fd/{}", draft.as_raw_fd());
        if linkat(CWD, own, directory, &temporary, AtFlags::SYMLINK_FOLLOW).is_err() {
            let how = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
            let mut copy = File::from(openat(directory, &temporary, how, Mode::from(0o666))?);
            settle(&copy)?;
            draft.rewind()?;
            io::copy(&mut draft, &mut copy)?;
            copy.sync_all()?;
        }
        io::Result::Ok(renameat(directory, &temporary, directory, name)?)
    };
    put_in_place().inspect_err(|_| _ = unlinkat(directory, &temporary, AtFlags::empty()))?;
    // The file is in place, whether or not its directory can be synced.
    _ = openat(directory, ".", OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty()).and_then(fsync);
    Ok(())
}
