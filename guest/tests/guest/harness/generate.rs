//! Random calls. They draw on few names, and on what has worked before, so that most meet something.

use fastrand::Rng;
use sandtree_guest::embedder_types::{Interest, Position, Request, TransferFlags};
use sandtree_guest::types::{AclEntry, Directions, NewTime, OpenFlags, PathconfName, Principal, SocketType, Whence};
use sandtree_guest::{Fd, Result};

use super::call::{Answer, Bytes, Call, Object, Path};

pub const NAMES: &[&str] = &["a", "b", "c", "d", "A"];

/// The most times that a tame path has `..`. A link's target has it at most once.
pub const CLIMB_MAX: usize = 4;

/// What the calls may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// Only what Linux has too, and answers alike on all its filesystems.
    Portable,
    /// Every call, with sensible arguments.
    Tame,
    /// Every call, with any arguments.
    Wild,
}

pub struct Generator {
    pub rng: Rng,
    pub manner: Manner,
    /// What absolute paths start with, up to the slash.
    pub top: Vec<u8>,
    /// The numbers that serve as user and group IDs.
    pub ids: Vec<u32>,
    /// The bits that a mode with the sticky bit may have.
    pub sticky_mask: u16,
    pub open: Vec<Fd>,
    pub known: Vec<Path>,
}

pub fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

/// Bytes that are not zero, and differ from place to place.
pub fn pattern(rng: &mut Rng, length: usize) -> Vec<u8> {
    let period: Vec<_> = (0..251).map(|_| rng.u8(1..)).collect();
    let mut bytes = period.repeat(length.div_ceil(period.len()));
    bytes.truncate(length);
    bytes
}

pub fn link_target(rng: &mut Rng) -> Vec<u8> {
    let shape = pick(rng, &["1", "1", "1", "1/2", "../1", "1/", ".", "..", "1/..", "./1/."]);
    shape.replace('1', pick(rng, NAMES)).replace('2', pick(rng, NAMES)).into()
}

/// Bytes that are put together from what paths are made of, and from what they must not hold.
pub fn wild_bytes(rng: &mut Rng) -> Vec<u8> {
    let mut bytes = Vec::new();
    for _ in 0..pick(rng, &[0, 1, 2, 3, 3, 5, 8, 20]) {
        let piece: &[u8] = match rng.u8(..12) {
            0..3 => pick(rng, NAMES).as_bytes(),
            3..6 => b"/",
            6..8 => pick(rng, &[".", "..", "../", "./", "/dev/", "zero", "tmp", "QDLS/", "X.LIB", ".wh."]).as_bytes(),
            8 => pick(rng, &["é", "ß", "\u{212A}", "€", "\u{10400}", "\u{FFFD}", "\n", "*", "[", "\\"]).as_bytes(),
            9 => pick(rng, &[&b"\x61"[..], b"\x4B\x4B", b"\x81", b"\xC1", b"\xF0\x9F"]),
            _ => &[rng.u8(..)],
        };
        bytes.extend(piece.repeat(if rng.u8(..24) == 0 { pick(rng, &[9, 13, 128, 255, 256, 1023, 4096]) } else { 1 }));
    }
    bytes
}

impl Generator {
    pub fn new(seed: u64, manner: Manner) -> Self {
        let (rng, ids) = (Rng::with_seed(seed), vec![0, 1001, 1002, 1003]);
        Self { rng, manner, top: Vec::new(), ids, sticky_mask: 0o7777, open: Vec::new(), known: Vec::new() }
    }

