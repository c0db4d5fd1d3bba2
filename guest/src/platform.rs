//! What a job needs from outside.

use crate::Result;
use crate::embedder_types::{ImageEntry, Node, TraceEvent};
use crate::types::{Errno, Timestamp};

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

    /// Reads exactly `length` bytes of a file; or none, if they have reached the reader by another way.
    fn read(&self, file: Source, offset: u64, length: u32) -> Result<Vec<u8>>;

    /// The first run of data that ends after `offset`.
    fn next_data(&self, file: Source, offset: u64) -> Result<Option<(u64, u64)>>;
}

/// For a job to which no image is attached.
pub struct NoImages;

impl Images for NoImages {
    fn lookup(&self, _: Source, _: &[u8]) -> Result<Option<Node>> {
        Err(Errno::Eio)
    }

    fn entries(&self, _: Source) -> Result<Vec<ImageEntry>> {
        Err(Errno::Eio)
    }

    fn read(&self, _: Source, _: u64, _: u32) -> Result<Vec<u8>> {
        Err(Errno::Eio)
    }

    fn next_data(&self, _: Source, _: u64) -> Result<Option<(u64, u64)>> {
        Err(Errno::Eio)
    }
}
