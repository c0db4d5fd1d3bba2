//! The process's wasmtime engines. The filesystem has its own, so that nothing which
//! interrupts or limits a program can stop it halfway through a call.

use std::sync::LazyLock;

use wasmtime::{Config, Engine};

use crate::error::{Error, Result};

/// The filesystem never recurses.
const FILESYSTEM_STACK: usize = 256 << 10;

const PROGRAM_STACK: usize = 2 << 20;

/// The stack of a program's thread or fiber: the program's, then the host's, then the filesystem's.
pub const THREAD_STACK: usize = 2 * PROGRAM_STACK;

pub fn filesystem() -> Result<&'static Engine> {
    static ENGINE: LazyLock<wasmtime::Result<Engine>> =
        LazyLock::new(|| Engine::new(config().max_wasm_stack(FILESYSTEM_STACK).gc_support(false)));
    ENGINE.as_ref().map_err(Error::runtime("start wasmtime"))
}

pub fn programs() -> Result<&'static Engine> {
    static ENGINE: LazyLock<wasmtime::Result<Engine>> = LazyLock::new(|| Engine::new(&for_programs()));
    ENGINE.as_ref().map_err(Error::runtime("start wasmtime"))
}

pub fn for_programs() -> Config {
    let mut config = config();
    config.max_wasm_stack(PROGRAM_STACK).async_stack_size(THREAD_STACK).epoch_interruption(true);
    config
}

fn config() -> Config {
    let mut config = Config::new();
    // Another crate in the build may turn on concurrent calls, which slow every crossing.
    config.concurrency_support(false);
    // wasmtime's command has had it on since version 49.
    config.wasm_wide_arithmetic(true);
    config
}
