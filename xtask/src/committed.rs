//! The WebAssembly that is committed, so that users need no toolchain for it. Beside each file is a
//! digest of it and its sources.

use anyhow::{Result, ensure};

use crate::relay;
use crate::toolchain::{BARE, WASI};
use crate::workspace::Workspace;

struct Artifact {
    path: &'static str,
    package: &'static str,
    /// The module that Cargo builds.
    module: &'static str,
    target: &'static str,
    /// The Rust host calls it so often that it gets a `relay`.
    relayed: bool,
    sources: &'static [&'static str],
}

const ARTIFACTS: &[Artifact] = &[
    Artifact {
        path: "host/assets/filesystem.wasm",
        package: "sandtree-component",
        module: "sandtree_component.wasm",
        target: BARE,
        relayed: true,
        sources: &["wit", "guest/Cargo.toml", "guest/src", "guest/component", "xtask/src/relay.rs"],
    },
    Artifact {
        path: "host/assets/virtual.wasm",
        package: "sandtree-virtual",
        module: "sandtree_virtual.wasm",
        target: BARE,
        relayed: false,
        sources: &[
            "wit",
            "guest/Cargo.toml",
            "guest/src",
            "guest/virtual",
            "guest/component/src/calls.rs",
            "host/src/component/packed.rs",
            "host/src/compose/format.rs",
            "host/src/preview2/filesystem/convert.rs",
            "host/src/preview2/filesystem/listing.rs",
        ],
    },
    Artifact {
        path: "js/assets/archive.wasm",
        package: "sandtree-archive-component",
        module: "sandtree_archive_component.wasm",
        target: BARE,
        relayed: false,
        sources: &["wit/types.wit", "wit/embedder-types.wit", "wit/archive.wit", "archive"],
    },
    Artifact {
        path: "examples/five-calls.wasm",
        package: "five-calls",
        module: "five-calls.wasm",
        target: WASI,
        relayed: false,
        sources: &["wit/types.wit", "wit/calls.wit", "wit/threads.wit", "examples/five-calls"],
    },
];

impl Artifact {
    fn stamp(&self) -> String {
        format!("{}.sha256", self.path)
    }

    fn digest(&self, workspace: &Workspace) -> Result<String> {
        Ok(workspace.digest(&[self.sources, &[self.path]].concat())? + "\n")
    }

    fn is_current(&self, workspace: &Workspace) -> bool {
        let stamp = workspace.shell.read_file(self.stamp());
        self.digest(workspace).is_ok_and(|digest| stamp.is_ok_and(|stamp| stamp == digest))
    }
}

/// Builds each artifact, and replaces the committed one if its sources have changed. Compilers differ,
/// so replacing a current one would only add noise.
pub fn build(workspace: &Workspace) -> Result<()> {
    for artifact in ARTIFACTS {
        let module = workspace.build_wasm(artifact.package, artifact.target)?.join(artifact.module);
        let mut component = workspace.componentize(&module, artifact.target)?;
        if artifact.relayed {
            component = relay::insert(&component, &workspace.shell.read_binary_file(&module)?)?;
        }
        if !artifact.is_current(workspace) {
            eprintln!("Updating {} ({} bytes).", artifact.path, component.len());
            workspace.shell.write_file(artifact.path, component)?;
            workspace.shell.write_file(artifact.stamp(), artifact.digest(workspace)?)?;
        }
    }
    Ok(())
}

pub fn check(workspace: &Workspace) -> Result<()> {
    for artifact in ARTIFACTS {
        ensure!(
            artifact.is_current(workspace),
            "{} does not match its sources: run `cargo xtask build`",
            artifact.path
        );
    }
    Ok(())
}
