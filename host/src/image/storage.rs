//! Where an archive's bytes are kept: in its own file, or in a spool.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::time::SystemTime;

use sandtree_archive::{ArchiveErrorKind, Flaw, Storage};

use crate::os;

/// A file of the host, as it was when it was opened. It may be renamed, replaced or removed; once
/// it has been written to, every read fails.
pub struct HostFile {
    file: File,
    version: (u64, SystemTime),
}

impl HostFile {
    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self { version: version(&file)?, file })
    }
}

fn version(file: &File) -> io::Result<(u64, SystemTime)> {
    let metadata = file.metadata()?;
    Ok((metadata.len(), metadata.modified()?))
}

impl Storage for HostFile {
    fn size(&self) -> u64 {
        self.version.0
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let read = os::read_exact_at(&self.file, buffer, offset);
        if version(&self.file)? == self.version { read } else { Err(ErrorKind::StaleNetworkFileHandle.into()) }
    }
}

/// Keeps its first bytes in memory, and the rest in a temporary file that has no name.
pub struct Spool {
    head_max: usize,
    head: Vec<u8>,
    tail: Option<File>,
    tail_size: u64,
}

impl Spool {
    pub const HEAD_MAX: usize = 16 << 20;

    pub fn new(head_max: usize) -> Self {
        Self { head_max, head: Vec::new(), tail: None, tail_size: 0 }
    }

    fn append_to_tail(&mut self, bytes: &[u8]) -> io::Result<()> {
        static ZEROS: [u8; 4096] = [0; 4096];
        let tail = match &mut self.tail {
            Some(tail) => tail,
            none => none.insert(tempfile::tempfile()?),
        };
        let end = self.tail_size + bytes.len() as u64;
        // Zeros compress best, and so are what a small archive fills a disk with.
        if bytes.chunks(ZEROS.len()).all(|chunk| chunk == &ZEROS[..chunk.len()]) {
            tail.set_len(end)?;
        } else {
            os::write_all_at(tail, bytes, self.tail_size)?;
        }
        self.tail_size = end;
        Ok(())
    }
}

impl sandtree_archive::Spool for Spool {}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (head, tail) = bytes.split_at(bytes.len().min(self.head_max - self.head.len()));
        self.head.extend_from_slice(head);
        if !tail.is_empty() {
            self.append_to_tail(tail).map_err(|error| {
                let reason =
                    format!("a temporary file in {} cannot be written: {error}", std::env::temp_dir().display());
                Flaw::new(ArchiveErrorKind::Io, reason)
            })?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Storage for Spool {
    fn size(&self) -> u64 {
        self.head.len() as u64 + self.tail_size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let head_size = self.head.len() as u64;
        let (head, tail) = buffer.split_at_mut(head_size.saturating_sub(offset).min(buffer.len() as u64) as usize);
        self.head.read_exact_at(offset, head)?;
        match &self.tail {
            Some(file) => os::read_exact_at(file, tail, offset.saturating_sub(head_size)),
            None => io::Read::read_exact(&mut io::empty(), tail),
        }
    }
}
