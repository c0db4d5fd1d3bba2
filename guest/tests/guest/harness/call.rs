//! Calls as values, so that one sequence can be made on several systems and shown when it fails.

use std::fmt::{self, Debug, Formatter};

use sandtree_guest::embedder_types::{Caller, Interest, Request};
use sandtree_guest::types::{
    AclEntry, Directions, FileType, NewTime, OpenFlags, PathconfName, SocketType, Stat, Timestamp, Whence,
};
use sandtree_guest::{At, Fd, Handle, Job, Result, Target, Transfer};

use super::NOW;

/// Bytes that print briefly.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub Vec<u8>);

impl Debug for Bytes {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.0.len() {
            ..=160 => write!(out, "\"{}\"", self.0.escape_ascii()),
            length => write!(out, "\"{}\"...({length})", self.0[..16].escape_ascii()),
        }
    }
}

/// A path, and any directory that it starts at.
#[derive(Clone, Debug)]
pub struct Path(pub Option<Fd>, pub Bytes);

#[derive(Clone, Debug)]
pub enum Object {
    Path(Path),
    Link(Path),
    Open(Fd),
}

#[derive(Clone, Debug)]
pub enum Call {
    Open(Path, OpenFlags, u16),
    Close(Fd),
    Dup(Fd),
    Renumber(Fd, Fd),
    SetFlags(Fd, OpenFlags),
    Read(Fd, Request, u64),
    Write(Fd, Request, Bytes),
    Seek(Fd, i64, Whence),
    Truncate(Object, u64),
    Allocate(Fd, u64, u64),
    Sync(Fd),
    Stat(Object),
    /// Opens a directory, reads all its names and closes it.
    List(Path),
    Readlink(Path, u32),
    Mkdir(Path, u16),
    Mkfifo(Path, u16),
    Symlink(Bytes, Path),
    Link(Path, bool, Path),
    Rename(Path, Path),
    Unlink(Path),
    Rmdir(Path),
    Chdir(Path),
    Chmod(Path, u16),
    Chown(Path, Option<u32>, Option<u32>),
    Utime(Object, NewTime, NewTime),
    // The rest have no counterpart in the comparison with Linux.
    Readv(Fd, Vec<u32>),
    Readdir(Fd),
    Rewinddir(Fd),
    ReadEntries(Fd, u64, u32),
    Bpx1lst(Path, u32),
    Pathconf(Object, PathconfName),
    Setfacl(Path, AclEntry),
    Chlabel(Path, String),
    Pipe,
    Socket(SocketType),
    Socketpair(SocketType),
    Shutdown(Fd, Directions),
    Bind(Fd, u16),
    Connect(Fd, u16),
    Sendto(Fd, Bytes, u16),
    SetReceiveTimeout(Fd, u64),
    Getcwd,
    Poll(Fd, Interest),
    Describe(Fd),
}

/// What two systems can agree on about a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    pub file_type: FileType,
    pub mode: u16,
    pub links: u32,
    pub owner: (u32, u32),
    pub size: u64,
    /// None once the clock has set it.
    pub mtime: Option<Timestamp>,
}

impl Status {
    /// Leaves out a directory's size and a FIFO's time: see `docs/linux.md`.
    pub fn comparable(self) -> Self {
        let size = if self.file_type == FileType::Directory { 0 } else { self.size };
        Self { size, mtime: self.mtime.filter(|&time| time < NOW && self.file_type != FileType::Fifo), ..self }
    }
}

impl From<Stat> for Status {
    fn from(Stat { file_type, mode, nlink, uid, gid, size, mtime, .. }: Stat) -> Self {
        Self { file_type, mode, links: nlink, owner: (uid, gid), size, mtime: Some(mtime) }.comparable()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Done,
    Opened(Vec<Fd>),
    Number(u64),
    Data(Bytes),
    Status(Status),
    /// Sorted.
    Names(Vec<(Bytes, FileType)>),
}

impl Path {
    fn at(&self, caller: Caller) -> At<'_> {
        At { caller, dir: self.0, path: &self.1.0 }
    }
}

