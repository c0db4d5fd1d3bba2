//! A program, compiled and linked.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use wasmtime::{Engine, ExternType, InstancePre, Linker};

use crate::preview2::LinkedComponent;
use crate::thread::ModuleState;
use crate::{Error, Result, engines, preview1};

/// A WASI 0.1 command, or a component that imports WASI 0.2, `sandtree:fs` or both. It is compiled
/// once, and can then run in any number of jobs and threads. Cloning is cheap.
///
/// Compiled code is cached in `sandtree` under `$SANDTREE_CACHE_DIR`, `$XDG_CACHE_HOME` or `~/.cache`.
#[derive(Clone)]
pub struct Program {
    name: Arc<str>,
    pub(crate) linked: Arc<Linked>,
}

pub(crate) enum Linked {
    Module(InstancePre<ModuleState>),
    Component(LinkedComponent),
}

impl Program {
    /// Loads a `.wasm` file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(path.to_string_lossy(), std::fs::read(path).map_err(Error::host("read", path))?)
    }

    /// Loads a module or a component, told apart by their content. `name` is for messages, and is
    /// the program's first argument unless it is given others.
    pub fn from_bytes(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self> {
        let (name, bytes, engine) = (name.into(), bytes.as_ref(), engines::programs()?);
        let linked = match bytes {
            [0, b'a', b's', b'm', _, _, 0, 0, ..] => link_module(engine, bytes).map(Linked::Module),
            [0, b'a', b's', b'm', ..] => LinkedComponent::new(engine, bytes).map(Linked::Component),
            _ => Err(wasmtime::format_err!("it is not a WebAssembly binary")),
        };
        match linked {
            Ok(linked) => Ok(Self { name: name.into(), linked: Arc::new(linked) }),
            Err(error) => Err(Error::Program { name, reason: format!("{error:#}") }),
        }
    }

    /// The path or name that it was loaded with.
    pub fn name(&self) -> &str {
        &self.name
    }
}

fn link_module(engine: &Engine, bytes: &[u8]) -> wasmtime::Result<InstancePre<ModuleState>> {
    let module = crate::cache::module(engine, bytes)?;
    let mut linker = Linker::new(engine);
    preview1::add_to_linker_sync(&mut linker, |state: &mut ModuleState| &mut state.thread)?;
    let linked = linker.instantiate_pre(&module)?;
    match module.get_export("_start") {
        Some(ExternType::Func(start)) if start.params().len() + start.results().len() == 0 => Ok(linked),
        _ => wasmtime::bail!("it is not a command: it exports no `_start` function"),
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Program").field(&self.name).finish()
    }
}
