//! A directory of the host as an image. Each directory is opened through cap-std from the top one, so
//! nothing outside that is reached, whatever is swapped for a link meanwhile.

mod file;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cap_std::fs::{Dir, FileTypeExt, Metadata, MetadataExt};

use self::file::{OpenFile, Version};
use crate::calls::Timestamp;
use crate::image::{ImageSource, Node, NodeKind};

/// How long an open directory, or what was read ahead, is used without asking the host again. That saves
/// most system calls of a program that is busy reading, and the host's changes still show at once to a person.
const TRUSTED_FOR: Duration = Duration::from_millis(1);

pub struct HostDirectory {
    top: Dir,
    known: Mutex<Known>,
}

/// The files that jobs have seen. A node's `id` is its index in `files`.
#[derive(Default)]
struct Known {
    files: Vec<Seen>,
    ids: HashMap<Version, u64>,
    /// What was used last, as it is likely to be used next.
    directory: Option<Arc<OpenDirectory>>,
    file: Option<(u64, Arc<OpenFile>)>,
}

/// Where a file was last seen.
#[derive(Clone)]
struct Seen {
    directory: u64,
    /// A directory's whole path from the top; any other file's name.
    path: Arc<Path>,
    version: Version,
    /// None for a file with several names, as it moves when any of them does.
    ctime: Option<Timestamp>,
}

/// An entry as jobs were shown it: its directory's device and inode, its name, and its change time.
pub type Shown = ((u64, u64), Vec<u8>, Timestamp);

struct OpenDirectory {
    id: u64,
    path: Arc<Path>,
    handle: Dir,
    since: Instant,
}

impl HostDirectory {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self { top: Dir::open_ambient_dir(path, cap_std::ambient_authority())?, known: Mutex::default() })
    }

    pub fn shown(&self) -> Vec<Shown> {
        let files = &self.known().files;
        let shown = |seen: &Seen| {
            let directory = files.get(seen.directory as usize)?.version.identity();
            Some((directory, seen.path.file_name()?.as_bytes().into(), seen.ctime?))
        };
        files.iter().filter_map(shown).collect()
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn recall(&self, id: u64) -> io::Result<Seen> {
        self.known().files.get(id as usize).cloned().ok_or_else(stale)
    }

    fn remember(&self, seen: Seen) -> u64 {
        let Known { files, ids, .. } = &mut *self.known();
        let id = *ids.entry(seen.version).or_insert(files.len() as u64);
        match files.get_mut(id as usize) {
            Some(file) => *file = seen,
            None => files.push(seen),
        }
        id
    }

    fn directory(&self, id: u64) -> io::Result<Arc<OpenDirectory>> {
        let kept = self.known().directory.clone();
        if let Some(kept) = kept.filter(|kept| kept.id == id && kept.since.elapsed() < TRUSTED_FOR) {
            return Ok(kept);
        }
        let (path, since) = (self.recall(id)?.path, Instant::now());
        let directory = Arc::new(OpenDirectory { id, handle: open_beneath(&self.top, &path)?, path, since });
        self.known().directory = Some(directory.clone());
        Ok(directory)
    }

    /// None for sockets and devices, which are the host's own.
    fn node(&self, parent: &OpenDirectory, name: &Path, metadata: &Metadata) -> io::Result<Option<Node>> {
        let kind = match metadata.file_type() {
            kind if kind.is_file() => NodeKind::File { size: metadata.len() },
            kind if kind.is_dir() => NodeKind::Directory,
            kind if kind.is_symlink() => {
                NodeKind::Symlink { target: parent.handle.read_link_contents(name)?.into_os_string().into_vec() }
            }
            kind if kind.is_fifo() => NodeKind::Fifo,
            _ => return Ok(None),
        };
        let path = if metadata.is_dir() { parent.path.join(name).into() } else { name.into() };
        let ctime = (metadata.is_dir() || metadata.nlink() == 1).then(|| change_time(metadata));
        let id = self.remember(Seen { directory: parent.id, path, version: Version::of(metadata), ctime });
        Ok(Some(describe(Node::new(id, kind), metadata)))
    }

    fn file(&self, id: u64) -> io::Result<Arc<OpenFile>> {
        if let Some((_, kept)) = self.known().file.as_ref().filter(|(open, _)| *open == id) {
            return Ok(kept.clone());
        }
        let Seen { directory, path: name, version, .. } = self.recall(id)?;
        let file = Arc::new(OpenFile::new(&self.directory(directory)?.handle, &name, version)?);
        self.known().file = Some((id, file.clone()));
        Ok(file)
    }
}

impl ImageSource for HostDirectory {
    fn root(&self) -> io::Result<Node> {
        let metadata = self.top.dir_metadata()?;
        let (path, version) = (Path::new(".").into(), Version::of(&metadata));
        let id = self.remember(Seen { directory: 0, path, version, ctime: None });
        Ok(describe(Node::new(id, NodeKind::Directory), &metadata))
    }

    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        let (directory, mut entries) = (self.directory(directory)?, Vec::new());
        for entry in directory.handle.entries()? {
            let entry = entry?;
            let name = entry.file_name();
            let node = entry.metadata().and_then(|metadata| self.node(&directory, name.as_ref(), &metadata));
            entries.extend(unless_missing(node)?.map(|node| (name.into_vec(), node)));
        }
        entries.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        Ok(entries)
    }

    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        let name = Path::new(OsStr::from_bytes(name));
        let find =
            |directory: Arc<OpenDirectory>| self.node(&directory, name, &directory.handle.symlink_metadata(name)?);
        unless_missing(self.directory(directory).and_then(find))
    }

    fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.file(file)?.read_exact_at(offset, buffer)
    }

    fn next_data(&self, file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        self.file(file)?.next_data(offset)
    }
}

/// Opens a directory in pieces, as its path may be longer than the host takes at once.
fn open_beneath(top: &Dir, path: &Path) -> io::Result<Dir> {
    const PIECE_MAX: usize = 1000;
    let (mut rest, mut reached) = (path.as_os_str().as_bytes(), None);
    while let Some(slash) = rest.get(..PIECE_MAX).and_then(|start| start.iter().rposition(|&byte| byte == b'/')) {
        reached = Some(reached.as_ref().unwrap_or(top).open_dir(OsStr::from_bytes(&rest[..slash]))?);
        rest = &rest[slash + 1..];
    }
    reached.as_ref().unwrap_or(top).open_dir(OsStr::from_bytes(rest))
}

fn describe(node: Node, metadata: &Metadata) -> Node {
    let modified = nanoseconds(metadata.mtime(), metadata.mtime_nsec());
    Node {
        mode: (metadata.mode() & 0o7777) as u16,
        uid: metadata.uid(),
        gid: metadata.gid(),
        links: metadata.nlink().try_into().unwrap_or(u32::MAX),
        // Reading a file moves the host's access time, which would make each run differ from the last.
        atime: modified,
        mtime: modified,
        ctime: change_time(metadata),
        ..node
    }
}

/// A name that the host does not have, or could not have, is simply not there.
fn unless_missing(node: io::Result<Option<Node>>) -> io::Result<Option<Node>> {
    match node {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename) => Ok(None),
        node => node,
    }
}

fn change_time(metadata: &Metadata) -> Timestamp {
    nanoseconds(metadata.ctime(), metadata.ctime_nsec())
}

fn stale() -> io::Error {
    ErrorKind::StaleNetworkFileHandle.into()
}

fn nanoseconds(seconds: i64, nanoseconds: i64) -> i64 {
    seconds.saturating_mul(1_000_000_000).saturating_add(nanoseconds)
}
