//! Plugging the bundle into the virtualising component, and that into the program.

use wac_graph::types::{ItemKind, Package, Type, Types, World};
use wac_graph::{CompositionGraph, EncodeOptions, NodeId, Processor};
use wasmparser::{Parser, Payload};
use wasmtime::{Error, Result, bail, ensure};
use wit_component::{ComponentEncoder, StringEncoding, embed_component_metadata};

use super::bundle::READ_BUNDLE;

/// Built from `guest/virtual`.
const VIRTUAL: &[u8] = include_bytes!("../../assets/virtual.wasm");

/// The interfaces through which a program reaches a job's tree.
const FILESYSTEMS: [&str; 2] = ["wasi:filesystem/", "sandtree:fs/calls@"];

/// An instance of a component in the graph.
struct Part {
    node: NodeId,
    world: World,
}

/// The bundle is made only once the program has been found fit, as that can take long.
pub fn plug(program: Vec<u8>, bundle: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    let (mut graph, holds_a_job) = (CompositionGraph::new(), holds_a_job(&program));
    let types = Part::new(&mut graph, "sandtree:types", types_component()?)?;
    let layer = Part::new(&mut graph, "sandtree:virtual", VIRTUAL.into())?;
    let program = Part::new(&mut graph, "sandtree:program", program)?;
    // A larger component may have a composed part, and other parts that still need files.
    let needs_files = program.world.imports.keys().any(|name| FILESYSTEMS.iter().any(|own| name.starts_with(own)));
    ensure!(
        needs_files || !holds_a_job,
        "it is already composed, and would keep its own files and settings; compose the original program instead"
    );
    require_composable(graph.types(), &program.world, &[&types, &layer])?;
    let bundle = Part::new(&mut graph, "sandtree:bundle", bundle()?)?;

    layer.import_from(&mut graph, &[&types, &bundle])?;
    program.import_from(&mut graph, &[&types, &layer])?;
    for name in program.world.exports.keys() {
        let export = graph.alias_instance_export(program.node, name)?;
        graph.export(export, name)?;
    }
    let processor = Some(Processor { name: env!("CARGO_PKG_NAME"), version: env!("CARGO_PKG_VERSION") });
    Ok(graph.encode(EncodeOptions { processor, ..EncodeOptions::default() })?)
}

/// Whether a bundle and a filesystem are among a component's parts. The name of the tool that made it
/// would not tell, since that can be stripped.
fn holds_a_job(component: &[u8]) -> bool {
    let mut exports = Vec::new();
    for payload in Parser::new(0).parse_all(component).map_while(Result::ok) {
        if let Payload::ComponentExportSection(section) = payload {
            exports.extend(section.into_iter().map_while(Result::ok).map(|export| export.name.name));
        }
    }
    exports.contains(&READ_BUNDLE) && FILESYSTEMS.iter().all(|own| exports.iter().any(|name| name.starts_with(own)))
}

impl Part {
    fn new(graph: &mut CompositionGraph, name: &str, component: Vec<u8>) -> Result<Self> {
        let package = Package::from_bytes(name, None, component, graph.types_mut()).map_err(Error::from_anyhow)?;
        let world = graph.types()[package.ty()].clone();
        let package = graph.register_package(package)?;
        Ok(Self { node: graph.instantiate(package), world })
    }

    /// Serves the imports that `providers` can. The rest become imports of the whole.
    fn import_from(&self, graph: &mut CompositionGraph, providers: &[&Self]) -> Result<()> {
        for import in self.world.imports.keys() {
            if let Some((provider, export)) = find_export(providers, import) {
                let export = graph.alias_instance_export(provider, export)?;
                graph.set_instantiation_argument(self.node, import, export)?;
            }
        }
        Ok(())
    }
}

/// The export that serves an import: the same interface, in any version of the same 0.x series.
fn find_export<'p>(providers: &[&'p Part], import: &str) -> Option<(NodeId, &'p str)> {
    fn series(name: &str) -> &str {
        name.rsplit_once('.').filter(|(_, patch)| patch.parse::<u64>().is_ok()).map_or(name, |(series, _)| series)
    }
    let mut exports =
        providers.iter().flat_map(|part| part.world.exports.keys().map(|name| (part.node, name.as_str())));
    exports.find(|(_, export)| series(export) == series(import))
}

/// Whatever is not served passes through to the runtime, whose streams and descriptors are not the
/// ones that the program then has. So nothing that passes may have to do with them.
fn require_composable(types: &Types, program: &World, providers: &[&Part]) -> Result<()> {
    let is_served = |name: &str| find_export(providers, name).is_some();
    let imports = program.imports.iter().filter(|(name, _)| !is_served(name)).map(|item| ("imports", item));
    for (verb, (name, kind)) in imports.chain(program.exports.iter().map(|item| ("exports", item))) {
        let used = match *kind {
            ItemKind::Instance(interface) => types[interface].uses.values().map(|used| used.interface).collect(),
            ItemKind::Type(Type::Resource(resource)) => {
                Vec::from_iter(types[resource].alias.as_ref().and_then(|alias| alias.owner))
            }
            _ => Vec::new(),
        };
        if let Some(shared) = used.into_iter().filter_map(|used| types[used].id.as_deref()).find(|id| is_served(id)) {
            bail!("it {verb} `{name}`, which cannot be passed through yet, as it shares types with `{shared}`");
        }
        if name.starts_with("wasi:http/") {
            bail!("it {verb} `{name}`, which cannot be passed through yet");
        }
        if verb == "imports" && ["wasi:filesystem/", "wasi:io/", "sandtree:fs/"].iter().any(|own| name.starts_with(own))
        {
            bail!("it imports `{name}`, which sandtree does not give to a program");
        }
    }
    Ok(())
}

/// Exports `sandtree:fs/types`, which has no functions, so that no runtime is asked for it.
fn types_component() -> Result<Vec<u8>> {
    const WIT: &str =
        concat!("package sandtree:fs@0.1.0; world only-types { export types; }\n", include_str!("../../wit/types.wit"));
    let encode = || {
        let (mut resolve, mut module) = (wit_parser::Resolve::new(), wasm_encoder::Module::new().finish());
        let package = resolve.push_str("types.wit", WIT)?;
        embed_component_metadata(&mut module, &resolve, resolve.select_world(&[package], None)?, StringEncoding::UTF8)?;
        ComponentEncoder::default().module(&module)?.encode()
    };
    encode().map_err(Error::from_anyhow)
}
