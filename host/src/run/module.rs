//! A WASI 0.1 module that sandtree runs.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use wasmtime::{Engine, InstancePre, Linker, Module};

use super::entry::Entry;
use super::pool::{self, Seat};
use super::store::{Limiter, new_store};
use crate::error::Error;
use crate::thread::Thread;
use crate::{cache, preview1};

/// A larger module is not copied for the pool, which would save it little.
const POOLED_CODE_MAX: usize = 4 << 20;

pub struct LinkedModule {
    plain: InstancePre<State>,
    entry: Entry,
    has_run: AtomicBool,
    /// None if it does not fit the pool.
    pooled: OnceLock<Option<InstancePre<State>>>,
}

struct State {
    thread: Thread,
    limiter: Limiter,
}

impl LinkedModule {
    pub fn new(engine: &Engine, bytes: &[u8], function: Option<&str>) -> wasmtime::Result<Self> {
        let module = cache::module(engine, bytes)?;
        let plain = link(&module)?;
        let entry = function.map_or_else(|| Entry::of_command(&module, bytes), |name| Entry::named(&module, name))?;
        Ok(Self { plain, entry, has_run: false.into(), pooled: OnceLock::new() })
    }

    fn pooled(&self) -> Option<&InstancePre<State>> {
        let module = self.plain.module();
        let is_worth_it = self.has_run.swap(true, Ordering::Relaxed) && module.text().len() <= POOLED_CODE_MAX;
        let copy = || cache::copy(module, pool::engine()?).and_then(|copy| link(&copy)).ok();
        is_worth_it.then(|| self.pooled.get_or_init(copy))?.as_ref()
    }

    /// Runs it to its end, and returns its exit status. Sets `started` once it has been instantiated.
    pub fn run(&self, thread: Thread, started: &mut bool) -> wasmtime::Result<i32> {
        let args = self.entry.parse_args(&thread.context)?;
        let memory = thread.job().limits().memory;
        let seat = self.pooled().and_then(|pooled| Some((pooled, Seat::take(memory)?)));
        let linked = seat.as_ref().map_or(&self.plain, |(pooled, _)| pooled);
        let (context, limiter) = (thread.context.clone(), Limiter::new(memory));
        let mut store =
            new_store(linked.module().engine(), context, State { thread, limiter }, |state| &mut state.limiter);
        let instance = linked.instantiate(&mut store)?;
        store.data_mut().thread.memory = instance.get_memory(&mut store, "memory");
        *started = true;
        let results = self.entry.call(&mut store, instance, &args)?;
        if !results.is_empty() {
            let printed = store.data().thread.context.settings.stdout.print(&results);
            printed.map_err(Error::runtime("print the results"))?;
        }
        Ok(0)
    }
}

fn link(module: &Module) -> wasmtime::Result<InstancePre<State>> {
    let mut linker = Linker::new(module.engine());
    preview1::add_to_linker_sync(&mut linker, |state: &mut State| &mut state.thread)?;
    if module.imports().any(|import| import.module() == preview1::UNSTABLE) {
        preview1::add_unstable(&mut linker, |state| &mut state.thread)?;
    }
    linker.instantiate_pre(module)
}
