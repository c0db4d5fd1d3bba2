//! A regular file's bytes: what the job wrote, over an image's file or over zeros.

use std::ops::Range;

use crate::Result;
use crate::platform::{Images, Sink, Source};
use crate::tree::extents::Extents;
use crate::tree::spill::Spilled;
use crate::tree::{Quota, cost};
use crate::types::Errno;

/// Small writes are gathered into extents of up to this size.
const GATHER_MAX: usize = 64 << 10;

/// From here on, each such extent has its room from the start. Growing one leaves gaps in the heap.
const LARGE: u64 = 8 * GATHER_MAX as u64;

/// A write of this size or more keeps its buffer as an extent, which saves a copy.
const ADOPT_MIN: usize = 4 << 10;

/// The most that one call to an image reads.
const IMAGE_READ_MAX: u64 = 256 << 10;

#[derive(Default)]
pub struct Contents {
    size: u64,
    cost: u64,
    extents: Extents,
    /// It overlaps no extent.
    spilled: Option<Box<Spilled>>,
    base: Option<Box<Base>>,
}

/// The image's file that shows between the extents.
struct Base {
    source: Source,
    /// How much of it has not been cut off.
    length: u64,
}

impl Contents {
    pub fn over(source: Source, size: u64) -> Self {
        Self { size, base: Some(Box::new(Base { source, length: size })), ..Self::default() }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// The image's file that it started as.
    pub fn origin(&self) -> Option<Source> {
        self.base.as_ref().map(|base| base.source)
    }

    /// Whether any of that file may still show.
    pub fn shows_origin(&self) -> bool {
        self.base_at(0).is_some()
    }

    /// Whether all that shows is that file's.
    pub fn is_unwritten(&self) -> bool {
        self.cost == 0 && self.base.as_ref().is_some_and(|base| base.length == self.size)
    }

    /// The cost, counted afresh.
    pub fn recount(&self) -> u64 {
        let spilled = self.spilled.iter().flat_map(|spilled| spilled.lengths());
        self.extents.iter().map(|bytes| bytes.len() as u64).chain(spilled).map(|length| length + cost::EXTENT).sum()
    }

    /// About how many 512-byte blocks hold data.
    pub fn blocks(&self) -> u64 {
        let base = self.base.as_ref().map_or(0, |base| base.length);
        base.saturating_add(self.cost()).min(self.size).div_ceil(512)
    }

    /// Hands `sink` up to `length` bytes from `offset`, in pieces, and returns how many. An image's
    /// error cuts the read short, and is returned if it comes first.
    pub fn read(&self, images: &dyn Images, offset: u64, length: u64, sink: &mut dyn Sink) -> Result<u64> {
        let end = offset.saturating_add(length).min(self.size);
        let mut position = offset;
        while position < end {
            match self.read_piece(images, position..end, sink) {
                Ok(count) => position += count,
                Err(errno) if position == offset => return Err(errno),
                Err(_) => break,
            }
        }
        Ok(position - offset)
    }

    fn read_piece(&self, images: &dyn Images, wanted: Range<u64>, sink: &mut dyn Sink) -> Result<u64> {
        if let Some(written) = self.written_from(wanted.start) {
            let count = (wanted.end - wanted.start).min(written.len() as u64);
            sink.take(&written[..count as usize]);
            return Ok(count);
        }
        let gap = self.start_after(wanted.start).map_or(wanted.end, |next| next.min(wanted.end)) - wanted.start;
        let (source, place) = match (self.spilled_from(wanted.start), self.base_at(wanted.start)) {
            (Some(place), _) => (Source::SPILLED, place),
            (None, Some(base)) => (base.source, wanted.start..base.length),
            (None, None) => return Ok(Self::zeros(gap, sink)),
        };
        let count = gap.min(place.end - place.start).min(IMAGE_READ_MAX);
        sink.take_from(source, place.start, count as u32).unwrap_or_else(|| {
            let bytes = images.read(source, place.start, count as u32)?;
            (bytes.len() as u64 == count).then(|| sink.take(&bytes)).ok_or(Errno::Eio)
        })?;
        Ok(count)
    }

    /// Hands `sink` this many zeros, and returns the count.
    pub fn zeros(count: u64, sink: &mut dyn Sink) -> u64 {
        let zeros = vec![0; count.min(GATHER_MAX as u64) as usize];
        let mut left = count;
        while left > 0 {
            let piece = left.min(zeros.len() as u64);
            sink.take(&zeros[..piece as usize]);
            left -= piece;
        }
        count
    }

    /// The rest of the extent that holds `offset`.
    fn written_from(&self, offset: u64) -> Option<&[u8]> {
        let (start, bytes) = self.extents.at_or_before(offset)?;
        (offset - start < bytes.len() as u64).then(|| &bytes[(offset - start) as usize..])
    }

    fn spilled_from(&self, offset: u64) -> Option<Range<u64>> {
        self.spilled.as_ref()?.from(offset)
    }

    /// Where the first of the job's runs of data after `offset` starts.
    fn start_after(&self, offset: u64) -> Option<u64> {
        let spilled = self.spilled.as_ref().and_then(|spilled| spilled.start_after(offset));
        self.extents.start_after(offset).into_iter().chain(spilled).min()
    }

    fn base_at(&self, offset: u64) -> Option<&Base> {
        self.base.as_deref().filter(|base| offset < base.length)
    }

    /// Writes as much of `data` as there is room for, and returns how much. No room at all is ENOSPC.
    pub fn write(&mut self, images: &dyn Images, offset: u64, mut data: Vec<u8>, quota: &mut Quota) -> Result<usize> {
        let (length, cost_before) = (data.len(), self.cost);
        let (room, spills) = (quota.room(), self.spilled.is_some() || !quota.fits_in_memory(length as u64));
        let mut done = 0;
        while done < length {
            let (position, room) = (offset + done as u64, room - (self.cost - cost_before));
            let written = if spills && self.written_from(position).is_none() {
                self.spill_piece(images, position, &data[done..], room, quota)
            } else {
                self.write_piece(position, &mut data, done, room).ok_or(Errno::Enospc)
            };
            match written {
                Ok(count) => done += count,
                Err(errno) if done == 0 => return Err(errno),
                Err(_) => break,
            }
        }
        quota.bytes += self.cost - cost_before;
        self.size = self.size.max(offset + done as u64);
        Ok(done)
    }

    /// Writes the start of `data` to the storage, and returns how much.
    #[inline(never)]
    fn spill_piece(
        &mut self,
        images: &dyn Images,
        position: u64,
        data: &[u8],
        room: u64,
        quota: &mut Quota,
    ) -> Result<usize> {
        let at_most = |length: u64| &data[..length.min(data.len() as u64) as usize];
        if let Some(place) = self.spilled_from(position) {
            let piece = at_most(place.end - place.start);
            return images.spill(place.start, piece).map(|()| piece.len());
        }
        let gap = self.start_after(position).map_or(u64::MAX, |next| next - position);
        let piece = at_most(gap.min(room.saturating_sub(cost::EXTENT)));
        if piece.is_empty() {
            return Err(Errno::Enospc);
        }
        let spilled = self.spilled.get_or_insert_default();
        let runs = spilled.runs();
        let count = spilled.add(images, &mut quota.storage, position, piece)?;
        self.cost += count + (spilled.runs() - runs) * cost::EXTENT;
        Ok(count as usize)
    }

    /// Frees the storage's room for what lies beyond `size`.
    #[inline]
    pub fn free_spilled(&mut self, size: u64, quota: &mut Quota) {
        let Some(spilled) = &mut self.spilled else { return };
        let runs = spilled.runs();
        let freed = spilled.truncate(&mut quota.storage, size) + (runs - spilled.runs()) * cost::EXTENT;
        self.spilled.take_if(|spilled| spilled.runs() == 0);
        self.cost -= freed;
        quota.bytes -= freed;
    }

    /// Writes the start of `data[done..]`, and returns how much; none if there is no room. May take
    /// the buffer, when it writes all of it.
    fn write_piece(&mut self, position: u64, data: &mut Vec<u8>, done: usize, room: u64) -> Option<usize> {
        let rest = &data[done..];
        let gap = self.extents.start_after(position).map_or(u64::MAX, |next| next - position);
        let fitting = |room: u64| Some(room.min(gap).min(rest.len() as u64) as usize).filter(|&count| count > 0);

        let mut capacity = 0;
        if let Some((start, extent)) = self.extents.at_or_before_mut(position) {
            let within = position - start;
            if within == 0 && done == 0 && extent.len() == rest.len() {
                std::mem::swap(extent, data);
                return Some(extent.len());
            }
            if within < extent.len() as u64 {
                let overwritten = &mut extent[within as usize..];
                let count = overwritten.len().min(rest.len());
                overwritten[..count].copy_from_slice(&rest[..count]);
                return Some(count);
            }
            let gathers = within == extent.len() as u64 && rest.len() < ADOPT_MIN;
            if gathers && extent.len() >= GATHER_MAX && position >= LARGE {
                capacity = GATHER_MAX;
            } else if gathers && extent.len() < GATHER_MAX {
                let count = fitting(room.min((GATHER_MAX - extent.len()) as u64))?;
                if extent.capacity() - extent.len() < count {
                    // Growing by an eighth keeps appends linear, and spare capacity small.
                    extent.try_reserve_exact(count.max(extent.len() / 8).min(GATHER_MAX - extent.len())).ok()?;
                }
                extent.extend_from_slice(&rest[..count]);
                self.cost += count as u64;
                return Some(count);
            }
        }

        let count = fitting(room.saturating_sub(cost::EXTENT))?;
        let bytes = if count == data.len() && capacity == 0 {
            std::mem::take(data)
        } else {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(count.max(capacity)).ok()?;
            bytes.extend_from_slice(&rest[..count]);
            bytes
        };
        self.extents.insert(position, bytes);
        self.cost += count as u64 + cost::EXTENT;
        Some(count)
    }

    pub fn resize(&mut self, size: u64, quota: &mut Quota) {
        self.free_spilled(size, quota);
        let mut freed = 0;
        while let Some(bytes) = self.extents.pop_from(size) {
            freed += bytes.len() as u64 + cost::EXTENT;
        }
        if let Some((start, extent)) = self.extents.at_or_before_mut(size)
            && size - start < extent.len() as u64
        {
            freed += extent.len() as u64 - (size - start);
            extent.truncate((size - start) as usize);
            // Shrunk in place, it would pin a gap that is just too small for the next write of that size.
            if extent.len() < extent.capacity() / 8 * 7 {
                *extent = extent.clone();
            }
        }
        if let Some(base) = &mut self.base {
            base.length = base.length.min(size);
        }
        self.size = size;
        self.cost -= freed;
        quota.bytes -= freed;
    }

    /// The first run of data at or after `offset`. The next may start where it ends.
    pub fn next_data(&self, images: &dyn Images, offset: u64) -> Result<Option<Range<u64>>> {
        let from = |start: u64| {
            let spilled = || self.spilled_from(start).map(|place| place.end - place.start);
            self.written_from(start).map(|rest| rest.len() as u64).or_else(spilled).map(|length| start..start + length)
        };
        if let Some(run) = from(offset) {
            return Ok(Some(run));
        }
        let written = self.start_after(offset).and_then(from);
        let Some(base) = self.base_at(offset) else {
            return Ok(written);
        };
        let inherited =
            images.next_data(base.source, offset)?.map(|(start, end)| start.max(offset)..end.min(base.length));
        Ok([written, inherited].into_iter().flatten().filter(|run| !run.is_empty()).min_by_key(|run| run.start))
    }
}
