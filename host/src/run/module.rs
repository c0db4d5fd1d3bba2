//! A WASI 0.1 module that sandtree runs as a command.

use wasmtime::{Engine, ExternType, InstancePre, Linker};

use super::store::{Limiter, new_store};
use crate::thread::Thread;
use crate::{cache, preview1};

pub struct LinkedModule(InstancePre<State>);

struct State {
    thread: Thread,
    limiter: Limiter,
}

impl LinkedModule {
    pub fn new(engine: &Engine, bytes: &[u8]) -> wasmtime::Result<Self> {
        let module = cache::module(engine, bytes)?;
        let mut linker = Linker::new(engine);
        preview1::add_to_linker_sync(&mut linker, |state: &mut State| &mut state.thread)?;
        let linked = linker.instantiate_pre(&module)?;
        match module.get_export("_start") {
            Some(ExternType::Func(start)) if start.params().len() + start.results().len() == 0 => Ok(Self(linked)),
            _ => wasmtime::bail!("it is not a command: it exports no `_start` function"),
        }
    }

    /// Runs it to its end, and returns its exit status. Sets `started` once it has been instantiated.
    pub fn run(&self, thread: Thread, started: &mut bool) -> wasmtime::Result<i32> {
        let (context, limiter) = (thread.context.clone(), Limiter::new(thread.job().limits().memory));
        let mut store =
            new_store(self.0.module().engine(), context, State { thread, limiter }, |state| &mut state.limiter);
        let instance = self.0.instantiate(&mut store)?;
        store.data_mut().thread.memory = instance.get_memory(&mut store, "memory");
        let start = instance.get_typed_func::<(), ()>(&mut store, "_start")?;
        *started = true;
        start.call(&mut store, ()).map(|()| 0)
    }
}
