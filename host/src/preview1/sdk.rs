//! The C SDK's imports: the calls of `wit/calls.wit` and `wit/threads.wit` that WASI 0.1 lacks, in
//! its style. `sdk/src/imports.h` declares them, with their layouts.

use crate::Errno;
use crate::calls::{Dirent, Fd, OpenFlags, PathconfName, SocketType, Stat};
use crate::component::Caller;
use crate::preview1::{Call, Outcome, abi};

/// The size of IBM i's `struct dirent`, and where in it the name starts.
const DIRENT_SIZE: u32 = 696;
const NAME_OFFSET: usize = 56;

/// The bits of `open-flags`, in the WIT's order.
const OPEN_FLAGS: [(u32, OpenFlags); 13] = [
    (1, OpenFlags::READ),
    (1 << 1, OpenFlags::WRITE),
    (1 << 2, OpenFlags::CREATE),
    (1 << 3, OpenFlags::EXCLUSIVE),
    (1 << 4, OpenFlags::TRUNCATE),
    (1 << 5, OpenFlags::APPEND),
    (1 << 6, OpenFlags::NO_FOLLOW),
    (1 << 7, OpenFlags::DIRECTORY),
    (1 << 8, OpenFlags::NONBLOCK),
    (1 << 9, OpenFlags::LARGE_FILE),
    (1 << 10, OpenFlags::SYNC),
    (1 << 11, OpenFlags::DATA_SYNC),
    (1 << 12, OpenFlags::READ_SYNC),
];

impl Call<'_> {
    pub fn readlink(mut self, path: u32, length: u32, buffer: u32, size: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            call.memory.bytes(buffer, size)?;
            let target = call.context.calls().readlink(call.memory.bytes(path, length)?, size)?;
            call.memory.put(buffer, &target.bytes)?;
            Ok(target.length.to_le_bytes())
        })
    }

    /// Answers 1, or 0 at the end of the stream.
    pub fn readdir(mut self, fd: u32, entry: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            call.memory.bytes(entry, DIRENT_SIZE)?;
            let found = call.context.calls().readdir(fd)?;
            found.as_ref().map(|found| call.memory.put(entry, &ibm_dirent(found)?)).transpose()?;
            Ok(u32::from(found.is_some()).to_le_bytes())
        })
    }

    pub fn rewinddir(self, fd: u32) -> Outcome {
        Ok(self.context.calls().rewinddir(fd)?)
    }

    pub fn stat(mut self, path: u32, length: u32, follow: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            let (gate, path) = (call.context.gate(Caller::Native), call.memory.bytes(path, length)?);
            gate.stat(None, path, follow != 0).map(status)
        })
    }

    pub fn fstat(mut self, fd: u32, out: u32) -> Outcome {
        self.answer(out, |call| call.context.calls().fstat(fd).map(status))
    }

    /// On failure, stores z/OS's return code and reason code at `codes`, whatever the profile.
    pub fn bpx1lst(mut self, path: u32, length: u32, area: u32, size: u32, codes: u32) -> Outcome {
        self.memory.bytes(codes, 8)?;
        let calls = self.context.calls();
        let filled = self
            .memory
            .bytes(area, size)
            .and(self.memory.bytes(path, length))
            .and_then(|path| calls.bpx1lst(path, size));
        if let Err(errno) = filled {
            let reason = calls.explain("bpx1lst", errno).reason.map_or(0, |reason| reason.code);
            self.memory.put(codes, &pair((errno.numbers().map_or(0, |numbers| numbers.zos.into()), reason)))?;
        }
        Ok(self.memory.put(area, &filled?)?)
    }

    pub fn pathconf(mut self, path: u32, length: u32, name: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            call.context.calls().pathconf(call.memory.bytes(path, length)?, pathconf_name(name)).map(u32::to_le_bytes)
        })
    }

    pub fn fpathconf(mut self, fd: u32, name: u32, out: u32) -> Outcome {
        self.answer(out, |call| call.context.calls().fpathconf(fd, pathconf_name(name)).map(u32::to_le_bytes))
    }

    pub async fn open(mut self, path: u32, length: u32, how: u32, mode: u32, out: u32) -> Outcome {
        self.memory.bytes(out, 4)?;
        let (path, how) = (self.memory.bytes(path, length)?, abi::flags(abi::only_bits(how, 13)?, &OPEN_FLAGS));
        let fd = self.context.open(self.waiting, Caller::Native, (None, path), how, Some(mode as u16)).await?;
        Ok(self.memory.put(out, &fd.to_le_bytes())?)
    }

    pub fn dup(mut self, fd: u32, out: u32) -> Outcome {
        self.answer(out, |call| call.context.calls().dup(fd).map(u32::to_le_bytes))
    }

    pub fn mkdir(self, path: u32, length: u32, mode: u32) -> Outcome {
        Ok(self.context.calls().mkdir(self.memory.bytes(path, length)?, mode as u16)?)
    }

    pub fn mkfifo(self, path: u32, length: u32, mode: u32) -> Outcome {
        Ok(self.context.calls().mkfifo(self.memory.bytes(path, length)?, mode as u16)?)
    }

    pub fn chmod(self, path: u32, length: u32, mode: u32) -> Outcome {
        Ok(self.context.calls().chmod(self.memory.bytes(path, length)?, mode as u16)?)
    }

    /// An ID of -1 stays as it is.
    pub fn chown(self, path: u32, length: u32, uid: u32, gid: u32) -> Outcome {
        let [uid, gid] = [uid, gid].map(|id| (id != u32::MAX).then_some(id));
        Ok(self.context.calls().chown(self.memory.bytes(path, length)?, uid, gid)?)
    }

    pub fn pipe(mut self, out: u32) -> Outcome {
        self.answer(out, |call| call.context.calls().pipe().map(pair))
    }

    pub fn socket(mut self, socket_type: u32, out: u32) -> Outcome {
        self.answer(out, |call| call.context.calls().socket(socket_type_of(socket_type)?).map(u32::to_le_bytes))
    }

    pub fn socketpair(mut self, socket_type: u32, out: u32) -> Outcome {
        self.answer(out, |call| call.context.calls().socketpair(socket_type_of(socket_type)?).map(pair))
    }

    /// Converts UTF-8 to the job's CCSID, and answers the length. Too small a buffer is ERANGE.
    pub fn encode(mut self, text: u32, length: u32, buffer: u32, size: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            let bytes = call.context.calls().encode(call.memory.bytes(text, length)?)?;
            call.memory.bytes_mut(buffer, size)?.get_mut(..bytes.len()).ok_or(Errno::Erange)?.copy_from_slice(&bytes);
            Ok((bytes.len() as u32).to_le_bytes())
        })
    }

    /// Each of the arguments ends in a null.
    pub fn thread_spawn(mut self, args: u32, length: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            let args = str::from_utf8(call.memory.bytes(args, length)?).map_err(|_| Errno::Eilseq)?;
            call.context.spawn(args.split_terminator('\0')).map(u32::to_le_bytes)
        })
    }

    pub async fn thread_join(mut self, number: u32, out: u32) -> Outcome {
        self.memory.bytes(out, 4)?;
        let status = self.context.join(self.waiting, number).await?;
        Ok(self.memory.put(out, &status.to_le_bytes())?)
    }

    pub fn thread_self(mut self, out: u32) -> Outcome {
        self.answer(out, |call| Ok(call.context.number.to_le_bytes()))
    }
}

