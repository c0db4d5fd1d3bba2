//! Telling a WASI 0.3 program apart, before it fails to compile for a reason that would say nothing.

use wasmparser::{Chunk, Parser, Payload};

/// Fails if a component imports or exports an interface of WASI 0.3.
pub fn require_supported_wasi(component: &[u8]) -> wasmtime::Result<()> {
    let is_too_new = |name: &&str| name.starts_with("wasi:") && name.contains("@0.3.");
    match own_names(component).into_iter().find(is_too_new) {
        Some(name) => wasmtime::bail!(
            "it is a WASI 0.3 program (it uses `{name}`), and sandtree takes only WASI 0.1 and 0.2; \
             build it for wasm32-wasip2 or wasm32-wasip1"
        ),
        None => Ok(()),
    }
}

/// The names of a component's imports and exports, as far as it is well formed.
fn own_names(mut rest: &[u8]) -> Vec<&str> {
    let (mut parser, mut names) = (Parser::new(0), Vec::new());
    while let Ok(Chunk::Parsed { consumed, payload }) = parser.parse(rest, true) {
        let mut nested = 0;
        match payload {
            Payload::ComponentImportSection(imports) => {
                names.extend(imports.into_iter().map_while(Result::ok).map(|import| import.name.name));
            }
            Payload::ComponentExportSection(exports) => {
                names.extend(exports.into_iter().map_while(Result::ok).map(|export| export.name.name));
            }
            Payload::ModuleSection { unchecked_range, .. } | Payload::ComponentSection { unchecked_range, .. } => {
                nested = unchecked_range.len();
            }
            Payload::End(_) => break,
            _ => {}
        }
        let Some(after) = rest.get(consumed + nested..) else { break };
        rest = after;
    }
    names
}
