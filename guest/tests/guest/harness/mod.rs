//! What the tests share: jobs, images in memory, random calls, and pictures of a tree.

pub mod call;
pub mod generate;
pub mod image;
pub mod picture;
pub mod scenario;

use std::cell::RefCell;
use std::rc::Rc;

use sandtree_guest::embedder_types::{
    Caller, Limits, Origin, Position, Profile, Request, Scope, TraceEvent, TransferFlags,
};
use sandtree_guest::types::{OpenFlags, Stat, Timestamp};
use sandtree_guest::{At, DEFAULT_LIMITS, Fd, Handle, Job, Platform, Result, Target, Transfer};

use image::{Image, Shelf};

pub const PROFILES: [Profile; 3] = [Profile::Posix, Profile::IbmI, Profile::Zos];

/// The time of day in every test. Images and random calls set only earlier times.
pub const NOW: Timestamp = 1_000_000_000 * 1_000_000_000;

/// A platform whose clock stands still, and which keeps the trace.
#[derive(Clone, Default)]
pub struct Recorder(pub Rc<RefCell<Vec<TraceEvent>>>);

impl Platform for Recorder {
    fn now(&self) -> Timestamp {
        NOW
    }

    fn trace(&self, event: TraceEvent) {
        self.0.borrow_mut().push(event);
    }

    fn entropy(&self) -> [u8; 32] {
        [7; 32]
    }

    fn warn(&self, _message: &str) {}
}

pub fn job_with(profile: Profile, shelf: &Shelf, recorder: &Recorder) -> Job {
    let origin = Origin { profile, bare: false, clock: None, hash_seed: 1 };
    Job::new(origin, Box::new(recorder.clone()), Box::new(shelf.clone()))
}

pub fn job() -> Job {
    job_over([]).0
}

/// A `posix` job with these images over `/`, lowest first.
pub fn job_over(images: impl IntoIterator<Item = Image>) -> (Job, Shelf) {
    let shelf = Shelf::new(images);
    let mut job = job_with(Profile::Posix, &shelf, &Recorder::default());
    shelf.attach_all(&mut job, b"/");
    (job, shelf)
}

pub fn at(path: &(impl AsRef<[u8]> + ?Sized)) -> At<'_> {
    At::new(Caller::Native, path.as_ref())
}

pub fn handle(fd: Fd) -> Handle {
    Handle { caller: Caller::Native, fd }
}

pub fn request(position: Position) -> Request {
    Request { position, vectors: 1, how: TransferFlags::empty() }
}

/// A number from the environment, for runs that are longer than the usual one.
pub fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Calls in their everyday form.
pub trait Shorthand {
    fn open_file(&mut self, path: &str, how: OpenFlags) -> Result<Handle>;
    /// Makes or replaces a file.
    fn put(&mut self, path: &str, data: &[u8]) -> Result<()>;
    fn get(&mut self, path: &str) -> Result<Vec<u8>>;
    fn pread(&mut self, file: Handle, offset: u64, length: u64) -> Result<Vec<u8>>;
    fn pwrite(&mut self, file: Handle, offset: u64, data: &[u8]) -> Result<Transfer>;
    fn lstat(&mut self, path: &str) -> Result<Stat>;
    fn limit(&mut self, change: impl FnOnce(&mut Limits));
    fn saved(&mut self, scope: Scope) -> Vec<u8>;
}

impl Shorthand for Job {
    fn open_file(&mut self, path: &str, how: OpenFlags) -> Result<Handle> {
        Ok(handle(self.open(at(path), how, None)?.fd))
    }

    fn put(&mut self, path: &str, data: &[u8]) -> Result<()> {
        let file = self.open_file(path, OpenFlags::WRITE | OpenFlags::CREATE | OpenFlags::TRUNCATE)?;
        let written = self.write_now(file, data.to_vec());
        self.close(file)?;
        written.map(|count| assert_eq!(count as usize, data.len()))
    }

    fn get(&mut self, path: &str) -> Result<Vec<u8>> {
        let file = self.open_file(path, OpenFlags::READ)?;
        let data = self.pread(file, 0, u64::MAX);
        self.close(file).and(data)
    }

    fn pread(&mut self, file: Handle, offset: u64, length: u64) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        self.read(file, request(Position::At(offset)), length, &mut |bytes: &[u8]| data.extend_from_slice(bytes))?;
        Ok(data)
    }

    fn pwrite(&mut self, file: Handle, offset: u64, data: &[u8]) -> Result<Transfer> {
        self.write(file, request(Position::At(offset)), data.to_vec())
    }

    fn lstat(&mut self, path: &str) -> Result<Stat> {
        self.stat(Target::Link(at(path)))
    }

    fn limit(&mut self, change: impl FnOnce(&mut Limits)) {
        let mut limits = DEFAULT_LIMITS;
        change(&mut limits);
        self.set_limits(limits).unwrap();
    }

    fn saved(&mut self, scope: Scope) -> Vec<u8> {
        let mut archive = Vec::new();
        let mut emit = |bytes: &[u8]| {
            archive.extend_from_slice(bytes);
            Ok(())
        };
        self.save(scope, &mut emit).unwrap();
        archive
    }
}
