//! One file of any type.

use std::ops::Range;

use crate::embedder_types::{DeviceNumbers, StandardStream};
use crate::platform::Source;
use crate::tree::hard_links::Unseen;
use crate::tree::{Contents, Directory, MountId, Pipe, Socket, cost};
use crate::types::{AclEntry, FileType, SocketType, Timestamp};

/// The bits of a mode.
pub mod mode {
    pub const ALL: u16 = 0o7777;
    pub const SET_UID: u16 = 0o4000;
    pub const SET_GID: u16 = 0o2000;
    pub const STICKY: u16 = 0o1000;
    pub const GROUP_EXECUTE: u16 = 0o010;
}

pub struct Inode {
    pub body: Body,
    pub mode: u16,
    pub uid: u32,
    pub gid: u32,
    pub times: Times,
    pub links: u32,
    /// What keeps it alive besides names: descriptors, the working directory, removed children.
    pub holds: u32,
    pub mount: MountId,
    pub read_only: bool,
    /// The job made it, so it counts against the limit on inodes.
    pub charged: bool,
    /// It is part of the profile's starting tree.
    pub built_in: bool,
    pub change: Change,
    pub claim: Claim,
    pub extras: Option<Box<Extras>>,
}

pub enum Body {
    File(Contents),
    Directory(Box<Directory>),
    Symlink(Box<[u8]>),
    Fifo(Box<Pipe>),
    Socket(Box<Socket>),
    Device(Device),
    /// One of the host's standard streams. It has no name.
    Stream(StandardStream),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Device(pub DeviceNumbers);

impl Device {
    pub const NULL: Self = Self(DeviceNumbers { major: 1, minor: 3 });
    pub const ZERO: Self = Self(DeviceNumbers { major: 1, minor: 5 });
    pub const FULL: Self = Self(DeviceNumbers { major: 1, minor: 7 });
    pub const RANDOM: Self = Self(DeviceNumbers { major: 1, minor: 8 });
    pub const URANDOM: Self = Self(DeviceNumbers { major: 1, minor: 9 });
    pub const TERMINAL: Self = Self(DeviceNumbers { major: 5, minor: 0 });

    /// As on BSD, the devices with this number stand for descriptors.
    const DESCRIPTORS: u32 = 22;

    pub const fn for_descriptor(fd: u32) -> Self {
        Self(DeviceNumbers { major: Self::DESCRIPTORS, minor: fd })
    }

    pub fn descriptor(self) -> Option<u32> {
        (self.0.major == Self::DESCRIPTORS).then_some(self.0.minor)
    }
}

#[derive(Clone, Copy)]
pub struct Times {
    pub access: Timestamp,
    pub modification: Timestamp,
    pub change: Timestamp,
    pub birth: Timestamp,
}

/// How far an inode has moved from what the job started with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Untouched,
    /// Only by the way, as its links or entries changed. A layer must hold it; a diff omits it.
    Touched,
    Modified,
}

/// What the host has yet to be told when the job changes a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// Nothing: it has been told, or the file is not from one of its directories.
    Done,
    Pending,
    /// The host has changed the file since the job first saw it, and the job has not read it again. A change
    /// may then stem from the old contents, so it gets no claim, and a commit refuses it.
    Unread,
}

/// What few files have.
#[derive(Default)]
pub struct Extras {
    pub acl: Vec<AclEntry>,
    /// How many of those entries the job added.
    pub charged_acl_entries: u64,
    pub label: String,
    /// Another job's byte locks.
    pub locks: Vec<Range<u64>>,
    /// The part of the link count that an image has only told of.
    pub unseen: Unseen,
    /// For a link or a FIFO of a host's directory: its node there.
    pub origin: Option<Source>,
}

impl Inode {
    /// An inode with no name, owned by 0:0, on no mounted filesystem.
    pub fn new(body: Body, mode: u16, now: Timestamp) -> Self {
        Self {
            body,
            mode: mode & mode::ALL,
            uid: 0,
            gid: 0,
            times: Times { access: now, modification: now, change: now, birth: now },
            links: 0,
            holds: 0,
            mount: MountId::NONE,
            read_only: false,
            charged: false,
            built_in: false,
            change: Change::Untouched,
            claim: Claim::Done,
            extras: None,
        }
    }

    pub fn file_type(&self) -> FileType {
        match &self.body {
            Body::File(_) => FileType::File,
            Body::Directory(_) => FileType::Directory,
            Body::Symlink(_) => FileType::Symlink,
            Body::Fifo(_) | Body::Stream(_) => FileType::Fifo,
            Body::Device(_) => FileType::CharacterDevice,
            Body::Socket(socket) => match socket.socket_type {
                SocketType::Stream => FileType::StreamSocket,
                SocketType::Datagram => FileType::DatagramSocket,
            },
        }
    }

    pub fn is_directory(&self) -> bool {
        matches!(self.body, Body::Directory(_))
    }

    pub fn acl(&self) -> &[AclEntry] {
        self.extras.as_ref().map_or(&[], |extras| &extras.acl)
    }

    pub fn label(&self) -> &str {
        self.extras.as_ref().map_or("", |extras| &extras.label)
    }

    /// The node of an image that it started as, unless it is a directory.
    pub fn origin(&self) -> Option<Source> {
        match &self.body {
            Body::File(contents) => contents.origin(),
            _ => self.extras.as_ref()?.origin,
        }
    }

    pub fn unseen(&self) -> Unseen {
        self.extras.as_ref().map_or_else(Unseen::default, |extras| extras.unseen)
    }

    pub fn set_unseen(&mut self, image: u32, names: u32) {
        self.extras.get_or_insert_default().unseen = Unseen { image, names };
    }

    pub fn is_locked(&self, bytes: Range<u64>) -> bool {
        let overlaps = |lock: &Range<u64>| lock.start.max(bytes.start) < lock.end.min(bytes.end);
        self.extras.as_ref().is_some_and(|extras| extras.locks.iter().any(overlaps))
    }

    /// The bytes that it counts for against the job's limit. A directory's names count by themselves.
    #[inline]
    pub fn cost(&self) -> u64 {
        let body = match &self.body {
            Body::File(contents) => contents.cost(),
            Body::Symlink(target) if self.charged => target.len() as u64,
            Body::Fifo(pipe) => pipe.cost(),
            Body::Socket(socket) => socket.cost(),
            _ => 0,
        };
        body + self.extras.as_ref().map_or(0, |extras| extras.charged_acl_entries * cost::ACL_ENTRY)
    }

    pub fn note_access(&mut self, now: Timestamp) {
        if !self.read_only {
            self.times.access = now;
        }
    }

    /// Something about it changed.
    pub fn note_change(&mut self, change: Change, now: Timestamp) {
        self.times.change = now;
        self.change = self.change.max(change);
    }

    /// Its data or its entries changed.
    pub fn note_new_contents(&mut self, now: Timestamp) {
        self.times.modification = now;
        self.note_change(if self.is_directory() { Change::Touched } else { Change::Modified }, now);
    }

    /// The mode, less the bits that would let the file run with another's rights.
    pub fn mode_without_set_id(&self, in_its_group: bool) -> u16 {
        let keeps_set_gid = self.mode & mode::GROUP_EXECUTE == 0 && in_its_group;
        self.mode & !if keeps_set_gid { mode::SET_UID } else { mode::SET_UID | mode::SET_GID }
    }
}

impl From<Directory> for Body {
    fn from(directory: Directory) -> Self {
        Self::Directory(Box::new(directory))
    }
}
