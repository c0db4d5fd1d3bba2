//! File data that does not fit in memory, and lies in the host's storage.
//!
//! Nothing moves between the two: what is written while memory is full goes to the storage, and is overwritten there.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Result;
use crate::platform::Images;

/// The most room that is set aside for a file to grow into. Without it, files that grow in turn would
/// need a run for each write.
const AHEAD_MAX: u64 = 4 << 20;

/// The room in the storage.
#[derive(Default)]
pub struct Storage {
    /// The bytes of data that it holds.
    pub used: u64,
    /// Nothing beyond this is taken.
    end: u64,
    /// The gaps before that: their ends, by their starts. None touches another.
    gaps: BTreeMap<u64, u64>,
}

impl Storage {
    /// Takes the first free room, which may be shorter than `length`.
    fn take(&mut self, length: u64) -> Range<u64> {
        let Some((start, end)) = self.gaps.pop_first() else {
            self.end += length;
            return self.end - length..self.end;
        };
        if end - start > length {
            self.gaps.insert(start + length, end);
        }
        start..end.min(start + length)
    }

    fn free(&mut self, Range { mut start, mut end }: Range<u64>) {
        if start == end {
            return;
        }
        end = self.gaps.remove(&end).unwrap_or(end);
        if let Some((&before, _)) = self.gaps.range(..start).next_back().filter(|&(_, &end)| end == start) {
            start = before;
            self.gaps.remove(&before);
        }
        if end == self.end {
            self.end = start;
        } else {
            self.gaps.insert(start, end);
        }
    }
}

/// One file's data in the storage, by its offsets in the file.
#[derive(Default)]
pub struct Spilled(BTreeMap<u64, Run>);

struct Run {
    room: Range<u64>,
    /// How much of the room holds data. Never 0.
    length: u64,
}

impl Spilled {
    /// Where the storage has the bytes from `offset` to the end of their run.
    pub fn from(&self, offset: u64) -> Option<Range<u64>> {
        let (start, run) = self.0.range(..=offset).next_back().filter(|(start, run)| offset - **start < run.length)?;
        Some(run.room.start + (offset - start)..run.room.start + run.length)
    }

    pub fn start_after(&self, offset: u64) -> Option<u64> {
        self.0.range(offset + 1..).next().map(|(start, _)| *start)
    }

    pub fn lengths(&self) -> impl Iterator<Item = u64> {
        self.0.values().map(|run| run.length)
    }

    pub fn runs(&self) -> u64 {
        self.0.len() as u64
    }

    /// Writes the start of `bytes` where the file has no data yet, and returns how much.
    pub fn add(&mut self, images: &dyn Images, storage: &mut Storage, offset: u64, bytes: &[u8]) -> Result<u64> {
        let before = self.0.range_mut(..offset).next_back().filter(|(start, run)| **start + run.length == offset);
        let before = before.map(|(_, run)| run);
        let spare = before.as_ref().map_or(0..0, |run| run.room.start + run.length..run.room.end);
        let ahead = before.as_ref().map_or(0, |run| run.length.min(AHEAD_MAX));
        let room = if spare.is_empty() { storage.take(ahead.max(bytes.len() as u64)) } else { spare.clone() };

        let count = (room.end - room.start).min(bytes.len() as u64);
        if let Err(errno) = images.spill(room.start, &bytes[..count as usize]) {
            storage.free(if spare.is_empty() { room } else { 0..0 });
            return Err(errno);
        }
        match before.filter(|_| room.start == spare.start) {
            Some(run) => (run.room.end, run.length) = (room.end, run.length + count),
            None => _ = self.0.insert(offset, Run { room, length: count }),
        }
        storage.used += count;
        Ok(count)
    }

    /// Frees what lies beyond `size`, and returns how many bytes that was.
    pub fn truncate(&mut self, storage: &mut Storage, size: u64) -> u64 {
        let mut freed = 0;
        while let Some(mut last) = self.0.last_entry().filter(|last| last.key() + last.get().length > size) {
            let (kept, run) = (size.saturating_sub(*last.key()), last.get_mut());
            storage.free(run.room.start + kept..run.room.end);
            freed += run.length - kept;
            (run.room.end, run.length) = (run.room.start + kept, kept);
            if kept == 0 {
                last.remove();
            }
        }
        storage.used -= freed;
        freed
    }
}
