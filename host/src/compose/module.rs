//! Fitting a WASI 0.1 module and the filesystem's own module together, so that they can share a component.

use wasm_encoder::{
    CodeSection, Encode, EntityType, ExportKind, ExportSection, Function, FunctionSection, ImportSection,
    InstructionSink, MemArg, Module, RawSection, Section, TypeSection, ValType,
};
use wasmparser::{BinaryReader, Export, ExternalKind, Import, Parser, Payload, TypeRef, Validator, WasmFeatures};
use wasmtime::{Result, bail, format_err};

use crate::preview1::{UNSTABLE, WASI};

/// Where wit-component finds the filesystem's exports for another module.
const FILESYSTEM: &str = "__main_module__";

/// What a module imports and exports.
#[derive(Default)]
struct Outline<'m> {
    imports: Vec<Import<'m>>,
    exports: Vec<Export<'m>>,
    start: Option<u32>,
}

impl<'m> Outline<'m> {
    fn of(module: &'m [u8]) -> Result<Self> {
        let mut outline = Self::default();
        for payload in Parser::new(0).parse_all(module) {
            match payload? {
                Payload::ImportSection(section) => {
                    outline.imports = section.into_imports().collect::<Result<_, _>>()?
                }
                Payload::ExportSection(section) => outline.exports = section.into_iter().collect::<Result<_, _>>()?,
                Payload::StartSection { func, .. } => outline.start = Some(func),
                _ => {}
            }
        }
        Ok(outline)
    }

    fn export(&self, kind: ExternalKind, name: &str) -> Option<u32> {
        self.exports.iter().find(|export| export.kind == kind && export.name == name).map(|export| export.index)
    }
}

/// Returns both, changed. The program then imports from the filesystem, and exports `sandtree:compose/program`.
pub fn fit(filesystem: &[u8], program: &[u8]) -> Result<(Vec<u8>, Vec<u8>)> {
    let types = Validator::new_with_features(WasmFeatures::all()).validate_all(program)?;
    let (types, outline) = (types.as_ref(), Outline::of(program)?);
    let (imports, aliases) = bind(&outline.imports, &Outline::of(filesystem)?)?;
    let main = (outline.export(ExternalKind::Func, "_start"))
        .ok_or_else(|| format_err!("it is not a command: it exports no `_start` function"))?;
    let memory = (outline.export(ExternalKind::Memory, "memory").filter(|&memory| !types.memory_at(memory).memory64))
        .ok_or_else(|| format_err!("it exports no `memory` with 32-bit addresses, which WASI 0.1 needs"))?;

    let (mut signatures, mut functions) = (TypeSection::new(), FunctionSection::new());
    let (mut exports, mut code) = (ExportSection::new(), CodeSection::new());
    let mut add = |name, params: &[ValType], result: Option<ValType>, operate: &dyn Fn(&mut InstructionSink)| {
        exports.export(name, ExportKind::Func, types.function_count() + functions.len());
        functions.function(types.core_type_count_in_module() + signatures.len());
        signatures.ty().function(params.iter().copied(), result);
        let mut function = Function::new([]);
        let mut body = function.instructions();
        (0..params.len() as u32).for_each(|param| _ = body.local_get(param));
        operate(&mut body);
        body.end();
        code.function(&function);
    };
    let (at, [int, word]) = (MemArg { offset: 0, align: 0, memory_index: memory }, [ValType::I32, ValType::I64]);
    // A start function waits until now, since the filesystem cannot serve it during instantiation.
    add("sandtree-run", &[], None, &|body| outline.start.into_iter().chain([main]).for_each(|it| _ = body.call(it)));
    add("sandtree-pages", &[], Some(int), &|body| _ = body.memory_size(memory));
    add("sandtree-load-word", &[int], Some(word), &|body| _ = body.i64_load(at));
    add("sandtree-load-byte", &[int], Some(int), &|body| _ = body.i32_load8_u(at));
    add("sandtree-store-word", &[int, word], None, &|body| _ = body.i64_store(at));
    add("sandtree-store-byte", &[int, int], None, &|body| _ = body.i32_store8(at));

    Ok((
        rewrite(filesystem, None, &[&aliases])?,
        rewrite(program, Some(&imports), &[&signatures, &functions, &exports, &code])?,
    ))
}

/// The program's new imports, and the filesystem's exports for them. Each has a name of its own: a module
/// may import one function twice, as Go's do, but not inside a component.
fn bind(wanted: &[Import], filesystem: &Outline) -> Result<(ImportSection, ExportSection)> {
    let (mut imports, mut aliases) = (ImportSection::new(), ExportSection::new());
    for Import { module, name, ty } in wanted {
        let find = |module: &str| filesystem.export(ExternalKind::Func, &format!("{module}::{name}"));
        let fallback = (*module == UNSTABLE).then_some(WASI);
        let (TypeRef::Func(signature), Some(function)) = (ty, find(module).or_else(|| find(fallback?))) else {
            bail!("it imports `{module}::{name}`, and a module gets only WASI 0.1 and the SDK's calls");
        };
        let alias = format!("{module}::{name} (import {})", imports.len());
        imports.import(FILESYSTEM, &alias, EntityType::Function(*signature));
        aliases.export(&alias, ExportKind::Func, function);
    }
    Ok((imports, aliases))
}

/// Replaces a module's imports, drops its start section, and appends the items of `additions` to its own. No index changes.
fn rewrite(module: &[u8], imports: Option<&ImportSection>, additions: &[&dyn Section]) -> Result<Vec<u8>> {
    let mut output = Module::new();
    for payload in Parser::new(0).parse_all(module) {
        let payload = payload?;
        let Some((id, range)) = payload.as_section() else { continue };
        match (payload, imports, additions.iter().find(|addition| addition.id() == id)) {
            (Payload::StartSection { .. }, ..) => &mut output,
            (Payload::ImportSection(_), Some(imports), _) => output.section(imports),
            (.., Some(addition)) => output.section(&RawSection { id, data: &append(&module[range], *addition)? }),
            _ => output.section(&RawSection { id, data: &module[range] }),
        };
    }
    Ok(output.finish())
}

/// A section's contents are a count and then its items.
fn append(contents: &[u8], addition: &dyn Section) -> Result<Vec<u8>> {
    let (mut encoded, mut joined) = (Vec::new(), Vec::new());
    addition.encode(&mut encoded);
    let (mut own, mut added) = (BinaryReader::new(contents, 0), BinaryReader::new(&encoded, 0).read_reader()?);
    (own.read_var_u32()? + added.read_var_u32()?).encode(&mut joined);
    for mut items in [own, added] {
        joined.extend(items.read_bytes(items.bytes_remaining())?);
    }
    Ok(joined)
}
