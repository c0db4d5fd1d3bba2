//! The process's two wasmtime engines. The filesystem has its own, so that nothing which
//! interrupts or limits a program can stop it halfway through a call.

use std::env;
use std::path::PathBuf;
use std::sync::LazyLock;

use wasmtime::{Cache, CacheConfig, Config, Engine};

use crate::{Error, Result};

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
    static ENGINE: LazyLock<wasmtime::Result<Engine>> = LazyLock::new(|| {
        Engine::new(config().max_wasm_stack(PROGRAM_STACK).async_stack_size(THREAD_STACK).epoch_interruption(true))
    });
    ENGINE.as_ref().map_err(Error::runtime("start wasmtime"))
}

fn config() -> Config {
    // A cache that cannot be made or written only makes the next start slower.
    static CACHE: LazyLock<Option<Cache>> = LazyLock::new(|| {
        let mut config = CacheConfig::new();
        config.with_directory(std::path::absolute(cache_directory()?).ok()?);
        Cache::new(config).ok()
    });
    let mut config = Config::new();
    // Another crate in the build may turn on concurrent calls, which slow every crossing.
    config.cache(CACHE.clone()).concurrency_support(false);
    config
}

/// An empty `SANDTREE_CACHE_DIR` turns the cache off. wasmtime clears out what it does not know in
/// its cache, so that is always a directory of its own.
fn cache_directory() -> Option<PathBuf> {
    let directory = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let parent = match env::var_os("SANDTREE_CACHE_DIR") {
        Some(_) => directory("SANDTREE_CACHE_DIR")?,
        None => directory("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")))?,
    };
    Some(parent.join("sandtree"))
}
