//! The C SDK's imports. `sdk/src/imports.h` declares them, with their layouts.

use super::{Call, abi, paths};
use crate::Result;
use crate::calls::{IBM_NAME_OFFSET, TEXT_MAX};
use crate::embedder_types::{Caller, Need};
use crate::job::{At, Handle, Target};
use crate::rules::charsets::Charset;
use crate::rules::errnos::ErrnoRow;
use crate::types::{Dirent, Errno, OpenFlags, PathconfName, SocketType, Stat};
use crate::waits::{self, Progress};

/// The size of IBM i's `struct dirent`.
const DIRENT_SIZE: u32 = 696;

/// The most bytes of arguments that `threads.spawn` takes.
const ARGUMENTS_MAX: u32 = 1 << 20;

fn at(path: &[u8]) -> At<'_> {
    At::new(Caller::Native, path)
}

fn handle(fd: u32) -> Handle {
    Handle { caller: Caller::Native, fd }
}

impl Call<'_> {
    pub fn readlink(&mut self, path: u32, length: u32, buffer: u32, size: u32, out: u32) -> Result<()> {
        self.read_link(Caller::Native, None, (path, length), (buffer, size), out)
    }

    /// Answers 1, or 0 at the end of the stream.
    pub fn readdir(&mut self, fd: u32, entry: u32, out: u32) -> Result<()> {
        self.answer(out, |call| {
            call.require(entry, DIRENT_SIZE)?;
            let found = call.job.readdir(handle(fd))?;
            found.as_ref().map(|found| call.host.store(entry, &ibm_dirent(found)?)).transpose()?;
            Ok(u32::from(found.is_some()).to_le_bytes())
        })
    }

    pub fn rewinddir(&mut self, fd: u32) -> Result<()> {
        self.job.rewinddir(handle(fd))
    }

    pub fn stat(&mut self, path: u32, length: u32, follow: u32, out: u32) -> Result<()> {
        self.answer(out, |call| {
            let path = call.path(path, length)?;
            call.job.stat(Target::of(at(&path), follow != 0)).map(status)
        })
    }

    pub fn fstat(&mut self, fd: u32, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.stat(Target::Open(handle(fd))).map(status))
    }

    /// On failure, stores z/OS's return code and reason code at `codes`, whatever the profile.
    pub fn bpx1lst(&mut self, path: u32, length: u32, area: u32, size: u32, codes: u32) -> Result<()> {
        self.require(codes, 8)?;
        let path = self.require(area, size).and_then(|_| self.path(path, length));
        let filled = path.and_then(|path| self.job.bpx1lst(at(&path), size));
        if let Err(errno) = filled {
            let reason = self.job.explain("bpx1lst", errno).reason.map_or(0, |reason| reason.code);
            self.host.store(codes, &abi::pair((ErrnoRow::of(errno).zos.into(), reason)))?;
        }
        self.host.store(area, &filled?)
    }

    pub fn pathconf(&mut self, path: u32, length: u32, name: u32, out: u32) -> Result<()> {
        self.answer(out, |call| {
            let path = call.path(path, length)?;
            call.job.pathconf(at(&path).into(), pathconf_name(name)).map(u32::to_le_bytes)
        })
    }

    pub fn fpathconf(&mut self, fd: u32, name: u32, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.pathconf(Target::Open(handle(fd)), pathconf_name(name)).map(u32::to_le_bytes))
    }

    /// `how` has the bits of the WIT's `open-flags`.
    pub fn open(&mut self, path: u32, length: u32, how: u32, mode: u32, out: u32) -> Result<Progress> {
        self.answer_later(out, |call| {
            let (path, how) = (call.path(path, length)?, u16::try_from(how).ok().and_then(OpenFlags::from_bits));
            waits::open(call.job, at(&path), how.ok_or(Errno::Einval)?, Some(mode as u16))
        })
    }

    pub fn dup(&mut self, fd: u32, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.dup(handle(fd)).map(u32::to_le_bytes))
    }

    pub fn mkdir(&mut self, path: u32, length: u32, mode: u32) -> Result<()> {
        let path = self.path(path, length)?;
        self.job.mkdir(at(&path), Some(mode as u16))
    }

    pub fn mkfifo(&mut self, path: u32, length: u32, mode: u32) -> Result<()> {
        let path = self.path(path, length)?;
        self.job.mkfifo(at(&path), mode as u16)
    }

    pub fn chmod(&mut self, path: u32, length: u32, mode: u32) -> Result<()> {
        let path = self.path(path, length)?;
        self.job.chmod(at(&path), mode as u16)
    }

    /// An ID of -1 stays as it is.
    pub fn chown(&mut self, path: u32, length: u32, uid: u32, gid: u32) -> Result<()> {
        let (path, [uid, gid]) = (self.path(path, length)?, [uid, gid].map(|id| (id != u32::MAX).then_some(id)));
        self.job.chown(at(&path), uid, gid)
    }

    pub fn pipe(&mut self, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.pipe(Caller::Native).map(abi::pair))
    }

    pub fn socket(&mut self, socket_type: u32, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.socket(Caller::Native, socket_type_of(socket_type)?).map(u32::to_le_bytes))
    }

    pub fn socketpair(&mut self, socket_type: u32, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.socketpair(Caller::Native, socket_type_of(socket_type)?).map(abi::pair))
    }

    pub fn bind(&mut self, fd: u32, port: u32) -> Result<()> {
        self.job.bind(handle(fd), port_of(port)?)
    }

    pub fn connect(&mut self, fd: u32, port: u32) -> Result<()> {
        self.job.connect(handle(fd), port_of(port)?)
    }

    pub fn sendto(&mut self, fd: u32, data: u32, length: u32, port: u32) -> Result<()> {
        // What is cut to this is still too long.
        const DATAGRAM_CUT: u32 = 1 << 20;
        let data = self.load_cut(data, length, DATAGRAM_CUT)?;
        self.job.sendto(handle(fd), &data, port_of(port)?)
    }

    pub fn set_receive_timeout(&mut self, fd: u32, nanoseconds: u64) -> Result<()> {
        self.job.set_receive_timeout(handle(fd), nanoseconds)
    }

    /// Converts UTF-8 to the job's CCSID.
    pub fn encode(&mut self, text: u32, length: u32, buffer: u32, size: u32, out: u32) -> Result<()> {
        self.answer_text(buffer, size, out, |call| {
            call.job.encode(&call.load_cut(text, length, TEXT_MAX as u32 + 1)?)
        })
    }

    /// Converts to UTF-8, from `ccsid` or, if that is 0, the job's.
    pub fn decode(&mut self, bytes: u32, length: u32, ccsid: u32, buffer: u32, size: u32, out: u32) -> Result<()> {
        self.answer_text(buffer, size, out, |call| {
            let named = || u16::try_from(ccsid).ok().and_then(Charset::of).ok_or(Errno::Einval);
            let charset = if ccsid == 0 { call.job.charset(Caller::Native) } else { named()? };
            let bytes = call.load_cut(bytes, length, TEXT_MAX as u32)?;
            if length as usize > TEXT_MAX { Err(Errno::Enametoolong) } else { Ok(charset.decode(&bytes)?.into_owned()) }
        })
    }

    /// Takes its path as WASI's calls do.
    pub fn chdir(&mut self, dir: u32, path: u32, length: u32) -> Result<()> {
        let path = self.path(path, length)?;
        self.job.chdir(paths::at(dir, &path))
    }

    pub fn getcwd(&mut self, buffer: u32, size: u32, out: u32) -> Result<()> {
        self.answer_text(buffer, size, out, |call| call.job.getcwd())
    }

    /// Stores a text in the buffer, and answers its length. Too small a buffer is ERANGE.
    fn answer_text(
        &mut self,
        buffer: u32,
        size: u32,
        out: u32,
        make: impl FnOnce(&mut Self) -> Result<Vec<u8>>,
    ) -> Result<()> {
        self.answer(out, |call| {
            let bytes = make(call)?;
            if bytes.len() as u32 > call.require(buffer, size)?.length {
                return Err(Errno::Erange);
            }
            call.host.store(buffer, &bytes)?;
            Ok((bytes.len() as u32).to_le_bytes())
        })
    }

    /// Each of the arguments ends in a null.
    pub fn thread_spawn(&mut self, args: u32, length: u32, out: u32) -> Result<Progress> {
        self.answer_later(out, |call| {
            let args = call.load_cut(args, length, ARGUMENTS_MAX)?;
            if length > ARGUMENTS_MAX {
                return Err(Errno::E2big);
            }
            Ok(Progress::left_to_host(Need::Spawn(String::from_utf8(args).map_err(|_| Errno::Eilseq)?)))
        })
    }

    pub fn thread_join(&mut self, thread: u32, out: u32) -> Result<Progress> {
        self.answer_later(out, |_| Ok(Progress::left_to_host(Need::Join(thread))))
    }

    pub fn thread_self(&mut self, out: u32) -> Result<()> {
        self.answer(out, |call| Ok(call.host.thread().to_le_bytes()))
    }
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
fn ibm_dirent(entry: &Dirent) -> Result<Vec<u8>> {
    let mut bytes = vec![0; IBM_NAME_OFFSET as usize];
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
fn socket_type_of(index: u32) -> Result<SocketType> {
    [SocketType::Stream, SocketType::Datagram].get(index as usize).copied().ok_or(Errno::Einval)
}

fn port_of(number: u32) -> Result<u16> {
    number.try_into().map_err(|_| Errno::Einval)
}
