//! One instance of the guest: the core module of the filesystem component, behind its lock.

mod activity;
mod catalog;
mod core;
mod generated;
mod imports;
mod memory;
mod trace;
mod transfer;

use std::fmt;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, LazyLock, LockResult, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

use wasmtime::{InstancePre, Linker, Module, Store, WasmParams};

pub use self::activity::Activity;
pub use self::catalog::catalog;
use self::core::{Core, State};
pub(crate) use self::generated::program_imports;
pub use self::generated::{Adapter, Calls, Control, link_calls};
use self::imports::{Emit, Host};
pub use self::imports::{Process, monotonic_origin};
pub use self::memory::Memory;
pub use self::trace::{TraceEvent, Tracer, Warner};
pub use self::transfer::Unfinished;
use crate::error::{Error, Result};
use crate::image::Layer;
use crate::pool::{Pooled, Seat};
use crate::wit::{Caller, Errno, Step};
use crate::{cache, engines};

/// The statuses from here on are tickets.
const FIRST_TICKET: u32 = 1 << 16;

pub struct Instance {
    /// **The job's lock.** It is held for one call of the guest, and never while a thread waits or uses a stream.
    ///
    /// The order of locks: this one comes first. Under it the guest's imports may take one of an image's (its own
    /// state, then a zip cache), a thread's `Input`, a stream's watchers, or whatever the embedder's tracer and writer take. `Output`, a
    /// family's members, the ticker, the idle workers and a FIFO's backlog are each taken alone. The one lock that
    /// comes before the job's is a listing's `Batch`, which belongs to one thread.
    store: Mutex<Store<State>>,
    _seat: Option<Seat>,
    /// Tells that a `Pause` has ended.
    resumed: Condvar,
    /// Why the guest can no longer be entered.
    damage: OnceLock<Damage>,
    /// By the number that each was attached with.
    pub layers: Vec<Layer>,
    /// The file data that does not fit in memory.
    spilled: OnceLock<File>,
    tracer: Option<Tracer>,
    warner: Option<Warner>,
    /// Calls, and input. Threads wait for these only while they are blocked in a pipe, socket or poll.
    pub activity: Arc<Activity>,
}

/// A trap in the guest, or a panic during its call. The job is broken for good.
#[derive(Clone, Debug)]
pub struct Damage(Arc<str>);

impl From<Damage> for Errno {
    fn from(_: Damage) -> Self {
        Self::Edamage
    }
}

impl From<Damage> for Error {
    fn from(Damage(cause): Damage) -> Self {
        Self::Runtime(format!("the job's filesystem is broken: {cause}"))
    }
}

impl Instance {
    pub fn new(layers: Vec<Layer>, tracer: Option<Tracer>, warner: Option<Warner>) -> Result<Self> {
        static LINKED: LazyLock<Result<Pooled<InstancePre<State>>>> = LazyLock::new(|| {
            let engine = engines::filesystem()?;
            let load = || {
                let module = cache::module(engine, core::module_of(include_bytes!("../../assets/filesystem.wasm"))?)?;
                link(&module).map(|linked| Pooled::new(linked, module.text()))
            };
            load().map_err(Error::runtime("compile the filesystem"))
        });
        let linked = LINKED.as_ref().map_err(|error| Error::Runtime(error.to_string()))?;
        let (linked, _seat) = linked.for_job(|plain, engine| link(&cache::copy(plain.module(), engine)?));
        let store = Mutex::new(State::instantiate(linked, generated::SLOTS).map_err(Error::runtime("make a job"))?);
        let (resumed, damage, spilled, activity) = Default::default();
        Ok(Self { store, _seat, resumed, damage, layers, spilled, tracer, warner, activity })
    }

