//! Sockets. They come as connected pairs within the job, or alone and unconnected.

use std::collections::VecDeque;

use crate::Result;
use crate::embedder_types::Readiness;
use crate::tree::pipe::Queue;
use crate::tree::{Flow, InodeId, Quota, Tree, cost};
use crate::types::{Directions, Errno, SocketType};

/// How much may wait for one socket, and so the size of the largest datagram.
const CAPACITY: usize = 256 << 10;

pub struct Socket {
    pub socket_type: SocketType,
    pub partner: Partner,
    /// The directions that this end has shut down.
    shut: Directions,
    inbox: Queue,
    /// The lengths of the datagrams in the inbox.
    datagrams: VecDeque<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Partner {
    Never,
    Connected(InodeId),
    Gone,
}

impl Socket {
    pub fn new(socket_type: SocketType) -> Self {
        Self {
            socket_type,
            partner: Partner::Never,
            shut: Directions::empty(),
            inbox: Queue::default(),
            datagrams: VecDeque::new(),
        }
    }

    pub fn cost(&self) -> u64 {
        self.inbox.len() as u64 + self.datagrams.len() as u64 * cost::DATAGRAM
    }

    fn is_stream(&self) -> bool {
        self.socket_type == SocketType::Stream
    }

    fn room(&self) -> usize {
        CAPACITY.saturating_sub(self.cost() as usize)
    }

    fn shut_down(&mut self, how: Directions, quota: &mut Quota) {
        self.shut |= how;
        if how.contains(Directions::READ) {
            self.inbox.discard(self.inbox.len(), quota);
            quota.bytes -= std::mem::take(&mut self.datagrams).len() as u64 * cost::DATAGRAM;
        }
    }
}

impl Tree {
    pub fn connect(&mut self, one: InodeId, other: InodeId) -> Result<()> {
        self.socket_mut(one)?.0.partner = Partner::Connected(other);
        self.socket_mut(other)?.0.partner = Partner::Connected(one);
        Ok(())
    }

    /// Ends a socket's connection, for both partners.
    pub fn disconnect(&mut self, id: InodeId) {
        if let Ok(&Socket { partner: Partner::Connected(other), .. }) = self.socket(id) {
            for end in [id, other] {
                if let Ok((socket, _)) = self.socket_mut(end) {
                    socket.partner = Partner::Gone;
                }
            }
        }
    }

    /// Breaks a stream socket's connection: what it has not read is lost, and reads give 0.
    pub fn break_connection(&mut self, id: InodeId) {
        if self.socket(id).is_ok_and(Socket::is_stream) {
            self.disconnect(id);
            if let Ok((socket, quota)) = self.socket_mut(id) {
                // One that was never connected breaks too, as when its `connect` times out.
                socket.partner = Partner::Gone;
                socket.shut_down(Directions::all(), quota);
            }
        }
    }

    pub fn shut_down(&mut self, id: InodeId, how: Directions) -> Result<()> {
        let (socket, quota) = self.socket_mut(id)?;
        if how.is_empty() {
            return Err(Errno::Einval);
        }
        if socket.partner == Partner::Never {
            return Err(Errno::Enotconn);
        }
        socket.shut_down(how, quota);
        Ok(())
    }

    /// Whether an empty inbox means the end, and no reason to wait.
    fn has_ended(&self, socket: &Socket) -> bool {
        let partner_is_done = match socket.partner {
            Partner::Connected(other) => self.socket(other).is_ok_and(|other| other.shut.contains(Directions::WRITE)),
            Partner::Never | Partner::Gone => true,
        };
        socket.shut.contains(Directions::READ) || (socket.is_stream() && partner_is_done)
    }

    pub fn receive(&mut self, id: InodeId, length: u64, peek: bool, sink: &mut dyn FnMut(&[u8])) -> Result<Flow> {
        let ended = self.has_ended(self.socket(id)?);
        let (socket, quota) = self.socket_mut(id)?;
        if socket.partner == Partner::Never {
            return Err(if socket.is_stream() { Errno::Enotconn } else { Errno::Einval });
        }
        if length == 0 || socket.cost() == 0 {
            return Ok(if length == 0 || ended { Flow::Moved(0) } else { Flow::Blocked });
        }
        let datagram = socket.datagrams.front().copied();
        let count = socket.inbox.peek(datagram.map_or(length, |whole| length.min(whole as u64)), sink);
        if !peek {
            socket.inbox.discard(datagram.unwrap_or(count), quota);
            quota.bytes -= socket.datagrams.pop_front().map_or(0, |_| cost::DATAGRAM);
        }
        Ok(if datagram.is_some_and(|whole| whole > count) { Flow::Cut(count) } else { Flow::Moved(count) })
    }

    /// The socket that would get what `id` sends.
    fn recipient(&self, id: InodeId) -> Result<InodeId> {
        let socket = self.socket(id)?;
        match socket.partner {
            Partner::Never => Err(Errno::Enotconn),
            _ if socket.shut.contains(Directions::WRITE) => Err(Errno::Epipe),
            Partner::Gone => Err(if socket.is_stream() { Errno::Epipe } else { Errno::Econnrefused }),
            Partner::Connected(other) if self.socket(other)?.shut.contains(Directions::READ) => Err(Errno::Epipe),
            Partner::Connected(other) => Ok(other),
        }
    }

    pub fn send(&mut self, id: InodeId, data: &[u8]) -> Result<Flow> {
        let (recipient, quota) = self.socket_mut(self.recipient(id)?)?;
        if recipient.is_stream() {
            let count = data.len().min(recipient.room());
            if count == 0 && !data.is_empty() {
                return Ok(Flow::Blocked);
            }
            recipient.inbox.push(&data[..count], quota)?;
            return Ok(Flow::Moved(count));
        }
        if data.len() > CAPACITY {
            return Err(Errno::Emsgsize);
        }
        // Any room takes a whole datagram, so a socket that polls as ready never blocks.
        if recipient.room() == 0 {
            return Ok(Flow::Blocked);
        }
        quota.require(data.len() as u64 + cost::DATAGRAM, 0)?;
        recipient.inbox.push(data, quota)?;
        recipient.datagrams.push_back(data.len());
        quota.bytes += cost::DATAGRAM;
        Ok(Flow::Moved(data.len()))
    }

    pub fn readiness_to_receive(&self, socket: &Socket) -> Readiness {
        let available = socket.datagrams.front().copied().unwrap_or(socket.inbox.len()) as u64;
        match socket.cost() {
            _ if self.has_ended(socket) || socket.partner == Partner::Never => Readiness::HungUp(available),
            0 => Readiness::Waiting,
            _ => Readiness::Ready(available),
        }
    }

    pub fn readiness_to_send(&self, id: InodeId) -> Readiness {
        match self.recipient(id).and_then(|other| self.socket(other)).map(Socket::room) {
            Err(_) => Readiness::HungUp(0),
            Ok(0) => Readiness::Waiting,
            Ok(room) => Readiness::Ready(room as u64),
        }
    }
}
