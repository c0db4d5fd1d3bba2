//! The guest's imports: each method of `Host` is the function of `wit/imports.wit` that has its name. Nothing here
//! may trap, as that would end the job.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;
use std::time::Instant;

use rand::RngExt;

use super::core::{Core, malformed};
use super::memory::Memory;
use super::trace::TraceEvent;
use super::{Entry, Instance};
use crate::error::errno_for;
use crate::image::{HostView, ImageSource};
use crate::os;
use crate::wit::{self, Errno, ImageEntry, Interest, Node, Readiness, Span, StandardStream};
use crate::wit::{StreamAction, StreamStatus, Timestamp};

/// The image that is what the job has spilled.
const SPILLED: u32 = u32::MAX;

/// The thread that is making a program's call.
pub trait Process: Sync {
    fn arguments(&self) -> Vec<&[u8]>;
    fn variables(&self) -> Vec<Vec<u8>>;
    fn poll_stream(&self, which: StandardStream, interest: Interest) -> Readiness;
    fn host_stream(&self, which: StandardStream) -> Option<os::Stream>;
}

/// All that the guest can reach during a call.
pub struct Host<'a, 'm> {
    pub entry: &'a Entry<'a>,
    pub memory: &'a mut Memory<'m>,
    pub emit: Option<&'a mut Emit<'a>>,
}

/// Takes the next bytes of a save.
pub type Emit<'a> = dyn FnMut(&[u8]) -> Result<(), Errno> + 'a;

/// Serves an import with the `Host` of the call in progress.
#[inline]
#[expect(unsafe_code, reason = "a `Store`'s data cannot borrow, and a scoped thread-local took 15% of a call")]
pub fn with_host<T>(
    core: &mut Core,
    import: impl FnOnce(&mut Core, &mut Host) -> wasmtime::Result<T>,
) -> wasmtime::Result<T> {
    let host = std::mem::take(core.host());
    // SAFETY: `Entry::enter` sets the pointer from an exclusive borrow that lasts until the guest has returned, and
    // the guest runs only there. It is null while it is in use, so an import within this one cannot alias it.
    // A panic leaves it dangling, but also poisons the lock, so that the guest never runs again.
    let result = import(core, unsafe { host.cast::<Host>().as_mut() }.ok_or_else(malformed)?);
    *core.host() = host;
    result
}

/// When the monotonic clock read 0.
pub fn monotonic_origin() -> Instant {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    *ORIGIN
}

impl Host<'_, '_> {
    pub fn lookup(&self, image: u32, directory: u64, name: &[u8]) -> Result<Option<Node>, Errno> {
        Ok(ask(self.entry.instance, image, |image| image.lookup(directory, name))?.map(Node::from))
    }

    pub fn entries(&self, image: u32, directory: u64) -> Result<Vec<ImageEntry>, Errno> {
        let entries = ask(self.entry.instance, image, |image| image.entries(directory))?;
        Ok(entries.into_iter().map(|(name, node)| ImageEntry { name, node: node.into() }).collect())
    }

    pub fn read(&self, image: u32, file: u64, offset: u64, length: u32) -> Result<Vec<u8>, Errno> {
        let mut bytes = vec![0; length as usize];
        fill(self.entry.instance, (image, file), offset, &mut bytes).map(|()| bytes)
    }

    pub fn read_into(&mut self, image: u32, file: u64, offset: u64, into: Span) -> Result<(), Errno> {
        let room = self.memory.get_mut(into).ok_or(Errno::Efault)?;
        // An embedder's image may count on zeros. And a file that turns out to have changed must not show.
        if self.entry.instance.layers.get(image as usize).is_some_and(|layer| layer.on_host.is_none()) {
            room.fill(0);
        }
        fill(self.entry.instance, (image, file), offset, room).inspect_err(|_| room.fill(0))
    }

    pub fn next_data(&self, image: u32, file: u64, offset: u64) -> Result<Option<(u64, u64)>, Errno> {
        Ok(ask(self.entry.instance, image, |image| image.next_data(file, offset))?.map(|run| (run.start, run.end)))
    }

    fn on_host(&self, image: u32) -> Option<&HostView> {
        self.entry.instance.layers.get(image as usize)?.on_host.as_deref()
    }

    pub fn claim(&self, image: u32, node: u64) {
        self.on_host(image).inspect(|view| view.claim(node));
    }

