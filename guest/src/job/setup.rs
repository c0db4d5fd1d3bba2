//! The tree that a job starts with: the profile's, then mounts, images and read-only places.

use crate::Result;
use crate::embedder_types::{Caller, Node, Origin, Refusal, StandardStream, Terminals};
use crate::job::control::path_refusal;
use crate::job::threads::Threads;
use crate::job::{At, DEFAULT_LIMITS, Follow, Job, Spelling, User, WorkingDirectory, refusal};
use crate::platform::{Images, Platform};
use crate::rules::charsets::Charset;
use crate::rules::kinds::{KINDS, Kind};
use crate::rules::profiles::ProfileRow;
use crate::tree::{Body, Device, Inode, InodeId, Locale, Provenance, Quota, Tree};
use crate::types::Errno;

impl Job {
    /// Makes a job with its profile's starting tree and the default limits.
    pub fn new(origin: Origin, platform: Box<dyn Platform>, images: Box<dyn Images>) -> Self {
        let profile = ProfileRow::of(origin.profile);
        let now = origin.clock.unwrap_or_else(|| platform.now());
        let quota = Quota { bytes: 0, inodes: 0, max_bytes: DEFAULT_LIMITS.bytes, max_inodes: DEFAULT_LIMITS.inodes };
        let mut tree = Tree::new(profile.root_kind, images, quota, origin.hash_seed, now);
        let streams = [StandardStream::Input, StandardStream::Output, StandardStream::Error]
            .map(|stream| tree.insert(Inode { holds: 1, ..Inode::new(Body::Stream(stream), 0o600, now) }));
        tree.hold(InodeId::ROOT);
        let mut job = Self {
            tree,
            profile,
            descriptors: Default::default(),
            working_directory: WorkingDirectory { inode: InodeId::ROOT, path: Spelling::of(b"/") },
            locale: Locale::SYSTEM,
            cached_readdir: false,
            terminals: Terminals::empty(),
            user: User::ROOT,
            platform,
            charset: Some(Charset::UTF8),
            default_charset: Charset::ebcdic(),
            clock: origin.clock,
            limits: DEFAULT_LIMITS,
            threads: Threads { minimum: 1, running: 0 },
            streams,
            bare: origin.bare,
            faults: Vec::new(),
            tracing: false,
        };
        job.plant_starting_tree();
        job.open_streams();
        job
    }

    fn plant_starting_tree(&mut self) {
        for &(name, kind) in self.profile.directories {
            let directory = self.plant_directory(InodeId::ROOT, name.as_bytes(), 0o755);
            if let Some(kind) = kind {
                self.tree.mount(directory, kind);
            }
        }
        if !self.bare {
            let dev = self.plant_directory(InodeId::ROOT, b"dev", 0o755);
            for (name, device) in [("null", Device::NULL), ("zero", Device::ZERO), ("tty", Device::TERMINAL)] {
                self.plant(dev, name.as_bytes(), Body::Device(device), 0o666);
            }
            self.plant_directory(InodeId::ROOT, b"tmp", 0o1777);
        }
    }

    /// Adds something that is neither charged nor a change.
    fn plant(&mut self, parent: InodeId, name: &[u8], body: Body, mode: u16) -> InodeId {
        let id = self.tree.insert_below(parent, Inode::new(body, mode, self.now()));
        self.tree.add_name(parent, name, id, Locale::SYSTEM, Provenance::Setup);
        id
    }

    fn plant_directory(&mut self, parent: InodeId, name: &[u8], mode: u16) -> InodeId {
        self.plant(parent, name, self.tree.new_directory(parent).into(), mode)
    }

    /// The directory at `path`, planted with those above it where they are missing.
    fn ensure_directory(&mut self, path: &[u8]) -> Result<InodeId> {
        let slashes = (1..path.len()).filter(|&end| path[end] == b'/');
        let mut directory = InodeId::ROOT;
        for end in slashes.chain([path.len()]) {
            let place = self.walk(At::new(Caller::Embedder, &path[..end]), Follow::Last)?;
            directory = match place.occupant(&self.tree)? {
                Some(id) => self.tree.directory(id).map(|_| id)?,
                None => self.plant_directory(place.parent, place.name(), 0o755),
            };
        }
        Ok(directory)
    }

    /// Makes a directory, created if need be, a filesystem of its own.
    pub fn mount(&mut self, path: &[u8], kind: &str) -> Result<(), Refusal> {
        let Some(kind) = Kind::named(kind) else {
            let known = KINDS.iter().map(|kind| kind.name).collect::<Vec<_>>().join(", ");
            return Err(refusal(format!("there is no kind of filesystem named `{kind}`; use one of {known}")));
        };
        let root = self.ensure_directory(&self.absolute(path)).map_err(path_refusal("mount", path))?;
        self.tree.mount(root, kind);
        Ok(())
    }

    /// Lays an image over a directory, created if need be.
    pub fn attach(&mut self, path: &[u8], image: u32, root: Node) -> Result<(), Refusal> {
        let attached = self.ensure_directory(path).and_then(|top| self.tree.attach(top, image, root));
        attached.map_err(path_refusal("lay an image over", path)).map_err(|mut refusal| {
            if refusal.errno == Errno::Ebusy {
                refusal.message += "; it has a link or a file on the way to a mount, so mount where that leads";
            }
            refusal
        })
    }

    /// Makes changes at or below a path fail with EROFS.
    pub fn protect(&mut self, path: &[u8]) -> Result<(), Refusal> {
        let protect = |job: &mut Self| -> Result<(), Errno> {
            let place = job.walk(At::new(Caller::Embedder, path), Follow::Last)?;
            job.tree.protect(place.parent, place.existing(&job.tree)?);
            Ok(())
        };
        protect(self).map_err(path_refusal("make read-only", path))
    }
}
