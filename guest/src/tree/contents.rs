//! A regular file's bytes: what the job wrote, over an image's file or over zeros.

use std::ops::Range;

use crate::Result;
use crate::platform::{Images, Sink, Source};
use crate::tree::extents::Extents;
use crate::tree::{Quota, cost};
use crate::types::Errno;

/// Small writes are gathered into extents of up to this size.
const GATHER_MAX: usize = 64 << 10;

/// A write of this size or more keeps its buffer as an extent, which saves a copy.
const ADOPT_MIN: usize = 4 << 10;

/// The most that one call to an image reads.
const IMAGE_READ_MAX: u64 = 256 << 10;

#[derive(Default)]
pub struct Contents {
    size: u64,
    /// All of it is in memory, so it fits.
    cost: usize,
    extents: Extents,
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
        self.cost as u64
    }

    /// The cost, counted afresh.
    pub fn recount(&self) -> u64 {
        self.extents.iter().map(|bytes| bytes.len() as u64 + cost::EXTENT).sum()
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
        let gap = self.extents.start_after(wanted.start).map_or(wanted.end, |next| next.min(wanted.end)) - wanted.start;
        let Some(base) = self.base_at(wanted.start) else {
            return Ok(Self::zeros(gap, sink));
        };
        let count = gap.min(base.length - wanted.start).min(IMAGE_READ_MAX);
        sink.take_from(base.source, wanted.start, count as u32).unwrap_or_else(|| {
            let bytes = images.read(base.source, wanted.start, count as u32)?;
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

    fn base_at(&self, offset: u64) -> Option<&Base> {
        self.base.as_deref().filter(|base| offset < base.length)
    }

    /// Writes as much of `data` as there is room for, and returns how much. No room at all is ENOSPC.
    pub fn write(&mut self, offset: u64, mut data: Vec<u8>, quota: &mut Quota) -> Result<usize> {
        let (length, cost_before) = (data.len(), self.cost());
        let room = quota.room();
        let mut done = 0;
        while done < length {
            match self.write_piece(offset + done as u64, &mut data, done, room - (self.cost() - cost_before)) {
                Some(count) => done += count,
                None if done == 0 => return Err(Errno::Enospc),
                None => break,
            }
        }
        quota.bytes += self.cost() - cost_before;
        self.size = self.size.max(offset + done as u64);
        Ok(done)
    }

    /// Writes the start of `data[done..]`, and returns how much; none if there is no room. May take
    /// the buffer, when it writes all of it.
    fn write_piece(&mut self, position: u64, data: &mut Vec<u8>, done: usize, room: u64) -> Option<usize> {
        let rest = &data[done..];
        let gap = self.extents.start_after(position).map_or(u64::MAX, |next| next - position);
        let fitting = |room: u64| Some(room.min(gap).min(rest.len() as u64) as usize).filter(|&count| count > 0);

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
            if within == extent.len() as u64 && extent.len() < GATHER_MAX && rest.len() < ADOPT_MIN {
                let count = fitting(room)?;
                if extent.capacity() - extent.len() < count {
                    // Growing by an eighth keeps appends linear, and spare capacity small.
                    extent.try_reserve_exact(count.max(extent.len() / 8)).ok()?;
                }
                extent.extend_from_slice(&rest[..count]);
                self.cost += count;
                return Some(count);
            }
        }

        let count = fitting(room.saturating_sub(cost::EXTENT))?;
        let bytes = if count == data.len() {
            std::mem::take(data)
        } else {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(count).ok()?;
            bytes.extend_from_slice(&rest[..count]);
            bytes
        };
        self.extents.insert(position, bytes);
        self.cost += count + cost::EXTENT as usize;
        Some(count)
    }

    pub fn resize(&mut self, size: u64, quota: &mut Quota) {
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
        self.cost -= freed as usize;
        quota.bytes -= freed;
    }

    /// The first run of data at or after `offset`. The next may start where it ends.
    pub fn next_data(&self, images: &dyn Images, offset: u64) -> Result<Option<Range<u64>>> {
        let from = |start: u64| self.written_from(start).map(|rest| start..start + rest.len() as u64);
        if let Some(run) = from(offset) {
            return Ok(Some(run));
        }
        let written = self.extents.start_after(offset).and_then(from);
        let Some(base) = self.base_at(offset) else {
            return Ok(written);
        };
        let inherited =
            images.next_data(base.source, offset)?.map(|(start, end)| start.max(offset)..end.min(base.length));
        Ok([written, inherited].into_iter().flatten().filter(|run| !run.is_empty()).min_by_key(|run| run.start))
    }
}
