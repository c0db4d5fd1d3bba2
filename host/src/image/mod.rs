//! Images: read-only sources of files, shared between jobs and read on demand.

mod directory;
mod indexed;
mod layout;
mod open;
mod source;
mod storage;

use std::any::Any;
use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub(crate) use directory::Shown;
pub use open::ArchiveOptions;
pub use sandtree_archive::ArchiveErrorKind;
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
    /// The source, if it is a directory of the host.
    on_host: Option<Arc<directory::HostDirectory>>,
    pub path: Vec<u8>,
}

impl Layer {
    /// What it has shown of the host's entries.
    pub fn shown(&self) -> Vec<Shown> {
        self.on_host.as_ref().map_or(Vec::new(), |directory| directory.shown())
    }
}

impl Image {
    /// An image of your own making.
    pub fn new(source: impl ImageSource) -> Self {
        let source = Arc::new(source);
        let on_host = (source.clone() as Arc<dyn Any + Send + Sync>).downcast().ok();
        Self { layers: [Layer { source, on_host, path: Vec::new() }].into() }
    }

    /// A directory of the host. It is never written, and nothing outside it is read: its symbolic
    /// links are resolved in the job's tree. A file that changes after a job has seen it gives ESTALE.
    pub fn directory(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        directory::HostDirectory::open(path).map(Self::new).map_err(Error::host("open the directory", path))
    }

    /// These layers, with a job's changes over them, which `save` writes as an archive.
    pub(crate) fn over(layers: &[Layer], save: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Self> {
        let mut spool = storage::Spool::new(storage::Spool::HEAD_MAX);
        save(&mut spool)?;
        // The job's own limits have bounded it.
        let changes = ArchiveOptions::new()
            .max_entries(u32::MAX)
            .load(Path::new("the snapshot"), |unpacker| Ok(vec![unpacker.index(Box::new(spool))?.into()]))?;
        Ok(Self { layers: layers.iter().chain(&*changes.layers).cloned().collect() })
    }

    /// The layers, for the image to show at `top`.
    pub(crate) fn layers_at(&self, top: &[u8]) -> impl Iterator<Item = Layer> {
        let top = if top.starts_with(b"/") { top.to_vec() } else { [b"/", top].concat() };
        self.layers.iter().map(move |layer| Layer { path: [&top[..], &layer.path].concat(), ..layer.clone() })
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Image").field("layers", &self.layers.len()).finish()
    }
}
