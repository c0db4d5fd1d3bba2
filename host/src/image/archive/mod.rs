//! The formats of archives. Nothing in here knows of jobs, wasmtime or the host's files.
//!
//! The `tar` and `zip` crates are not used: the first has no pax sparse files, and both take
//! memory as an archive tells them to, before a limit could be applied.

mod builder;
mod flaw;
mod index;
mod path;
pub mod tar;
pub mod zip;

use std::io;

pub use builder::Limits;
pub use flaw::{ArchiveErrorKind, Flaw};
pub use index::{Body, Child, Contents, Index};

/// The bytes of an archive, for any thread to read at any offset.
pub trait Storage: Send + Sync {
    fn size(&self) -> u64;

    /// Fills `buffer`, or fails.
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

impl Storage for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let rest = usize::try_from(offset).ok().and_then(|offset| self.get(offset..));
        io::Read::read_exact(&mut rest.unwrap_or_default(), buffer)
    }
}

/// Reads a range of a storage from its start.
pub struct Section<'s> {
    pub storage: &'s dyn Storage,
    pub range: std::ops::Range<u64>,
}

impl io::Read for Section<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.range.end.saturating_sub(self.range.start).min(buffer.len() as u64);
        self.storage.read_exact_at(self.range.start, &mut buffer[..count as usize])?;
        self.range.start += count;
        Ok(count as usize)
    }
}

const NANOSECONDS: i64 = 1_000_000_000;
