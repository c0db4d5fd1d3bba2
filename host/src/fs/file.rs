//! A file that the embedder has open.

use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::calls::{FileType, OpenFlags, Stat, Whence};
use crate::component::{Position, Request, Transfer};
use crate::fs::{DirEntry, Fs};
use crate::{Errno, Error, Result};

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
        let fd = fs.gate().open(directory.map(|directory| directory.fd), path, how, None)?.fd;
        Ok(Self { fs: fs.clone(), fd, path: path.into() })
    }

    pub(crate) fn open_beneath(&self, name: &[u8], how: OpenFlags) -> Result<Self, Errno> {
        Self::open(&self.fs, Some(self), name, how)
    }

    /// Describes the file.
    pub fn metadata(&self) -> Result<Stat> {
        self.fs.gate().fstat(self.fd).map_err(Error::call("describe", &self.path))
    }

    /// Sets its size. What is added is a hole.
    pub fn set_len(&self, size: u64) -> Result<()> {
        self.fs.gate().ftruncate(self.fd, size).map_err(Error::call("resize", &self.path))
    }

    pub(crate) fn entries(&self) -> Result<Vec<DirEntry>, Errno> {
        let (mut entries, mut cookie) = (Vec::new(), 0);
        loop {
            let batch = self.fs.gate().next_entries(self.fd, &mut cookie)?;
            if batch.is_empty() {
                return Ok(entries);
            }
            entries.extend(batch.into_iter().map(|(name, file_type)| DirEntry { name, file_type }));
        }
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
        while self.read_some(stat.size - contents.len() as u64, |bytes| contents.extend_from_slice(bytes))? > 0 {}
        Ok(contents)
    }

    fn read_some(&self, length: u64, mut sink: impl FnMut(&[u8])) -> Result<usize, Errno> {
        /// What every kind of filesystem takes at a time.
        const READ_MAX: u64 = 16 << 20;
        moved(self.fs.gate().read(self.fd, Request::plain(Position::Current), length.min(READ_MAX), &mut sink)?)
    }

    pub(super) fn write_some(&self, data: &[u8]) -> Result<usize, Errno> {
        moved(self.fs.gate().write(self.fd, Request::plain(Position::Current), &[data], 0)?)
    }
}

fn moved(transfer: Transfer) -> Result<usize, Errno> {
    match transfer {
        Transfer::Done(count) | Transfer::Cut(count) => Ok(count as usize),
        Transfer::Wait => Err(Errno::Eagain),
        // The terminal is a thread's, and the embedder is none.
        Transfer::Host(_) => Err(Errno::Enxio),
    }
}

impl Read for File {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.read_some(buffer.len() as u64, |bytes| _ = buffer.write(bytes));
        Ok(read.map_err(Error::call("read", &self.path))?)
    }
}

impl Write for File {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        Ok(self.write_some(data).map_err(Error::call("write", &self.path))?)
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
        self.fs.gate().discard(self.fd);
    }
}
