//! Describing a job, and making it.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, SystemTime};

use super::settings::setting;
use super::{Fault, Job, Limits, Profile, Shared};
use crate::error::{Error, Result};
use crate::image::{Base, Image, Layer};
use crate::instance::{Instance, TraceEvent, Tracer, Warner};
use crate::wit::{self, ImageTraits, Origin, timestamp};

const DEFAULT_MEMORY: u64 = 2 << 30;
const DEFAULT_RESIDENT: u64 = 1 << 30;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60 * 60);

/// Describes a job. One builder can make any number, which then share their images and nothing else.
///
/// ```
/// use sandtree::{Image, Job};
///
/// let mut builder = Job::builder();
/// builder.image(&Image::directory("src")?, "/src").max_bytes(1 << 20);
///
/// let (one, other) = (builder.build()?, builder.build()?);
/// one.fs().remove_file("/src/lib.rs")?;
/// assert!(other.fs().exists("/src/lib.rs")?);
/// # Ok::<(), sandtree::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct JobBuilder {
    pub(crate) profile: Profile,
    pub(crate) bare: bool,
    pub(crate) mounts: Vec<(Vec<u8>, String)>,
    layers: Vec<Layer>,
    changes: Vec<Layer>,
    pub(crate) read_only: Vec<Vec<u8>>,
    pub(crate) cwd: Option<Vec<u8>>,
    pub(crate) preopens: Vec<Vec<u8>>,
    pub(crate) user: (u32, u32),
    pub(crate) threads: Option<u32>,
    pub(crate) ccsid: Option<u16>,
    pub(crate) default_ccsid: Option<u16>,
    pub(crate) locale: Option<(String, String)>,
    pub(crate) cached_readdir: bool,
    pub(crate) clock: Option<SystemTime>,
    pub(crate) faults: Vec<Fault>,
    pub(crate) tracer: Option<Tracer>,
    warner: Option<Warner>,
    pub(crate) max_bytes: Option<u64>,
    pub(crate) max_resident: Option<u64>,
    pub(crate) max_inodes: Option<u32>,
    pub(crate) max_open: Option<u32>,
    pub(crate) max_threads: Option<u32>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) timeout: Option<Option<Duration>>,
}

impl JobBuilder {
    /// Which system to behave as.
    pub fn profile(&mut self, profile: Profile) -> &mut Self {
        self.profile = profile;
        self
    }

    /// Leaves out `/dev` and `/tmp`. If the tree is then empty, programs get no preopen.
    pub fn bare(&mut self, bare: bool) -> &mut Self {
        self.bare = bare;
        self
    }

    /// Mounts a filesystem of one of the [`Job::kinds`], creating `path`. An image at or below it fills it.
    pub fn mount(&mut self, path: impl AsRef<[u8]>, kind: impl Into<String>) -> &mut Self {
        self.mounts.push((path.as_ref().into(), kind.into()));
        self
    }

    /// Shows an image at `path`, copy-on-write, over the images added before it.
    pub fn image(&mut self, image: &Image, path: impl AsRef<[u8]>) -> &mut Self {
        self.layers.extend(image.layers_at(path.as_ref()));
        self
    }

    /// Starts with what [`Job::save_changes`] saved of a job over the same images. Those changes count as this job's
    /// own, so the next layer that is saved replaces this one, and a commit writes them too.
    pub fn changes(&mut self, layer: &Image) -> &mut Self {
        self.changes = layer.layers_at(b"/").map(|layer| Layer { traits: ImageTraits::CHANGES, ..layer }).collect();
        self
    }

    /// The working directory: `PWD` for a module, `initial-cwd` for a component that sandtree runs, and where relative
    /// paths start outside WASI.
    pub fn cwd(&mut self, path: impl AsRef<[u8]>) -> &mut Self {
        self.cwd = Some(path.as_ref().into());
        self
    }

    /// Hands programs this directory, after those added before it, in place of `/`.
    pub fn preopen(&mut self, path: impl AsRef<[u8]>) -> &mut Self {
        self.preopens.push(path.as_ref().into());
        self
    }

    /// Makes changes at or below `path` fail with EROFS, also the embedder's.
    pub fn read_only(&mut self, path: impl AsRef<[u8]>) -> &mut Self {
        self.read_only.push(path.as_ref().into());
        self
    }

