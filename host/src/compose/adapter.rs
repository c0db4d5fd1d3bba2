//! Making a component of a WASI 0.1 module, with the stock adapter.

use wasi_preview1_component_adapter_provider::{
    WASI_SNAPSHOT_PREVIEW1_ADAPTER_NAME as WASI, WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER as COMMAND,
    WASI_SNAPSHOT_PREVIEW1_REACTOR_ADAPTER as REACTOR,
};
use wasm_encoder::{CodeSection, ConstExpr, GlobalSection, GlobalType, InstructionSink, Module, RawSection, ValType};
use wasmparser::{FunctionBody, Operator, Parser, Payload};
use wasmtime::{Error, Result, bail, ensure};
use wit_component::ComponentEncoder;

/// Whether a module has bindings to WIT interfaces, which only the stock adapter can go with.
pub fn has_wit(module: &[u8]) -> bool {
    let is_wit = |payload| matches!(payload, Payload::CustomSection(it) if it.name().starts_with("component-type"));
    Parser::new(0).parse_all(module).map_while(Result::ok).any(is_wit)
}

pub fn adapt(module: &[u8]) -> Result<Vec<u8>> {
    let payloads = Parser::new(0).parse_all(module).collect::<Result<Vec<_>, _>>()?;
    let (mut exports, mut pages, mut foreign, has_wit) = (Vec::new(), None, None, has_wit(module));
    for payload in &payloads {
        match payload {
            Payload::ImportSection(imports) => {
                foreign = imports.clone().into_imports().flatten().find(|import| import.module != WASI);
            }
            Payload::ExportSection(section) => {
                exports.extend(section.clone().into_iter().flatten().map(|export| export.name))
            }
            Payload::MemorySection(memories) => {
                pages = memories.clone().into_iter().flatten().next().map(|memory| memory.initial)
            }
            _ => {}
        }
    }
    if let (Some(import), false) = (foreign, has_wit) {
        bail!("it imports `{}::{}`, and the stock adapter gives a module only WASI 0.1", import.module, import.name);
    }
    let is_command = exports.contains(&"_start");
    ensure!(is_command || has_wit, "it is not a command: it exports no `_start` function");
    ensure!(exports.contains(&"memory"), "it exports no `memory`, which the stock adapter needs");

    let guarded = match pages {
        Some(pages) if !exports.contains(&"cabi_realloc") => Some(hide_adapter_memory(module, &payloads, pages)?),
        _ => None,
    };
    let mut encoder = ComponentEncoder::default();
    encoder.validate(true).module(guarded.as_deref().unwrap_or(module)).map_err(Error::from_anyhow)?;
    let adapter = if is_command { COMMAND } else { REACTOR };
    encoder.adapter(WASI, adapter).and_then(|encoder| encoder.encode()).map_err(Error::from_anyhow)
}

/// Where a module exports no allocator, the adapter grows the memory to get its own. The `malloc` of
/// a wasi-libc from before 2023 then takes all the memory that it finds, and overwrites the adapter's.
/// So `memory.size` is made to answer from a global, which only the module's own `memory.grow` updates.
fn hide_adapter_memory(module: &[u8], payloads: &[Payload], pages: u64) -> Result<Vec<u8>> {
    let (mut output, mut size_global) = (Module::new(), None);
    for payload in payloads {
        match (payload, size_global) {
            (Payload::GlobalSection(section), _) => {
                // A module that imports only WASI has no other globals, so the new one is the last.
                let (mut globals, mut ends) = (GlobalSection::new(), Vec::new());
                for global in section.clone().into_iter_with_offsets() {
                    ends.push(global?.0);
                }
                ends.push(section.range().end);
                ends.windows(2).for_each(|global| _ = globals.raw(&module[global[0]..global[1]]));
                let size = GlobalType { val_type: ValType::I32, mutable: true, shared: false };
                output.section(globals.global(size, &ConstExpr::i32_const(pages as i32)));
                size_global = Some(section.count());
            }
            (Payload::CodeSectionStart { .. }, Some(size_global)) => {
                let mut code = CodeSection::new();
                for payload in payloads {
                    if let Payload::CodeSectionEntry(body) = payload {
                        code.raw(&redirect_size(module, body, size_global)?);
                    }
                }
                output.section(&code);
            }
            _ => _ = payload.as_section().map(|(id, range)| output.section(&RawSection { id, data: &module[range] })),
        }
    }
    Ok(output.finish())
}

fn redirect_size(module: &[u8], body: &FunctionBody, size_global: u32) -> Result<Vec<u8>> {
    let (mut operators, mut bytes, mut copied) = (body.get_operators_reader()?, Vec::new(), body.range().start);
    while !operators.eof() {
        let (operator, start) = operators.read_with_offset()?;
        if let Operator::MemorySize { mem: 0 } | Operator::MemoryGrow { mem: 0 } = operator {
            bytes.extend(&module[copied..start]);
            copied = operators.original_position();
            let mut sink = InstructionSink::new(&mut bytes);
            match operator {
                Operator::MemorySize { .. } => sink.global_get(size_global),
                _ => sink.memory_grow(0).memory_size(0).global_set(size_global),
            };
        }
    }
    bytes.extend(&module[copied..body.range().end]);
    Ok(bytes)
}
