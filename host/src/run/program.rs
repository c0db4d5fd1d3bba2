//! A program, compiled and linked.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use wasmparser::{Parser, Payload, TypeRef};

use super::command::LinkedCommand;
use super::ending::Ending;
use super::module::LinkedModule;
use crate::engines;
use crate::error::{Error, Result};
use crate::thread::Thread;

/// A WASI 0.1 command, or a component that imports WASI 0.2, 0.3 or `sandtree:fs`. It is compiled
/// once, and can then run in any number of jobs and threads. Cloning is cheap.
///
/// Compiled code is cached in `sandtree` under `$SANDTREE_CACHE_DIR`, `$XDG_CACHE_HOME` or `~/.cache`.
#[derive(Clone)]
pub struct Program {
    name: Arc<str>,
    linked: Arc<Linked>,
}

enum Linked {
    Module(LinkedModule),
    Component(LinkedCommand),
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
        Self::load(name.into(), bytes.as_ref(), None)
    }

    /// Loads a module to call its export `function` in place of `_start`, as `wasmtime run --invoke` does.
    ///
    /// A reactor's `_initialize` is called first. The thread's arguments after the first are parsed as the
    /// function's numbers, and its results are printed on the thread's standard output, one a line.
    pub fn invoking(name: impl Into<String>, bytes: impl AsRef<[u8]>, function: &str) -> Result<Self> {
        Self::load(name.into(), bytes.as_ref(), Some(function))
    }

    fn load(name: String, bytes: &[u8], function: Option<&str>) -> Result<Self> {
        let linked = match bytes {
            _ if has_shared_memory(bytes) => Err(wasmtime::format_err!(
                "it has a shared memory, and sandtree's threads share none; build it for a target without threads"
            )),
            [0, b'a', b's', b'm', _, _, 0, 0, ..] => {
                LinkedModule::new(engines::programs()?, bytes, function).map(Linked::Module)
            }
            [0, b'a', b's', b'm', ..] if function.is_some() => {
                Err(wasmtime::format_err!("it is a component, and only a module's functions can be invoked"))
            }
            [0, b'a', b's', b'm', ..] => LinkedCommand::new(bytes).map(Linked::Component),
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

    /// Runs it to its end, on the calling OS thread.
    pub(super) fn execute(&self, thread: Thread) -> Result<Ending> {
        let job = thread.job().clone();
        if let Err(interrupted) = thread.context.require_time() {
            return Ok(interrupted.into());
        }
        let mut started = false;
        let result = match &*self.linked {
            Linked::Module(module) => module.run(thread, &mut started),
            Linked::Component(component) => component.run(thread, &mut started),
        };
        Ending::conclude(&job, self.name(), result, started)
    }
}

/// wasmtime would refuse it later, in words that are meant for its embedder.
fn has_shared_memory(program: &[u8]) -> bool {
    Parser::new(0).parse_all(program).map_while(Result::ok).any(|payload| match payload {
        Payload::MemorySection(memories) => memories.into_iter().map_while(Result::ok).any(|memory| memory.shared),
        Payload::ImportSection(imports) => (imports.into_imports().map_while(Result::ok))
            .any(|import| matches!(import.ty, TypeRef::Memory(memory) if memory.shared)),
        _ => false,
    })
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Program").field(&self.name).finish()
    }
}
