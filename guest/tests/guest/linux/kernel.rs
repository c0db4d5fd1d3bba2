//! Calls, made on Linux.

use std::collections::BTreeMap;
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::PathBuf;

use rustix::fs::{self, AtFlags, Gid, Mode, OFlags, SeekFrom, Timestamps, Uid};
use rustix::io::{self, Errno as E, Result};
use rustix::{process, thread};
use sandtree_guest::Fd;
use sandtree_guest::embedder_types::Position;
use sandtree_guest::types::{Errno, FileType, OpenFlags, Whence};

use super::arena::Arena;
use super::tree::{file_type, status, timespec};
use crate::harness::call::{Answer, Bytes, Call, Object, Path};

const PIPE_BUF: usize = 4096;

#[derive(Clone, Debug, PartialEq)]
pub struct User {
    pub uid: u32,
    pub gid: u32,
    pub groups: Vec<u32>,
}

impl User {
    pub fn current() -> Self {
        let groups = process::getgroups().unwrap().into_iter().map(Gid::as_raw).collect();
        Self { uid: process::geteuid().as_raw(), gid: process::getegid().as_raw(), groups }
    }

    /// Makes this thread, whose real user is root, act as the user.
    fn assume(&self) {
        thread::set_thread_res_uid(None, Uid::ROOT, None).unwrap();
        thread::set_thread_groups(&self.groups.iter().copied().map(Gid::from_raw).collect::<Vec<_>>()).unwrap();
        thread::set_thread_res_gid(None, Gid::from_raw(self.gid), None).unwrap();
        thread::set_thread_res_uid(None, Uid::from_raw(self.uid), None).unwrap();
    }
}

fn is_protected(what: &str) -> bool {
    !std::fs::read_to_string(format!("/proc/sys/fs/protected_{what}")).is_ok_and(|value| value.trim() == "0")
}

pub fn protects_sticky_directories() -> bool {
    ["symlinks", "fifos", "regular"].into_iter().any(is_protected)
}

pub fn errno(errno: E) -> Errno {
    match errno {
        E::ACCESS => Errno::Eacces,
        E::AGAIN => Errno::Eagain,
        E::BADF => Errno::Ebadf,
        E::BUSY => Errno::Ebusy,
        E::EXIST => Errno::Eexist,
        E::INVAL => Errno::Einval,
        E::ISDIR => Errno::Eisdir,
        E::LOOP => Errno::Eloop,
        E::NAMETOOLONG => Errno::Enametoolong,
        E::NOENT => Errno::Enoent,
        E::NOTDIR => Errno::Enotdir,
        E::NOTEMPTY => Errno::Enotempty,
        E::NXIO => Errno::Enxio,
        E::PERM => Errno::Eperm,
        E::PIPE => Errno::Epipe,
        E::SPIPE => Errno::Espipe,
        other => panic!("Linux answered: {other}"),
    }
}

pub struct Kernel {
    arena: PathBuf,
    me: User,
    /// The process's own is shared with the other tests.
    working_directory: OwnedFd,
    /// By the number that a process with only its standard streams would have got.
    files: BTreeMap<Fd, OwnedFd>,
}

impl Kernel {
    pub fn new(arena: &Arena) -> Self {
        let working_directory = fs::open(arena.path(), OFlags::PATH, Mode::empty()).unwrap();
        Self { arena: arena.path().into(), me: User::current(), working_directory, files: BTreeMap::new() }
    }

    /// False for a call that could leave the arena, or that meets a difference in `docs/linux.md`.
    pub fn can_compare(&self, call: &Call, user: &User) -> bool {
        let starts_inside = |path: &&Path| {
            let start = std::fs::read_link(format!("/proc/self/fd/{}", self.start(path).as_raw_fd())).unwrap();
            path.1.0.starts_with(b"/") && path.1.0.starts_with(self.arena.as_os_str().as_encoded_bytes())
                || !path.1.0.starts_with(b"/") && start.starts_with(&self.arena)
        };
        if !call.paths().iter().all(starts_inside) {
            return false;
        }
        let is = |fd: &Fd, wanted| self.stat(&Object::Open(*fd)).is_ok_and(|stat| file_type(stat.st_mode) == wanted);
        match call {
            Call::Seek(fd, ..) => !is(fd, FileType::Directory),
            Call::Write(fd, _, data) if is(fd, FileType::Fifo) => {
                data.0.len() <= PIPE_BUF && io::ioctl_fionread(&self.files[fd]).unwrap() <= 2 * PIPE_BUF as u64
            }
            Call::Open(path, how, _) if how.contains(OpenFlags::CREATE | OpenFlags::NO_FOLLOW) => {
                let is_foreign_link =
                    |stat: fs::Stat| file_type(stat.st_mode) == FileType::Symlink && stat.st_uid != user.uid;
                !self.stat(&Object::Link(path.clone())).is_ok_and(is_foreign_link)
            }
            Call::Link(old, follow, _) if user.uid != 0 && is_protected("hardlinks") => {
                let old = if *follow { Object::Path(old.clone()) } else { Object::Link(old.clone()) };
                !self.stat(&old).is_ok_and(|stat| stat.st_uid != user.uid)
            }
            _ => true,
        }
    }

