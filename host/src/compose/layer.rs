//! Making the component that lies between a program and its runtime.

use std::collections::BTreeMap;

use wasmparser::Validator;
use wasmparser::types::EntityType;
use wasmtime::{Error, Result};
use wit_component::{ComponentEncoder, LibraryInfo};

use super::module;

/// Built from `guest/virtual`. It is still a module, since what it imports depends on the program.
const VIRTUAL: &[u8] = include_bytes!("../../assets/virtual.wasm");

const PROGRAM: &str = "sandtree:compose/program";
pub const EXCHANGE: &str = "sandtree:compose/exchange";

/// For a WASI 0.1 command, which it holds and runs.
pub fn around_module(program: &[u8]) -> Result<Vec<u8>> {
    let (filesystem, program) = module::fit(VIRTUAL, program)?;
    let mut encoder = encoder_without(&filesystem, &["wasi:http/", EXCHANGE])?;
    let encoder = encoder.library(PROGRAM, &program, LibraryInfo { arguments: Vec::new() });
    encoder.and_then(|encoder| encoder.encode()).map_err(Error::from_anyhow)
}

/// For a component. It imports no interface whose name starts with one of `unused`.
pub fn below_component(unused: &[&str]) -> Result<Vec<u8>> {
    let unused = [unused, &[PROGRAM, "wasi:cli/exit", "wasi:cli/terminal-"]].concat();
    encoder_without(VIRTUAL, &unused)?.encode().map_err(Error::from_anyhow)
}

/// The functions of the unused interfaces are never called, so ones that trap stand in for them.
fn encoder_without(filesystem: &[u8], unused: &[&str]) -> Result<ComponentEncoder> {
    let (types, mut stubs) = (Validator::new().validate_all(filesystem)?, BTreeMap::<_, String>::new());
    for (index, (interface, name, import)) in types.as_ref().core_imports().into_iter().flatten().enumerate() {
        if let (EntityType::Func(id), true) = (import, unused.iter().any(|start| interface.starts_with(start))) {
            let signature = types[id].unwrap_func();
            let stub = format!("(type $t{index} {signature}) (func (export {name:?}) (type $t{index}) unreachable)");
            stubs.entry(interface).or_default().push_str(&stub);
        }
    }
    let mut encoder = ComponentEncoder::default();
    encoder.validate(true).module(filesystem).map_err(Error::from_anyhow)?;
    for (interface, functions) in stubs {
        encoder.adapter(interface, &wat::parse_str(format!("(module {functions})"))?).map_err(Error::from_anyhow)?;
    }
    Ok(encoder)
}
