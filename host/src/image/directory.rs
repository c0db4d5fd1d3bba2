//! A directory of the host as an image. Every access goes through cap-std from the top directory, so
//! nothing outside it is reached, whatever is swapped for a link meanwhile.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cap_fs_ext::{FollowSymlinks, OpenOptionsFollowExt, OpenOptionsSyncExt};
use cap_std::fs::{Dir, File, FileExt, FileTypeExt, Metadata, MetadataExt, OpenOptions};
use rustix::fs::{SeekFrom, seek};

use crate::image::{ImageSource, Node, NodeKind};

pub struct HostDirectory {
    top: Dir,
    known: Mutex<Known>,
}

/// The files that jobs have seen. A node's `id` is its index in `files`.
#[derive(Default)]
struct Known {
    files: Vec<(Arc<Path>, Version)>,
    ids: HashMap<Version, u64>,
    /// The file that was read last, as it is likely to be read next.
    open: Option<(u64, Arc<File>)>,
}

/// One state of one file. A job that saw it must not be given the bytes of another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Version {
    device: u64,
    inode: u64,
    size: u64,
    modified: i64,
}

impl Version {
    fn of(metadata: &Metadata) -> Self {
        let (size, modified) = if metadata.is_dir() {
            (0, 0)
        } else {
            (metadata.len(), nanoseconds(metadata.mtime(), metadata.mtime_nsec()))
        };
        Self { device: metadata.dev(), inode: metadata.ino(), size, modified }
    }
}

impl HostDirectory {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self { top: Dir::open_ambient_dir(path, cap_std::ambient_authority())?, known: Mutex::default() })
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn recall(&self, id: u64) -> io::Result<(Arc<Path>, Version)> {
        self.known().files.get(id as usize).cloned().ok_or_else(stale)
    }

    /// None for sockets and devices, which are the host's own.
    fn node(&self, path: PathBuf, metadata: &Metadata) -> io::Result<Option<Node>> {
        let kind = match metadata.file_type() {
            kind if kind.is_file() => NodeKind::File { size: metadata.len() },
            kind if kind.is_dir() => NodeKind::Directory,
            kind if kind.is_symlink() => {
                NodeKind::Symlink { target: self.top.read_link_contents(&path)?.into_os_string().into_vec() }
            }
            kind if kind.is_fifo() => NodeKind::Fifo,
            _ => return Ok(None),
        };
        let (version, path) = (Version::of(metadata), Arc::from(path));
        let Known { files, ids, .. } = &mut *self.known();
        let id = *ids.entry(version).or_insert(files.len() as u64);
        match files.get_mut(id as usize) {
            Some(file) => file.0 = path,
            None => files.push((path, version)),
        }
        Ok(Some(Node {
            mode: (metadata.mode() & 0o7777) as u16,
            uid: metadata.uid(),
            gid: metadata.gid(),
            links: metadata.nlink().try_into().unwrap_or(u32::MAX),
            // Reading a file moves the host's access time, which would make each run differ from the last.
            atime: nanoseconds(metadata.mtime(), metadata.mtime_nsec()),
            mtime: nanoseconds(metadata.mtime(), metadata.mtime_nsec()),
            ctime: nanoseconds(metadata.ctime(), metadata.ctime_nsec()),
            ..Node::new(id, kind)
        }))
    }

    /// Uses a file, and then checks that it was the version which the job had seen.
    fn with_file<T>(&self, id: u64, action: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
        let (path, version) = self.recall(id)?;
        let kept = self.known().open.clone().filter(|(open, _)| *open == id);
        let file = match kept {
            Some((_, file)) => file,
            None => {
                // Opening would wait, if the file has become a FIFO.
                let file = Arc::new(
                    self.top
                        .open_with(path, OpenOptions::new().read(true).nonblock(true).follow(FollowSymlinks::No))?,
                );
                self.known().open = Some((id, file.clone()));
                file
            }
        };
        let result = action(&file);
        let metadata = file.metadata()?;
        if Version::of(&metadata) == version && metadata.nlink() > 0 { result } else { Err(stale()) }
    }
}

impl ImageSource for HostDirectory {
    fn root(&self) -> io::Result<Node> {
        self.node(".".into(), &self.top.dir_metadata()?)?.ok_or_else(stale)
    }

    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        let (path, _) = self.recall(directory)?;
        let mut entries = Vec::new();
        for entry in self.top.read_dir(&path)? {
            let entry = entry?;
            let node = entry.metadata().and_then(|metadata| self.node(path.join(entry.file_name()), &metadata));
            entries.extend(unless_missing(node)?.map(|node| (entry.file_name().into_vec(), node)));
        }
        entries.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        Ok(entries)
    }

    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        let path = self.recall(directory)?.0.join(OsStr::from_bytes(name));
        unless_missing(self.top.symlink_metadata(&path).and_then(|metadata| self.node(path, &metadata)))
    }

    fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.with_file(file, |file| file.read_exact_at(buffer, offset))
    }

    fn next_data(&self, file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        self.with_file(file, |file| match seek(file, SeekFrom::Data(offset)) {
            Ok(start) => Ok(Some(start..seek(file, SeekFrom::Hole(start))?)),
            Err(rustix::io::Errno::NXIO) => Ok(None),
            // The host's filesystem does not tell where holes are.
            Err(_) => Ok(Some(offset..u64::MAX)),
        })
    }
}

/// A name that the host does not have, or could not have, is simply not there.
fn unless_missing(node: io::Result<Option<Node>>) -> io::Result<Option<Node>> {
    match node {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename) => Ok(None),
        node => node,
    }
}

fn stale() -> io::Error {
    ErrorKind::StaleNetworkFileHandle.into()
}

fn nanoseconds(seconds: i64, nanoseconds: i64) -> i64 {
    seconds.saturating_mul(1_000_000_000).saturating_add(nanoseconds)
}
