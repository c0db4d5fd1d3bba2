//! A file that the embedder has open.

use std::io::{self, Read, Seek, SeekFrom, Write};

use super::{DirEntry, Fs};
use crate::error::{Error, Result};
use crate::instance::Memory;
use crate::wit::packed::{BATCH_SIZE, take_entry};
use crate::wit::{Errno, FileType, OpenFlags, Position, Request, Stat, Whence};

/// What every kind of filesystem reads at a time.
const READ_MAX: usize = 16 << 20;

/// An open file of a job. It never waits: an empty FIFO gives `WouldBlock`.
#[derive(Debug)]
pub struct File {
    fs: Fs,
    pub(crate) fd: u32,
    /// For messages.
    path: Box<[u8]>,
}

impl File {
    /// Opens `path`, from `directory` if there is one.
    pub(crate) fn open(fs: &Fs, directory: Option<&Self>, path: &[u8], how: OpenFlags) -> Result<Self, Errno> {
        let fd = fs.gate().settle(fs.gate().open(directory.map(|directory| directory.fd), path, how, None)?)?;
        Ok(Self { fs: fs.clone(), fd, path: path.into() })
    }

    /// Describes the file.
    pub fn metadata(&self) -> Result<Stat> {
        self.fs.gate().fstat(self.fd).map_err(Error::call("describe", &self.path))
    }

    /// Sets its size. What is added is a hole.
    pub fn set_len(&self, size: u64) -> Result<()> {
        self.fs.gate().ftruncate(self.fd, size).map_err(Error::call("resize", &self.path))
    }

    /// There is no disk, so this counts only in a [recording](crate::power).
    pub fn sync(&self) -> Result<()> {
        self.fs.gate().sync(self.fd).map_err(Error::call("sync", &self.path))
    }

    /// A directory's entries, without `.` and `..`.
    pub(crate) fn entries(&self) -> Result<Vec<DirEntry>, Errno> {
        let (mut entries, mut cookie) = (Vec::new(), 0);
        let mut size = BATCH_SIZE;
        while size == BATCH_SIZE {
            size = self.fs.gate().entries(self.fd, cookie, BATCH_SIZE, |mut packed| {
                while let Some((next_cookie, name, file_type)) = take_entry(&mut packed) {
                    cookie = next_cookie;
                    entries.extend((!matches!(name, b"." | b"..")).then(|| DirEntry { name: name.into(), file_type }));
                }
            })?;
        }
        Ok(entries)
    }

    pub(super) fn read_whole(&self) -> Result<Vec<u8>, Errno> {
        let stat = self.fs.gate().fstat(self.fd)?;
        match stat.file_type {
            FileType::File if stat.size.saturating_sub(stat.blocks * 512) > self.fs.job.limits().bytes => {
                return Err(Errno::Efbig);
            }
            FileType::File => {}
            FileType::Directory => return Err(Errno::Eisdir),
            _ => return Err(Errno::Einval),
        }
        let mut contents = Vec::new();
        contents.try_reserve_exact(stat.size as usize).map_err(|_| Errno::Enomem)?;
        loop {
            let start = contents.len();
            contents.resize((stat.size as usize).min(start + READ_MAX), 0);
            let count = self.transfer(Memory::Whole(&mut contents[start..]))?;
            contents.truncate(start + count);
            if count == 0 {
                return Ok(contents);
            }
        }
    }

    pub(super) fn transfer(&self, mut buffer: Memory) -> Result<usize, Errno> {
        let gate = self.fs.gate();
        Ok(gate.settle(gate.transfer(self.fd, Request::plain(Position::Current), &mut buffer)?)? as usize)
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(READ_MAX);
        Ok(self.transfer(Memory::Whole(&mut buffer[..length])).map_err(Error::call("read", &self.path))?)
    }
}

impl Write for File {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        Ok(self.transfer(Memory::Data(data)).map_err(Error::call("write", &self.path))?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for File {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match position {
            // An offset that wraps is negative, and refused.
            SeekFrom::Start(offset) => (offset.cast_signed(), Whence::Start),
            SeekFrom::Current(offset) => (offset, Whence::Current),
            SeekFrom::End(offset) => (offset, Whence::End),
        };
        Ok(self.fs.gate().seek(self.fd, offset, whence).map_err(Error::call("seek in", &self.path))?)
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // A broken job has nothing left to close.
        _ = self.fs.gate().discard(self.fd);
    }
}