    pub fn keep(&self, image: u32, file: u64) {
        self.on_host(image).inspect(|view| view.keep(file));
    }

    pub fn spill(&self, offset: u64, bytes: &[u8]) -> Result<(), Errno> {
        let spilled = &self.entry.instance.spilled;
        let file = spilled.get().map_or_else(|| tempfile::tempfile().map(|new| spilled.get_or_init(|| new)), Ok);
        let file = file.inspect_err(|error| {
            let directory = std::env::temp_dir();
            self.warn(&format!("cannot keep data beyond the resident limit in {}: {error}", directory.display()))
        });
        // Whatever the reason, the job has no more room.
        file.and_then(|file| os::write_all_at(file, bytes, offset)).map_err(|_| Errno::Enospc)
    }

    pub fn entropy(&self) -> Vec<u8> {
        wasmtime_wasi::thread_rng().random::<[u8; 32]>().into()
    }

    pub fn warn(&self, message: &str) {
        self.entry.instance.warn(message);
    }

    pub fn now(&self) -> Timestamp {
        os::time_of_day()
    }

    pub fn emit(&mut self, bytes: &[u8]) -> Result<(), Errno> {
        self.emit.as_mut().ok_or(Errno::Eio)?(bytes)
    }

    pub fn prepare(&self, start: &[u8], length: u32) {
        os::populate(start, length as usize);
    }

    pub fn trace(&self, event: wit::TraceEvent) {
        if let Some(tracer) = &self.entry.instance.tracer {
            _ = catch_unwind(AssertUnwindSafe(|| tracer(&TraceEvent::new(self.entry.thread, event))));
        }
    }

    #[inline]
    pub fn contains(&self, address: u32, length: u32) -> bool {
        self.load(address, length).is_some()
    }

    #[inline]
    pub fn load(&self, address: u32, length: u32) -> Option<&[u8]> {
        self.memory.get(Span { address, length })
    }

    #[inline]
    pub fn load_into(&self, core: &mut Core, address: u32, length: u32, into: u32) -> bool {
        self.load(address, length).is_some_and(|bytes| core.put(into, bytes).is_ok())
    }

    #[inline]
    pub fn store(&mut self, address: u32, bytes: &[u8]) -> bool {
        let room = self.memory.get_mut(Span { address, length: bytes.len() as u32 });
        room.map(|room| room.copy_from_slice(bytes)).is_some()
    }

    pub fn thread(&self) -> u32 {
        self.entry.thread
    }

    pub fn args(&self) -> Vec<&[u8]> {
        self.entry.process.map(Process::arguments).unwrap_or_default()
    }

    pub fn variables(&self) -> Vec<Vec<u8>> {
        self.entry.process.map(Process::variables).unwrap_or_default()
    }

    pub fn monotonic(&self) -> u64 {
        monotonic_origin().elapsed().as_nanos() as u64
    }

    pub fn resolution(&self, _monotonic: bool) -> u32 {
        1
    }

    pub fn poll_stream(&self, which: StandardStream, interest: Interest) -> Readiness {
        self.entry.process.map_or(Readiness::HungUp(0), |process| process.poll_stream(which, interest))
    }

    pub fn describe_stream(&self, which: StandardStream) -> Option<StreamStatus> {
        self.entry.process?.host_stream(which)?.status()
    }

    pub fn act_on_stream(&self, which: StandardStream, action: StreamAction) -> Result<u64, Errno> {
        self.entry.process.and_then(|process| process.host_stream(which)).ok_or(Errno::Ebadf)?.act(action)
    }
}

fn fill(instance: &Instance, (image, file): (u32, u64), offset: u64, buffer: &mut [u8]) -> Result<(), Errno> {
    match instance.spilled.get() {
        Some(spilled) if image == SPILLED => os::read_exact_at(spilled, buffer, offset).map_err(|_| Errno::Eio),
        _ => ask(instance, image, |image| image.read_exact_at(file, offset, buffer)),
    }
}

/// An embedder's image may fail in any way, even by a panic, and the job goes on.
fn ask<T>(
    instance: &Instance,
    image: u32,
    question: impl FnOnce(&dyn ImageSource) -> io::Result<T>,
) -> Result<T, Errno> {
    let image = &instance.layers.get(image as usize).ok_or(Errno::Eio)?.source;
    catch_unwind(AssertUnwindSafe(|| question(&**image))).map_err(|_| Errno::Eio)?.map_err(|error| errno_for(&error))
}
