//! `wasi:filesystem` 0.3, for a component `Linker` and `Store` of your own.
//!
//! Today's programs import 0.2 as well, for their standard library, so link both. They see one tree.
//! The store's data is as for [`preview2`](crate::preview2), and the engine needs `concurrency_support`.
//!
//! ```
//! # use sandtree::wasmtime::component::{Linker, ResourceTable};
//! # use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView};
//! # struct State { wasi: WasiCtx, table: ResourceTable, thread: sandtree::Thread }
//! # impl WasiView for State {
//! #     fn ctx(&mut self) -> WasiCtxView<'_> {
//! #         WasiCtxView { ctx: &mut self.wasi, table: &mut self.table }
//! #     }
//! # }
//! let mut linker = Linker::<State>::new(&sandtree::wasmtime::Engine::default());
//! wasmtime_wasi::p2::add_to_linker_async(&mut linker)?;
//! wasmtime_wasi::p3::add_to_linker(&mut linker)?;
//! sandtree::preview2::add_to_linker_async(&mut linker, |state| &mut state.thread)?;
//! sandtree::preview3::add_to_linker(&mut linker, |state| &mut state.thread)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod filesystem;

use wasmtime::component::Linker;
use wasmtime_wasi::WasiView;

use crate::thread::Thread;

/// Replaces the filesystem of `wasmtime_wasi::p3::add_to_linker`, which comes first, with the thread's job.
/// The linker is left with shadowing off, as a new one has it.
pub fn add_to_linker<T: WasiView + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    let replaced = filesystem::add_to_linker(linker.allow_shadowing(true), thread);
    linker.allow_shadowing(false);
    replaced
}
