//! What a job needs from outside.

use crate::Result;
use crate::embedder_types::{
    ImageEntry, Interest, Node, Readiness, Span, StandardStream, StreamAction, StreamStatus, TraceEvent,
};
use crate::types::{Errno, Timestamp};

/// Clocks, randomness, messages and the standard streams. The defaults suit a host without descriptors or live images.
pub trait Platform {
    /// The time of day.
    fn now(&self) -> Timestamp;

    /// Takes a call, while the trace is on.
    fn trace(&self, event: TraceEvent);

    /// Bytes that nobody can guess.
    fn entropy(&self) -> [u8; 32];

    /// Takes a sentence for the user.
    fn warn(&self, message: &str);

    /// Nanoseconds on a clock that never goes back.
    fn monotonic(&self) -> u64 {
        0
    }

    /// What the calling thread's stream is, if it is a descriptor of the host.
    fn describe_stream(&self, _which: StandardStream) -> Option<StreamStatus> {
        None
    }

    /// Makes a call on a stream that has a status.
    fn act_on_stream(&self, _which: StandardStream, _action: StreamAction) -> Result<u64> {
        Err(Errno::Enosys)
    }
}

/// A node of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Source {
    /// The number that the image was attached with.
    pub image: u32,
    /// The node's `id`.
    pub node: u64,
}

impl Source {
    /// What [`Images::spill`] has written.
    pub const SPILLED: Self = Self { image: u32::MAX, node: 0 };
}

/// The job's images, as the `images` interface of `wit/` describes them.
pub trait Images {
    /// Finds one name in a directory.
    fn lookup(&self, directory: Source, name: &[u8]) -> Result<Option<Node>>;

    /// Lists a directory.
    fn entries(&self, directory: Source) -> Result<Vec<ImageEntry>>;

    /// Reads exactly `length` bytes of a file.
    fn read(&self, file: Source, offset: u64, length: u32) -> Result<Vec<u8>>;

    /// The first run of data that ends after `offset`.
    fn next_data(&self, file: Source, offset: u64) -> Result<Option<(u64, u64)>>;

    /// The job has changed, moved or removed this file of a host's directory.
    fn claim(&self, _node: Source) {}

    /// The job still needs this file of a live image as it is now.
    fn keep(&self, _file: Source) {}

    /// Writes data that does not fit in memory.
    fn spill(&self, _offset: u64, _bytes: &[u8]) -> Result<()> {
        Err(Errno::Enospc)
    }
}

/// Takes what a read gives, piece by piece.
pub trait Sink {
    /// Takes the next bytes.
    fn take(&mut self, bytes: &[u8]);

    /// Takes the next bytes straight from an image's file, if it can. Otherwise they come through `take`.
    fn take_from(&mut self, _file: Source, _offset: u64, _length: u32) -> Option<Result<()>> {
        None
    }
}

impl<F: FnMut(&[u8])> Sink for F {
    fn take(&mut self, bytes: &[u8]) {
        self(bytes);
    }
}

/// What the host lends for one call, as the `memory` and `process` interfaces of `wit/` describe it.
pub trait Host {
    /// Whether these bytes all lie in the memory.
    fn contains(&self, span: Span) -> bool;

    /// Copies bytes out of the memory. Errors: EFAULT.
    fn load(&self, span: Span) -> Result<Vec<u8>>;

    /// Copies bytes into the memory. Errors: EFAULT.
    fn store(&self, address: u32, bytes: &[u8]) -> Result<()>;

    /// Copies bytes of an image's file into the memory.
    fn store_from(&self, file: Source, offset: u64, into: Span) -> Result<()>;

    /// The calling thread's number.
    fn thread(&self) -> u32;

    /// Its arguments.
    fn arguments(&self) -> Vec<Vec<u8>>;

    /// Its variables.
    fn variables(&self) -> Vec<Vec<u8>>;

    /// Nanoseconds since 1970, even if the job's clock is fixed; or else on the monotonic clock.
    fn read_clock(&self, monotonic: bool) -> u64;

    /// How many nanoseconds one step of that clock takes.
    fn resolution(&self, monotonic: bool) -> u32;

    /// Whether reading or writing a standard stream would wait.
    fn poll_stream(&self, which: StandardStream, interest: Interest) -> Readiness;
}
