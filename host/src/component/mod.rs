//! The filesystem component, compiled once and instantiated for each job.

mod catalog;
mod gate;
mod imports;
mod pages;
pub mod sink;

sandtree_shared::packed!();

use std::sync::LazyLock;

use wasmtime::Store;
use wasmtime::component::Linker;

pub use self::bindings::{Filesystem, FilesystemPre};
pub use self::catalog::catalog;
pub use self::gate::{CROSSING_MAX, Gate, bounded};
pub use self::imports::{Imports, Tracer};
pub use self::vocabulary::sandtree::fs::embedder_types::*;
pub use self::vocabulary::sandtree::fs::types;
use crate::{Error, Result, engines};

/// The types are generated apart from the functions, so that `Errno` gets no `Display` but its own.
#[expect(missing_docs, reason = "the generator does not document flags")]
mod vocabulary {
    wasmtime::component::bindgen!({ path: "wit", world: "vocabulary", additional_derives: [PartialEq, Eq] });
}

mod bindings {
    wasmtime::component::bindgen!({
        path: "wit",
        world: "filesystem",
        with: {
            "sandtree:fs/types": super::vocabulary::sandtree::fs::types,
            "sandtree:fs/embedder-types": super::vocabulary::sandtree::fs::embedder_types,
        },
    });
}

/// One instance of the component.
pub struct Instance {
    pub store: Store<Imports>,
    pub exports: Filesystem,
}

/// What is behind a job's lock.
pub struct Locked {
    pub instance: Instance,
    /// The component's last description of the preopen, with its number, until a call that could change it.
    /// libc asks before every `open`, which was an eighth of the cost of opening, reading and closing a file.
    pub preopen: Option<(u32, DescriptorStatus)>,
}

impl Instance {
    pub fn new(imports: Imports) -> Result<Self> {
        static LINKED: LazyLock<Result<FilesystemPre<Imports>>> = LazyLock::new(|| {
            let engine = engines::filesystem()?;
            let link = || {
                let component = crate::cache::component(engine, include_bytes!("../../assets/filesystem.wasm"))?;
                let mut linker = Linker::new(engine);
                imports::add_to_linker(&mut linker)?;
                FilesystemPre::new(linker.instantiate_pre(&component)?)
            };
            link().map_err(Error::runtime("compile the filesystem"))
        });
        let linked = LINKED.as_ref().map_err(|error| Error::Runtime(error.to_string()))?;
        let mut store = Store::new(linked.engine(), imports);
        // The guest bounds what it hands over, and running out of this would be a trap.
        store.set_hostcall_fuel(usize::MAX);
        let exports = linked.instantiate(&mut store).map_err(Error::runtime("make a job"))?;
        Ok(Self { store, exports })
    }
}
