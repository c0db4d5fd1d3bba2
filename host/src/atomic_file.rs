//! Replacing a host's file all at once.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use crate::os::{self, Directory, Identity, Kind, Open, Status};
use crate::{Destination, Error, Result};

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
    Unopened(Identity),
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
                let replaced =
                    directory.enter().and_then(|directory| replace(&directory, name.as_encoded_bytes(), file));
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
                if file.status()?.identity != *identity {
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
        match Status::of(path) {
            Ok(status) => {
                if let Err(error) = os::require_writable(path, status.kind) {
                    return os::output_at(path).map(Self::Stream).ok_or(error);
                }
                let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
                if status.kind != Kind::File || descriptors.iter().any(|prefix| path.starts_with(prefix)) {
                    return Ok(Self::Unopened(status.identity));
                }
            }
            Err(error)
                if error.kind() == ErrorKind::NotFound && !path.as_os_str().as_encoded_bytes().ends_with(b"/") => {}
            Err(error) => return Err(error),
        }
        let mut target = std::path::absolute(path)?;
        // `Status::of` would have failed on a loop.
        for _ in 0..64 {
            let Ok(next) = fs::read_link(&target) else { break };
            target = directory_of(&target).join(next);
        }
        let (file, name) =
            (os::unnamed_file(directory_of(&target))?, target.file_name().ok_or(ErrorKind::IsADirectory)?.into());
        Ok(Self::Draft { file, directory: Destination::resolve(directory_of(&target))?.0, name })
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn replace(directory: &Directory, name: &[u8], mut draft: File) -> io::Result<()> {
    let earlier = directory.status_of(name).ok().filter(|earlier| earlier.kind == Kind::File);
    let settle = |file: &File| {
        if let Some(earlier) = &earlier {
            // Only root can give a file away, and not every filesystem has modes.
            _ = file.set_owner(earlier.uid, earlier.gid);
            _ = file.set_mode(earlier.mode & 0o777);
        }
        file.sync_all()
    };
    let temporary = os::temporary_name();
    let mut put_in_place = || {
        settle(&draft)?;
        if directory.give_name(&draft, &temporary).is_err() {
            let mut copy = directory.create_file(&temporary, 0o666)?;
            settle(&copy)?;
            draft.rewind()?;
            io::copy(&mut draft, &mut copy)?;
            copy.sync_all()?;
        }
        directory.rename(&temporary, directory, name)
    };
    put_in_place().inspect_err(|_| _ = directory.remove_file(&temporary))?;
    // The file is in place, whether or not its directory can be synced.
    _ = directory.sync();
    Ok(())
}
