//! A file of the host, read only while it is what a job saw.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use cap_fs_ext::{FollowSymlinks, OpenOptionsFollowExt, OpenOptionsSyncExt};
use cap_std::fs::{Dir, File, FileExt, Metadata, MetadataExt, OpenOptions};
use rustix::fs::{SeekFrom, seek};

use super::{TRUSTED_FOR, nanoseconds, stale};

/// Small reads that go in order are served from larger ones, of up to this size.
const READ_AHEAD_MAX: u64 = 64 << 10;

/// That begins when this many like the present one have gone in order. No more is read ahead than
/// they came to, so a program that then seeks has wasted little.
const READS_IN_ORDER: u64 = 4;

/// One state of one file. A job that saw it must not be given the bytes of another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Version {
    device: u64,
    inode: u64,
    size: u64,
    modified: i64,
}

impl Version {
    pub fn of(metadata: &Metadata) -> Self {
        let (size, modified) = if metadata.is_dir() {
            (0, 0)
        } else {
            (metadata.len(), nanoseconds(metadata.mtime(), metadata.mtime_nsec()))
        };
        Self { device: metadata.dev(), inode: metadata.ino(), size, modified }
    }

    pub fn identity(self) -> (u64, u64) {
        (self.device, self.inode)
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
    pub fn new(directory: &Dir, name: &Path, version: Version) -> io::Result<Self> {
        // Opening would wait, if the file has become a FIFO.
        let file =
            directory.open_with(name, OpenOptions::new().read(true).nonblock(true).follow(FollowSymlinks::No))?;
        Ok(Self { file, version, reader: Mutex::default() })
    }

    /// Uses the file, and then checks that it was the version which the job had seen.
    fn checked<T>(&self, action: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
        let result = action(&self.file);
        let metadata = self.file.metadata()?;
        if Version::of(&metadata) == self.version && metadata.nlink() > 0 { result } else { Err(stale()) }
    }

    pub fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let end = offset.saturating_add(buffer.len() as u64);
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        reader.in_order = if reader.in_order.end == offset { reader.in_order.start..end } else { offset..end };
        let window = READ_AHEAD_MAX.min(offset - reader.in_order.start);
        if window / READS_IN_ORDER < buffer.len() as u64 || end > self.version.size {
            drop(reader);
            return self.checked(|file| file.read_exact_at(buffer, offset));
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
                self.checked(|file| file.read_exact_at(&mut bytes, offset))?;
                (since, offset, bytes)
            }
        };
        buffer.copy_from_slice(&bytes[(offset - start) as usize..][..buffer.len()]);
        reader.ahead = Some((since, start, bytes));
        Ok(())
    }

    pub fn next_data(&self, offset: u64) -> io::Result<Option<Range<u64>>> {
        self.checked(|file| match seek(file, SeekFrom::Data(offset)) {
            Ok(start) => Ok(Some(start..seek(file, SeekFrom::Hole(start))?)),
            Err(rustix::io::Errno::NXIO) => Ok(None),
            // The host's filesystem does not tell where holes are.
            Err(_) => Ok(Some(offset..u64::MAX)),
        })
    }
}
