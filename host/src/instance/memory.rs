//! The memory that is lent to the guest for a call.

use std::ops::Range;

use crate::wit::Span;

pub enum Memory<'a> {
    /// A program's, or a buffer to read into.
    Whole(&'a mut [u8]),
    /// What is to be written.
    Data(&'a [u8]),
    /// For a read that may give far less than it asks for: it grows as it is filled, up to this length.
    Growing(&'a mut Vec<u8>, u32),
}

fn range(Span { address, length }: Span) -> Range<usize> {
    address as usize..address as usize + length as usize
}

impl Memory<'_> {
    pub fn none() -> Self {
        Self::Data(&[])
    }

    pub fn reborrow(&mut self) -> Memory<'_> {
        match self {
            Self::Whole(bytes) => Memory::Whole(bytes),
            Self::Data(bytes) => Memory::Data(bytes),
            Self::Growing(bytes, limit) => Memory::Growing(bytes, *limit),
        }
    }

    /// How many bytes it has, or can have.
    #[inline]
    pub fn extent(&self) -> u32 {
        match self {
            Self::Whole(bytes) => bytes.len().try_into().unwrap_or(u32::MAX),
            Self::Data(bytes) => bytes.len().try_into().unwrap_or(u32::MAX),
            Self::Growing(_, limit) => *limit,
        }
    }

    #[inline]
    pub fn get(&self, span: Span) -> Option<&[u8]> {
        match self {
            Self::Whole(bytes) => bytes.get(range(span)),
            Self::Data(bytes) => bytes.get(range(span)),
            Self::Growing(..) => None,
        }
    }

    #[inline]
    pub fn get_mut(&mut self, span: Span) -> Option<&mut [u8]> {
        match self {
            Self::Whole(bytes) => bytes.get_mut(range(span)),
            Self::Growing(bytes, limit) if range(span).end <= *limit as usize => {
                bytes.resize(bytes.len().max(range(span).end), 0);
                bytes.get_mut(range(span))
            }
            _ => None,
        }
    }
}
