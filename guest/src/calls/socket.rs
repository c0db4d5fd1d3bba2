use crate::Result;
use crate::embedder_types::{Caller, StreamAction};
use crate::job::{Arg, Fd, Handle, Job, OpenFile, Spelling};
use crate::rules::SOCKET_PATH;
use crate::rules::calls::Call;
use crate::tree::{Body, InodeId, Socket};
use crate::types::{Directions, OpenFlags, SocketType};

impl Job {
    /// Makes a socket that is not connected.
    pub fn socket(&mut self, caller: Caller, socket_type: SocketType) -> Result<Fd> {
        self.call(caller, Call::Socket, &args(socket_type), |job| {
            let [(_, fd)] = job.open_sockets(caller, socket_type)?;
            Ok(fd)
        })
    }

    /// Makes two sockets that are connected to each other.
    pub fn socketpair(&mut self, caller: Caller, socket_type: SocketType) -> Result<(Fd, Fd)> {
        self.call(caller, Call::Socketpair, &args(socket_type), |job| {
            let [(one, one_fd), (other, other_fd)] = job.open_sockets(caller, socket_type)?;
            job.tree.connect(one, other)?;
            Ok((one_fd, other_fd))
        })
    }

    /// Gives a datagram socket one of the job's ports; for 0, a spare one. One that is taken is EEXIST.
    pub fn bind(&mut self, handle: Handle, port: u16) -> Result<()> {
        self.call(handle.caller, Call::Bind, &[Arg::Fd(handle), Arg::Number(port.into())], |job| {
            job.tree.bind(job.descriptors.get(handle)?.inode, port)
        })
    }

    /// Makes a port a datagram socket's partner: it writes there, and reads only what comes from there.
    pub fn connect(&mut self, handle: Handle, port: u16) -> Result<()> {
        self.call(handle.caller, Call::Connect, &[Arg::Fd(handle), Arg::Number(port.into())], |job| {
            job.tree.connect_to_port(job.descriptors.get(handle)?.inode, port)
        })
    }

    /// Sends one datagram to a port. It never waits.
    pub fn sendto(&mut self, handle: Handle, data: &[u8], port: u16) -> Result<()> {
        let args = [Arg::Fd(handle), Arg::Number((data.len() as u64).into()), Arg::Number(port.into())];
        self.call(handle.caller, Call::Sendto, &args, |job| {
            job.tree.send_to_port(job.descriptors.get(handle)?.inode, port, data)
        })
    }

    /// Sets how long a read of a socket waits before it fails with EWOULDBLOCK; 0 for no limit.
    pub fn set_receive_timeout(&mut self, handle: Handle, nanoseconds: u64) -> Result<()> {
        let args = [Arg::Fd(handle), Arg::Word("SO_RCVTIMEO"), Arg::Number(nanoseconds.into())];
        self.call(handle.caller, Call::Setsockopt, &args, |job| {
            job.tree.socket_mut(job.descriptors.get(handle)?.inode)?.0.receive_timeout = nanoseconds;
            Ok(())
        })
    }

    /// None if a read of this descriptor waits without limit.
    pub(crate) fn receive_timeout(&self, handle: Handle) -> Option<u64> {
        let socket = self.tree.socket(self.descriptors.get(handle).ok()?.inode).ok()?;
        Some(socket.receive_timeout).filter(|&timeout| timeout > 0)
    }

    /// Ends reading from a socket, writing to it, or both.
    pub fn shutdown(&mut self, handle: Handle, how: Directions) -> Result<()> {
        let shown = ["0", "SHUT_RD", "SHUT_WR", "SHUT_RDWR"][usize::from((how & Directions::all()).bits())];
        self.call(handle.caller, Call::Shutdown, &[Arg::Fd(handle), Arg::Word(shown)], |job| {
            let id = job.descriptors.get(handle)?.inode;
            match job.act_on_stream(id, StreamAction::Shutdown(how)) {
                Some(done) => done.map(drop),
                None => job.tree.shut_down(id, how),
            }
        })
    }

    fn open_sockets<const N: usize>(&mut self, caller: Caller, socket_type: SocketType) -> Result<[(InodeId, Fd); N]> {
        self.require_descriptors(caller, N as u32)?;
        self.tree.quota.require(0, N as u32)?;
        Ok(std::array::from_fn(|_| {
            let id = self.tree.insert(self.new_inode(Body::Socket(Box::new(Socket::new(socket_type))), 0o777));
            (id, self.install(caller, OpenFile::new(id, OpenFlags::READ | OpenFlags::WRITE, Spelling::of(SOCKET_PATH))))
        }))
    }
}

fn args(socket_type: SocketType) -> [Arg<'static>; 2] {
    [Arg::Unnamed(SOCKET_PATH), Arg::Word(["SOCK_STREAM", "SOCK_DGRAM"][socket_type as usize])]
}
