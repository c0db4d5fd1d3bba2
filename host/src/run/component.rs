//! A component that sandtree runs as a command.

use std::ffi::OsStr;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use wasmtime::Engine;
use wasmtime::component::{Linker, ResourceTable};
use wasmtime_wasi::p2::bindings::CommandPre;
use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView, random};

use super::stdio;
use super::store::{Limiter, new_store};
use super::version::require_supported_wasi;
use crate::error::Error;
use crate::escaped::Escaped;
use crate::preview2::add_to_linker_async;
use crate::thread::{Failure, Thread, Waiting};

pub struct LinkedComponent(CommandPre<State>);

struct State {
    thread: Thread,
    wasi: WasiCtx,
    table: ResourceTable,
    limiter: Limiter,
}

impl WasiView for State {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        WasiCtxView { ctx: &mut self.wasi, table: &mut self.table }
    }
}

impl LinkedComponent {
    pub fn new(engine: &Engine, bytes: &[u8]) -> wasmtime::Result<Self> {
        require_supported_wasi(bytes)?;
        let component = crate::cache::component(engine, bytes)?;
        let mut linker = Linker::new(engine);
        // The synchronous `poll` could not be interrupted by a timeout.
        wasmtime_wasi::p2::add_to_linker_async(&mut linker)?;
        add_to_linker_async(&mut linker, |state: &mut State| &mut state.thread)?;
        Ok(Self(CommandPre::new(linker.instantiate_pre(&component)?)?))
    }

    /// Runs it to its end, and returns its exit status. Sets `started` once it has been instantiated.
    pub fn run(&self, thread: Thread, started: &mut bool) -> wasmtime::Result<i32> {
        let context = thread.context.clone();
        let mut wasi = WasiCtx::builder();
        for arg in context.args() {
            wasi.arg(string(arg, "argument", arg)?);
        }
        for (name, value) in &context.settings.env {
            wasi.env(string(name, "variable", name)?, string(value, "variable", name)?);
        }
        if let Some(directory) = context.job.initial_directory() {
            wasi.initial_cwd(String::from_utf8_lossy(directory));
        }
        if let Some(time) = *context.job.fixed_time() {
            let mut seeded = StdRng::seed_from_u64(time.cast_unsigned() ^ u64::from(context.number) << 32);
            wasi.insecure_random_seed(seeded.random()).insecure_random(seeded.fork()).secure_random(seeded);
        }
        wasi.allow_tcp(false).allow_udp(false).allow_ip_name_lookup(false);
        stdio::connect(&mut wasi, &context);
        // The host makes the bytes first, and only then finds that they do not fit the program's memory.
        let memory = context.job.limits().memory;
        wasi.max_random_size(memory.min(random::DEFAULT_MAX_SIZE));
        let state = State { thread, wasi: wasi.build(), table: ResourceTable::new(), limiter: Limiter::new(memory) };
        let mut store = new_store(self.0.engine(), context.clone(), state, |state| &mut state.limiter);
        // The host copies a call's arguments, and a list can name the same bytes any number of times. Two
        // paths may each be as long as the memory, and still get their errno.
        store.set_hostcall_fuel(memory.saturating_mul(2).min(store.hostcall_fuel() as u64) as usize);

        let program = async {
            let command = self.0.instantiate_async(&mut store).await?;
            *started = true;
            Ok(i32::from(command.wasi_cli_run().call_run(&mut store).await?.is_err()))
        };
        // Ends the waits that are wasmtime-wasi's, such as a sleep.
        let interruption = context.wait_on(context.job.endings(), Waiting::Yields, None, || Ok(None::<i32>));
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            tokio::select! {
                biased;
                status = program => status,
                interrupted = interruption => Ok(Failure::split(interrupted)??),
            }
        })
    }
}

/// A variable is told by its name, since its value may be a secret.
fn string<'a>(text: &'a OsStr, kind: &str, name: &OsStr) -> Result<&'a str, Error> {
    let name = Escaped(name.as_encoded_bytes());
    text.to_str()
        .ok_or_else(|| Error::Setting(format!("the {kind} `{name}` is not UTF-8, which a component's must be")))
}
