//! A file of the host, read only while it is what a job saw.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::{TRUSTED_FOR, stale};
use crate::os::{self, Directory, Identity, Kind, Open, Status};

/// Small reads that go in order are served from larger ones, of up to this size.
const READ_AHEAD_MAX: u64 = 64 << 10;

/// That begins when this many like the present one have gone in order. No more is read ahead than
/// they came to, so a program that then seeks has wasted little.
const READS_IN_ORDER: u64 = 4;

/// One state of one file. A job that saw it must not be given the bytes of another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Version {
    pub identity: Identity,
    size: u64,
    modified: i64,
}

impl Version {
    pub fn of(status: &Status) -> Self {
        let (size, modified) = if status.kind == Kind::Directory { (0, 0) } else { (status.size, status.mtime) };
        Self { identity: status.identity, size, modified }
    }
}

pub struct OpenFile {
    file: File,
    version: Version,
    reader: Mutex<Reader>,
}

/// How the file is being read.
#[derive(Default)]
struct Reader {
    /// What the last reads covered, each beginning where the one before it had ended.
    in_order: Range<u64>,
    /// Bytes that were read ahead: when, from where, and they themselves.
    ahead: Option<(Instant, u64, Vec<u8>)>,
}

impl OpenFile {
    pub fn new(directory: &Directory, name: &[u8], version: Version) -> io::Result<Self> {
        Ok(Self { file: directory.open_file(name)?, version, reader: Mutex::default() })
    }

    /// Uses the file, and then checks that it was the version which the job had seen.
    fn checked<T>(&self, action: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
        let result = action(&self.file);
        let status = self.file.status()?;
        if Version::of(&status) == self.version && status.links > 0 { result } else { Err(stale()) }
    }

    pub fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let end = offset.saturating_add(buffer.len() as u64);
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        reader.in_order = if reader.in_order.end == offset { reader.in_order.start..end } else { offset..end };
        let window = READ_AHEAD_MAX.min(offset - reader.in_order.start);
        if window / READS_IN_ORDER < buffer.len() as u64 || end > self.version.size {
            drop(reader);
            return self.checked(|file| os::read_exact_at(file, buffer, offset));
        }

        let (since, start, bytes) = match reader.ahead.take() {
            Some((since, start, bytes))
                if start <= offset && end <= start + bytes.len() as u64 && since.elapsed() < TRUSTED_FOR =>
            {
                (since, start, bytes)
            }
            spent => {
                let (since, mut bytes) = (Instant::now(), spent.map_or_else(Vec::new, |(_, _, bytes)| bytes));
                bytes.resize((self.version.size - offset).min(window) as usize, 0);
                self.checked(|file| os::read_exact_at(file, &mut bytes, offset))?;
                (since, offset, bytes)
            }
        };
        buffer.copy_from_slice(&bytes[(offset - start) as usize..][..buffer.len()]);
        reader.ahead = Some((since, start, bytes));
        Ok(())
    }

    pub fn next_data(&self, offset: u64) -> io::Result<Option<Range<u64>>> {
        self.checked(|file| os::next_data(file, offset))
    }
}
