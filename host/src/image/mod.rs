//! Images: read-only sources of files, shared between jobs and read on demand.

mod base;
mod directory;
mod indexed;
mod layout;
mod open;
mod source;
mod storage;

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub(crate) use base::Base;
use directory::HostDirectory;
pub(crate) use directory::{HostView, Shown};
pub use open::ArchiveOptions;
pub use sandtree_archive::ArchiveErrorKind;
pub use source::{ImageSource, Node, NodeKind};

use crate::wit::ImageTraits;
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
    pub on_host: Option<Arc<HostView>>,
    /// The source, if it is an archive.
    pub archive: Option<Arc<sandtree_archive::Archive>>,
    pub path: Vec<u8>,
    pub traits: ImageTraits,
}

impl Layer {
    fn new(source: Arc<dyn ImageSource>) -> Self {
        Self { source, on_host: None, archive: None, path: Vec::new(), traits: ImageTraits::empty() }
    }

    /// What it has shown of the host's entries.
    pub fn shown(&self) -> Vec<Shown> {
        self.on_host.as_ref().map_or(Vec::new(), |view| view.directory.shown())
    }

    /// The same for a new job, which may have `room` bytes of the host's files copied.
    pub fn for_job(&self, room: u64) -> Self {
        let Some(view) = &self.on_host else { return self.clone() };
        let view = Arc::new(HostView::new(view.directory.clone(), room));
        Self { source: view.clone(), on_host: Some(view), ..self.clone() }
    }
}

impl Image {
    /// An image of your own making.
    pub fn new(source: impl ImageSource) -> Self {
        Self { layers: [Layer::new(Arc::new(source))].into() }
    }

    /// A directory of the host. Only a [commit](crate::Job::commit) writes to it, and nothing outside it is read: its
    /// symbolic links are resolved in the job's tree. Jobs see the host's changes within a second, as over NFS, except
    /// to what they have changed themselves.
    pub fn directory(path: impl AsRef<Path>) -> Result<Self> {
        HostDirectory::open(path.as_ref(), true)
            .map(Self::on_host)
            .map_err(Error::host("open the directory", path.as_ref()))
    }

    /// As [`directory`](Self::directory), but each file stays as a job first saw it. If the host has changed it by the
    /// time that it is read, that gives ESTALE.
    pub fn frozen_directory(path: impl AsRef<Path>) -> Result<Self> {
        HostDirectory::open(path.as_ref(), false)
            .map(Self::on_host)
            .map_err(Error::host("open the directory", path.as_ref()))
    }

    /// As [`directory`](Self::directory), for one that holds nothing but the host's file `path`, under this name.
    pub fn file(path: impl AsRef<Path>, name: impl AsRef<[u8]>) -> Result<Self> {
        let (path, name) = (path.as_ref(), name.as_ref());
        if matches!(name, b"" | b"." | b"..") || name.contains(&b'/') || name.contains(&0) {
            return Err(Error::Setting(format!("`{}` cannot be the name of a file", crate::Escaped(name))));
        }
        HostDirectory::around(path, name).map(Self::on_host).map_err(Error::host("open", path))
    }

    fn on_host(directory: HostDirectory) -> Self {
        let traits = if directory.live { ImageTraits::DIRECTORY | ImageTraits::LIVE } else { ImageTraits::DIRECTORY };
        let view = Arc::new(HostView::new(Arc::new(directory), 0));
        Self { layers: [Layer { on_host: Some(view.clone()), traits, ..Layer::new(view) }].into() }
    }

    /// A job's layers, but for its earlier changes.
    pub(crate) fn of(layers: &[Layer]) -> Self {
        Self { layers: layers.iter().filter(|layer| !layer.traits.contains(ImageTraits::CHANGES)).cloned().collect() }
    }

    /// With a job's changes over it, which `save` writes as an archive.
    pub(crate) fn under(&self, save: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Self> {
        let mut spool = storage::Spool::new(storage::Spool::HEAD_MAX);
        save(&mut spool)?;
        // The job's own limits have bounded it.
        let changes = ArchiveOptions::new()
            .max_entries(u32::MAX)
            .load(Path::new("the snapshot"), |unpacker| Ok(vec![unpacker.index(Box::new(spool))?.into()]))?;
        Ok(Self { layers: self.layers.iter().chain(&*changes.layers).cloned().collect() })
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
