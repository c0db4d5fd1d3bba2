//! A directory of the host as an image. Each directory is opened beneath the top one, so
//! nothing outside that is reached, whatever is swapped for a link meanwhile.

mod file;
mod known;
mod view;

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use self::file::{OpenFile, Version};
use self::known::{Known, Seen, TOP};
pub use self::view::HostView;
use crate::Error;
use crate::image::{Node, NodeKind};
use crate::os::{Directory, Identity, Kind, Open, Status};
use crate::transaction::{self, Lock, is_reserved};
use crate::wit::Timestamp;

/// How long an open directory, or a file that has been checked, is used without asking the host again. That saves
/// most system calls of a program that is busy reading, and the host's changes still show at once to a person.
const TRUSTED_FOR: Duration = Duration::from_millis(1);

/// How many of the files and of the directories that were used last stay open.
const OPEN_MAX: usize = 8;

/// The `id` of whatever is in a directory that can be read but not searched.
const UNREACHABLE: u64 = u64::MAX;

pub struct HostDirectory {
    /// As it was given.
    pub path: PathBuf,
    pub top: Directory,
    /// If only one file shows: its name in the job, and on the host.
    pub only: Option<(Vec<u8>, Vec<u8>)>,
    pub live: bool,
    state: Mutex<State>,
}

struct State {
    known: Known,
    /// By `id`; the latest is first.
    directories: VecDeque<(u64, Arc<OpenDirectory>)>,
    files: VecDeque<(u64, Arc<OpenFile>)>,
}

/// An entry as jobs were shown it: its directory's device and inode, its name, and its change time.
pub type Shown = (Identity, Vec<u8>, Timestamp);

struct OpenDirectory {
    id: u64,
    path: Arc<[u8]>,
    handle: Directory,
    since: Instant,
}

fn find<T>(open: &VecDeque<(u64, Arc<T>)>, id: u64) -> Option<Arc<T>> {
    open.iter().find(|(own, _)| *own == id).map(|(_, found)| found.clone())
}

fn hold<T>(open: &mut VecDeque<(u64, Arc<T>)>, id: u64, new: T) -> Arc<T> {
    open.retain(|(own, _)| *own != id);
    open.truncate(OPEN_MAX - 1);
    open.push_front((id, Arc::new(new)));
    open[0].1.clone()
}

impl HostDirectory {
    pub fn open(path: &Path, live: bool) -> io::Result<Self> {
        let top = Directory::open(path)?;
        let state = State { known: Known::new(top.status()?), directories: VecDeque::new(), files: VecDeque::new() };
        Ok(Self { path: path.into(), top, only: None, live, state: Mutex::new(state) })
    }

    /// The directory of a file, in which only that file shows, as `name`.
    pub fn around(file: &Path, name: &[u8]) -> io::Result<Self> {
        let file = file.canonicalize()?;
        let (directory, own) = file
            .parent()
            .zip(file.file_name())
            .filter(|_| file.is_file())
            .ok_or_else(|| io::Error::new(ErrorKind::InvalidInput, "it is not a regular file"))?;
        Ok(Self { only: Some((name.into(), own.as_encoded_bytes().into())), ..Self::open(directory, true)? })
    }

    pub fn shown(&self) -> Vec<Shown> {
        let known = &self.state().known;
        // The change time of a file with several names moves when any of them does.
        let has_one_name = |seen: &&Seen| seen.status.kind == Kind::Directory || seen.status.links == 1;
        let shown = |seen: &Seen| Some((known.identity(seen.directory)?, seen.name().into(), seen.status.ctime));
        known.iter().filter(has_one_name).filter_map(shown).collect()
    }

    /// Finishes or undoes a commit that was cut off here, and gives a sentence about it.
    pub fn recover(&self) -> Option<String> {
        let recover = || Lock::take([&self.top]).and_then(|_lock| transaction::recover(&self.top, &self.path));
        transaction::is_pending(&self.top)
            .then(recover)?
            .unwrap_or_else(|error| Some(Error::host("finish or undo a commit in", &self.path)(error).to_string()))
    }

    /// How a file was when it was last seen.
    pub fn status(&self, id: u64) -> Option<Status> {
        Some(self.recall(id).ok()?.status)
    }

