//! The process's standard streams. No transfer here waits for the other end, and none sets O_NONBLOCK, which the
//! parent's shell would be left with.

use std::io::{self, IoSlice, IsTerminal, Stderr, Stdin, Stdout};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::LazyLock;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{self as sys, OFlags, SeekFrom};
use rustix::io::{Errno as Raw, ioctl_fionread, retry_on_intr};
use rustix::net::{RecvFlags, Shutdown, SocketType, sockopt};

use super::{Kind, Status};
use crate::wit::{Directions, Errno, FileType, Interest, OpenFlags, Position, Readiness, Request};
use crate::wit::{StandardStream, StreamAction, StreamStatus, TransferFlags, Whence};

/// What a stream that polls as ready is sure to take, and what an empty pipe usually does.
const ROOM: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };
const PIPE_SIZE: u64 = 64 << 10;

#[derive(Clone, Copy)]
pub struct Stream {
    pub which: StandardStream,
    /// Empty if it is closed.
    pub how: OpenFlags,
    pub terminal: bool,
    file_type: FileType,
}

impl Stream {
    pub fn new(which: StandardStream) -> Self {
        let fd = descriptor(which);
        let file_type = match sys::fstat(fd).map(|stat| Status::new(stat).kind) {
            Ok(Kind::File) => FileType::File,
            Ok(Kind::Directory) => FileType::Directory,
            Ok(Kind::Fifo) => FileType::Fifo,
            Ok(Kind::Socket) if sockopt::socket_type(fd) == Ok(SocketType::STREAM) => FileType::StreamSocket,
            Ok(Kind::Socket) => FileType::DatagramSocket,
            _ => FileType::CharacterDevice,
        };
        let how = sys::fcntl_getfl(fd).map_or(OpenFlags::empty(), open_flags);
        Self { which, how, terminal: fd.is_terminal(), file_type }
    }

    fn fd(self) -> BorrowedFd<'static> {
        descriptor(self.which)
    }

    pub fn status(self) -> Option<StreamStatus> {
        let Status { size, mtime, .. } = Status::new(sys::fstat(self.fd()).ok()?);
        Some(StreamStatus { file_type: self.file_type, terminal: self.terminal, size, mtime })
    }

    pub fn act(self, action: StreamAction) -> Result<u64, Errno> {
        let fd = self.fd();
        let done = match action {
            StreamAction::Seek((offset, whence)) => return sys::seek(fd, seek_from(offset, whence)).map_err(errno),
            // Whoever wrote `>> log` has not offered what the log holds.
            StreamAction::Resize(_) if self.how.contains(OpenFlags::APPEND) => Err(Raw::PERM),
            StreamAction::Resize(size) => sys::ftruncate(fd, size),
            StreamAction::Sync => sys::fsync(fd),
            StreamAction::Shutdown(way) if way == Directions::READ => rustix::net::shutdown(fd, Shutdown::Read),
            StreamAction::Shutdown(way) if way == Directions::WRITE => rustix::net::shutdown(fd, Shutdown::Write),
            StreamAction::Shutdown(_) => rustix::net::shutdown(fd, Shutdown::Both),
        };
        done.map(|()| 0).map_err(errno)
    }

    /// Waits until it is ready, for at most `patience`.
    pub fn poll(self, interest: Interest, patience: Option<Duration>) -> Readiness {
        let (fd, reading) = (self.fd(), interest == Interest::Read);
        let mut polled = [PollFd::new(&fd, if reading { PollFlags::IN } else { PollFlags::OUT })];
        let patience = patience.and_then(|patience| patience.try_into().ok());
        if retry_on_intr(|| poll(&mut polled, patience.as_ref())) == Ok(0) {
            return Readiness::Waiting;
        }
        let count = match self.file_type {
            _ if reading => ioctl_fionread(fd).unwrap_or(1),
            _ if !self.can_wait() => u32::MAX.into(),
            FileType::Fifo if ioctl_fionread(fd) == Ok(0) => PIPE_SIZE,
            _ => ROOM as u64,
        };
        let has_hung_up = polled[0].revents().intersects(PollFlags::HUP | PollFlags::ERR);
        if has_hung_up { Readiness::HungUp(count) } else { Readiness::Ready(count) }
    }

    fn can_wait(self) -> bool {
        self.terminal || matches!(self.file_type, FileType::Fifo | FileType::StreamSocket | FileType::DatagramSocket)
    }

    /// For terminals and named FIFOs, which cannot be told not to wait in one call.
    fn require_ready(self, interest: Interest) -> Result<(), Raw> {
        if self.poll(interest, Some(Duration::ZERO)) == Readiness::Waiting { Err(Raw::AGAIN) } else { Ok(()) }
    }

    pub fn read(self, request: Request, buffer: &mut [u8]) -> Result<usize, Errno> {
        let fd = self.fd();
        let read = retry_on_intr(|| match request.position {
            Position::At(offset) => rustix::io::pread(fd, &mut *buffer, offset),
            _ if request.how.contains(TransferFlags::PEEK) => {
                rustix::net::recv(fd, &mut *buffer, RecvFlags::PEEK | RecvFlags::DONTWAIT).map(|(count, _)| count)
            }
            _ if !self.can_wait() || buffer.is_empty() => rustix::io::read(fd, &mut *buffer),
            _ => match at_once::read(fd, buffer) {
                Err(Raw::OPNOTSUPP | Raw::NOSYS) => {
                    self.require_ready(Interest::Read).and_then(|()| rustix::io::read(fd, &mut *buffer))
                }
                read => read,
            },
        });
        read.map_err(errno)
    }

    pub fn write(self, position: Position, buffers: &[IoSlice]) -> Result<usize, Errno> {
        let fd = self.fd();
        if position == Position::End && !self.can_wait() && !self.how.contains(OpenFlags::APPEND) {
            sys::seek(fd, SeekFrom::End(0)).map_err(errno)?;
        }
        let written = retry_on_intr(|| match position {
            Position::At(offset) => rustix::io::pwritev(fd, buffers, offset),
            _ if !self.can_wait() => rustix::io::writev(fd, buffers),
            _ => match at_once::write(fd, buffers) {
                Err(Raw::OPNOTSUPP | Raw::NOSYS) => {
                    let mut start = Vec::with_capacity(ROOM);
                    buffers.iter().for_each(|buffer| start.extend(&buffer[..buffer.len().min(ROOM - start.len())]));
                    self.require_ready(Interest::Write).and_then(|()| rustix::io::write(fd, &start))
                }
                written => written,
            },
        });
        written.map_err(errno)
    }
}

