//! The process's wasmtime engines. The filesystem has its own, so that nothing which
//! interrupts or limits a program can stop it halfway through a call.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use wasmtime::{Config, Engine};

use crate::error::{Error, Result};

/// The filesystem never recurses.
const FILESYSTEM_STACK: usize = 256 << 10;

const PROGRAM_STACK: usize = 2 << 20;

/// The stack of a program's thread or fiber: the program's, then the host's, then the filesystem's.
pub const THREAD_STACK: usize = 2 * PROGRAM_STACK;

pub fn filesystem() -> Result<&'static Engine> {
    static ENGINE: LazyLock<wasmtime::Result<Engine>> = LazyLock::new(|| Engine::new(&for_filesystem()));
    ENGINE.as_ref().map_err(Error::runtime("start wasmtime"))
}

pub fn for_filesystem() -> Config {
    let mut config = config();
    config.max_wasm_stack(FILESYSTEM_STACK).gc_support(false);
    config
}

pub fn programs() -> Result<&'static Engine> {
    static ENGINE: LazyLock<wasmtime::Result<Engine>> = LazyLock::new(|| start_for_programs(|config| config));
    ENGINE.as_ref().map_err(Error::runtime("start wasmtime"))
}

/// For WASI 0.3, so that no other program pays for its concurrent calls.
pub fn concurrent_programs() -> Result<&'static Engine> {
    static ENGINE: LazyLock<wasmtime::Result<Engine>> =
        LazyLock::new(|| start_for_programs(|config| config.concurrency_support(true)));
    ENGINE.as_ref().map_err(Error::runtime("start wasmtime"))
}

pub fn start_for_programs(adjust: impl FnOnce(&mut Config) -> &mut Config) -> wasmtime::Result<Engine> {
    let mut config = config();
    config.max_wasm_stack(PROGRAM_STACK).async_stack_size(THREAD_STACK).epoch_interruption(true);
    Engine::new(adjust(&mut config)).inspect(|engine| started_for_programs().push(engine.clone()))
}

pub fn started_for_programs() -> MutexGuard<'static, Vec<Engine>> {
    static STARTED: Mutex<Vec<Engine>> = Mutex::new(Vec::new());
    STARTED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn config() -> Config {
    let mut config = Config::new();
    // Concurrent calls slow every crossing.
    config.concurrency_support(false);
    // wasmtime's command has had it on since version 49.
    config.wasm_wide_arithmetic(true);
    config
}
