//! The buffers of a read or a write, in the lent memory.

use smallvec::SmallVec;

use crate::Result;
use crate::embedder_types::Span;
use crate::platform::{Host, Sink, Source};

/// What is left of a call's buffers. libc gives one or two.
#[derive(Default)]
pub struct Buffers {
    /// None is empty.
    spans: SmallVec<[Span; 2]>,
    /// How many of them have been used up.
    used: usize,
}

impl FromIterator<Span> for Buffers {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let given = spans.into_iter();
        let mut spans = SmallVec::with_capacity(given.size_hint().0);
        given.filter(|span| span.length > 0).for_each(|span| spans.push(span));
        Self { spans, used: 0 }
    }
}

impl Buffers {
    /// One buffer.
    pub fn at(address: u32, length: u32) -> Self {
        [Span { address, length }].into_iter().collect()
    }

    pub(crate) fn spans(&self) -> &[Span] {
        &self.spans[self.used..]
    }

    #[inline]
    pub(super) fn length(&self) -> u64 {
        self.spans().iter().map(|span| u64::from(span.length)).sum()
    }

    /// Takes up to `length` bytes off the front of the first buffer.
    #[inline]
    fn take(&mut self, length: u32) -> Option<Span> {
        let first = self.spans.get_mut(self.used).filter(|_| length > 0)?;
        let taken = Span { address: first.address, length: first.length.min(length) };
        *first = Span { address: first.address.wrapping_add(taken.length), length: first.length - taken.length };
        self.used += usize::from(first.length == 0);
        Some(taken)
    }

    pub(super) fn skip(&mut self, mut length: u32) {
        while let Some(taken) = self.take(length) {
            length -= taken.length;
        }
    }

    /// Copies their first `length` bytes, and leaves them as they are.
    pub(super) fn gather(&self, host: &dyn Host, length: u32) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        for span in self.spans() {
            let part = Span { length: span.length.min(length - data.len() as u32), ..*span };
            // The usual write has one buffer, whose copy a file can keep.
            if part.length == length {
                return host.load(part);
            }
            if part.length > 0 {
                data.reserve_exact(length as usize - data.len());
                data.append(&mut host.load(part)?);
            }
        }
        Ok(data)
    }

    /// Fills each before the next. They are known to lie in the memory.
    pub fn filler<'a>(&'a mut self, host: &'a dyn Host) -> impl Sink {
        Filler { buffers: self, host }
    }
}

struct Filler<'a> {
    buffers: &'a mut Buffers,
    host: &'a dyn Host,
}

impl Sink for Filler<'_> {
    fn take(&mut self, mut bytes: &[u8]) {
        while let Some(room) = self.buffers.take(bytes.len() as u32) {
            let (part, rest) = bytes.split_at(room.length as usize);
            _ = self.host.store(room.address, part);
            bytes = rest;
        }
    }

    fn take_from(&mut self, file: Source, offset: u64, length: u32) -> Option<Result<()>> {
        let first = self.buffers.spans().first().filter(|first| first.length >= length)?;
        Some(self.host.store_from(file, offset, Span { length, ..*first }).map(|()| self.buffers.skip(length)))
    }
}
