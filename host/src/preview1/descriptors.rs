//! The calls on a descriptor, other than reads and writes.

use std::io::Write;

use crate::Errno;
use crate::calls::{Directions, FileType, Whence};
use crate::preview1::{Call, Outcome, abi};
use crate::thread::Failure;

const PREOPEN_NAME: &[u8] = b"/";

impl Call<'_> {
    pub fn fd_advise(self, fd: u32, _offset: u64, _length: u64, advice: u32) -> Outcome {
        const LAST_ADVICE: u32 = 5;
        match self.gate().describe(fd)?.file_type {
            FileType::Fifo => Err(Errno::Espipe.into()),
            _ if advice > LAST_ADVICE => Err(Errno::Einval.into()),
            _ => Ok(()),
        }
    }

    pub fn fd_allocate(self, fd: u32, offset: u64, length: u64) -> Outcome {
        Ok(self.gate().allocate(fd, offset, length)?)
    }

    pub fn fd_close(self, fd: u32) -> Outcome {
        Ok(self.gate().close(fd)?)
    }

    pub fn fd_datasync(self, fd: u32) -> Outcome {
        self.fd_sync(fd)
    }

    pub fn fd_sync(self, fd: u32) -> Outcome {
        Ok(self.gate().sync(fd)?)
    }

    pub fn fd_fdstat_get(mut self, fd: u32, out: u32) -> Outcome {
        self.answer(out, |call| Ok(abi::fdstat(&call.gate().describe(fd)?)))
    }

    pub fn fd_fdstat_set_flags(self, fd: u32, flags: u32) -> Outcome {
        Ok(self.gate().set_flags(fd, abi::fd_flags(flags)?)?)
    }

    pub fn fd_fdstat_set_rights(self, fd: u32, _rights: u64, _inherited: u64) -> Outcome {
        self.gate().describe(fd)?;
        Err(Errno::Enotsup.into())
    }

    pub fn fd_filestat_get(mut self, fd: u32, out: u32) -> Outcome {
        self.answer(out, |call| Ok(abi::filestat(&call.gate().fstat(fd)?)))
    }

    pub fn fd_filestat_set_size(self, fd: u32, size: u64) -> Outcome {
        Ok(self.gate().ftruncate(fd, size)?)
    }

    pub fn fd_filestat_set_times(self, fd: u32, atime: u64, mtime: u64, flags: u32) -> Outcome {
        let (atime, mtime) = abi::new_times(atime, mtime, flags)?;
        Ok(self.gate().futime(fd, atime, mtime)?)
    }

    fn require_preopen(&self, fd: u32) -> Result<(), Errno> {
        if self.gate().describe(fd)?.preopen { Ok(()) } else { Err(Errno::Ebadf) }
    }

    pub fn fd_prestat_get(mut self, fd: u32, out: u32) -> Outcome {
        // Tag 0, a directory, and then the length of its name.
        self.answer(out, |call| call.require_preopen(fd).map(|()| ((PREOPEN_NAME.len() as u64) << 32).to_le_bytes()))
    }

    pub fn fd_prestat_dir_name(mut self, fd: u32, buffer: u32, size: u32) -> Outcome {
        self.require_preopen(fd)?;
        Ok(self.memory.bytes_mut(buffer, size)?.write_all(PREOPEN_NAME).map_err(|_| Errno::Enametoolong)?)
    }

    pub fn fd_readdir(mut self, fd: u32, buffer: u32, size: u32, cookie: u64, out: u32) -> Outcome {
        self.answer(out, |call| {
            let (gate, mut buffer) = (call.gate(), call.memory.bytes_mut(buffer, size)?);
            gate.read_entries(fd, cookie, size, |bytes| _ = buffer.write(bytes)).map(u32::to_le_bytes)
        })
    }

    pub fn fd_renumber(self, fd: u32, to: u32) -> Outcome {
        Ok(self.gate().renumber(fd, to)?)
    }

    pub fn fd_seek(mut self, fd: u32, offset: i64, whence: u32, out: u32) -> Outcome {
        let whence = *[Whence::Start, Whence::Current, Whence::End].get(whence as usize).ok_or(Errno::Einval)?;
        self.answer(out, |call| call.gate().seek(fd, offset, whence).map(u64::to_le_bytes))
    }

    pub fn fd_tell(mut self, fd: u32, out: u32) -> Outcome {
        self.answer(out, |call| call.gate().seek(fd, 0, Whence::Current).map(u64::to_le_bytes))
    }

    /// No socket listens.
    pub fn sock_accept(self, fd: u32, _flags: u32, _out: u32) -> Outcome {
        Err(Failure::Errno(match self.gate().describe(fd)?.file_type {
            FileType::StreamSocket => Errno::Einval,
            FileType::DatagramSocket => Errno::Enotsup,
            _ => Errno::Enotsock,
        }))
    }

    pub fn sock_shutdown(self, fd: u32, how: u32) -> Outcome {
        let how = match how {
            1 => Directions::READ,
            2 => Directions::WRITE,
            3 => Directions::all(),
            _ => Directions::empty(),
        };
        Ok(self.gate().shutdown(fd, how)?)
    }
}
