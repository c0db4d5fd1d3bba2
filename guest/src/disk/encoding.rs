//! A recording as bytes: each entry is a tag, three numbers, and two runs of bytes. Only the same build reads it.

use crate::Result;
use crate::types::Errno;

/// Files are known by their numbers in the recording, in the order of `Found` and `Made`. The root is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    /// A file that was there at the start: its directory, and its name.
    Found,
    /// A new file: its directory, `st_mode`, its owners; a link's target, and its time.
    Made,
    /// A file, the directories that it leaves and enters, and its names there. A name is empty if there is none.
    Move,
    /// A file, and an offset; the bytes.
    Write,
    /// A file, and its size.
    Resize,
    /// A file, and its least size.
    Grow,
    /// A file, its mode, and its owners.
    Attributes,
    /// A file, and its access and modification times.
    Times,
}

pub const DIRECTORY: u64 = 0o040_000;
pub const FIFO: u64 = 0o010_000;
pub const SYMLINK: u64 = 0o120_000;

pub struct Entry<'b>(pub Tag, pub [u64; 3], pub [&'b [u8]; 2]);

impl<'b> Entry<'b> {
    pub fn encode(&self) -> Vec<u8> {
        let Self(tag, [first, second, third], [one, other]) = *self;
        let mut bytes = Vec::with_capacity(48 + one.len() + other.len());
        for word in [tag as u64, first, second, third, one.len() as u64, other.len() as u64] {
            bytes.extend_from_slice(&word.to_le_bytes());
        }
        bytes.extend_from_slice(one);
        bytes.extend_from_slice(other);
        bytes
    }

    pub fn decode(bytes: &mut &'b [u8]) -> Result<Self> {
        let mut take =
            |length: u64| usize::try_from(length).ok().and_then(|it| bytes.split_off(..it)).ok_or(Errno::Einval);
        let words = take(48)?.as_chunks().0;
        let word = |index: usize| u64::from_le_bytes(words[index]);
        let tags = [Tag::Found, Tag::Made, Tag::Move, Tag::Write, Tag::Resize, Tag::Grow, Tag::Attributes, Tag::Times];
        let tag = *tags.get(word(0) as usize).ok_or(Errno::Einval)?;
        Ok(Self(tag, [word(1), word(2), word(3)], [take(word(4))?, take(word(5))?]))
    }
}
