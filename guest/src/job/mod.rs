//! A job: the tree, and the state that its calls share.

mod checks;
mod control;
mod descriptors;
mod dispatch;
mod faults;
mod glob;
mod preopens;
mod random;
mod recording;
mod setup;
mod spelling;
mod streams;
mod threads;
mod trace;
mod user;
mod walk;

pub use control::{DEFAULT_LIMITS, catalog};
pub(crate) use control::{path_refusal, refusal};
pub use descriptors::Fd;
pub(crate) use descriptors::OpenFile;
pub(crate) use spelling::Spelling;
pub(crate) use trace::{Arg, Quoted};
pub(crate) use user::{Access, User};
pub(crate) use walk::{Follow, Last, Place};

use crate::disk::Recorder;
use crate::embedder_types::{Caller, Limits, StandardStream};
use crate::platform::Platform;
use crate::rules::charsets::Charset;
use crate::rules::profiles::ProfileRow;
use crate::tree::{Identity, InodeId, Locale, Tree};
use crate::types::Timestamp;

/// One sandbox: a tree with its descriptors, user, working directory, limits and threads.
pub struct Job {
    pub(crate) tree: Tree,
    pub(crate) profile: &'static ProfileRow,
    pub(crate) descriptors: descriptors::Descriptors,
    pub(crate) working_directory: WorkingDirectory,
    pub(crate) locale: Locale,
    pub(crate) cached_readdir: bool,
    /// What modules get as `PWD`.
    pub(crate) initial_directory: Option<Vec<u8>>,
    pub(crate) user: User,
    pub(crate) platform: Box<dyn Platform>,
    /// Seeded when it is first used.
    random: Option<Box<chacha20::ChaCha12Rng>>,
    /// None at all stand for `/`.
    preopens: Vec<preopens::Preopen>,
    /// The directories that images were laid over, with their paths.
    places: Vec<(Identity, Vec<u8>)>,
    /// None stands for the default.
    charset: Option<Charset>,
    default_charset: Charset,
    clock: Option<Timestamp>,
    limits: Limits,
    threads: threads::Threads,
    /// The inodes of standard input, output and error.
    streams: [InodeId; 3],
    bare: bool,
    faults: Vec<faults::Fault>,
    tracing: bool,
    recorder: Option<Box<Recorder>>,
}

pub(crate) struct WorkingDirectory {
    pub inode: InodeId,
    /// The path that led there, for faults and the trace.
    pub path: Spelling,
}

impl Caller {
    pub(crate) fn is_wasi(self) -> bool {
        matches!(self, Self::Wasi | Self::Wasi3)
    }
}

/// A path, as somebody gave it.
#[derive(Clone, Copy)]
pub struct At<'p> {
    /// Who gave it.
    pub caller: Caller,
    /// The directory that it starts at, if not where the caller's paths start.
    pub dir: Option<Fd>,
    /// Its bytes.
    pub path: &'p [u8],
}

/// A descriptor, as somebody gave it.
#[derive(Clone, Copy)]
pub struct Handle {
    /// Who gave it.
    pub caller: Caller,
    /// Its number.
    pub fd: Fd,
}

/// The object of a call that takes either a path or a descriptor.
#[derive(Clone, Copy)]
pub enum Target<'p> {
    /// What a path leads to, through any last symbolic link.
    Path(At<'p>),
    /// What a path names, even if that is a symbolic link.
    Link(At<'p>),
    /// An open file.
    Open(Handle),
}

/// A new descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opened {
    /// Its number.
    pub fd: Fd,
    /// It is a FIFO whose other end is not open: wait for `Interest::Partner` before returning it.
    pub waits: bool,
}

/// How one try at a read or a write went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    /// This many bytes moved.
    Done(u32),
    /// This many bytes of a datagram were read, and it had more.
    Cut(u32),
    /// Nothing moved, and nothing will until another call has ended.
    Wait,
    /// Nothing moved: the descriptor stands for this stream of the host's.
    Host(StandardStream),
}

impl<'p> At<'p> {
    /// A path that starts where the caller's paths start.
    pub fn new(caller: Caller, path: &'p [u8]) -> Self {
        Self { caller, dir: None, path }
    }
}

impl<'p> From<At<'p>> for Target<'p> {
    fn from(at: At<'p>) -> Self {
        Self::Path(at)
    }
}

impl<'p> Target<'p> {
    /// What a path leads to or, unless a last link is followed, what it names.
    pub fn of(at: At<'p>, follow: bool) -> Self {
        if follow { Self::Path(at) } else { Self::Link(at) }
    }

    pub(crate) fn caller(self) -> Caller {
        match self {
            Self::Path(at) | Self::Link(at) => at.caller,
            Self::Open(handle) => handle.caller,
        }
    }
}

impl Job {
    pub(crate) fn now(&self) -> Timestamp {
        self.clock.unwrap_or_else(|| self.platform.now())
    }

    /// The CCSID of a caller's paths.
    pub(crate) fn charset(&self, caller: Caller) -> Charset {
        match caller {
            Caller::Native => self.charset.unwrap_or(self.default_charset),
            Caller::Wasi | Caller::Wasi3 | Caller::Embedder => Charset::UTF8,
        }
    }

    /// Whose permissions a caller has.
    pub(crate) fn user(&self, caller: Caller) -> &User {
        static ROOT: User = User::ROOT;
        if caller == Caller::Embedder { &ROOT } else { &self.user }
    }

    /// Sets an inode's access time, unless it is the embedder who looks.
    pub(crate) fn note_access(&mut self, caller: Caller, id: InodeId) {
        if caller != Caller::Embedder {
            let now = self.now();
            self.tree[id].note_access(now);
        }
    }
}
