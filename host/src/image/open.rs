//! Opening an archive as an image.

use std::cell::Cell;
use std::fmt;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::Arc;

use sandtree_archive::{Archive, ArchiveErrorKind, Flaw, Limits, Unpacker};

use super::Layer;
use super::indexed::{ArchiveImage, DamageReporter};
use super::layout::HostLayout;
use super::storage::{HostFile, Spool};
use crate::{Error, Image, Result, os};

type ProgressReporter = Arc<dyn Fn(u64, Option<u64>) + Send + Sync>;

/// Opens archives within other limits than [`Image::open`]'s, or with reports.
///
/// ```
/// use sandtree::Error;
/// use sandtree::image::{ArchiveErrorKind, ArchiveOptions};
///
/// let mut archive = Vec::new();
/// sandtree::Job::builder().build()?.save(&mut archive)?;
///
/// let refused = ArchiveOptions::new().max_entries(1).from_bytes("upload.tar", archive);
/// assert!(matches!(refused, Err(Error::Archive { kind: ArchiveErrorKind::TooManyEntries, .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct ArchiveOptions {
    max_bytes: u64,
    max_entries: u32,
    selection: Option<String>,
    on_progress: Option<ProgressReporter>,
    on_damage: Option<DamageReporter>,
}

impl Default for ArchiveOptions {
    fn default() -> Self {
        Self { max_bytes: 8 << 30, max_entries: 2_000_000, selection: None, on_progress: None, on_damage: None }
    }
}

impl ArchiveOptions {
    /// The default limits, and no reports.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bytes that an archive may unpack to: by default 8 GiB. Holes do not count, and neither
    /// does a plain tar file, which is read where it lies.
    pub fn max_bytes(&mut self, bytes: u64) -> &mut Self {
        self.max_bytes = bytes;
        self
    }

    /// The entries that an archive may have: by default 2,000,000. A directory that it only implies counts
    /// as four, and every 256 bytes of an entry's name, link target, access list and sparse map as another.
    pub fn max_entries(&mut self, count: u32) -> &mut Self {
        self.max_entries = count;
        self
    }

    /// Picks one of several container images in an archive or a layout: by a tag (`alpine:3`), a platform
    /// (`linux/arm64`), the start of a digest (`sha256:3f9a`), or several of these with commas between.
    pub fn select(&mut self, image: impl Into<String>) -> &mut Self {
        self.selection = Some(image.into());
        self
    }

    /// While an archive is unpacked or scanned, reports how many of its bytes have been read and,
    /// unless it is a pipe, how many it has.
    pub fn on_progress(&mut self, report: impl Fn(u64, Option<u64>) + Send + Sync + 'static) -> &mut Self {
        self.on_progress = Some(Arc::new(report));
        self
    }

    /// Reports, by name, the first 20 entries that a job then cannot read, because they are corrupt
    /// or the file has changed. `report` runs under that job's lock, so it must not use the job.
    pub fn on_damage(&mut self, report: impl Fn(&Error) + Send + Sync + 'static) -> &mut Self {
        self.on_damage = Some(Arc::new(report));
        self
    }

    /// As [`Image::open`].
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Image> {
        let path = path.as_ref();
        let file = File::open(path).or_else(|error| os::input_at(path).ok_or(error));
        let file = file.map_err(Error::host("open", path))?;
        let (metadata, selection) = (file.metadata().map_err(Error::host("open", path))?, self.selection.as_deref());
        self.load(path, |unpacker| {
            if metadata.is_dir() {
                let layers = unpacker.layers_in(&HostLayout::open(path)?, selection)?;
                let reason = "it is a directory, and not a container image";
                return layers.ok_or_else(|| Flaw::new(ArchiveErrorKind::Unsupported, reason));
            }
            let archive = if metadata.is_file() {
                unpacker.index(Box::new(HostFile::new(file)?))
            } else {
                unpacker.index_stream(file)
            };
            unpacker.layers(archive?, selection)
        })
    }

    /// As [`Image::from_bytes`].
    pub fn from_bytes(&self, name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Result<Image> {
        self.load(name.as_ref(), |unpacker| {
            unpacker.layers(unpacker.index(Box::new(bytes.into()))?, self.selection.as_deref())
        })
    }

    pub(super) fn load(
        &self,
        name: &Path,
        index: impl FnOnce(Unpacker) -> Result<Vec<Arc<Archive>>, Flaw>,
    ) -> Result<Image> {
        let progress = |done, total| self.on_progress.iter().for_each(|report| report(done, total));
        let hash_seed = RandomState::new().hash_one(());
        let limits = Limits { bytes: self.max_bytes, entries: self.max_entries, in_memory: false, hash_seed };
        // Each further spool keeps half as much in memory, so that any number of layers keep twice what one does.
        let head_max = Cell::new(Spool::HEAD_MAX);
        let new_spool = || Box::new(Spool::new(head_max.replace(head_max.get() / 2))) as _;
        let archives = index(Unpacker { limits, progress: &progress, new_spool: &new_spool });
        let layer = |archive: Arc<Archive>| {
            let source = ArchiveImage::new(archive.clone(), name.into(), self.on_damage.clone());
            Layer { archive: Some(archive), ..Layer::new(Arc::new(source)) }
        };
        Ok(Image { layers: archives.map_err(|flaw| Error::archive(name, flaw))?.into_iter().map(layer).collect() })
    }
}

impl fmt::Debug for ArchiveOptions {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("ArchiveOptions")
            .field("max_bytes", &self.max_bytes)
            .field("max_entries", &self.max_entries)
            .finish_non_exhaustive()
    }
}

impl Image {
    /// A tar or zip file, or a pipe that gives one, recognised by its content. A tar file may be
    /// compressed with gzip, zstd, xz or bzip2. OCI whiteouts in it hide what lower images have. It is
    /// indexed now, within the default limits of [`ArchiveOptions`], and its files are read on demand.
    ///
    /// What `docker save` writes, or an OCI layout as an archive or a directory, gives the container
    /// image's layers, after their digests are checked.
    ///
    /// ```
    /// use sandtree::{Image, Job};
    ///
    /// let image = Image::open("../tests/saved/v1-whole.tar")?;
    /// let job = Job::builder().image(&image, "/").build()?;
    /// assert_eq!(job.fs().read_to_string("/data/plain")?, "plain\n");
    /// # Ok::<(), sandtree::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        ArchiveOptions::new().open(path)
    }

    /// As [`open`](Self::open), for an archive in memory. `name` is for messages.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        ArchiveOptions::new().from_bytes(name, bytes)
    }
}
