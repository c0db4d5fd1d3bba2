//! The model: which effects a change has, which must reach the disk before which, and what makes each last.

use std::collections::BTreeMap;

use super::encoding::{DIRECTORY, Entry, FIFO, SYMLINK, Tag};
use crate::embedder_types::{Durability, Effect};
use crate::tree::{Body, InodeId, Tree};

const SECTOR: u64 = 512;

/// ext4 extends a file by whole blocks.
const BLOCK: u64 = 4096;

const RECORDING_MAX: usize = 256 << 20;

/// A directory, and a name in it.
type Name<'e> = (InodeId, &'e [u8]);

/// A change. `Move` is told before it is made, and the others after.
pub enum Event<'e> {
    /// A file has been made in this directory, and is about to get its name.
    Made(InodeId, InodeId),
    /// It gains a name, loses one, or both at once. That may replace another file.
    Move {
        file: InodeId,
        from: Option<Name<'e>>,
        to: Option<Name<'e>>,
        replaces: Option<InodeId>,
    },
    Write {
        file: InodeId,
        offset: u64,
        bytes: &'e [u8],
        old_size: u64,
        /// It lasts once it returns, though earlier ones need not.
        syncs: bool,
    },
    Resize(InodeId, u64),
    Attributes(InodeId),
    Times(InodeId),
    Sync(InodeId),
}

/// Something whose changes reach the disk in order. It is a kind, a file's number, and a sector or a name.
type Thread = (u8, u64, u64, Vec<u8>);

/// One name in a directory.
const NAME_IN: u8 = 1;
const SECTOR_OF: u8 = 2;
/// A file's size, mode, owner and times.
const STATUS_OF: u8 = 3;
/// The moves of directories, which could otherwise make a loop. Under ext4, all that goes through its journal.
const JOURNAL: Thread = (4, 0, 0, Vec::new());
/// This is no order: it gives a file's number, by its inode and generation.
const NUMBER: u8 = 5;

pub struct Recorder {
    is_ext4: bool,
    /// How many calls the trace has reported.
    pub calls: u32,
    /// What was found and made.
    files: Vec<u8>,
    effects: Vec<Effect>,
    latest: BTreeMap<Thread, u32>,
    /// By a file's number: the effects that syncing it would make last.
    unsynced: Vec<Vec<u32>>,
    size: usize,
}

impl Recorder {
    pub fn new(durability: Durability) -> Self {
        let (files, effects, latest) = Default::default();
        Self {
            is_ext4: durability == Durability::Ext4,
            calls: 0,
            files,
            effects,
            latest,
            unsynced: vec![Vec::new()],
            size: 0,
        }
    }

    /// None if there was too much.
    pub fn finish(self) -> Option<(Vec<u8>, Vec<Effect>)> {
        (self.size <= RECORDING_MAX).then_some((self.files, self.effects))
    }

    /// Gives none for a file without a name, which no disk has.
    pub fn record(&mut self, tree: &Tree, event: Event) -> Option<()> {
        match event {
            _ if self.size > RECORDING_MAX => {}
            Event::Made(parent, id) => {
                let (parent, inode) = (self.number(tree, parent)?, &tree[id]);
                let (kind, target) = match &inode.body {
                    Body::Directory(_) => (DIRECTORY, &[][..]),
                    Body::Symlink(target) => (SYMLINK, &target[..]),
                    Body::Fifo(_) => (FIFO, &[][..]),
                    _ => (0, &[][..]),
                };
                let numbers = [parent, kind | u64::from(inode.mode), owners(tree, id)];
                self.introduce(tree, id, Entry(Tag::Made, numbers, [target, &inode.times.birth.to_le_bytes()]));
            }
            Event::Move { file, from, to, replaces } => self.add_move(tree, file, [from, to], replaces)?,
            Event::Write { file, offset, bytes, old_size, syncs } => {
                let (file, first) = (self.number(tree, file)?, self.effects.len() as u32);
                self.add_write(file, offset, bytes, old_size);
                syncs.then(|| self.sync((first..self.effects.len() as u32).collect()));
            }
            Event::Resize(id, size) => self.add_status(tree, id, Tag::Resize, [size, 0])?,
            Event::Attributes(id) => {
                self.add_status(tree, id, Tag::Attributes, [tree[id].mode.into(), owners(tree, id)])?
            }
            Event::Times(id) => {
                let times = [tree[id].times.access, tree[id].times.modification];
                self.add_status(tree, id, Tag::Times, times.map(i64::cast_unsigned))?;
            }
            Event::Sync(id) => {
                let own = self
                    .latest
                    .get(&key_of(tree, id))
                    .map(|&number| number as usize)
                    .or((id == InodeId::ROOT).then_some(0));
                let pending = own.map(|number| std::mem::take(&mut self.unsynced[number])).unwrap_or_default();
                self.sync(pending);
            }
        }
        Some(())
    }

    /// Makes these effects last, with all that they need.
    fn sync(&mut self, mut pending: Vec<u32>) {
        // Any sync commits ext4's journal.
        pending.extend(self.latest.get(&JOURNAL).filter(|_| self.is_ext4));
        while let Some(effect) = pending.pop().map(|index| &mut self.effects[index as usize]) {
            if effect.synced_by.is_none() {
                effect.synced_by = Some(self.calls);
                pending.extend_from_slice(&effect.needs);
            }
        }
    }

