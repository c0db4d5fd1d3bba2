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

mod abi;
mod descriptors;
mod imports;
mod memory;
mod paths;
mod poll;
mod process;
mod sdk;
mod transfer;

use wasmtime::{Extern, Linker};
pub use wasmtime_wasi::I32Exit;

use self::memory::Memory;
use crate::component::{Caller, Gate};
use crate::thread::{Context, Failure, Waiting};
use crate::{Errno, Thread};

/// Adds the imports, for calls made with `call`. One that must wait blocks its OS thread.
pub fn add_to_linker_sync<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    imports::add_to_linker(linker, thread, Waiting::Blocks)
}

/// Adds the imports, for calls made with `call_async`. One that must wait yields; sleeping needs
/// Tokio's timer. Leave 512 KiB of `async_stack_size` beyond `max_wasm_stack` for the filesystem.
pub fn add_to_linker_async<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    imports::add_to_linker(linker, thread, Waiting::Yields)
}

/// One call of a program. Its methods are the imports.
struct Call<'a> {
    memory: Memory<'a>,
    context: &'a Context,
    waiting: Waiting,
}

type Outcome = Result<(), Failure>;

impl<'a> Call<'a> {
    fn new<T>(caller: &'a mut wasmtime::Caller<'_, T>, thread: fn(&mut T) -> &mut Thread, waiting: Waiting) -> Self {
        let memory =
            thread(caller.data_mut()).memory.or_else(|| caller.get_export("memory").and_then(Extern::into_memory));
        // Without a memory, every pointer is a bad one.
        let (bytes, data) = match memory {
            Some(memory) => memory.data_and_store_mut(caller),
            None => (&mut [][..], caller.data_mut()),
        };
        Self { memory: Memory::new(bytes), context: &thread(data).context, waiting }
    }

    fn gate(&self) -> Gate<'a> {
        self.context.gate(Caller::Wasi)
    }

    /// Stores a call's answer at `pointer`. That is checked first, so that EFAULT changes nothing.
    fn answer<const N: usize>(
        &mut self,
        pointer: u32,
        call: impl FnOnce(&mut Self) -> Result<[u8; N], Errno>,
    ) -> Outcome {
        self.memory.bytes(pointer, N as u32)?;
        let answer = call(self)?;
        Ok(self.memory.put(pointer, &answer)?)
    }
}