    /// The user and group of the programs' calls. The default, 0 and 0, passes every permission check.
    pub fn user(&mut self, uid: u32, gid: u32) -> &mut Self {
        self.user = (uid, gid);
        self
    }

    /// Makes the job count as having at least this many threads, whether or not they run.
    pub fn threads(&mut self, count: u32) -> &mut Self {
        self.threads = Some(count);
        self
    }

    /// The CCSID of paths outside WASI: by default 1208, UTF-8. 65535 stands for the default CCSID.
    pub fn ccsid(&mut self, ccsid: u16) -> &mut Self {
        self.ccsid = Some(ccsid);
        self
    }

    /// The CCSID that 65535 stands for: by default 37.
    pub fn default_ccsid(&mut self, ccsid: u16) -> &mut Self {
        self.default_ccsid = Some(ccsid);
        self
    }

    /// The country and language that new entries keep: by default `US` and `ENU`.
    pub fn locale(&mut self, country: impl Into<String>, language: impl Into<String>) -> &mut Self {
        self.locale = Some((country.into(), language.into()));
        self
    }

    /// Under [`Profile::IbmI`], has `readdir` give cached entries: removed names may still come, and new ones do not.
    pub fn cached_readdir(&mut self, cached: bool) -> &mut Self {
        self.cached_readdir = cached;
        self
    }

    /// Fixes the filesystem's clock, which also seeds all randomness, and so makes the job deterministic. The
    /// programs' clocks still run. Keys and secrets that such a job makes can be guessed.
    pub fn clock(&mut self, time: SystemTime) -> &mut Self {
        self.clock = Some(time);
        self
    }

    /// Injects an error.
    pub fn fault(&mut self, fault: Fault) -> &mut Self {
        self.faults.push(fault);
        self
    }

    /// Reports each call of a program. `tracer` runs under the job's lock, so it must not use the job.
    pub fn trace(&mut self, tracer: impl Fn(&TraceEvent) + Send + Sync + 'static) -> &mut Self {
        self.tracer = Some(Arc::new(tracer));
        self
    }

    /// Takes a sentence about what would otherwise surprise the user, such as a layer that hides another. `listener`
    /// runs under the job's lock, so it must not use the job.
    pub fn on_warning(&mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> &mut Self {
        self.warner = Some(Arc::new(listener));
        self
    }

    /// How much of what the job adds stays in memory: by default 1 GiB, and at most 3. Further file data goes to a
    /// nameless file in [`std::env::temp_dir`].
    pub fn max_resident(&mut self, bytes: u64) -> &mut Self {
        self.max_resident = Some(bytes);
        self
    }

    /// The bytes that the job may add before ENOSPC: by default 1 GiB. Images do not count.
    pub fn max_bytes(&mut self, bytes: u64) -> &mut Self {
        self.max_bytes = Some(bytes);
        self
    }

    /// The inodes that the job may add before ENOSPC: by default 1,000,000, and at most 4,000,000.
    pub fn max_inodes(&mut self, count: u32) -> &mut Self {
        self.max_inodes = Some(count);
        self
    }

    /// The descriptors that programs may hold before EMFILE: by default 1,024, and at most 65,536.
    pub fn max_open(&mut self, count: u32) -> &mut Self {
        self.max_open = Some(count);
        self
    }

    /// The threads that the job may have at a time before EAGAIN: by default 64, or `threads` if that is more.
    pub fn max_threads(&mut self, count: u32) -> &mut Self {
        self.max_threads = Some(count);
        self
    }

    /// The memory of each thread that sandtree runs: by default 2 GiB. Beyond it, allocation fails.
    pub fn max_memory(&mut self, bytes: u64) -> &mut Self {
        self.max_memory = Some(bytes);
        self
    }

    /// How long each thread that sandtree runs may take, asleep or not: by default an hour. A thread
    /// that a program spawns has what is left of its parent's time.
    pub fn timeout(&mut self, timeout: impl Into<Option<Duration>>) -> &mut Self {
        self.timeout = Some(timeout.into());
        self
    }

    /// Makes a job. This takes the same short time over images of any size. If a [commit](Job::commit) to one of
    /// its directories was cut off, that is first finished or undone, with a [warning](Self::on_warning).
    pub fn build(&self) -> Result<Job> {
        let job = self.start()?;
        for (path, kind) in &self.mounts {
            job.mount(path, kind)?;
        }
        for (number, layer) in (0..).zip(job.layers()) {
            layer
                .on_host
                .iter()
                .filter_map(|view| view.directory.recover())
                .for_each(|done| job.instance().warn(&done));
            let root = layer.source.root().map_err(Error::runtime("read an image's root"))?.into();
            let top = setting(job.control().attach(&layer.path, number, root, layer.traits))?;
            layer.on_host.as_ref().map(|view| view.top.set(top));
        }
        // The earlier changes have claimed what the host has now, but their base says what they were made to.
        if let Some(Base::Digests(_)) = job.base() {
            job.layers().iter().flat_map(|layer| &layer.on_host).for_each(|view| view.forget_claims());
        }
        for path in &self.read_only {
            setting(job.control().protect(path))?;
        }
        if let Some(path) = &self.cwd {
            _ = job.0.initial_directory.set(setting(job.control().set_cwd(path))?);
        }
        self.preopens.iter().try_for_each(|path| setting(job.control().add_preopen(path)))?;
        self.apply_settings(&job)?;
        Ok(job)
    }

    /// Lowest first.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.layers.iter().chain(&self.changes)
    }

