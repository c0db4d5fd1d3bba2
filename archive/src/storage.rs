//! Where bytes are kept. The host provides both kinds of place.

use std::io;

/// The bytes of an archive, for any thread to read at any offset.
pub trait Storage: Send + Sync {
    /// How many there are.
    fn size(&self) -> u64;

    /// Fills `buffer`, or fails.
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

/// Keeps the bytes that an archive unpacks to. It starts empty.
pub trait Spool: Storage + io::Write {}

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
