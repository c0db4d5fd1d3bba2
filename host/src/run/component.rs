//! A component that sandtree runs, as a command or as a handler.

use std::ffi::OsStr;
use std::sync::Arc;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use wasmtime::component::{Component, Instance, InstancePre, Linker, ResourceTable};
use wasmtime::{Engine, Store};
use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView, random};

use super::interfaces::Interfaces;
use super::stdio;
use super::store::{Limiter, new_store};
use crate::error::Error;
use crate::escaped::Escaped;
use crate::pool::{Pooled, Seat};
use crate::thread::{Context, Failure, Thread, Waiting};
use crate::{cache, engines, preview2, preview3};

/// What wasmtime may keep for WASI 0.3's tasks, streams and futures. A file's stream takes six entries with its future.
const CONCURRENT_MAX: usize = 60_000;

pub struct LinkedComponent(Pooled<InstancePre<State>>);

pub struct State {
    thread: Thread,
    wasi: WasiCtx,
    #[cfg(feature = "serve")]
    http: super::outgoing::Http,
    table: ResourceTable,
    limiter: Limiter,
}

impl WasiView for State {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        WasiCtxView { ctx: &mut self.wasi, table: &mut self.table }
    }
}

#[cfg(feature = "serve")]
impl wasmtime_wasi_http::WasiHttpView for State {
    fn http(&mut self) -> wasmtime_wasi_http::WasiHttpCtxView<'_> {
        self.http.view(&mut self.table)
    }
}

/// All that one run needs.
pub struct Prepared<'c> {
    pub store: Store<State>,
    linked: &'c InstancePre<State>,
    _seat: Option<Seat>,
}

impl LinkedComponent {
    pub fn new(bytes: &[u8], interfaces: &Interfaces) -> wasmtime::Result<Self> {
        let engine =
            if interfaces.of_wasi_0_3().is_some() { engines::concurrent_programs() } else { engines::programs() };
        let component = cache::component(engine?, bytes)?;
        Ok(Self(Pooled::new(link(&component)?, component.text())))
    }

    pub fn linked(&self) -> &InstancePre<State> {
        &self.0.plain
    }

    pub fn prepare(&self, thread: Thread, turns: Waiting) -> wasmtime::Result<Prepared<'_>> {
        let context = thread.context.clone();
        let (wasi, memory) = (wasi_context(&context)?, context.job.limits().memory);
        let state = State {
            thread,
            wasi,
            #[cfg(feature = "serve")]
            http: Default::default(),
            table: ResourceTable::new(),
            limiter: Limiter::new(memory),
        };
        let (linked, _seat) = self.0.for_thread(memory, copy);
        let mut store = new_store(linked.engine(), context, turns, state, |state| &mut state.limiter);
        // The host copies a call's arguments, and a list can name the same bytes any number of times. Two
        // paths may each be as long as the memory, and still get their errno.
        store.set_hostcall_fuel(memory.saturating_mul(2).min(store.hostcall_fuel() as u64) as usize);
        store.concurrent_resource_table().into_iter().for_each(|table| table.set_max_capacity(CONCURRENT_MAX));
        Ok(Prepared { store, linked, _seat })
    }
}

impl Prepared<'_> {
    pub async fn instantiate(&mut self) -> wasmtime::Result<Instance> {
        self.linked.instantiate_async(&mut self.store).await
    }
}

/// Ends the waits that are wasmtime-wasi's, such as a sleep, when the thread is to end.
pub async fn within_time<T>(
    context: &Context,
    program: impl Future<Output = wasmtime::Result<T>>,
) -> wasmtime::Result<T> {
    tokio::select! {
        biased;
        ended = program => ended,
        interrupted = context.wait_on(context.job.endings(), Waiting::Yields, None, || Ok(None)) => {
            Ok(Failure::split(interrupted)??)
        }
    }
}

fn link(component: &Component) -> wasmtime::Result<InstancePre<State>> {
    let (mut linker, thread): (_, fn(&mut State) -> &mut Thread) =
        (Linker::new(component.engine()), |state| &mut state.thread);
    // The synchronous `poll` could not be interrupted by a timeout.
    wasmtime_wasi::p2::add_to_linker_async(&mut linker)?;
    preview2::add_to_linker_async(&mut linker, thread)?;
    if component.engine().get_concurrency_support() {
        wasmtime_wasi::p3::add_to_linker(&mut linker)?;
        preview3::add_to_linker(&mut linker, thread)?;
    }
    #[cfg(feature = "serve")]
    super::outgoing::add_to_linker(&mut linker, component)?;
    linker.instantiate_pre(component)
}

/// It fails for WASI 0.3, which needs another engine's code, and stacks without number.
fn copy(plain: &InstancePre<State>, pool: &Engine) -> wasmtime::Result<InstancePre<State>> {
    link(&cache::copy_component(plain.component(), pool)?)
}

fn wasi_context(context: &Arc<Context>) -> Result<WasiCtx, Error> {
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
    stdio::connect(&mut wasi, context);
    // The host makes the bytes first, and only then finds that they do not fit the program's memory.
    wasi.max_random_size(context.job.limits().memory.min(random::DEFAULT_MAX_SIZE));
    Ok(wasi.build())
}

/// A variable is told by its name, since its value may be a secret.
fn string<'a>(text: &'a OsStr, kind: &str, name: &OsStr) -> Result<&'a str, Error> {
    let name = Escaped(name.as_encoded_bytes());
    text.to_str()
        .ok_or_else(|| Error::Setting(format!("the {kind} `{name}` is not UTF-8, which a component's must be")))
}