fn pair((one, other): (Fd, Fd)) -> [u8; 8] {
    (u64::from(one) | u64::from(other) << 32).to_le_bytes()
}

/// Twelve 64-bit words. The type is its index in the WIT's `file-type`.
fn status(stat: Stat) -> [u8; 96] {
    let Stat { mode, nlink, uid, gid, dev, ino, size, blocks, .. } = stat;
    let [atime, mtime, ctime] = [stat.atime, stat.mtime, stat.ctime].map(i64::cast_unsigned);
    abi::pack(&[
        stat.file_type as u64,
        mode.into(),
        nlink.into(),
        uid.into(),
        gid.into(),
        dev.into(),
        ino.into(),
        size,
        blocks,
        atime,
        mtime,
        ctime,
    ])
}

/// IBM i's `struct dirent`, through the name's terminator.
fn ibm_dirent(entry: &Dirent) -> Result<Vec<u8>, Errno> {
    let mut bytes = vec![0; NAME_OFFSET];
    let words = [
        (16, entry.gen_id),
        (20, entry.fileno),
        (24, entry.reclen),
        (40, entry.ccsid.into()),
        (52, entry.name.len() as u32),
    ];
    for (offset, word) in words {
        bytes[offset..offset + 4].copy_from_slice(&word.to_le_bytes());
    }
    bytes[44..49]
        .iter_mut()
        .zip(entry.country.bytes().chain(entry.language.bytes()))
        .for_each(|(slot, letter)| *slot = letter);
    bytes.extend_from_slice(&entry.name);
    bytes.push(0);
    if bytes.len() <= DIRENT_SIZE as usize { Ok(bytes) } else { Err(Errno::Eoverflow) }
}

/// From 0x1000 on, a name by its index in the WIT's `pathconf-name`; otherwise the profile's number.
fn pathconf_name(number: u32) -> PathconfName {
    use PathconfName::*;
    let names = [
        ChownRestricted,
        LinkMax,
        MaxCanon,
        MaxInput,
        NameMax,
        NoTrunc,
        PathMax,
        PipeBuf,
        Vdisable,
        Acl,
        AclMax,
        ThreadSafe,
    ];
    names.get(number.wrapping_sub(0x1000) as usize).copied().unwrap_or(Number(number))
}

/// By its index in the WIT's `socket-type`.
fn socket_type_of(index: u32) -> Result<SocketType, Errno> {
    [SocketType::Stream, SocketType::Datagram].get(index as usize).copied().ok_or(Errno::Einval)
}
