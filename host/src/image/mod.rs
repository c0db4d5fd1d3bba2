//! Images: read-only sources of files, shared between jobs and read on demand.

mod archive;
mod directory;
mod indexed;
mod open;
mod snapshot;
mod source;
mod storage;
mod unpack;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use archive::ArchiveErrorKind;
pub(crate) use archive::Flaw;
pub use open::ArchiveOptions;
pub use source::{ImageSource, Node, NodeKind};

use crate::{Error, Result};

/// Files for jobs to start from. Cloning is cheap, and any number of jobs can share one image.
#[derive(Clone)]
pub struct Image {
    /// Lowest first.
    layers: Arc<[Layer]>,
}

/// A source, and the directory that it lies over.
#[derive(Clone)]
pub(crate) struct Layer {
    pub source: Arc<dyn ImageSource>,
    pub path: Vec<u8>,
}

impl Image {
    /// An image of your own making.
    pub fn new(source: impl ImageSource) -> Self {
        Self { layers: [Layer { source: Arc::new(source), path: Vec::new() }].into() }
    }

    /// A directory of the host. It is never written, and nothing outside it is read: its symbolic
    /// links are resolved in the job's tree. A file that changes after a job has seen it gives ESTALE.
    pub fn directory(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        directory::HostDirectory::open(path).map(Self::new).map_err(Error::host("open the directory", path))
    }

    /// The layers, for the image to show at `top`.
    pub(crate) fn layers_at(&self, top: &[u8]) -> impl Iterator<Item = Layer> {
        let top = if top.starts_with(b"/") { top.to_vec() } else { [b"/", top].concat() };
        self.layers
            .iter()
            .map(move |layer| Layer { source: layer.source.clone(), path: [&top[..], &layer.path].concat() })
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Image").field("layers", &self.layers.len()).finish()
    }
}
