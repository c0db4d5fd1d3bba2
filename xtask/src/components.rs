//! For the tests and benchmarks of WASI 0.2: CPython as a component, the listing benchmark, and two
//! runtimes that know nothing of sandtree.

use std::path::Path;

use anyhow::Result;
use xshell::cmd;

use crate::downloads;
use crate::toolchain::WASI;
use crate::workspace::Workspace;

const COMPONENTIZE_PY: &str = "componentize-py==0.25.1";
const JCO_MANIFESTS: [&str; 2] = ["tests/jco/package.json", "tests/jco/package-lock.json"];

pub fn build(workspace: &Workspace) -> Result<()> {
    downloads::wasmtime(workspace)?;
    jco(workspace)?;
    listing(workspace)?;
    python(workspace)
}

/// Builds `bench/listing.wasm`.
fn listing(workspace: &Workspace) -> Result<()> {
    let component = workspace.componentize(&workspace.build_wasm("listing", WASI)?.join("listing.wasm"), WASI)?;
    Ok(workspace.shell.write_file(workspace.programs.join("bench/listing.wasm"), component)?)
}

/// Installs jco, and links it as `tools/jco`.
fn jco(workspace: &Workspace) -> Result<()> {
    let (sh, directory) = (&workspace.shell, workspace.tools.join("jco-packages"));
    let (command, link) = (directory.join("node_modules/.bin/jco"), workspace.tools.join("jco"));
    workspace.once(&command, &JCO_MANIFESTS, || {
        workspace.require_command("npm", "npm")?;
        eprintln!("Fetching jco from npm.");
        JCO_MANIFESTS.iter().try_for_each(|manifest| sh.copy_file(manifest, &directory))?;
        Ok(cmd!(sh, "npm ci --silent --ignore-scripts --no-audit --no-fund --prefix {directory}").run()?)
    })?;
    Ok(cmd!(sh, "ln -sf {command} {link}").quiet().run()?)
}

/// Builds `real/python-files.wasm`.
fn python(workspace: &Workspace) -> Result<()> {
    let (source, output) =
        (Path::new("tests/programs/python/files.py"), workspace.programs.join("real/python-files.wasm"));
    workspace.once(&output, &[source], || {
        let (sh, tool, wit) = (&workspace.shell, downloads::pypi(workspace, COMPONENTIZE_PY)?, workspace.wasi_wit()?);
        // The tool leaves compiled files beside the source.
        let scratch = sh.create_temp_dir()?;
        sh.copy_file(source, scratch.path())?;
        let _inside = sh.push_dir(scratch.path());
        let command = cmd!(sh, "python3 {tool}/bin/componentize-py --quiet -d {wit} -w wasi:cli/command@0.2.12");
        Ok(command.args(["componentize", "files", "-o"]).arg(&output).env("PYTHONPATH", &tool).run()?)
    })
}