    fn add_move(
        &mut self,
        tree: &Tree,
        id: InodeId,
        names: [Option<Name>; 2],
        replaces: Option<InodeId>,
    ) -> Option<()> {
        let (file, mut places) = (self.number(tree, id)?, [(0, &[][..]); 2]);
        let (mut threads, mut directories, mut needs) = (Vec::new(), Vec::new(), Vec::new());
        for (place, (directory, name)) in places.iter_mut().zip(names).filter_map(|(place, name)| Some((place, name?)))
        {
            *place = (self.number(tree, directory)?, name);
            threads.push((
                NAME_IN,
                place.0,
                0,
                if tree.kind(directory).ignores_case { Vec::new() } else { name.into() },
            ));
            directories.push(place.0);
        }
        let is_rename = directories.len() == 2;
        // A directory goes only once it is empty.
        if let Some(removed) = if names[1].is_none() { Some(id) } else { replaces } {
            let number = self.number(tree, removed)?;
            needs.extend(self.unsynced[number as usize].iter().filter(|_| tree[removed].is_directory()));
        }
        // ext4 writes a file's data before it lets that file replace another.
        if self.is_ext4 && replaces.is_some() {
            needs.extend_from_slice(&self.unsynced[file as usize]);
        }
        threads.extend((self.is_ext4 || is_rename && tree[id].is_directory()).then_some(JOURNAL));
        let [(from, old_name), (to, new_name)] = places;
        self.add(Entry(Tag::Move, [file, from, to], [old_name, new_name]), threads, needs, &directories);
        Some(())
    }

    fn add_write(&mut self, file: u64, mut offset: u64, mut bytes: &[u8], old_size: u64) {
        let (status, end) = ((STATUS_OF, file, 0, Vec::new()), offset + bytes.len() as u64);
        // The size may reach the disk without the data.
        if end > old_size && !self.is_ext4 {
            self.add(Entry(Tag::Grow, [file, end, 0], [&[], &[]]), Vec::new(), Vec::new(), &[file]);
        }
        while !bytes.is_empty() {
            // ext4 extends a file only over data that it has written, and so in order.
            let extends = self.is_ext4 && offset >= old_size;
            let unit = if extends { BLOCK } else { SECTOR };
            let piece = bytes.split_off(..bytes.len().min((unit - offset % unit) as usize)).unwrap_or_default();
            let next = offset + piece.len() as u64;
            let sectors = (offset / SECTOR..next.div_ceil(SECTOR)).map(|sector| (SECTOR_OF, file, sector, Vec::new()));
            let threads = sectors.chain((self.is_ext4 && next > old_size).then(|| status.clone())).collect();
            // A sector that is written after the file was cut is not the old one.
            let needs = Vec::from_iter(self.latest.get(&status).copied().filter(|_| self.is_ext4));
            self.add(Entry(Tag::Write, [file, offset, 0], [piece, &[]]), threads, needs, &[file]);
            offset = next;
        }
    }

    fn add_status(&mut self, tree: &Tree, id: InodeId, tag: Tag, [first, second]: [u64; 2]) -> Option<()> {
        let (file, status) = (self.number(tree, id)?, |file| (STATUS_OF, file, 0, Vec::new()));
        let threads = vec![if self.is_ext4 { JOURNAL } else { status(file) }];
        self.add(Entry(tag, [file, first, second], [&[], &[]]), threads, Vec::new(), &[file]);
        self.latest.insert(status(file), self.effects.len() as u32 - 1);
        Some(())
    }

    /// It follows the latest effect of each of `threads`, and lasts once any of `files` is synced.
    fn add(&mut self, entry: Entry, threads: Vec<Thread>, mut needs: Vec<u32>, files: &[u64]) {
        let (index, bytes) = (self.effects.len() as u32, entry.encode());
        for thread in threads {
            needs.extend(self.latest.insert(thread, index).filter(|&earlier| earlier != index));
        }
        files.iter().for_each(|&file| self.unsynced[file as usize].push(index));
        self.size += bytes.len() + 4 * needs.len() + 128;
        self.effects.push(Effect { call: self.calls, synced_by: None, needs, is_data: entry.0 == Tag::Write, bytes });
    }

    /// A file that has none yet is still where it was at the start, so it is sought among the entries.
    fn number(&mut self, tree: &Tree, id: InodeId) -> Option<u64> {
        let (mut unknown, mut next) = (Vec::new(), id);
        let mut number = loop {
            match self.latest.get(&key_of(tree, next)) {
                Some(&number) => break number.into(),
                None if next == InodeId::ROOT => break 0,
                None => {}
            }
            let (parent, name) = locate(tree, next)?;
            unknown.push((std::mem::replace(&mut next, parent), name));
        };
        for (id, name) in unknown.into_iter().rev() {
            number = self.introduce(tree, id, Entry(Tag::Found, [number, 0, 0], [name, &[]]));
        }
        Some(number)
    }

    fn introduce(&mut self, tree: &Tree, id: InodeId, entry: Entry) -> u64 {
        let (number, bytes) = (self.unsynced.len() as u32, entry.encode());
        self.size += bytes.len();
        self.files.extend_from_slice(&bytes);
        self.unsynced.push(Vec::new());
        self.latest.insert(key_of(tree, id), number);
        number.into()
    }
}

fn key_of(tree: &Tree, id: InodeId) -> Thread {
    (NUMBER, id.number().into(), tree.identity(id).generation.into(), Vec::new())
}

fn owners(tree: &Tree, id: InodeId) -> u64 {
    u64::from(tree[id].uid) << 32 | u64::from(tree[id].gid)
}

fn locate(tree: &Tree, id: InodeId) -> Option<Name<'_>> {
    let mut pending = vec![tree.directory(id).map_or(InodeId::ROOT, |directory| directory.parent)];
    while let Some(parent) = pending.pop() {
        for entry in tree.directory(parent).into_iter().flat_map(|directory| directory.entries.iter()) {
            if entry.inode == id {
                return Some((parent, &entry.name));
            }
            pending.extend(tree[entry.inode].is_directory().then_some(entry.inode));
        }
    }
    None
}
