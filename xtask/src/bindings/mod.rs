//! The bindings through which our hosts call a component's core module, generated from `wit/`.
//!
//! `shape` sorts WIT's types, `abi` moves them as the canonical ABI says, and each language only spells that out.

mod abi;
mod rust;
mod shape;
mod typescript;

use anyhow::{Result, ensure};
use xshell::cmd;

use self::shape::Package;
use crate::workspace::Workspace;

/// Each file, with what it is to hold.
fn generate(workspace: &Workspace) -> Result<Vec<(&'static str, String)>> {
    let package = Package::load(&workspace.root.join("wit"))?;
    let (filesystem, sh) = (package.world("filesystem"), &workspace.shell);
    let rust = |code: String| cmd!(sh, "rustfmt --edition 2024").stdin(code).quiet().read();
    let files = [
        ("host/src/instance/generated.rs", rust(rust::host(&package, &filesystem))?),
        ("guest/component/src/generated.rs", rust(rust::guest(&package, &filesystem))?),
        ("guest/virtual/src/generated.rs", rust(rust::virtual_exports(&package, &filesystem))?),
        ("js/src/bindings/generated/types.ts", typescript::types(&package)),
        ("js/src/bindings/generated/filesystem.ts", typescript::host(&package, &filesystem)),
        ("js/src/bindings/generated/archive.ts", typescript::host(&package, &package.world("archive"))),
    ];
    Ok(files.map(|(path, code)| (path, format!("// Generated from wit/ by `cargo xtask build`.\n\n{code}\n"))).into())
}

pub fn write(workspace: &Workspace) -> Result<()> {
    for (path, code) in generate(workspace)? {
        if !workspace.shell.read_file(path).is_ok_and(|old| old == code) {
            workspace.shell.write_file(path, code)?;
        }
    }
    Ok(())
}

pub fn check(workspace: &Workspace) -> Result<()> {
    for (path, code) in generate(workspace)? {
        ensure!(workspace.shell.read_file(path)? == code, "{path} does not match wit/: run `cargo xtask build`");
    }
    Ok(())
}