    /// Takes note of how a call went.
    pub fn learn(&mut self, call: &Call, answer: &Result<Answer>) {
        match (call, answer) {
            (_, Err(_)) => return,
            (_, Ok(Answer::Opened(fds))) => self.open.extend(fds),
            (Call::Renumber(fd, to), _) if fd == to => {}
            (Call::Close(fd) | Call::Renumber(fd, _), _) => self.open.retain(|open| open != fd),
            _ => {}
        }
        if !matches!(call, Call::Unlink(_) | Call::Rmdir(_)) {
            self.known.extend(call.paths().pop().cloned());
            self.known.drain(..self.known.len().saturating_sub(12));
        }
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        pick(&mut self.rng, choices)
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn goes_wild(&mut self) -> bool {
        self.manner == Manner::Wild && self.one_in(5)
    }

    /// One of `usual`, or else a number near a power of two.
    fn number(&mut self, usual: &[u64]) -> u64 {
        if !self.goes_wild() {
            return self.pick(usual);
        }
        let edge: u64 = self.pick(&[0, 0, 1 << 12, 1 << 16, 1 << 24, 1 << 31, 1 << 32, 1 << 40, 1 << 63]);
        edge.wrapping_add_signed(self.rng.i64(-3..3))
    }

    fn offset(&mut self) -> u64 {
        let anywhere = self.rng.u64(..12_000);
        self.number(&[0, 1, 5, 100, 4096, 70_000, anywhere, anywhere])
    }

    fn fd(&mut self) -> Fd {
        if self.open.is_empty() || self.one_in(40) {
            return if self.manner == Manner::Portable { 99 } else { self.number(&[0, 1, 2, 3, 4, 99]) as Fd };
        }
        pick(&mut self.rng, &self.open)
    }

    pub fn id(&mut self) -> u32 {
        pick(&mut self.rng, &self.ids)
    }

    pub fn mode(&mut self) -> u16 {
        let any = self.rng.u64(..0o10000);
        let mode = self.number(&[0o777, 0o777, 0o777, 0o777, 0o775, 0o755, 0o1777, 0o2777, 0o6777, 0o6767, any]) as u16;
        if mode & 0o1000 == 0 { mode } else { mode & self.sticky_mask }
    }

    fn path(&mut self) -> Path {
        if self.goes_wild() {
            return Path(self.one_in(4).then(|| self.fd()), Bytes(wild_bytes(&mut self.rng)));
        }
        let known = (!self.known.is_empty() && !self.one_in(3)).then(|| pick(&mut self.rng, &self.known));
        let usable = |Path(dir, Bytes(bytes)): &Path| {
            let climbs = bytes.windows(2).filter(|pair| pair == b"..").count();
            dir.is_none_or(|fd| self.open.contains(&fd)) && climbs <= CLIMB_MAX - 2 && bytes.len() < self.top.len() + 24
        };
        let (Path(dir, Bytes(mut bytes)), more) = match known.filter(usable) {
            Some(path) => (path, self.pick(&[0, 0, 1])),
            None if self.one_in(4) => (Path(None, Bytes([&self.top[..], b"/."].concat())), self.pick(&[1, 1, 2])),
            None => {
                let dir = (!self.open.is_empty() && self.one_in(5)).then(|| pick(&mut self.rng, &self.open));
                (Path(dir, Bytes::default()), self.pick(&[1, 1, 1, 2]))
            }
        };
        for _ in 0..more {
            if !bytes.is_empty() {
                bytes.extend(self.pick(&["/", "/", "/", "//"]).bytes());
            }
            match self.rng.u8(..100) {
                0..4 => bytes.push(b'.'),
                4..9 => bytes.extend(b".."),
                9 => bytes.extend(b"n".repeat(self.pick(&[255, 256]))),
                10..25 if self.manner != Manner::Portable => bytes
                    .extend(self.pick(&["tmp", "dev", "zero", "tty", "QDLS", "QSYS.LIB", "a.lib", "A.LIB"]).bytes()),
                _ => bytes.extend(self.pick(NAMES).bytes()),
            }
        }
        match self.rng.u8(..200) {
            0..12 => bytes.push(b'/'),
            12 => bytes.clear(),
            13 => bytes.resize(self.pick(&[4095, 4096]), b'/'),
            _ => {}
        }
        Path(dir, Bytes(bytes))
    }

    fn object(&mut self) -> Object {
        match self.rng.u8(..3) {
            0 => Object::Path(self.path()),
            1 => Object::Link(self.path()),
            _ => Object::Open(self.fd()),
        }
    }

    fn flags(&mut self) -> OpenFlags {
        use OpenFlags as O;
        if self.goes_wild() {
            return O::from_bits_retain(self.rng.u16(..));
        }
        let mut how = self.pick(&[O::READ, O::WRITE, O::READ | O::WRITE, O::READ | O::WRITE]);
        let odds = [(O::CREATE, 2), (O::EXCLUSIVE, 8), (O::TRUNCATE, 8), (O::APPEND, 6), (O::NO_FOLLOW, 8)];
        for (flag, odds) in odds.into_iter().chain([(O::LARGE_FILE, 2), (O::NONBLOCK, 2)]) {
            how.set(flag, self.one_in(odds));
        }
        if self.one_in(6) {
            how = self.pick(&[O::READ, O::READ, O::READ | O::NO_FOLLOW, how.difference(O::CREATE)]) | O::DIRECTORY;
        }
        // Nothing may wait for a FIFO.
        if self.manner == Manner::Portable { how | O::NONBLOCK } else { how }
    }

    fn request(&mut self) -> Request {
        let position = if self.rng.bool() { Position::Current } else { Position::At(self.offset()) };
        if self.manner == Manner::Portable || !self.one_in(6) {
            return super::request(position);
        }
        let how = TransferFlags::from_bits_retain(self.rng.u8(..8));
        Request { position: self.pick(&[position, Position::End]), vectors: self.number(&[1, 1024, 1025]) as u32, how }
    }

    fn time(&mut self) -> NewTime {
        let time = self.number(&[0, 1, 86_400_123_456_789, 1 << 55]) as i64;
        self.pick(&[NewTime::Now, NewTime::At(time)])
    }

    fn target(&mut self) -> Bytes {
        Bytes(match self.rng.u8(..30) {
            _ if self.goes_wild() => wild_bytes(&mut self.rng),
            0 => Vec::new(),
            1..6 => [&self.top[..], b"/", &link_target(&mut self.rng)].concat(),
            _ => link_target(&mut self.rng),
        })
    }

    pub fn call(&mut self) -> Call {
        if self.open.len() > 8 {
            return Call::Close(self.fd());
        }
        match self.rng.u8(..if self.manner == Manner::Portable { 100 } else { 136 }) {
            0..14 => Call::Open(self.path(), self.flags(), self.mode()),
            14..16 => Call::Close(self.fd()),
            16 => Call::Dup(self.fd()),
            17 => Call::Renumber(self.fd(), self.fd()),
            18 => Call::SetFlags(self.fd(), self.flags()),
            19..25 => Call::Read(self.fd(), self.request(), self.number(&[0, 1, 9, 5000, 100_000])),
            25..33 => {
                let length = self.pick(&[0, 1, 7, 7, 300, 300, 4096, 5000, 70_000]);
                Call::Write(self.fd(), self.request(), Bytes(pattern(&mut self.rng, length)))
            }
            33..36 => {
                let whences = [Whence::Start, Whence::Current, Whence::End, Whence::Data, Whence::Hole];
                let whence = self.pick(&whences[..if self.manner == Manner::Portable { 3 } else { 5 }]);
                Call::Seek(self.fd(), (self.offset() as i64).wrapping_mul(self.pick(&[1, 1, -1])), whence)
            }
            36..38 => Call::Truncate(Object::Open(self.fd()), self.offset()),
            38 => Call::Truncate(Object::Path(self.path()), self.offset()),
            39 => Call::Allocate(self.fd(), self.offset(), self.offset()),
            40 => Call::Sync(self.fd()),
            41..48 => Call::Stat(self.object()),
            48..50 => Call::List(self.path()),
            50..52 => Call::Readlink(self.path(), self.number(&[1, 3, 4096]) as u32),
            52..60 => Call::Mkdir(self.path(), self.mode()),
            60 => Call::Mkfifo(self.path(), self.mode()),
            61..66 => Call::Symlink(self.target(), self.path()),
            66..71 => Call::Link(self.path(), self.rng.bool(), self.path()),
            71..81 => Call::Rename(self.path(), self.path()),
            81..86 => Call::Unlink(self.path()),
            86..90 => Call::Rmdir(self.path()),
            90 => Call::Chdir(self.path()),
            91..94 => Call::Chmod(self.path(), self.mode()),
            94..97 => Call::Chown(self.path(), self.rng.bool().then(|| self.id()), self.rng.bool().then(|| self.id())),
            97..100 => {
                let (atime, mtime) = (self.time(), self.time());
                let (atime, mtime) = self.pick(&[(atime, mtime), (NewTime::Keep, mtime), (atime, NewTime::Keep)]);
                Call::Utime(self.object(), atime, mtime)
            }
            _ => self.call_beyond_linux(),
        }
    }

    fn call_beyond_linux(&mut self) -> Call {
        let socket_type = self.pick(&[SocketType::Stream, SocketType::Datagram]);
        match self.rng.u8(..23) {
            0 | 1 => {
                let count = self.pick(&[0, 1, 3, 3, 1025]);
                Call::Readv(self.fd(), (0..count).map(|_| self.number(&[0, 1, 50, 5000]) as u32).collect())
            }
            2 | 3 => Call::Readdir(self.fd()),
            4 => Call::Rewinddir(self.fd()),
            5 => Call::ReadEntries(self.fd(), self.number(&[0, 1, 2, 5]), self.number(&[0, 24, 60, 4096]) as u32),
            6 => Call::Bpx1lst(self.path(), self.number(&[0, 148, 216]) as u32),
            7 => Call::Pathconf(self.object(), PathconfName::Number(self.number(&[0, 1, 2, 3, 5, 8, 9, 11]) as u32)),
            8 => {
                let who = if self.rng.bool() { Principal::User(self.id()) } else { Principal::Group(self.id()) };
                Call::Setfacl(self.path(), AclEntry { who, permissions: self.number(&[0, 5, 7, 8]) as u8 })
            }
            9 => Call::Chlabel(self.path(), self.pick(&["", "SECRET", "TOO-LONG-A-LABEL", "é", "a b"]).into()),
            10 => Call::Pipe,
            11 if self.one_in(3) => Call::Socket(socket_type),
            11 | 12 => Call::Socketpair(socket_type),
            13 => Call::Shutdown(self.fd(), Directions::from_bits_retain(self.number(&[0, 1, 2, 3]) as u8)),
            14 => Call::Poll(self.fd(), self.pick(&[Interest::Read, Interest::Write, Interest::Partner])),
            15 => Call::Socket(SocketType::Datagram),
            16 => Call::Bind(self.fd(), self.number(&[0, 1, 1, 2]) as u16),
            17 => Call::Connect(self.fd(), self.number(&[1, 2, 49152]) as u16),
            18 | 19 => {
                let length = self.pick(&[0, 7, 70_000]);
                Call::Sendto(self.fd(), Bytes(pattern(&mut self.rng, length)), self.number(&[1, 2, 49152]) as u16)
            }
            20 => Call::SetReceiveTimeout(self.fd(), self.number(&[0, 1])),
            21 => Call::Getcwd,
            _ => Call::Describe(self.fd()),
        }
    }
}
