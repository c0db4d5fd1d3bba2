//! Makes a component lift its functions from a module that only imports and exports them again.
//!
//! On every call, wasmtime 48 looks a module's own function up in its code, but has an imported one at
//! hand. So this takes a seventh off the instructions of opening, reading and closing a file.

use anyhow::{Context, Result, ensure};
use wasm_encoder::reencode::{Reencode, ReencodeComponent, RoundtripReencoder};
use wasm_encoder::{
    Component, ComponentAliasSection, EntityType, ExportKind, ExportSection, ImportSection, InstanceSection, Module,
    ModuleArg, ModuleSection, RawSection, TypeSection,
};
use wasmparser::{ComponentAlias, Parser, Payload};

const MAIN: &str = "main";

/// `component` is what wit-component made of the module `main`.
pub fn insert(component: &[u8], main: &[u8]) -> Result<Vec<u8>> {
    let mut output = Component::new();
    let (mut modules, mut instances, mut relay) = (0, 0, None);
    for section in own_sections(component)? {
        if let Payload::ComponentAliasSection(aliases) = section {
            let mut redirected = ComponentAliasSection::new();
            for alias in aliases {
                let mut alias = alias?;
                if let ComponentAlias::CoreInstanceExport { instance_index, name, .. } = &mut alias
                    && is_lifted(name)
                {
                    if relay.is_none() {
                        output.section(&ModuleSection(&relay_module(main)?));
                        output.section(
                            InstanceSection::new().instantiate(modules, [(MAIN, ModuleArg::Instance(*instance_index))]),
                        );
                    }
                    *instance_index = *relay.get_or_insert(instances);
                }
                redirected.alias(RoundtripReencoder.component_alias(alias)?);
            }
            output.section(&redirected);
        } else if let Some((id, range)) = section.as_section() {
            let before = (modules, instances);
            match &section {
                Payload::ModuleSection { .. } => modules += 1,
                Payload::InstanceSection(more) => instances += more.count(),
                _ => {}
            }
            ensure!(relay.is_none() || before == (modules, instances), "the relay would renumber what follows it");
            output.section(&RawSection { id, data: &component[range.start as usize..range.end as usize] });
        }
    }
    ensure!(relay.is_some(), "the component exports no interface");
    let output = output.finish();
    wasmparser::validate(&output)?;
    Ok(output)
}

/// The canonical ABI calls them `INTERFACE#FUNCTION`, and what follows each `cabi_post_…`.
fn is_lifted(name: &str) -> bool {
    name.contains('#') && !name.starts_with("cabi_")
}

/// Leaves out those of the modules and components inside it.
fn own_sections(component: &[u8]) -> Result<Vec<Payload<'_>>> {
    let (mut sections, mut depth) = (Vec::new(), 0);
    for payload in Parser::new(0).parse_all(component) {
        match payload? {
            Payload::Version { .. } => depth += 1,
            Payload::End(_) => depth -= 1,
            section if depth == 1 => sections.push(section),
            _ => {}
        }
    }
    Ok(sections)
}

fn relay_module(main: &[u8]) -> Result<Module> {
    let known = wasmparser::validate(main)?;
    let functions = known.as_ref().core_exports().context("not a module")?.filter_map(|(name, entity)| match entity {
        wasmparser::types::EntityType::Func(id) if is_lifted(name) => Some((name, known[id].unwrap_func())),
        _ => None,
    });
    let (mut types, mut imports, mut exports) = (TypeSection::new(), ImportSection::new(), ExportSection::new());
    for (index, (name, signature)) in (0..).zip(functions) {
        types.ty().func_type(&RoundtripReencoder.func_type(signature.clone())?);
        imports.import(MAIN, name, EntityType::Function(index));
        exports.export(name, ExportKind::Func, index);
    }
    let mut module = Module::new();
    module.section(&types).section(&imports).section(&exports);
    Ok(module)
}
