//! Replacing a host's file all at once.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Seek, Write};
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};
use rustix::io::Errno;

use crate::{Error, Result, standard_streams};

const TEMPORARY_PREFIX: &str = ".sandtree-";

/// A host's file to [`save`](crate::Job::save) to. Until [`commit`](Self::commit) it has no name,
/// so a kill or a full disk leaves the earlier file whole, and a job that shows the same directory
/// or archive does not see it. A pipe or a device is simply written to.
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
        target: PathBuf,
    },
    /// Opened by the first write, since opening a FIFO waits for its reader.
    Stream(Option<File>),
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
        if let State::Draft { target, .. } = &mut self.state {
            target.as_mut_os_string().push(suffix);
            self.path.clone_from(target);
        }
        let path = self.path.clone();
        self.commit().map(|()| path)
    }

    /// Puts what has been written on the disk, and then in the earlier file's place.
    pub fn commit(self) -> Result<()> {
        match self.state {
            State::Draft { file, target } => replace(&target, file).map_err(Error::host("write", self.path)),
            State::Stream(_) => Ok(()),
        }
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.state {
            State::Draft { file, .. } | State::Stream(Some(file)) => file.write(bytes),
            State::Stream(none) => none.insert(OpenOptions::new().append(true).open(&self.path)?).write(bytes),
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
                    return Ok(Self::Stream(Some(standard_streams::output_at(path).ok_or(errno)?)));
                }
                let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
                if !metadata.is_file() || descriptors.iter().any(|prefix| path.starts_with(prefix)) {
                    return Ok(Self::Stream(None));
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
        Ok(Self::Draft { file: unnamed_file(directory_of(&target))?, target })
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn unnamed_file(directory: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, open};
        if let Ok(file) = open(directory, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666)) {
            return Ok(file.into());
        }
    }
    tempfile::tempfile_in(directory)
}

fn replace(target: &Path, mut draft: File) -> io::Result<()> {
    let (directory, earlier) = (directory_of(target), fs::metadata(target).ok());
    let settle = |file: &File| {
        if let Some(earlier) = &earlier {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root can give a file away, and not every filesystem has modes.
            _ = fchown(file, Some(earlier.uid()), Some(earlier.gid()));
            _ = file.set_permissions(Permissions::from_mode(earlier.mode() & 0o777));
        }
        file.sync_all()
    };
    let mut builder = tempfile::Builder::new();
    builder.prefix(TEMPORARY_PREFIX).permissions(Permissions::from_mode(0o666));

    settle(&draft)?;
    let named = match builder.make_in(directory, |name| give_name(&draft, name)) {
        Ok(named) => named.into_temp_path(),
        Err(_) => {
            let mut copy = builder.tempfile_in(directory)?;
            settle(copy.as_file())?;
            draft.rewind()?;
            io::copy(&mut draft, copy.as_file_mut())?;
            copy.as_file().sync_all()?;
            copy.into_temp_path()
        }
    };
    named.persist(target)?;
    // The file is in place, whether or not its directory can be synced.
    _ = File::open(directory).and_then(|directory| directory.sync_all());
    Ok(())
}

/// Only Linux can do this, and not on every filesystem.
fn give_name(file: &File, name: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, linkat};
    Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}
