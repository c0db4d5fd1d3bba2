//! One job's view of a host's directory: what the job has changed there stays as the job knows it.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use sandtree_archive::Storage;

use super::HostDirectory;
use super::file::{OpenFile, Version};
use crate::image::storage::Spool;
use crate::image::{ImageSource, Node};
use crate::os::{Identity, Kind, Status};

/// Copying a larger file would stall the call that first changes it. It is held open instead, which keeps it from
/// the host's renames and removals, though not from its writes.
const COPY_MAX: u64 = 64 << 20;
const HELD_MAX: usize = 256;
const COPIES_IN_MEMORY: usize = 1 << 20;

pub struct HostView {
    pub directory: Arc<HostDirectory>,
    /// The real path of the job's directory that it lies over.
    pub top: OnceLock<Vec<u8>>,
    own: Mutex<Own>,
}

struct Own {
    /// The files that the job has changed, moved or removed: how they were, and whether their change times still count.
    claimed: HashMap<Identity, (Status, bool)>,
    claimed_paths: HashSet<Arc<[u8]>>,
    /// By `id`: where each copy starts.
    copied: HashMap<u64, u64>,
    copies: Spool,
    /// The most that the copies may come to.
    room: u64,
    held: HashMap<u64, Arc<OpenFile>>,
}

impl HostView {
    pub fn new(directory: Arc<HostDirectory>, room: u64) -> Self {
        let (claimed, claimed_paths, copied, held) = Default::default();
        let own = Own { claimed, claimed_paths, copied, copies: Spool::new(COPIES_IN_MEMORY), room, held };
        Self { directory, top: OnceLock::new(), own: Mutex::new(own) }
    }

    fn own(&self) -> MutexGuard<'_, Own> {
        self.own.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A version that the host is known to have replaced gives no claim, and so a commit finds the conflict.
    pub fn claim(&self, id: u64) {
        if let Ok(seen) = self.directory.recall(id) {
            let mut own = self.own();
            own.claimed.insert(seen.status.identity, (seen.status, true));
            own.claimed_paths.insert(seen.path);
        }
    }

    pub fn claim_if_new(&self, id: u64) {
        if self.directory.status(id).is_some_and(|status| !self.own().claimed.contains_key(&status.identity)) {
            self.claim(id);
        }
    }

    pub fn has_claimed(&self, there: &Status) -> bool {
        self.own().claimed.get(&there.identity).is_some_and(|(was, has_ctime)| {
            // It moves with a directory's entries, and with any of a file's names.
            let counts_ctime = *has_ctime && there.kind != Kind::Directory && was.links == 1 && there.links == 1;
            Version::of(was) == Version::of(there)
                && was.mode == there.mode
                && (was.ctime == there.ctime || !counts_ctime)
        })
    }

    pub fn has_claimed_at(&self, path: &[u8]) -> bool {
        self.own().claimed_paths.contains(&[b"./", path].concat()[..])
    }

    /// Follows a commit that was undone, whose renames have moved them.
    pub fn forget_change_times(&self) {
        self.own().claimed.values_mut().for_each(|(_, has_ctime)| *has_ctime = false);
    }

    pub fn forget_claims(&self) {
        let own = &mut *self.own();
        (own.claimed, own.claimed_paths) = Default::default();
    }

    /// Where the directory, or its only file, shows in the job. The root's path is empty.
    pub fn place(&self) -> Vec<u8> {
        let top = self.top.get().map_or(&[][..], |top| top.strip_suffix(b"/").unwrap_or(top));
        self.directory.only.as_ref().map_or(top.into(), |(name, _)| [top, name].join(&b'/'))
    }

    pub fn keep(&self, id: u64) {
        let (Ok(file), own) = (self.directory.file(id), &mut *self.own()) else { return };
        let (start, size) = (own.copies.size(), file.size());
        let mut copy = || {
            let mut piece = vec![0; size.min(1 << 20) as usize];
            (0..size).step_by(1 << 20).try_for_each(|offset| {
                piece.truncate((size - offset).min(1 << 20) as usize);
                file.read_checked(offset, &mut piece).and_then(|()| own.copies.write_all(&piece))
            })
        };
        if size <= COPY_MAX && start + size <= own.room && copy().is_ok() {
            own.copied.insert(id, start);
        } else if own.held.len() < HELD_MAX {
            own.held.insert(id, file);
        }
    }

    fn file(&self, id: u64) -> io::Result<Arc<OpenFile>> {
        let held = self.own().held.get(&id).cloned();
        held.map_or_else(|| self.directory.file(id), Ok)
    }
}

impl ImageSource for HostView {
    fn root(&self) -> io::Result<Node> {
        self.directory.root()
    }

    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        self.directory.entries(directory)
    }

    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        self.directory.lookup(directory, name)
    }

    fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        // That is how a job asks, as it opens a file, whether it has changed.
        if buffer.is_empty() {
            return self.directory.reopen(file).map(drop);
        }
        let own = self.own();
        if let Some(start) = own.copied.get(&file) {
            return own.copies.read_exact_at(start + offset, buffer);
        }
        drop(own);
        self.file(file)?.read_exact_at(offset, buffer)
    }

    fn next_data(&self, file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        // A copy does not tell of its holes.
        let found = self.file(file).and_then(|open| open.next_data(offset));
        found.or_else(
            |error| if self.own().copied.contains_key(&file) { Ok(Some(offset..u64::MAX)) } else { Err(error) },
        )
    }
}
