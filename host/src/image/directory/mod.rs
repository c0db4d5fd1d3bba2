//! A directory of the host as an image. Each directory is opened beneath the top one, so
//! nothing outside that is reached, whatever is swapped for a link meanwhile.

mod file;

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use self::file::{OpenFile, Version};
use crate::image::{ImageSource, Node, NodeKind};
use crate::os::{Directory, Identity, Kind, Open, Status};
use crate::wit::Timestamp;

/// How long an open directory, or what was read ahead, is used without asking the host again. That saves
/// most system calls of a program that is busy reading, and the host's changes still show at once to a person.
const TRUSTED_FOR: Duration = Duration::from_millis(1);

pub struct HostDirectory {
    top: Directory,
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
    path: Arc<[u8]>,
    version: Version,
    /// None for a file with several names, as it moves when any of them does.
    ctime: Option<Timestamp>,
}

/// An entry as jobs were shown it: its directory's device and inode, its name, and its change time.
pub type Shown = (Identity, Vec<u8>, Timestamp);

struct OpenDirectory {
    id: u64,
    path: Arc<[u8]>,
    handle: Directory,
    since: Instant,
}

impl HostDirectory {
    pub fn open(path: &Path) -> io::Result<Self> {
        Ok(Self { top: Directory::open(path)?, known: Mutex::default() })
    }

    pub fn shown(&self) -> Vec<Shown> {
        let files = &self.known().files;
        let shown = |seen: &Seen| {
            let directory = files.get(seen.directory as usize)?.version.identity;
            Some((directory, seen.path.rsplit(|&byte| byte == b'/').next()?.into(), seen.ctime?))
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
        let directory = Arc::new(OpenDirectory { id, handle: self.top.open_beneath(&path)?, path, since });
        self.known().directory = Some(directory.clone());
        Ok(directory)
    }

    /// None for sockets and devices, which are the host's own.
    fn node(&self, parent: &OpenDirectory, name: &[u8]) -> io::Result<Option<Node>> {
        let status = parent.handle.status_of(name)?;
        let kind = match status.kind {
            Kind::File => NodeKind::File { size: status.size },
            Kind::Directory => NodeKind::Directory,
            Kind::Symlink => NodeKind::Symlink { target: parent.handle.link_target(name)? },
            Kind::Fifo => NodeKind::Fifo,
            Kind::Socket | Kind::Device => return Ok(None),
        };
        let is_directory = status.kind == Kind::Directory;
        let path = if is_directory { [&parent.path[..], b"/", name].concat().into() } else { name.into() };
        let ctime = (is_directory || status.links == 1).then_some(status.ctime);
        let id = self.remember(Seen { directory: parent.id, path, version: Version::of(&status), ctime });
        Ok(Some(describe(Node::new(id, kind), &status)))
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
        let status = self.top.status()?;
        let id =
            self.remember(Seen { directory: 0, path: Arc::new(*b"."), version: Version::of(&status), ctime: None });
        Ok(describe(Node::new(id, NodeKind::Directory), &status))
    }

    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        let (directory, mut entries) = (self.directory(directory)?, Vec::new());
        for name in directory.handle.names()? {
            entries.extend(unless_missing(self.node(&directory, &name))?.map(|node| (name, node)));
        }
        entries.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        Ok(entries)
    }

    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        unless_missing(self.directory(directory).and_then(|directory| self.node(&directory, name)))
    }

    fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.file(file)?.read_exact_at(offset, buffer)
    }

    fn next_data(&self, file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        self.file(file)?.next_data(offset)
    }
}

fn describe(node: Node, &Status { mode, uid, gid, links, mtime, ctime, .. }: &Status) -> Node {
    // Reading a file moves the host's access time, which would make each run differ from the last.
    Node { mode, uid, gid, links: links.try_into().unwrap_or(u32::MAX), atime: mtime, mtime, ctime, ..node }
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
