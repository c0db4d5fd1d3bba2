//! `wasi:filesystem` and `sandtree:fs`, for a component `Linker` and `Store` of your own.
//!
//! Keep a [`Thread`] in the store's data, add wasmtime-wasi to the linker as usual, and then call
//! one of these functions. They replace wasmtime-wasi's filesystem with the thread's job, and leave
//! the rest as it is: arguments, standard streams and sockets are still those of your `WasiCtx`,
//! whose preopened directories are no longer seen.
//!
//! ```
//! use sandtree::wasmtime::component::{Linker, ResourceTable};
//! use sandtree::wasmtime::{Engine, Store};
//! use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView};
//!
//! struct State {
//!     wasi: WasiCtx,
//!     table: ResourceTable,
//!     thread: sandtree::Thread,
//! }
//! # impl WasiView for State {
//! #     fn ctx(&mut self) -> WasiCtxView<'_> {
//! #         WasiCtxView { ctx: &mut self.wasi, table: &mut self.table }
//! #     }
//! # }
//!
//! let engine = Engine::default();
//! let mut linker = Linker::<State>::new(&engine);
//! wasmtime_wasi::p2::add_to_linker_sync(&mut linker)?;
//! sandtree::preview2::add_to_linker_sync(&mut linker, |state| &mut state.thread)?;
//!
//! let thread = sandtree::Job::builder().build()?.thread().build()?;
//! let store = Store::new(&engine, State { wasi: WasiCtx::default(), table: ResourceTable::new(), thread });
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod filesystem;
mod native;

use wasmtime::component::Linker;
use wasmtime_wasi::WasiView;

use crate::thread::{Thread, Waiting};

/// Adds the imports, after `wasmtime_wasi::p2::add_to_linker_sync`. A call that must wait blocks its
/// OS thread. The linker is left with shadowing off, as a new one has it.
pub fn add_to_linker_sync<T: WasiView + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    add_to_linker(linker, thread, Waiting::Blocks)
}

/// Adds the imports, after `wasmtime_wasi::p2::add_to_linker_async`. A call that must wait yields.
/// Leave 512 KiB of `async_stack_size` beyond `max_wasm_stack` for the filesystem. The linker is left
/// with shadowing off, as a new one has it.
pub fn add_to_linker_async<T: WasiView + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    add_to_linker(linker, thread, Waiting::Yields)
}

fn add_to_linker<T: WasiView + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
    waiting: Waiting,
) -> wasmtime::Result<()> {
    let replaced = filesystem::add_to_linker(linker.allow_shadowing(true), thread, waiting);
    // So adding wasmtime-wasi afterwards is an error, and cannot quietly bring the host's files back.
    linker.allow_shadowing(false);
    replaced?;
    native::add_to_linker(linker, thread, waiting)
}
