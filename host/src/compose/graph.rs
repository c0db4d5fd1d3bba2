//! Plugging the bundle into the layer, and that into the program.

use wac_graph::types::{ItemKind, Package, Type, Types, World};
use wac_graph::{CompositionGraph, EncodeOptions, NodeId, Processor};
use wasmparser::{Parser, Payload};
use wasmtime::{Error, Result, bail, ensure};
use wit_component::{ComponentEncoder, StringEncoding, embed_component_metadata};

use super::bundle::READ_BUNDLE;
use super::layer::{self, EXCHANGE};

const RUN: &str = "wasi:cli/run@";
const HANDLER: &str = "wasi:http/incoming-handler@0.2.";
const HTTP_TYPES: &str = "wasi:http/types@";
const OUTGOING: &str = "wasi:http/outgoing-handler@";

/// What a host of `wasi:http/proxy` need not have. Only a handler gets these from the layer.
const PROXY_LACKS: [&str; 3] = ["wasi:cli/exit", "wasi:cli/terminal-", "wasi:random/insecure"];

/// The interfaces through which a program reaches a job's tree.
const FILESYSTEMS: [&str; 2] = ["wasi:filesystem/", "sandtree:fs/calls@"];

/// An instance of a component in the graph.
struct Part {
    node: NodeId,
    world: World,
}

/// The bundle is made only once the program has been found fit, as that can take long.
pub fn plug_module(program: &[u8], bundle: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    let mut graph = CompositionGraph::new();
    let types = Part::new(&mut graph, "sandtree:types", types_component()?)?;
    let mut layer = Part::new(&mut graph, "sandtree:virtual", layer::around_module(program)?)?;
    let bundle = Part::new(&mut graph, "sandtree:bundle", bundle()?)?;
    layer.import_from(&mut graph, &[&types, &bundle])?;
    layer.world.exports.retain(|name, _| name.starts_with(RUN));
    finish(graph, &[&layer])
}

/// The same for a component. `bundle` is told whether that is a handler and no command.
pub fn plug(program: Vec<u8>, bundle: impl FnOnce(bool) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    let (mut graph, holds_a_job) = (CompositionGraph::new(), holds_a_job(&program));
    let mut program = Part::new(&mut graph, "sandtree:program", program)?;
    // A larger component may have a composed part, and other parts that still need files.
    ensure!(
        FILESYSTEMS.iter().any(|own| program.imports(own)) || !holds_a_job,
        "it is already composed, and would keep its own files and settings; compose the original program instead"
    );
    let handles = program.exports(HANDLER);
    let is_only_handler = handles && !program.exports(RUN);
    let unused = [
        (HTTP_TYPES, !program.imports(HTTP_TYPES)),
        (OUTGOING, !program.imports(OUTGOING)),
        (EXCHANGE, !handles),
        ("wasi:cli/environment", is_only_handler),
    ];
    let unused: Vec<_> = unused.iter().filter(|(_, is_unused)| *is_unused).map(|(name, _)| *name).collect();
    let types = Part::new(&mut graph, "sandtree:types", types_component()?)?;
    let mut layer = Part::new(&mut graph, "sandtree:virtual", layer::below_component(&unused)?)?;
    let is_for_handlers = |name: &str| PROXY_LACKS.iter().any(|start| name.starts_with(start));
    layer.world.exports.retain(|name, _| !name.starts_with(RUN) && (is_only_handler || !is_for_handlers(name)));
    require_composable(graph.types(), &program.world, &[&types, &layer])?;
    let bundle = Part::new(&mut graph, "sandtree:bundle", bundle(is_only_handler)?)?;

    layer.import_from(&mut graph, &[&types, &bundle])?;
    program.import_from(&mut graph, &[&types, &layer])?;
    if !handles {
        return finish(graph, &[&program]);
    }
    // The mailbox comes before the layer, and the entry after the program.
    let mailbox = Part::new(&mut graph, "sandtree:mailbox", wat::parse_str(include_str!("mailbox.wat"))?)?;
    let entry = Part::new(&mut graph, "sandtree:entry", wat::parse_str(include_str!("entry.wat"))?)?;
    layer.import_from(&mut graph, &[&mailbox])?;
    layer.world.exports.retain(|name, _| name == EXCHANGE);
    entry.import_from(&mut graph, &[&layer, &mailbox, &program])?;
    program.world.exports.retain(|name, _| !name.starts_with(HANDLER));
    finish(graph, &[&program, &entry])
}

/// Encodes the whole, with the exports of these parts.
fn finish(mut graph: CompositionGraph, parts: &[&Part]) -> Result<Vec<u8>> {
    for (node, name) in parts.iter().flat_map(|part| part.world.exports.keys().map(|name| (part.node, name))) {
        let export = graph.alias_instance_export(node, name)?;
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

    fn imports(&self, start: &str) -> bool {
        self.world.imports.keys().any(|name| name.starts_with(start))
    }

    fn exports(&self, start: &str) -> bool {
        self.world.exports.keys().any(|name| name.starts_with(start))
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
    let exports = program.exports.iter().filter(|(name, _)| !name.starts_with(HANDLER)).map(|item| ("exports", item));
    for (verb, (name, kind)) in imports.chain(exports) {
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
