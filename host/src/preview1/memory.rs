//! A program's memory. A pointer that leaves it is EFAULT.

use std::ops::Range;

use smallvec::SmallVec;

use crate::Errno;
use crate::component::sink::{Fill, Sink, through_buffer};

/// One more buffer than the guest takes, so that it can still refuse.
const VECTORS_MAX: u32 = 1025;

/// Something for each of a call's buffers. Few calls have so many that this allocates.
type PerBuffer<T> = SmallVec<[T; 8]>;

pub struct Memory<'a>(&'a mut [u8]);

impl<'a> Memory<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self(bytes)
    }

    fn range(&self, pointer: u32, length: u32) -> Result<Range<usize>, Errno> {
        let end = u64::from(pointer) + u64::from(length);
        if end <= self.0.len() as u64 { Ok(pointer as usize..end as usize) } else { Err(Errno::Efault) }
    }

    pub fn bytes(&self, pointer: u32, length: u32) -> Result<&[u8], Errno> {
        Ok(&self.0[self.range(pointer, length)?])
    }

    pub fn bytes_mut(&mut self, pointer: u32, length: u32) -> Result<&mut [u8], Errno> {
        let range = self.range(pointer, length)?;
        Ok(&mut self.0[range])
    }

    pub fn put(&mut self, pointer: u32, bytes: &[u8]) -> Result<(), Errno> {
        self.bytes_mut(pointer, bytes.len().try_into().map_err(|_| Errno::Efault)?)?.copy_from_slice(bytes);
        Ok(())
    }

    /// Tells `each` where each buffer of an array of `iovec`s lies.
    fn vectors(&self, pointer: u32, count: u32, mut each: impl FnMut(Range<usize>)) -> Result<(), Errno> {
        let (words, _) = self.bytes(pointer, count.min(VECTORS_MAX) * 8)?.as_chunks();
        for &[start, length] in words.as_chunks().0 {
            each(self.range(u32::from_le_bytes(start), u32::from_le_bytes(length))?);
        }
        Ok(())
    }

    /// The buffers to write from.
    #[inline]
    pub fn buffers(&self, pointer: u32, count: u32) -> Result<PerBuffer<&[u8]>, Errno> {
        let mut buffers = PerBuffer::new();
        self.vectors(pointer, count, |range| buffers.push(&self.0[range]))?;
        Ok(buffers)
    }

    /// The buffers to read into, and their total length. The array is read first, since they may overlap it.
    #[inline]
    pub fn scatter(&mut self, pointer: u32, count: u32) -> Result<(u64, Scatter<'_>), Errno> {
        let mut ranges = PerBuffer::new();
        self.vectors(pointer, count, |range| ranges.push(range))?;
        Ok((ranges.iter().map(|range| range.len() as u64).sum(), Scatter { memory: self.0, ranges, next: 0 }))
    }
}

/// Fills each of a call's buffers before the next.
pub struct Scatter<'a> {
    memory: &'a mut [u8],
    /// What is still free of each.
    ranges: PerBuffer<Range<usize>>,
    next: usize,
}

impl Sink for Scatter<'_> {
    fn take(&mut self, mut bytes: &[u8]) {
        while let Some(range) = self.ranges.get_mut(self.next).filter(|_| !bytes.is_empty()) {
            let (part, rest) = bytes.split_at(bytes.len().min(range.len()));
            self.memory[range.start..][..part.len()].copy_from_slice(part);
            range.start += part.len();
            self.next += usize::from(range.start == range.end);
            bytes = rest;
        }
    }

    fn take_from(&mut self, length: usize, fill: &mut Fill) -> Result<(), Errno> {
        let Some(range) = self.ranges.get_mut(self.next).filter(|range| range.len() >= length) else {
            return through_buffer(self, length, fill);
        };
        let room = &mut self.memory[range.start..][..length];
        room.fill(0);
        // A file that turns out to have changed must not show through a read that failed.
        fill(room).inspect_err(|_| room.fill(0))?;
        range.start += length;
        self.next += usize::from(range.start == range.end);
        Ok(())
    }
}