#[cfg(target_os = "linux")]
mod at_once {
    use std::io::{IoSlice, IoSliceMut};
    use std::os::fd::BorrowedFd;

    use rustix::io::{ReadWriteFlags, Result, preadv2, pwritev2};

    const NO_OFFSET: u64 = u64::MAX;

    pub fn read(fd: BorrowedFd, buffer: &mut [u8]) -> Result<usize> {
        preadv2(fd, &mut [IoSliceMut::new(buffer)], NO_OFFSET, ReadWriteFlags::NOWAIT)
    }

    pub fn write(fd: BorrowedFd, buffers: &[IoSlice]) -> Result<usize> {
        pwritev2(fd, buffers, NO_OFFSET, ReadWriteFlags::NOWAIT)
    }
}

#[cfg(not(target_os = "linux"))]
mod at_once {
    use rustix::io::{Errno, Result};

    pub fn read<F>(_: F, _: &mut [u8]) -> Result<usize> {
        Err(Errno::NOSYS)
    }

    pub fn write<F>(_: F, _: &[std::io::IoSlice]) -> Result<usize> {
        Err(Errno::NOSYS)
    }
}

fn descriptor(which: StandardStream) -> BorrowedFd<'static> {
    static STREAMS: LazyLock<(Stdin, Stdout, Stderr)> = LazyLock::new(|| (io::stdin(), io::stdout(), io::stderr()));
    match which {
        StandardStream::Input => STREAMS.0.as_fd(),
        StandardStream::Output => STREAMS.1.as_fd(),
        StandardStream::Error => STREAMS.2.as_fd(),
    }
}

/// Leaves out O_NONBLOCK: the program's own flags decide whether it waits.
fn open_flags(flags: OFlags) -> OpenFlags {
    let access = match flags & OFlags::RWMODE {
        // What the command puts in the place of a closed stream.
        #[cfg(target_os = "linux")]
        _ if flags.contains(OFlags::PATH) => OpenFlags::empty(),
        OFlags::RDONLY => OpenFlags::READ,
        OFlags::WRONLY => OpenFlags::WRITE,
        _ => OpenFlags::READ | OpenFlags::WRITE,
    };
    if flags.contains(OFlags::APPEND) { access | OpenFlags::APPEND } else { access }
}

fn seek_from(offset: i64, whence: Whence) -> SeekFrom {
    match whence {
        Whence::Start => SeekFrom::Start(offset.cast_unsigned()),
        Whence::Current => SeekFrom::Current(offset),
        Whence::End => SeekFrom::End(offset),
        Whence::Data => SeekFrom::Data(offset.cast_unsigned()),
        Whence::Hole => SeekFrom::Hole(offset.cast_unsigned()),
    }
}

fn errno(raw: Raw) -> Errno {
    match raw {
        Raw::ACCESS => Errno::Eacces,
        Raw::AGAIN => Errno::Eagain,
        Raw::BADF => Errno::Ebadf,
        Raw::CONNABORTED => Errno::Econnaborted,
        Raw::CONNREFUSED => Errno::Econnrefused,
        Raw::CONNRESET => Errno::Econnreset,
        Raw::DQUOT => Errno::Edquot,
        Raw::FBIG => Errno::Efbig,
        Raw::HOSTUNREACH => Errno::Ehostunreach,
        Raw::INVAL => Errno::Einval,
        Raw::ISDIR => Errno::Eisdir,
        Raw::MSGSIZE => Errno::Emsgsize,
        Raw::NETDOWN => Errno::Enetdown,
        Raw::NETUNREACH => Errno::Enetunreach,
        Raw::NOBUFS => Errno::Enobufs,
        Raw::NOMEM => Errno::Enomem,
        Raw::NOSPC => Errno::Enospc,
        Raw::NOTCONN => Errno::Enotconn,
        Raw::NOTSOCK => Errno::Enotsock,
        Raw::NXIO => Errno::Enxio,
        Raw::OPNOTSUPP => Errno::Enotsup,
        Raw::OVERFLOW => Errno::Eoverflow,
        Raw::PERM => Errno::Eperm,
        Raw::PIPE => Errno::Epipe,
        Raw::ROFS => Errno::Erofs,
        Raw::SPIPE => Errno::Espipe,
        Raw::STALE => Errno::Estale,
        Raw::TIMEDOUT => Errno::Etimedout,
        _ => Errno::Eio,
    }
}