    /// Gives what now has a file's name another one, and tells how that file was.
    pub fn link(&self, id: u64, to: &Directory, name: &[u8]) -> io::Result<Status> {
        let seen = self.recall(id)?;
        self.directory(seen.directory)?.handle.link(seen.name(), to, name).map(|()| seen.status)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn recall(&self, id: u64) -> io::Result<Seen> {
        let missing = if id == UNREACHABLE { ErrorKind::PermissionDenied } else { ErrorKind::StaleNetworkFileHandle };
        Ok(self.state().known.get(id).ok_or(missing)?.clone())
    }

    fn directory(&self, id: u64) -> io::Result<Arc<OpenDirectory>> {
        if let Some(kept) = find(&self.state().directories, id).filter(|kept| kept.since.elapsed() < TRUSTED_FOR) {
            return Ok(kept);
        }
        let (path, since) = (self.recall(id)?.path, Instant::now());
        let opened = OpenDirectory { id, handle: self.top.open_beneath(&path)?, path, since };
        Ok(hold(&mut self.state().directories, id, opened))
    }

    /// None for sockets and devices, which are the host's own, and for a name that it does not or could not have.
    fn node(&self, parent: &OpenDirectory, name: &[u8]) -> io::Result<Option<Node>> {
        let describe = || {
            let status = parent.handle.status_of(name)?;
            let target = if status.kind == Kind::Symlink { parent.handle.link_target(name)? } else { Vec::new() };
            io::Result::Ok(node_kind(status.kind, status.size, target).map(|kind| (kind, status)))
        };
        let found = match describe() {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename) => None,
            found => found?.filter(|_| !is_reserved(name)),
        };
        let known = &mut self.state().known;
        let Some((kind, status)) = found else {
            known.forget(parent.id, name);
            return Ok(None);
        };
        let id =
            known.remember(Seen { directory: parent.id, path: [&parent.path[..], name].join(&b'/').into(), status });
        Ok(Some(describe_as(Node::new(id, kind), &status)))
    }

    fn root(&self) -> io::Result<Node> {
        let root = Node::new(TOP, NodeKind::Directory);
        Ok(if self.only.is_some() { Node { implied: true, ..root } } else { describe_as(root, &self.top.status()?) })
    }

    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        let find = |name| self.node(&*self.directory(directory)?, name);
        match &self.only {
            _ if name == b"." && directory == TOP => self.root().map(Some),
            _ if name == b"." => {
                let status = self.top.open_beneath(&self.recall(directory)?.path)?.status()?;
                Ok(Some(describe_as(Node::new(directory, NodeKind::Directory), &status)))
            }
            Some((shown, own)) if shown == name => Ok(find(own)?.filter(|node| node.kind != NodeKind::Directory)),
            Some(_) => Ok(None),
            None => match find(name) {
                Err(error) if error.kind() == ErrorKind::NotFound || self.has_lost(&error) => Ok(None),
                found => found,
            },
        }
    }

    fn entries(&self, id: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        if let Some((name, _)) = &self.only {
            return Ok(Vec::from_iter(self.lookup(id, name)?.map(|node| (name.clone(), node))));
        }
        match self.list(id) {
            Err(error) if self.has_lost(&error) => Ok(Vec::new()),
            entries => entries,
        }
    }

    /// Whether an error only means that the host has removed a directory, which then holds nothing.
    fn has_lost(&self, error: &io::Error) -> bool {
        self.live
            && matches!(
                error.kind(),
                ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::StaleNetworkFileHandle
            )
    }

    fn list(&self, id: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        let (directory, mut entries) = (self.directory(id)?, Vec::new());
        let mut listing = directory.handle.listing(b".").or_else(|error| match self.recall(id)? {
            // Even `.` cannot be reached from a directory that cannot be searched.
            seen if id != TOP => self.directory(seen.directory)?.handle.listing(seen.name()),
            _ => Err(error),
        })?;
        listing.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        self.state().known.retain(id, |name| listing.binary_search_by(|(own, _)| own[..].cmp(name)).is_ok());
        for (name, kind) in listing {
            let node = match self.node(&directory, &name) {
                Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                    node_kind(kind, 0, Vec::new()).map(|kind| Node { mode: 0, ..Node::new(UNREACHABLE, kind) })
                }
                node => node?,
            };
            entries.extend(node.map(|node| (name, node)));
        }
        Ok(entries)
    }

    /// Opens the file by its name. ESTALE if that no longer leads to this version.
    fn reopen(&self, id: u64) -> io::Result<Arc<OpenFile>> {
        let seen = self.recall(id)?;
        let file =
            OpenFile::new(&self.directory(seen.directory)?.handle, seen.name(), Version::of(&seen.status), self.live)?;
        Ok(hold(&mut self.state().files, id, file))
    }

    fn file(&self, id: u64) -> io::Result<Arc<OpenFile>> {
        let kept = find(&self.state().files, id);
        kept.map_or_else(|| self.reopen(id), Ok)
    }
}

fn node_kind(kind: Kind, size: u64, target: Vec<u8>) -> Option<NodeKind> {
    match kind {
        Kind::File => Some(NodeKind::File { size }),
        Kind::Directory => Some(NodeKind::Directory),
        Kind::Symlink => Some(NodeKind::Symlink { target }),
        Kind::Fifo => Some(NodeKind::Fifo),
        Kind::Socket | Kind::Device => None,
    }
}

fn describe_as(node: Node, &Status { mode, uid, gid, links, mtime, ctime, .. }: &Status) -> Node {
    // Reading a file moves the host's access time, which would make each run differ from the last.
    Node { mode, uid, gid, links: links.try_into().unwrap_or(u32::MAX), atime: mtime, mtime, ctime, ..node }
}