    /// A job with its starting tree and its limits.
    fn start(&self) -> Result<Job> {
        let layers = self.layers().map(|layer| layer.for_job(self.max_bytes.unwrap_or(DEFAULT_RESIDENT))).collect();
        let instance = Instance::new(layers, self.tracer.clone(), self.warner.clone())?;
        let hash_seed = RandomState::new().hash_one(0);
        let origin =
            Origin { profile: self.profile.into(), bare: self.bare, clock: self.clock.map(timestamp), hash_seed };
        instance.control().start(origin)?;
        let defaults = instance.control().get_limits()?;

        let limits = Limits {
            bytes: self.max_bytes.unwrap_or(defaults.bytes),
            inodes: self.max_inodes.unwrap_or(defaults.inodes),
            open: self.max_open.unwrap_or(defaults.open),
            threads: self.max_threads.unwrap_or(defaults.threads.max(self.threads.unwrap_or(1))),
            memory: self.max_memory.unwrap_or(DEFAULT_MEMORY),
            timeout: self.timeout.unwrap_or(Some(DEFAULT_TIMEOUT)),
        };
        let job = Job(Arc::new(Shared {
            instance,
            endings: Default::default(),
            stopped: Default::default(),
            next_thread: Default::default(),
            limits,
            initial_directory: OnceLock::new(),
            fixed_time: Mutex::new(origin.clock),
            base: self
                .changes
                .first()
                .map(|layer| layer.archive.as_ref().map_or(Base::Unknown, |it| Base::of(it.storage()))),
            has_committed: Default::default(),
        }));
        if self.max_resident.is_some() || limits.bytes > DEFAULT_RESIDENT {
            setting(job.control().set_resident(self.max_resident.unwrap_or(DEFAULT_RESIDENT)))?;
        }
        let limits =
            wit::Limits { bytes: limits.bytes, inodes: limits.inodes, open: limits.open, threads: limits.threads };
        setting(job.control().set_limits(limits))?;
        Ok(job)
    }

    fn apply_settings(&self, job: &Job) -> Result<()> {
        job.set_user(self.user.0, self.user.1, &[])?;
        if let Some(count) = self.threads {
            job.set_threads(count)?;
        }
        if let Some(ccsid) = self.default_ccsid {
            setting(job.control().set_default_ccsid(ccsid))?;
        }
        if let Some(ccsid) = self.ccsid {
            job.set_ccsid(ccsid)?;
        }
        if let Some((country, language)) = &self.locale {
            job.set_locale(country, language)?;
        }
        if self.cached_readdir {
            job.control().set_cached_readdir(true)?;
        }
        self.faults.iter().try_for_each(|fault| job.add_fault(fault))?;
        Ok(job.control().set_trace(self.tracer.is_some())?)
    }
}

impl fmt::Debug for JobBuilder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("JobBuilder").field("profile", &self.profile).finish_non_exhaustive()
    }
}
