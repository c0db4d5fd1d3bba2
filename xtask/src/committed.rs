//! The WebAssembly that is committed, so that users need no toolchain for it. Beside each file is a
//! digest of it and its sources.

use anyhow::{Result, ensure};

use crate::toolchain::{BARE, WASI};
use crate::workspace::Workspace;
use crate::{bindings, javascript};

struct Artifact {
    path: &'static str,
    package: &'static str,
    /// The module that Cargo builds.
    module: &'static str,
    target: &'static str,
    sources: &'static [&'static str],
}

/// Every page loads this one.
const FILESYSTEM: &str = "host/assets/filesystem.wasm";
/// It stays a module: `compose` makes a component of it for each program.
const VIRTUAL: &str = "host/assets/virtual.wasm";

const ARTIFACTS: &[Artifact] = &[
    Artifact {
        path: FILESYSTEM,
        package: "sandtree-component",
        module: "sandtree_component.wasm",
        target: BARE,
        sources: &["wit", "guest/Cargo.toml", "guest/src", "guest/component"],
    },
    Artifact {
        path: VIRTUAL,
        package: "sandtree-virtual",
        module: "sandtree_virtual.wasm",
        target: BARE,
        sources: &["wit", "guest/Cargo.toml", "guest/src", "guest/shared", "guest/virtual"],
    },
    Artifact {
        path: "js/assets/archive.wasm",
        package: "sandtree-archive-component",
        module: "sandtree_archive_component.wasm",
        target: BARE,
        sources: &["wit/types.wit", "wit/embedder-types.wit", "wit/archive.wit", "archive"],
    },
    Artifact {
        path: "examples/five-calls.wasm",
        package: "five-calls",
        module: "five-calls.wasm",
        target: WASI,
        sources: &["wit/types.wit", "wit/calls.wit", "wit/threads.wit", "examples/five-calls"],
    },
];

/// Builds each artifact, and replaces the committed one if its sources have changed. Compilers differ,
/// so replacing a current one would only add noise.
pub fn build(workspace: &Workspace) -> Result<()> {
    bindings::write(workspace)?;
    for artifact in ARTIFACTS {
        let module = workspace.build_wasm(artifact.package, artifact.target)?.join(artifact.module);
        if !workspace.is_current(artifact.path, artifact.sources) {
            let built = match artifact.path {
                FILESYSTEM => workspace.componentize(&javascript::shrink(workspace, &module)?, artifact.target)?,
                VIRTUAL => workspace.shell.read_binary_file(module)?,
                _ => workspace.componentize(&module, artifact.target)?,
            };
            eprintln!("Updating {} ({} bytes).", artifact.path, built.len());
            workspace.shell.write_file(artifact.path, built)?;
            workspace.stamp(artifact.path, artifact.sources)?;
        }
    }
    Ok(())
}

pub fn check(workspace: &Workspace) -> Result<()> {
    bindings::check(workspace)?;
    for artifact in ARTIFACTS {
        ensure!(
            workspace.is_current(artifact.path, artifact.sources),
            "{} does not match its sources: run `cargo xtask build`",
            artifact.path
        );
    }
    Ok(())
}