    pub fn make(&mut self, call: &Call, user: &User) -> Result<Answer> {
        if *user == self.me {
            return self.answer(call);
        }
        user.assume();
        let answer = self.answer(call);
        self.me.assume();
        answer
    }

    fn file(&self, fd: &Fd) -> Result<&OwnedFd> {
        self.files.get(fd).ok_or(E::BADF)
    }

    fn start(&self, path: &Path) -> &OwnedFd {
        path.0.map_or(&self.working_directory, |fd| &self.files[&fd])
    }

    fn open(&self, path: &Path, flags: OFlags, bits: u16) -> Result<OwnedFd> {
        fs::openat(self.start(path), &path.1.0, flags | OFlags::CLOEXEC, mode(bits))
    }

    fn number(&mut self, file: OwnedFd) -> Answer {
        let fd = (3..).find(|fd| !self.files.contains_key(fd)).unwrap();
        self.files.insert(fd, file);
        Answer::Opened(vec![fd])
    }

    fn stat(&self, object: &Object) -> Result<fs::Stat> {
        match object {
            Object::Path(path) => fs::statat(self.start(path), &path.1.0, AtFlags::empty()),
            Object::Link(path) => fs::statat(self.start(path), &path.1.0, AtFlags::SYMLINK_NOFOLLOW),
            Object::Open(fd) => fs::fstat(self.file(fd)?),
        }
    }

    fn answer(&mut self, call: &Call) -> Result<Answer> {
        Ok(match call {
            Call::Open(path, how, bits) => self.number(self.open(path, flags(*how), *bits)?),
            Call::Dup(fd) => self.number(io::fcntl_dupfd_cloexec(self.file(fd)?, 0)?),
            Call::Read(fd, request, length) => {
                let mut data = vec![0; *length as usize];
                let count = match request.position {
                    Position::At(offset) => io::pread(self.file(fd)?, &mut data, offset),
                    _ => io::read(self.file(fd)?, &mut data),
                }?;
                data.truncate(count);
                Answer::Data(Bytes(data))
            }
            Call::Write(fd, request, Bytes(data)) => Answer::Number(match request.position {
                Position::At(offset) => io::pwrite(self.file(fd)?, data, offset),
                _ => io::write(self.file(fd)?, data),
            }? as u64),
            Call::Seek(fd, offset, Whence::Current) => {
                Answer::Number(fs::seek(self.file(fd)?, SeekFrom::Current(*offset))?)
            }
            Call::Seek(fd, offset, Whence::End) => Answer::Number(fs::seek(self.file(fd)?, SeekFrom::End(*offset))?),
            Call::Seek(fd, offset, _) => Answer::Number(fs::seek(self.file(fd)?, SeekFrom::Start(*offset as u64))?),
            Call::Stat(object) => Answer::Status(status(&self.stat(object)?)),
            Call::List(path) => {
                let entries = fs::Dir::new(self.open(path, OFlags::DIRECTORY, 0)?)?.collect::<Result<Vec<_>>>()?;
                let named = |entry: &fs::DirEntry| {
                    (Bytes(entry.file_name().to_bytes().into()), file_type(entry.file_type().as_raw_mode()))
                };
                Answer::Names(entries.iter().map(named).collect::<BTreeMap<_, _>>().into_iter().collect())
            }
            Call::Readlink(path, size) => {
                let mut target = vec![0; *size as usize];
                let length = fs::readlinkat_raw(self.start(path), &path.1.0, &mut target)?;
                Answer::Data(Bytes(target[..length].into()))
            }
            _ => self.change(call).map(|()| Answer::Done)?,
        })
    }

