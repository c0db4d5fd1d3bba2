//! A program's memory. A pointer that leaves it is EFAULT.

use std::ops::Range;

use smallvec::SmallVec;

use crate::Errno;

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

    /// The buffers to read into: their total length, and a sink that fills each before the next.
    /// The array is read first, since the buffers may overlap it.
    #[inline]
    pub fn scatter(&mut self, pointer: u32, count: u32) -> Result<(u64, impl FnMut(&[u8])), Errno> {
        let mut ranges = PerBuffer::new();
        self.vectors(pointer, count, |range| ranges.push(range))?;
        let total = ranges.iter().map(|range| range.len() as u64).sum();
        let mut next = 0;
        let sink = move |mut bytes: &[u8]| {
            while let Some(range) = ranges.get_mut(next).filter(|_| !bytes.is_empty()) {
                let (part, rest) = bytes.split_at(bytes.len().min(range.len()));
                self.0[range.start..][..part.len()].copy_from_slice(part);
                range.start += part.len();
                next += usize::from(range.start == range.end);
                bytes = rest;
            }
        };
        Ok((total, sink))
    }
}