    /// A way in, for calls on behalf of `caller` in a thread.
    #[inline]
    pub fn entry(&self, caller: Caller, thread: u32) -> Entry<'_> {
        Entry { instance: self, caller, thread, process: None, wakes: true }
    }

    pub fn control(&self) -> Control<'_> {
        Control(self.entry(Caller::Embedder, 0))
    }

    /// Whether a call can reach code of the embedder's, or a directory of the host, where it may wait for a commit.
    pub fn can_block(&self) -> bool {
        self.tracer.is_some() || self.warner.is_some() || self.layers.iter().any(|layer| layer.archive.is_none())
    }

    pub fn warn(&self, message: &str) {
        if let Some(warner) = &self.warner {
            _ = catch_unwind(AssertUnwindSafe(|| warner(message)));
        }
    }

    /// Makes every other OS thread's calls wait, until the result is dropped.
    pub fn pause(&self) -> Pause<'_> {
        let mut store = self.await_turn(self.store.lock()).unwrap_or_else(PoisonError::into_inner);
        Pause { instance: self, earlier: store.data_mut().paused_by.replace(thread::current().id()) }
    }

    #[cold]
    fn await_turn<'s>(&self, store: LockResult<Guard<'s>>) -> LockResult<Guard<'s>> {
        self.resumed.wait_while(store?, |store| store.data().paused_by.is_some_and(|it| it != thread::current().id()))
    }

    #[inline]
    pub fn require_intact(&self) -> Result<(), Damage> {
        self.damage.get().cloned().map_or(Ok(()), Err)
    }

    #[cold]
    fn damaged(&self, cause: &dyn fmt::Display) -> Damage {
        self.damage.get_or_init(|| Damage(format!("{cause:#}").into())).clone()
    }
}

type Guard<'s> = MutexGuard<'s, Store<State>>;

pub struct Pause<'j> {
    instance: &'j Instance,
    earlier: Option<ThreadId>,
}

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        self.instance.store.lock().unwrap_or_else(PoisonError::into_inner).data_mut().paused_by = self.earlier;
        self.instance.resumed.notify_all();
    }
}

fn link(module: &Module) -> wasmtime::Result<InstancePre<State>> {
    let mut linker = Linker::new(module.engine());
    generated::link_imports(&mut linker)?;
    linker.instantiate_pre(module)
}

/// Who calls the guest, and how.
#[derive(Clone, Copy)]
pub struct Entry<'j> {
    instance: &'j Instance,
    caller: Caller,
    /// For the trace.
    thread: u32,
    process: Option<&'j dyn Process>,
    wakes: bool,
}

impl<'j> Entry<'j> {
    /// For the calls of a program.
    pub fn of(self, process: &'j dyn Process) -> Self {
        Self { process: Some(process), ..self }
    }

    /// For calls that wake no waiting thread. Threads that woke each other just by looking would never sleep.
    pub fn quiet(self) -> Self {
        Self { wakes: false, ..self }
    }

    /// Passes a program's call through to an export of `preview1` or `sdk`.
    #[inline]
    pub fn pass(
        self,
        memory: &mut Memory,
        export: (usize, &str),
        params: impl WasmParams + 'static,
    ) -> Result<Step, Damage> {
        let status = self.enter(memory, None, |core| core.call(export.0, export.1, params))?;
        Ok(if status < FIRST_TICKET { Step::Done(status) } else { Step::Unfinished(status) })
    }

    #[inline]
    fn enter<T>(
        &self,
        memory: &mut Memory,
        emit: Option<&mut Emit>,
        call: impl FnOnce(&mut Core) -> wasmtime::Result<T>,
    ) -> Result<T, Damage> {
        let (instance, mut host) = (self.instance, Host { entry: self, memory, emit: emit.map(|emit| emit as _) });
        let mut store = instance.store.lock();
        if store.as_ref().is_ok_and(|store| store.data().paused_by.is_some()) {
            store = instance.await_turn(store);
        }
        let mut store = store.map_err(|_| instance.damaged(&"a panic interrupted a call"))?;
        instance.require_intact()?;
        let core = &mut Core::of(&mut *store);
        *core.host() = (&raw mut host).cast();
        let result = call(core).map_err(|trap| instance.damaged(&trap));
        *core.host() = std::ptr::null_mut();
        drop(store);
        if self.wakes || result.is_err() {
            instance.activity.announce();
        }
        result
    }
}