impl Object {
    pub fn target(&self, caller: Caller) -> Target<'_> {
        match self {
            Self::Path(path) => Target::Path(path.at(caller)),
            Self::Link(path) => Target::Link(path.at(caller)),
            Self::Open(fd) => Target::Open(Handle { caller, fd: *fd }),
        }
    }

    fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) | Self::Link(path) => Some(path),
            Self::Open(_) => None,
        }
    }
}

impl Call {
    pub fn name(&self) -> String {
        format!("{self:?}").split('(').next().unwrap().into()
    }

    /// Only this list keeps the real kernel's calls inside the arena, so the match has no wildcard.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::Link(old, _, new) | Self::Rename(old, new) => vec![old, new],
            Self::Truncate(object, _) | Self::Stat(object) | Self::Utime(object, ..) | Self::Pathconf(object, _) => {
                object.path().into_iter().collect()
            }
            Self::Open(path, ..)
            | Self::List(path)
            | Self::Readlink(path, _)
            | Self::Mkdir(path, _)
            | Self::Mkfifo(path, _)
            | Self::Symlink(_, path)
            | Self::Unlink(path)
            | Self::Rmdir(path)
            | Self::Chdir(path)
            | Self::Chmod(path, _)
            | Self::Chown(path, ..)
            | Self::Bpx1lst(path, _)
            | Self::Setfacl(path, _)
            | Self::Chlabel(path, _) => vec![path],
            Self::Close(_)
            | Self::Dup(_)
            | Self::Renumber(..)
            | Self::SetFlags(..)
            | Self::Read(..)
            | Self::Write(..)
            | Self::Seek(..)
            | Self::Allocate(..)
            | Self::Sync(_)
            | Self::Readv(..)
            | Self::Readdir(_)
            | Self::Rewinddir(_)
            | Self::ReadEntries(..)
            | Self::Pipe
            | Self::Socket(_)
            | Self::Socketpair(_)
            | Self::Shutdown(..)
            | Self::Bind(..)
            | Self::Connect(..)
            | Self::Sendto(..)
            | Self::SetReceiveTimeout(..)
            | Self::Getcwd
            | Self::Poll(..)
            | Self::Describe(_) => Vec::new(),
        }
    }

    pub fn make(&self, job: &mut Job, caller: Caller) -> Result<Answer> {
        let handle = |&fd: &Fd| Handle { caller, fd };
        let done = |result: Result<()>| result.map(|()| Answer::Done);
        let pair = |(one, other)| Answer::Opened(vec![one, other]);
        match self {
            Self::Open(path, how, mode) => Ok(Answer::Opened(vec![job.open(path.at(caller), *how, Some(*mode))?.fd])),
            Self::Close(fd) => done(job.close(handle(fd))),
            Self::Dup(fd) => Ok(Answer::Opened(vec![job.dup(handle(fd))?])),
            Self::Renumber(fd, to) => done(job.renumber(handle(fd), *to)),
            Self::SetFlags(fd, how) => done(job.set_flags(handle(fd), *how)),
            Self::Read(fd, request, length) => read(job, handle(fd), *request, *length),
            Self::Write(fd, request, data) => Ok(match job.write(handle(fd), *request, data.0.clone())? {
                Transfer::Done(count) => Answer::Number(count.into()),
                _ => Answer::Done,
            }),
            Self::Seek(fd, offset, whence) => job.lseek(handle(fd), *offset, *whence).map(Answer::Number),
            Self::Truncate(object, size) => done(job.truncate(object.target(caller), *size)),
            Self::Allocate(fd, offset, length) => done(job.allocate(handle(fd), *offset, *length)),
            Self::Sync(fd) => done(job.sync(handle(fd))),
            Self::Stat(object) => Ok(Answer::Status(job.stat(object.target(caller))?.into())),
            Self::List(path) => list(job, path.at(caller)).map(Answer::Names),
            Self::Readlink(path, size) => Ok(Answer::Data(Bytes(job.readlink(path.at(caller), *size)?.bytes))),
            Self::Mkdir(path, mode) => done(job.mkdir(path.at(caller), Some(*mode))),
            Self::Mkfifo(path, mode) => done(job.mkfifo(path.at(caller), *mode)),
            Self::Symlink(target, path) => done(job.symlink(&target.0, path.at(caller))),
            Self::Link(old, follow, new) => done(job.link(old.at(caller), *follow, new.at(caller))),
            Self::Rename(old, new) => done(job.rename(old.at(caller), new.at(caller))),
            Self::Unlink(path) => done(job.unlink(path.at(caller))),
            Self::Rmdir(path) => done(job.rmdir(path.at(caller))),
            Self::Chdir(path) => done(job.chdir(path.at(caller))),
            Self::Chmod(path, mode) => done(job.chmod(path.at(caller), *mode)),
            Self::Chown(path, uid, gid) => done(job.chown(path.at(caller), *uid, *gid)),
            Self::Utime(object, atime, mtime) => done(job.utime(object.target(caller), *atime, *mtime)),
            Self::Readv(fd, lengths) => Ok(Answer::Data(Bytes(job.readv(handle(fd), lengths)?.concat()))),
            Self::Readdir(fd) => done(job.readdir(handle(fd)).map(drop)),
            Self::Rewinddir(fd) => done(job.rewinddir(handle(fd))),
            Self::ReadEntries(fd, cookie, size) => {
                let mut delivered = 0;
                let count = job.read_entries(handle(fd), *cookie, *size, &mut |bytes| delivered += bytes.len())?;
                assert!(count <= *size && count as usize == delivered, "{delivered} bytes came, and {count} counted");
                Ok(Answer::Number(count.into()))
            }
            Self::Bpx1lst(path, length) => Ok(Answer::Data(Bytes(job.bpx1lst(path.at(caller), *length)?))),
            Self::Pathconf(object, name) => Ok(Answer::Number(job.pathconf(object.target(caller), *name)?.into())),
            Self::Setfacl(path, entry) => done(job.setfacl(path.at(caller), *entry)),
            Self::Chlabel(path, label) => done(job.chlabel(path.at(caller), label)),
            Self::Pipe => job.pipe(caller).map(pair),
            Self::Socket(socket_type) => Ok(Answer::Opened(vec![job.socket(caller, *socket_type)?])),
            Self::Socketpair(socket_type) => job.socketpair(caller, *socket_type).map(pair),
            Self::Shutdown(fd, how) => done(job.shutdown(handle(fd), *how)),
            Self::Bind(fd, port) => done(job.bind(handle(fd), *port)),
            Self::Connect(fd, port) => done(job.connect(handle(fd), *port)),
            Self::Sendto(fd, data, port) => done(job.sendto(handle(fd), &data.0, *port)),
            Self::SetReceiveTimeout(fd, timeout) => done(job.set_receive_timeout(handle(fd), *timeout)),
            Self::Getcwd => done(job.getcwd().map(drop)),
            Self::Poll(fd, interest) => done(job.poll(handle(fd), *interest).map(drop)),
            Self::Describe(fd) => done(job.describe(handle(fd)).map(drop)),
        }
    }
}

/// Keeps the first MiB of what comes.
fn read(job: &mut Job, handle: Handle, request: Request, length: u64) -> Result<Answer> {
    let (mut data, mut delivered) = (Vec::new(), 0);
    let result = job.read(handle, request, length, &mut |bytes: &[u8]| {
        delivered += bytes.len() as u64;
        data.extend_from_slice(&bytes[..bytes.len().min((1 << 20) - data.len())]);
    });
    let count = if let Ok(Transfer::Done(count) | Transfer::Cut(count)) = result { count.into() } else { 0 };
    assert!(count <= length && count == delivered, "{delivered} bytes came, and {count} counted");
    result.map(|_| Answer::Data(Bytes(data)))
}

pub fn list(job: &mut Job, at: At) -> Result<Vec<(Bytes, FileType)>> {
    let stream = Handle { caller: at.caller, fd: job.opendir(at)? };
    let entries = std::iter::from_fn(|| job.readdir(stream).transpose());
    let names: Result<Vec<_>> = entries.map(|entry| entry.map(|entry| (Bytes(entry.name), entry.file_type))).collect();
    job.discard(stream);
    let mut names = names?;
    names.sort_by(|one, other| one.0.cmp(&other.0));
    Ok(names)
}
