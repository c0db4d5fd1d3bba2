//! A WASI 0.1 module that sandtree runs.

use wasmtime::{Engine, InstancePre, Linker, Module};

use super::entry::Entry;
use super::store::{Limiter, new_store};
use crate::error::Error;
use crate::pool::Pooled;
use crate::thread::{Thread, Waiting};
use crate::{cache, preview1};

pub struct LinkedModule {
    linked: Pooled<InstancePre<State>>,
    entry: Entry,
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
        Ok(Self { linked: Pooled::new(plain, module.text()), entry })
    }

    /// Runs it to its end, and returns its exit status. Sets `started` once it has been instantiated.
    pub fn run(&self, thread: Thread, started: &mut bool) -> wasmtime::Result<i32> {
        let args = self.entry.parse_args(&thread.context)?;
        let memory = thread.job().limits().memory;
        let (linked, _seat) =
            self.linked.for_thread(memory, |plain, engine| link(&cache::copy(plain.module(), engine)?));
        let (context, limiter) = (thread.context.clone(), Limiter::new(memory));
        let mut store =
            new_store(linked.module().engine(), context, Waiting::Blocks, State { thread, limiter }, |state| {
                &mut state.limiter
            });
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
