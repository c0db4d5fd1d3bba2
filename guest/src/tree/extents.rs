//! Runs of bytes at offsets. They never overlap, and none is empty.

use std::collections::BTreeMap;

/// Laid out to be small, since every file has one.
#[derive(Default)]
pub struct Extents {
    /// Kept out of the map: most files have no other, and most writes go to it. Empty if there is none.
    last: Vec<u8>,
    last_start: u64,
    #[expect(clippy::box_collection, reason = "a third of the size, for files that have no map")]
    earlier: Option<Box<BTreeMap<u64, Vec<u8>>>>,
}

impl Extents {
    fn last_starts_by(&self, offset: u64) -> bool {
        !self.last.is_empty() && self.last_start <= offset
    }

    /// The last extent that starts at or before `offset`.
    #[inline]
    pub fn at_or_before(&self, offset: u64) -> Option<(u64, &Vec<u8>)> {
        if self.last_starts_by(offset) {
            return Some((self.last_start, &self.last));
        }
        self.earlier.as_ref()?.range(..=offset).next_back().map(|(start, bytes)| (*start, bytes))
    }

    #[inline]
    pub fn at_or_before_mut(&mut self, offset: u64) -> Option<(u64, &mut Vec<u8>)> {
        if self.last_starts_by(offset) {
            return Some((self.last_start, &mut self.last));
        }
        self.earlier.as_mut()?.range_mut(..=offset).next_back().map(|(start, bytes)| (*start, bytes))
    }

    /// Where the first extent after `offset` starts.
    #[inline]
    pub fn start_after(&self, offset: u64) -> Option<u64> {
        if self.last.is_empty() || self.last_start <= offset {
            return None;
        }
        let earlier = self.earlier.as_ref().and_then(|earlier| earlier.range(offset + 1..).next());
        Some(earlier.map_or(self.last_start, |(start, _)| *start))
    }

    pub fn insert(&mut self, mut start: u64, mut bytes: Vec<u8>) {
        if self.last.is_empty() || self.last_start < start {
            std::mem::swap(&mut start, &mut self.last_start);
            std::mem::swap(&mut bytes, &mut self.last);
        }
        if !bytes.is_empty() {
            self.earlier.get_or_insert_default().insert(start, bytes);
        }
    }

    /// Removes the last extent, if it starts at or after `offset`.
    pub fn pop_from(&mut self, offset: u64) -> Option<Vec<u8>> {
        if self.last.is_empty() || self.last_start < offset {
            return None;
        }
        let (start, bytes) = self.earlier.as_mut().and_then(|earlier| earlier.pop_last()).unwrap_or_default();
        self.earlier.take_if(|earlier| earlier.is_empty());
        self.last_start = start;
        Some(std::mem::replace(&mut self.last, bytes))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Vec<u8>> {
        let earlier = self.earlier.iter().flat_map(|earlier| earlier.values());
        earlier.chain(Some(&self.last).filter(|last| !last.is_empty()))
    }
}
