//! Sockets. They come as connected pairs or alone, and datagram sockets can find each other by the job's ports.

use std::collections::VecDeque;

use crate::Result;
use crate::embedder_types::Readiness;
use crate::tree::pipe::Queue;
use crate::tree::{Flow, InodeId, Quota, Tree, cost};
use crate::types::{Directions, Errno, SocketType};

/// How much may wait for one socket, and so the size of the largest datagram.
const CAPACITY: usize = 256 << 10;

/// Where the ports start that are given to sockets which ask for none.
const FIRST_SPARE_PORT: u16 = 49152;

pub struct Socket {
    pub socket_type: SocketType,
    pub partner: Partner,
    port: Option<u16>,
    /// How many nanoseconds a read waits; 0 for no limit.
    pub receive_timeout: u64,
    /// The directions that this end has shut down.
    shut: Directions,
    inbox: Queue,
    /// The datagrams in the inbox: their lengths, and the ports that they came from.
    datagrams: VecDeque<(usize, Option<u16>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Partner {
    Never,
    Connected(InodeId),
    /// Whichever socket has this port.
    Port(u16),
    Gone,
}

impl Socket {
    pub fn new(socket_type: SocketType) -> Self {
        Self {
            socket_type,
            partner: Partner::Never,
            port: None,
            receive_timeout: 0,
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

    /// Whether nothing can send to it.
    fn is_unreachable(&self) -> bool {
        self.partner == Partner::Never && self.port.is_none()
    }

    fn takes_from(&self, port: Option<u16>) -> bool {
        !matches!(self.partner, Partner::Port(partner) if port != Some(partner))
    }

    fn add_datagram(&mut self, data: &[u8], from: Option<u16>, quota: &mut Quota) -> Result<()> {
        quota.require(data.len() as u64 + cost::DATAGRAM, 0)?;
        self.inbox.push(data, quota)?;
        self.datagrams.push_back((data.len(), from));
        quota.bytes += cost::DATAGRAM;
        Ok(())
    }

    /// Drops what others sent before it was connected, until the next datagram is its partner's.
    fn skip_strangers(&mut self, quota: &mut Quota) {
        while let Some(&(length, _)) = self.datagrams.front().filter(|(_, from)| !self.takes_from(*from)) {
            self.datagrams.pop_front();
            self.inbox.discard(length, quota);
            quota.bytes -= cost::DATAGRAM;
        }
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

    /// Gives a datagram socket a port; for 0, a spare one.
    pub fn bind(&mut self, id: InodeId, port: u16) -> Result<()> {
        match self.socket(id)? {
            socket if socket.is_stream() => return Err(Errno::Enotsup),
            socket if !socket.is_unreachable() => return Err(Errno::Einval),
            _ => {}
        }
        let mut wanted = if port == 0 { FIRST_SPARE_PORT..=u16::MAX } else { port..=port };
        let port = wanted.find(|port| !self.ports.contains_key(port)).ok_or(Errno::Eexist)?;
        self.ports.insert(port, id);
        self.socket_mut(id)?.0.port = Some(port);
        Ok(())
    }

    fn ensure_bound(&mut self, id: InodeId) -> Result<()> {
        if self.socket(id)?.port.is_none() { self.bind(id, 0) } else { Ok(()) }
    }

    /// From now on a datagram socket sends to this port, and takes only what comes from it.
    pub fn connect_to_port(&mut self, id: InodeId, port: u16) -> Result<()> {
        self.ensure_bound(id)?;
        let (socket, quota) = self.socket_mut(id)?;
        socket.partner = Partner::Port(port);
        socket.skip_strangers(quota);
        Ok(())
    }

    /// As with UDP, it never waits, and a datagram that nobody takes is lost.
    pub fn send_to_port(&mut self, id: InodeId, port: u16, data: &[u8]) -> Result<()> {
        if self.socket(id)?.shut.contains(Directions::WRITE) {
            return Err(Errno::Epipe);
        }
        if data.len() > CAPACITY {
            return Err(Errno::Emsgsize);
        }
        // Before it is bound, so that a failure changes nothing.
        self.quota.require(data.len() as u64 + cost::DATAGRAM, 0)?;
        self.ensure_bound(id)?;
        let (from, Some(&recipient)) = (self.socket(id)?.port, self.ports.get(&port)) else { return Ok(()) };
        let (recipient, quota) = self.socket_mut(recipient)?;
        let is_taken = recipient.takes_from(from) && recipient.room() > 0 && !recipient.shut.contains(Directions::READ);
        if is_taken { recipient.add_datagram(data, from, quota) } else { Ok(()) }
    }

    /// Ends a socket's connection, for both partners, and frees its port.
    pub fn disconnect(&mut self, id: InodeId) {
        if let Ok(&Socket { port: Some(port), .. }) = self.socket(id) {
            self.ports.remove(&port);
        }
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
            Partner::Never | Partner::Port(_) | Partner::Gone => true,
        };
        socket.shut.contains(Directions::READ) || (socket.is_stream() && partner_is_done)
    }

    pub fn receive(&mut self, id: InodeId, length: u64, peek: bool, sink: &mut dyn FnMut(&[u8])) -> Result<Flow> {
        let ended = self.has_ended(self.socket(id)?);
        let (socket, quota) = self.socket_mut(id)?;
        if socket.is_unreachable() {
            return Err(if socket.is_stream() { Errno::Enotconn } else { Errno::Einval });
        }
        if length == 0 || socket.cost() == 0 {
            return Ok(if length == 0 || ended { Flow::Moved(0) } else { Flow::Blocked });
        }
        let datagram = socket.datagrams.front().map(|&(length, _)| length);
        let count = socket.inbox.peek(datagram.map_or(length, |whole| length.min(whole as u64)), sink);
        if !peek {
            socket.inbox.discard(datagram.unwrap_or(count), quota);
            quota.bytes -= socket.datagrams.pop_front().map_or(0, |_| cost::DATAGRAM);
            socket.skip_strangers(quota);
        }
        Ok(if datagram.is_some_and(|whole| whole > count) { Flow::Cut(count) } else { Flow::Moved(count) })
    }

    /// The other of a pair, if it would get what `id` sends.
    fn recipient(&self, id: InodeId) -> Result<InodeId> {
        let socket = self.socket(id)?;
        match socket.partner {
            Partner::Never | Partner::Port(_) => Err(Errno::Enotconn),
            _ if socket.shut.contains(Directions::WRITE) => Err(Errno::Epipe),
            Partner::Gone => Err(if socket.is_stream() { Errno::Epipe } else { Errno::Econnrefused }),
            Partner::Connected(other) if self.socket(other)?.shut.contains(Directions::READ) => Err(Errno::Epipe),
            Partner::Connected(other) => Ok(other),
        }
    }

    pub fn send(&mut self, id: InodeId, data: &[u8]) -> Result<Flow> {
        if let Partner::Port(port) = self.socket(id)?.partner {
            return self.send_to_port(id, port, data).map(|()| Flow::Moved(data.len()));
        }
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
        recipient.add_datagram(data, None, quota)?;
        Ok(Flow::Moved(data.len()))
    }

    pub fn readiness_to_receive(&self, socket: &Socket) -> Readiness {
        let available = socket.datagrams.front().map_or(socket.inbox.len(), |&(length, _)| length) as u64;
        match socket.cost() {
            _ if self.has_ended(socket) || socket.is_unreachable() => Readiness::HungUp(available),
            0 => Readiness::Waiting,
            _ => Readiness::Ready(available),
        }
    }

    pub fn readiness_to_send(&self, id: InodeId) -> Readiness {
        match self.recipient(id).and_then(|other| self.socket(other)).map(Socket::room) {
            _ if self.socket(id).is_ok_and(|socket| socket.port.is_some()) => Readiness::Ready(CAPACITY as u64),
            Err(_) => Readiness::HungUp(0),
            Ok(0) => Readiness::Waiting,
            Ok(room) => Readiness::Ready(room as u64),
        }
    }
}
