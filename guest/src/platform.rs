//! What a job needs from outside.

use crate::Result;
use crate::embedder_types::{ImageEntry, Node, Readiness, Span, TraceEvent};
use crate::types::Timestamp;

/// The clock, and where the trace goes.
pub trait Platform {
    /// The time of day.
    fn now(&self) -> Timestamp;

    /// Takes a call, while the trace is on.
    fn trace(&self, event: TraceEvent);
}

/// A node of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Source {
    /// The number that the image was attached with.
    pub image: u32,
    /// The node's `id`.
    pub node: u64,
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

    /// Whether reading standard input would wait.
    fn poll_input(&self) -> Readiness;
}
