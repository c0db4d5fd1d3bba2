//! The tree that a job starts with: the profile's, then mounts, images and read-only places.

use crate::Result;
use crate::embedder_types::{Caller, ImageTraits, Node, Origin, Refusal, StandardStream};
use crate::job::control::path_refusal;
use crate::job::threads::Threads;
use crate::job::{At, DEFAULT_LIMITS, Follow, Job, Quoted, Spelling, User, WorkingDirectory, refusal};
use crate::platform::{Images, Platform};
use crate::rules::charsets::Charset;
use crate::rules::kinds::{KINDS, Kind};
use crate::rules::profiles::ProfileRow;
use crate::tree::{Body, Device, Inode, InodeId, Locale, Provenance, Quota, Tree};
use crate::types::Errno;

const DEVICES: [(&str, Device); 9] = [
    ("null", Device::NULL),
    ("zero", Device::ZERO),
    ("tty", Device::TERMINAL),
    ("full", Device::FULL),
    ("random", Device::RANDOM),
    ("urandom", Device::URANDOM),
    ("stdin", Device::for_descriptor(0)),
    ("stdout", Device::for_descriptor(1)),
    ("stderr", Device::for_descriptor(2)),
];

impl Job {
    /// Makes a job with its profile's starting tree and the default limits.
    pub fn new(origin: Origin, platform: Box<dyn Platform>, images: Box<dyn Images>) -> Self {
        let profile = ProfileRow::of(origin.profile);
        let now = origin.clock.unwrap_or_else(|| platform.now());
        let quota = Quota::new(DEFAULT_LIMITS.bytes, DEFAULT_LIMITS.inodes);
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
            initial_directory: None,
            user: User::ROOT,
            platform,
            random: None,
            preopens: Vec::new(),
            places: Vec::new(),
            recorder: None,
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
        job.open_streams(&[]);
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
            for (name, device) in DEVICES {
                self.plant(dev, name.as_bytes(), Body::Device(device), 0o666);
            }
            self.plant_directory(InodeId::ROOT, b"tmp", 0o1777);
        }
    }

    /// Adds something that is neither charged nor a change.
    fn plant(&mut self, parent: InodeId, name: &[u8], body: Body, mode: u16) -> InodeId {
        let id = self.tree.insert_below(parent, Inode { built_in: true, ..Inode::new(body, mode, self.now()) });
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
                None => {
                    let id = self.plant_directory(place.parent, place.name(), 0o755);
                    self.tree[id].built_in = false;
                    id
                }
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

    /// Lays an image over a directory, created if need be, and gives its real path.
    pub fn attach(&mut self, path: &[u8], image: u32, root: Node, traits: ImageTraits) -> Result<Vec<u8>, Refusal> {
        if traits.contains(ImageTraits::DIRECTORY) {
            self.tree.begin_work(self.platform.now());
        }
        let attached = self.ensure_directory(path).and_then(|top| {
            self.tree.attach(top, image, root, traits)?;
            self.note_place(top, path, image, traits);
            Ok(self.path_of(top).unwrap_or_else(|_| path.into()))
        });
        attached.map_err(path_refusal("lay an image over", path)).map_err(|mut refusal| {
            if refusal.errno == Errno::Ebusy {
                refusal.message += "; it has a link or a file on the way to a mount, so mount where that leads";
            }
            refusal
        })
    }

    /// Warns of each earlier image's place that the one just laid over `top` hides. An archive that only adds
    /// to such a place is the usual layer of changes, and no surprise.
    fn note_place(&mut self, top: InodeId, path: &[u8], image: u32, traits: ImageTraits) {
        let (tree, is_directory) = (&self.tree, traits.contains(ImageTraits::DIRECTORY));
        self.places.retain(|(place, own_path)| {
            let sources = tree.is_alive(*place).then(|| tree.directory(place.inode).map(|it| &it.sources[..]));
            let verb = match sources {
                _ if place.inode == top || traits.contains(ImageTraits::CHANGES) => return sources.is_some(),
                Some(Ok([only])) if only.image == image => "hides",
                Some(Ok([.., last])) if last.image == image && is_directory => "lies over",
                Some(_) => return true,
                None => "hides",
            };
            let (later, earlier) = (Quoted(path), Quoted(own_path));
            self.platform
                .warn(&format!("the layer at {later} {verb} the earlier one at {earlier}; give the outer one first"));
            false
        });
        for name in ["dev", "tmp"].into_iter().filter(|_| is_directory && top == InodeId::ROOT && !self.bare) {
            if self.tree.lookup(top, name.as_bytes()).is_ok_and(|id| id.is_some_and(|id| !self.tree[id].is_directory()))
            {
                self.platform
                    .warn(&format!("the directory at / has a file named {name}, which hides the job's /{name}"));
            }
        }
        let place = self.tree.identity(top);
        if top != InodeId::ROOT && self.places.iter().all(|(other, _)| *other != place) {
            self.places.push((place, path.into()));
        }
    }

    /// Follows a commit: what the host's directories now hold is no longer a change.
    pub fn rebase(&mut self) -> Result<(), Refusal> {
        self.tree.begin_work(self.platform.now());
        self.tree.rebase().map_err(path_refusal("go on from the commit of", b"/"))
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
