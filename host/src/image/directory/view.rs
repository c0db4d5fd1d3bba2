//! One job's view of a host's directory: what the job has changed there stays as the job knows it.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sandtree_archive::Storage;

use super::HostDirectory;
use super::file::OpenFile;
use crate::image::storage::Spool;
use crate::image::{ImageSource, Node};
use crate::os::{Identity, Status};

/// Copying a larger file would stall the call that first changes it. It is held open instead, which keeps it from
/// the host's renames and removals, though not from its writes.
const COPY_MAX: u64 = 64 << 20;
const HELD_MAX: usize = 256;
const COPIES_IN_MEMORY: usize = 1 << 20;

pub struct HostView {
    pub directory: Arc<HostDirectory>,
    own: Mutex<Own>,
}

struct Own {
    /// The files that the job has changed, moved or removed, as they were, and their paths.
    claimed: HashMap<Identity, Status>,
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
        Self { directory, own: Mutex::new(own) }
    }

    fn own(&self) -> MutexGuard<'_, Own> {
        self.own.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A version that the host is known to have replaced gives no claim, and so a commit finds the conflict.
    pub fn claim(&self, id: u64) {
        if let Ok(seen) = self.directory.recall(id) {
            let mut own = self.own();
            own.claimed.insert(seen.status.identity, seen.status);
            own.claimed_paths.insert(seen.path);
        }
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
