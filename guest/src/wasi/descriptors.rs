//! The calls on a descriptor, other than reads and writes.

use super::paths::WORKING_DIRECTORY;
use super::{Call, abi, handle};
use crate::Result;
use crate::job::Target;
use crate::platform::Sink;
use crate::types::{Directions, Errno, FileType, Whence};
use crate::waits::Buffers;

impl Call<'_> {
    pub fn fd_advise(&mut self, fd: u32, _offset: u64, _length: u64, advice: u32) -> Result<()> {
        const LAST_ADVICE: u32 = 5;
        match self.job.describe(handle(fd))?.file_type {
            FileType::Fifo => Err(Errno::Espipe),
            _ if advice > LAST_ADVICE => Err(Errno::Einval),
            _ => Ok(()),
        }
    }

    pub fn fd_allocate(&mut self, fd: u32, offset: u64, length: u64) -> Result<()> {
        self.job.allocate(handle(fd), offset, length)
    }

    pub fn fd_close(&mut self, fd: u32) -> Result<()> {
        self.job.close(handle(fd))
    }

    pub fn fd_datasync(&mut self, fd: u32) -> Result<()> {
        self.fd_sync(fd)
    }

    pub fn fd_sync(&mut self, fd: u32) -> Result<()> {
        self.job.sync(handle(fd))
    }

    pub fn fd_fdstat_get(&mut self, fd: u32, out: u32) -> Result<()> {
        self.answer(out, |call| {
            // libc asks for a directory's rights before it opens anything there.
            let status = if fd == WORKING_DIRECTORY {
                call.job.describe_working_directory()
            } else {
                call.job.describe(handle(fd))?
            };
            Ok(abi::fdstat(&status))
        })
    }

    pub fn fd_fdstat_set_flags(&mut self, fd: u32, fdflags: u32) -> Result<()> {
        self.job.set_flags(handle(fd), abi::fd_flags(fdflags)?)
    }

    pub fn fd_fdstat_set_rights(&mut self, fd: u32, _rights: u64, _inherited: u64) -> Result<()> {
        self.job.describe(handle(fd)).and(Err(Errno::Enotsup))
    }

    pub fn fd_filestat_get(&mut self, fd: u32, out: u32) -> Result<()> {
        self.answer(out, |call| Ok(abi::filestat(&call.job.stat(Target::Open(handle(fd)))?)))
    }

    pub fn fd_filestat_set_size(&mut self, fd: u32, size: u64) -> Result<()> {
        self.job.truncate(Target::Open(handle(fd)), size)
    }

    pub fn fd_filestat_set_times(&mut self, fd: u32, atime: u64, mtime: u64, fstflags: u32) -> Result<()> {
        let (atime, mtime) = abi::new_times(atime, mtime, fstflags)?;
        self.job.utime(Target::Open(handle(fd)), atime, mtime)
    }

    fn preopen_name(&self, fd: u32) -> Result<&[u8]> {
        self.job.descriptors.get(handle(fd))?.given_as.as_deref().ok_or(Errno::Ebadf)
    }

    pub fn fd_prestat_get(&mut self, fd: u32, out: u32) -> Result<()> {
        // Tag 0, a directory, and then the length of its name.
        self.answer(out, |call| Ok(abi::pair((0, call.preopen_name(fd)?.len() as u32))))
    }

    pub fn fd_prestat_dir_name(&mut self, fd: u32, buffer: u32, size: u32) -> Result<()> {
        let (name, room) = (self.preopen_name(fd)?, self.require(buffer, size)?);
        if name.len() as u32 > room.length { Err(Errno::Enametoolong) } else { self.host.store(buffer, name) }
    }

    pub fn fd_readdir(&mut self, fd: u32, buffer: u32, size: u32, cookie: u64, out: u32) -> Result<()> {
        self.answer(out, |call| {
            let mut buffers = Buffers::from_iter([call.require(buffer, size)?]);
            let mut sink = buffers.filler(call.host);
            call.job.read_entries(handle(fd), cookie, size, &mut |bytes| sink.take(bytes)).map(u32::to_le_bytes)
        })
    }

    pub fn fd_renumber(&mut self, fd: u32, to: u32) -> Result<()> {
        self.job.renumber(handle(fd), to)
    }

    pub fn fd_seek(&mut self, fd: u32, offset: i64, whence: u32, out: u32) -> Result<()> {
        let whence = *[Whence::Start, Whence::Current, Whence::End].get(whence as usize).ok_or(Errno::Einval)?;
        self.answer(out, |call| call.job.lseek(handle(fd), offset, whence).map(u64::to_le_bytes))
    }

    pub fn fd_tell(&mut self, fd: u32, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.lseek(handle(fd), 0, Whence::Current).map(u64::to_le_bytes))
    }

    /// No socket listens.
    pub fn sock_accept(&mut self, fd: u32, _fdflags: u32, _out: u32) -> Result<()> {
        Err(match self.job.describe(handle(fd))?.file_type {
            FileType::StreamSocket => Errno::Einval,
            FileType::DatagramSocket => Errno::Enotsup,
            _ => Errno::Enotsock,
        })
    }

    pub fn sock_shutdown(&mut self, fd: u32, how: u32) -> Result<()> {
        let how = match how {
            1 => Directions::READ,
            2 => Directions::WRITE,
            3 => Directions::all(),
            _ => Directions::empty(),
        };
        self.job.shutdown(handle(fd), how)
    }
}