    fn change(&mut self, call: &Call) -> Result<()> {
        let none = AtFlags::empty();
        match call {
            Call::Close(fd) => self.files.remove(fd).map(drop).ok_or(E::BADF),
            Call::Renumber(fd, to) => {
                self.file(fd).and(self.file(to))?;
                let moved = self.files.remove(fd).unwrap();
                self.files.insert(*to, moved);
                Ok(())
            }
            Call::SetFlags(fd, how) => fs::fcntl_setfl(self.file(fd)?, flags(*how)),
            Call::Truncate(Object::Open(fd), size) => fs::ftruncate(self.file(fd)?, *size),
            // There is no `truncateat`.
            Call::Truncate(object @ (Object::Path(path) | Object::Link(path)), size) => {
                match file_type(self.stat(object)?.st_mode) {
                    FileType::Fifo => Err(E::INVAL),
                    _ => fs::ftruncate(self.open(path, OFlags::WRONLY, 0)?, *size),
                }
            }
            Call::Allocate(fd, offset, length) => {
                fs::fallocate(self.file(fd)?, fs::FallocateFlags::empty(), *offset, *length)
            }
            Call::Sync(fd) => fs::fsync(self.file(fd)?),
            Call::Mkdir(path, bits) => fs::mkdirat(self.start(path), &path.1.0, mode(*bits)),
            Call::Mkfifo(path, bits) => fs::mknodat(self.start(path), &path.1.0, fs::FileType::Fifo, mode(*bits), 0),
            Call::Symlink(target, path) => fs::symlinkat(&target.0, self.start(path), &path.1.0),
            Call::Link(old, follow, new) => {
                let flags = if *follow { AtFlags::SYMLINK_FOLLOW } else { none };
                fs::linkat(self.start(old), &old.1.0, self.start(new), &new.1.0, flags)
            }
            Call::Rename(old, new) => fs::renameat(self.start(old), &old.1.0, self.start(new), &new.1.0),
            Call::Unlink(path) => fs::unlinkat(self.start(path), &path.1.0, none),
            Call::Rmdir(path) => fs::unlinkat(self.start(path), &path.1.0, AtFlags::REMOVEDIR),
            Call::Chdir(path) => {
                // Looking up `.` takes search permission, as `chdir` does.
                let directory = self.open(path, OFlags::PATH | OFlags::DIRECTORY, 0)?;
                self.working_directory = fs::openat(directory, ".", OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
                Ok(())
            }
            Call::Chmod(path, bits) => fs::chmodat(self.start(path), &path.1.0, mode(*bits), none),
            Call::Chown(path, uid, gid) => {
                fs::chownat(self.start(path), &path.1.0, uid.map(Uid::from_raw), gid.map(Gid::from_raw), none)
            }
            Call::Utime(object, atime, mtime) => {
                let times = Timestamps { last_access: timespec(*atime), last_modification: timespec(*mtime) };
                match object {
                    Object::Path(path) => fs::utimensat(self.start(path), &path.1.0, &times, none),
                    Object::Link(path) => fs::utimensat(self.start(path), &path.1.0, &times, AtFlags::SYMLINK_NOFOLLOW),
                    Object::Open(fd) => fs::futimens(self.file(fd)?, &times),
                }
            }
            _ => unreachable!("{call:?} is not portable"),
        }
    }
}

fn mode(bits: u16) -> Mode {
    Mode::from_raw_mode(bits.into())
}

fn flags(how: OpenFlags) -> OFlags {
    let access = match (how.contains(OpenFlags::READ), how.contains(OpenFlags::WRITE)) {
        (true, true) => OFlags::RDWR,
        (false, true) => OFlags::WRONLY,
        _ => OFlags::RDONLY,
    };
    let others = [
        (OpenFlags::CREATE, OFlags::CREATE),
        (OpenFlags::EXCLUSIVE, OFlags::EXCL),
        (OpenFlags::TRUNCATE, OFlags::TRUNC),
        (OpenFlags::APPEND, OFlags::APPEND),
        (OpenFlags::NO_FOLLOW, OFlags::NOFOLLOW),
        (OpenFlags::DIRECTORY, OFlags::DIRECTORY),
        (OpenFlags::NONBLOCK, OFlags::NONBLOCK),
    ];
    others.into_iter().filter(|(own, _)| how.contains(*own)).fold(access, |flags, (_, flag)| flags | flag)
}
