//! WASI 0.1 and the C SDK's imports, for a `Linker` and `Store` of your own.
//!
//! Keep a [`Thread`] in the store's data, and link with a function that finds it there. Commands and
//! reactors both work. The store's limits and interruption are yours to set; `proc_exit` ends a call
//! with wasmtime-wasi's [`I32Exit`].
//!
//! ```
//! use sandtree::wasmtime::{Engine, Linker, Module, Store};
//!
//! # let plugin = wat::parse_str(r#"(module
//! #     (import "wasi_snapshot_preview1" "path_create_directory" (func $mkdir (param i32 i32 i32) (result i32)))
//! #     (memory (export "memory") 1) (data (i32.const 0) "out")
//! #     (func (export "work") (result i32) (call $mkdir (i32.const 3) (i32.const 0) (i32.const 3))))"#)?;
//! let engine = Engine::default();
//! let mut linker = Linker::new(&engine);
//! sandtree::preview1::add_to_linker_sync(&mut linker, |thread| thread)?;
//!
//! let job = sandtree::Job::builder().build()?;
//! let mut store = Store::new(&engine, job.thread().build()?);
//! let instance = linker.instantiate(&mut store, &Module::new(&engine, plugin)?)?;
//! instance.get_typed_func::<(), i32>(&mut store, "work")?.call(&mut store, ())?;
//! assert!(job.fs().exists("/out")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use wasmtime::{Caller, Extern, Linker};
pub use wasmtime_wasi::I32Exit;

use crate::instance::{Damage, Entry, Memory, program_imports};
use crate::thread::{Context, Failure, Thread, Waiting, complete};
use crate::wit::{self, Errno, Step};

pub(crate) const WASI: &str = "wasi_snapshot_preview1";
pub(crate) const UNSTABLE: &str = "wasi_unstable";

/// Adds the imports, for calls made with `call`. One that must wait blocks its OS thread.
pub fn add_to_linker_sync<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    link_sync(linker, thread, false).and_then(|()| link_exit(linker))
}

/// Adds `wasi_unstable`, after the others. An embedder's linker does not get it, since it may have one of its own.
pub(crate) fn add_unstable<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    linker.alias_module(WASI, UNSTABLE)?;
    link_sync(linker.allow_shadowing(true), thread, true)
}

fn link_sync<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
    is_unstable: bool,
) -> wasmtime::Result<()> {
    macro_rules! link {
        ($module:expr, $name:expr, $slot:expr, $export:expr, ($($param:ident: $type:ty,)*)) => {
            if ($module == UNSTABLE) == is_unstable {
                linker.func_wrap($module, $name, move |mut caller: Caller<'_, T>, $($param: $type),*| {
                    let (context, mut memory) = lend(&mut caller, thread);
                    let params = (memory.extent(), $($param,)*);
                    match entry(context, const { wakes($name) }).pass(&mut memory, ($slot, $export), params) {
                        Ok(Step::Done(status)) => Ok(status),
                        step => finish_blocking(context, step, memory),
                    }
                })?;
            }
        };
    }
    program_imports!(link);
    Ok(())
}

/// Adds the imports, for calls made with `call_async`. One that must wait yields; sleeping needs
/// Tokio's timer. Leave 512 KiB of `async_stack_size` beyond `max_wasm_stack` for the filesystem.
pub fn add_to_linker_async<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    macro_rules! link {
        ($module:expr, $name:expr, $slot:expr, $export:expr, ($($param:ident: $type:ty,)*)) => {
            if $module != UNSTABLE {
                linker.func_wrap_async($module, $name, move |mut caller: Caller<'_, T>, ($($param,)*): ($($type,)*)| {
                    Box::new(async move {
                        let (context, mut memory) = lend(&mut caller, thread);
                        let params = (memory.extent(), $($param,)*);
                        let step = entry(context, const { wakes($name) }).pass(&mut memory, ($slot, $export), params);
                        finish(context, Waiting::Yields, step, memory).await
                    })
                })?;
            }
        };
    }
    program_imports!(link);
    link_exit(linker)
}

fn link_exit<T: 'static>(linker: &mut Linker<T>) -> wasmtime::Result<()> {
    let exit = |status: i32| -> wasmtime::Result<()> { Err(I32Exit(status).into()) };
    linker.func_wrap(WASI, "proc_exit", exit).map(drop)
}

/// Whether an import can end another thread's wait. Some programs read the clock or yield in a loop.
const fn wakes(import: &str) -> bool {
    !matches!(
        import.as_bytes(),
        b"clock_time_get" | b"sched_yield" | b"fd_fdstat_get" | b"fd_readdir" | b"path_readlink"
    )
}

#[inline]
fn entry(context: &Context, wakes: bool) -> Entry<'_> {
    let entry = context.entry(wit::Caller::Wasi);
    if wakes { entry } else { entry.quiet() }
}

/// The calling thread, and its program's memory. Without one, every pointer is a bad one.
#[inline]
fn lend<'a, T>(caller: &'a mut Caller<'_, T>, thread: fn(&mut T) -> &mut Thread) -> (&'a Context, Memory<'a>) {
    let memory = thread(caller.data_mut()).memory.or_else(|| caller.get_export("memory").and_then(Extern::into_memory));
    let (bytes, data) = match memory {
        Some(memory) => memory.data_and_store_mut(caller),
        None => (&mut [][..], caller.data_mut()),
    };
    (&thread(data).context, Memory::Whole(bytes))
}

#[inline(never)]
fn finish_blocking(context: &Context, step: Result<Step, Damage>, memory: Memory) -> wasmtime::Result<u32> {
    complete(finish(context, Waiting::Blocks, step, memory))
}

/// What the import returns. The guest numbers its errors itself, unless it is broken.
async fn finish(
    context: &Context,
    waiting: Waiting,
    step: Result<Step, Damage>,
    mut memory: Memory<'_>,
) -> wasmtime::Result<u32> {
    let Ok(step) = step else { return Ok(Errno::Edamage.wasi_number()) };
    Ok(Failure::split(context.finish(waiting, step, &mut memory).await)?.unwrap_or_else(Errno::wasi_number))
}
