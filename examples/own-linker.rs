//! A wasmtime-wasi host that gives its component a sandtree job in place of a directory. The lines
//! that differ from a plain host are marked.
//!
//! `cargo run --release --example own-linker -- COMPONENT.wasm DIRECTORY [ARGS…]`

use sandtree::{Image, Job};
use wasmtime::component::{Component, Linker, ResourceTable};
use wasmtime::{Engine, Result, Store, bail};
use wasmtime_wasi::p2::bindings::sync::Command;
use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView};

struct State {
    wasi: WasiCtx,
    table: ResourceTable,
    thread: sandtree::Thread, // new
}

impl WasiView for State {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        WasiCtxView { ctx: &mut self.wasi, table: &mut self.table }
    }
}

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().collect();
    let [_, component, directory, args @ ..] = &args[..] else { bail!("give a component and a directory") };
    run(component, directory, args)?.changes()?.iter().for_each(|change| println!("{change}"));
    Ok(())
}

/// Runs a command with `directory` at `/data`, and returns the job that holds what it wrote.
pub fn run(component: &str, directory: &str, args: &[String]) -> Result<Job> {
    let engine = Engine::default();
    let mut linker = Linker::<State>::new(&engine);
    wasmtime_wasi::p2::add_to_linker_sync(&mut linker)?;
    sandtree::preview2::add_to_linker_sync(&mut linker, |state| &mut state.thread)?; // new

    let job = Job::builder().image(&Image::directory(directory)?, "/data").build()?; // was `preopened_dir`
    let wasi = WasiCtx::builder().inherit_stdio().arg(component).args(args).build();
    let thread = job.thread().build()?; // new
    let mut store = Store::new(&engine, State { wasi, table: ResourceTable::new(), thread });

    let command = Command::instantiate(&mut store, &Component::from_file(&engine, component)?, &linker)?;
    if command.wasi_cli_run().call_run(&mut store)?.is_err() {
        bail!("{component} failed");
    }
    Ok(job)
}
