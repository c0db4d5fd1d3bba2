//! What a component imports and exports, which decides how it is compiled and linked.

use wasmparser::{Chunk, Parser, Payload};

/// The names of its interfaces, as far as it is well formed.
#[derive(Default)]
pub struct Interfaces<'c> {
    imports: Vec<&'c str>,
    exports: Vec<&'c str>,
}

impl<'c> Interfaces<'c> {
    pub fn of(mut rest: &'c [u8]) -> Self {
        let (mut parser, mut found) = (Parser::new(0), Self::default());
        while let Ok(Chunk::Parsed { consumed, payload }) = parser.parse(rest, true) {
            let mut nested = 0;
            match payload {
                Payload::ComponentImportSection(imports) => {
                    found.imports.extend(imports.into_iter().map_while(Result::ok).map(|import| import.name.name));
                }
                Payload::ComponentExportSection(exports) => {
                    found.exports.extend(exports.into_iter().map_while(Result::ok).map(|export| export.name.name));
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
        found
    }

    /// The first that is of WASI 0.3.
    pub fn of_wasi_0_3(&self) -> Option<&'c str> {
        self.imports
            .iter()
            .chain(&self.exports)
            .copied()
            .find(|name| name.starts_with("wasi:") && name.contains("@0.3."))
    }

    pub fn exports(&self, prefix: &str) -> bool {
        self.exports.iter().any(|name| name.starts_with(prefix))
    }
}

/// For `compose`, which would otherwise fail for a reason that says nothing.
#[cfg(feature = "compose")]
pub fn require_supported_wasi(component: &[u8]) -> wasmtime::Result<()> {
    match Interfaces::of(component).of_wasi_0_3() {
        Some(name) => wasmtime::bail!(
            "it is a WASI 0.3 program (it uses `{name}`), and only those of WASI 0.1 and 0.2 can be composed; \
             build it for wasm32-wasip2 or wasm32-wasip1"
        ),
        None => Ok(()),
    }
}
