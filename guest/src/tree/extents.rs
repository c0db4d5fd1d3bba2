//! Runs of bytes at offsets. They never overlap, and none is empty.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct Extents {
    /// Kept out of the map: most files have no other, and most writes go to it.
    last: Option<(u64, Vec<u8>)>,
    earlier: BTreeMap<u64, Vec<u8>>,
}

impl Extents {
    /// The last extent that starts at or before `offset`.
    pub fn at_or_before(&self, offset: u64) -> Option<(u64, &Vec<u8>)> {
        match &self.last {
            Some((start, bytes)) if *start <= offset => Some((*start, bytes)),
            _ => self.earlier.range(..=offset).next_back().map(|(start, bytes)| (*start, bytes)),
        }
    }

    pub fn at_or_before_mut(&mut self, offset: u64) -> Option<(u64, &mut Vec<u8>)> {
        match &mut self.last {
            Some((start, bytes)) if *start <= offset => Some((*start, bytes)),
            _ => self.earlier.range_mut(..=offset).next_back().map(|(start, bytes)| (*start, bytes)),
        }
    }

    /// Where the first extent after `offset` starts.
    pub fn start_after(&self, offset: u64) -> Option<u64> {
        let last = self.last.as_ref().map(|(start, _)| *start).filter(|&start| start > offset)?;
        Some(self.earlier.range(offset + 1..).next().map_or(last, |(start, _)| *start))
    }

    pub fn insert(&mut self, start: u64, bytes: Vec<u8>) {
        let is_last = self.last.as_ref().is_none_or(|(last, _)| *last < start);
        let earlier = if is_last { self.last.replace((start, bytes)) } else { Some((start, bytes)) };
        self.earlier.extend(earlier);
    }

    /// Removes the last extent, if it starts at or after `offset`.
    pub fn pop_from(&mut self, offset: u64) -> Option<Vec<u8>> {
        let (_, bytes) = self.last.take_if(|(start, _)| *start >= offset)?;
        self.last = self.earlier.pop_last();
        Some(bytes)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Vec<u8>> {
        self.earlier.values().chain(self.last.iter().map(|(_, bytes)| bytes))
    }
}
