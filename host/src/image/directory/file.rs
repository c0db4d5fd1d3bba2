//! A file of the host, read only while it is what a job saw.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::TRUSTED_FOR;
use crate::os::{self, Directory, Identity, Kind, Open, Status};

/// Small reads that go in order are served from larger ones, of up to this size.
const READ_AHEAD_MAX: u64 = 64 << 10;

/// That begins when this many like the present one have gone in order. No more is read ahead than
/// they came to, so a program that then seeks has wasted little.
const READS_IN_ORDER: u64 = 4;

/// A file of up to this size is read as it is opened, so that one check serves both.
const SMALL: u64 = 32 << 10;

/// One state of one file. A job that saw it must not be given the bytes of another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Version {
    identity: Identity,
    kind: Kind,
    size: u64,
    modified: i64,
}

impl Version {
    pub fn of(status: &Status) -> Self {
        let (size, modified) = if status.kind == Kind::Directory { (0, 0) } else { (status.size, status.mtime) };
        Self { identity: status.identity, kind: status.kind, size, modified }
    }
}

pub struct OpenFile {
    file: File,
    version: Version,
    live: bool,
    reader: Mutex<Reader>,
}

/// How the file is being read.
struct Reader {
    /// When the file was last found unchanged.
    checked: Instant,
    /// How many reads it has had.
    count: u64,
    /// What the last reads covered, each beginning where the one before it had ended.
    in_order: Range<u64>,
    /// Bytes that were read ahead, and from where.
    ahead: (u64, Vec<u8>),
}

impl OpenFile {
    pub fn new(directory: &Directory, name: &[u8], version: Version, live: bool) -> io::Result<Self> {
        let file = directory.open_file(name)?;
        let (checked, mut whole) =
            (Instant::now(), vec![0; if version.size <= SMALL { version.size as usize } else { 0 }]);
        check(&file, version, live, os::read_exact_at(&file, &mut whole, 0))?;
        Ok(Self {
            file,
            version,
            live,
            reader: Mutex::new(Reader { checked, count: 0, in_order: 0..0, ahead: (0, whole) }),
        })
    }

    pub fn size(&self) -> u64 {
        self.version.size
    }

    pub fn read_checked(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        check(&self.file, self.version, self.live, os::read_exact_at(&self.file, buffer, offset))
    }

    pub fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let (now, end) = (Instant::now(), offset.saturating_add(buffer.len() as u64));
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        reader.in_order = if reader.in_order.end == offset { reader.in_order.start..end } else { offset..end };
        reader.count += 1;
        let is_trusted = now.duration_since(reader.checked) < TRUSTED_FOR;
        if !is_trusted {
            reader.ahead.1.clear();
        }

        let window = READ_AHEAD_MAX.min(offset - reader.in_order.start);
        let (start, bytes) = &mut reader.ahead;
        if offset < *start || end > *start + bytes.len() as u64 {
            if window / READS_IN_ORDER < buffer.len() as u64 || end > self.version.size {
                // As over NFS, a busy reader of a live file may get new bytes just before it gets ESTALE.
                let may_skip_check = self.live && is_trusted && reader.count > READS_IN_ORDER;
                drop(reader);
                if may_skip_check && os::read_exact_at(&self.file, buffer, offset).is_ok() {
                    return Ok(());
                }
                self.read_checked(offset, buffer)?;
                self.reader.lock().unwrap_or_else(PoisonError::into_inner).checked = now;
                return Ok(());
            }
            *start = offset;
            bytes.resize((self.version.size - offset).min(window) as usize, 0);
            self.read_checked(offset, bytes).inspect_err(|_| bytes.clear())?;
            reader.checked = now;
        }
        let (start, bytes) = &reader.ahead;
        buffer.copy_from_slice(&bytes[(offset - start) as usize..][..buffer.len()]);
        Ok(())
    }

    pub fn next_data(&self, offset: u64) -> io::Result<Option<Range<u64>>> {
        check(&self.file, self.version, self.live, os::next_data(&self.file, offset))
    }
}

/// Passes on what came of using a file, if that is still the version which the job had seen. A live one may have lost
/// its name, as any open file may.
fn check<T>(file: &File, version: Version, live: bool, result: io::Result<T>) -> io::Result<T> {
    let status = file.status()?;
    let is_same = Version::of(&status) == version && (live || status.links > 0);
    if is_same { result } else { Err(ErrorKind::StaleNetworkFileHandle.into()) }
}
