//! The npm package in `js/`, with its playground and its benchmark.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, cmd};

use crate::workspace::Workspace;

/// The examples' programs, without their extensions. They are committed, so that the examples need only Node.
const EXAMPLES: [&str; 2] = ["js/examples/survey/survey", "js/examples/shell/shell"];

const OLDEST_NODE: [u32; 2] = [20, 19];

pub fn lint(workspace: &Workspace) -> Result<()> {
    for example in EXAMPLES {
        ensure!(is_current(workspace, example), "{example}.wasm does not match its source: run `cargo xtask test`");
    }
    build(workspace)?;
    Ok(script(workspace, "lint").run()?)
}

/// The test programs must have been built.
pub fn test(workspace: &Workspace) -> Result<()> {
    for (command, package) in [("chromium", "chromium"), ("tar", "tar"), ("zip", "zip"), ("zstd", "zstd")] {
        workspace.require_command(command, package)?;
    }
    build_examples(workspace)?;
    build(workspace)?;
    // The tests compare the two hosts.
    cmd!(workspace.shell, "cargo build --locked --release --package sandtree").run()?;
    Ok(script(workspace, "test").run()?)
}

/// Serves the playground on the loopback address, until it is interrupted.
pub fn playground(workspace: &Workspace) -> Result<()> {
    install(workspace)?;
    Ok(script(workspace, "playground").run()?)
}

/// Runs a built fsbench in Node, beside browser_wasi_shim and node:wasi. Returns JSON, in which
/// `nanoseconds[host][workload]` is the best round's time for one operation.
pub fn bench(workspace: &Workspace, fsbench: &Path, rounds: u32) -> Result<String> {
    build(workspace)?;
    Ok(script(workspace, "bench").args(["--", "--json", "--rounds", &rounds.to_string()]).arg(fsbench).read()?)
}

/// Has Binaryen make a smaller copy of a core module.
pub fn shrink(workspace: &Workspace, module: &Path) -> Result<PathBuf> {
    install(workspace)?;
    let smaller = module.with_extension("small.wasm");
    script(workspace, "shrink").arg("--").arg(module).arg(&smaller).run()?;
    Ok(smaller)
}

fn script<'w>(workspace: &'w Workspace, name: &str) -> Cmd<'w> {
    cmd!(workspace.shell, "npm --prefix js run --silent {name}")
}

pub fn build(workspace: &Workspace) -> Result<()> {
    install(workspace)?;
    Ok(script(workspace, "build").run()?)
}

fn install(workspace: &Workspace) -> Result<()> {
    let sh = &workspace.shell;
    let needed = "js/ needs Node.js 20.19 or later, with npm";
    let version = cmd!(sh, "node --version").quiet().read().context(needed)?;
    let numbers: Vec<u32> = version.trim_start_matches('v').split('.').map_while(|part| part.parse().ok()).collect();
    ensure!(numbers[..] >= OLDEST_NODE[..], "{needed}, not {version}");

    let (stamp, digest) = ("js/node_modules/.installed-from", workspace.digest(&["js/package-lock.json"])?);
    if !sh.read_file(stamp).is_ok_and(|installed| installed == digest) {
        eprintln!("Installing the packages that js/ is built and tested with, from npm.");
        cmd!(sh, "npm --prefix js ci --ignore-scripts --no-audit --no-fund").run()?;
        sh.write_file(stamp, digest)?;
    }
    Ok(())
}

fn is_current(workspace: &Workspace, example: &str) -> bool {
    workspace.is_current(&format!("{example}.wasm"), &[&format!("{example}.c")])
}

fn build_examples(workspace: &Workspace) -> Result<()> {
    for example in EXAMPLES.into_iter().filter(|example| !is_current(workspace, example)) {
        let (source, program) = (format!("{example}.c"), format!("{example}.wasm"));
        workspace.clang()?.args(["-Wall", "-Wextra", "-Werror", "-s", &source, "-o", &program]).run()?;
        workspace.stamp(&program, &[&source])?;
    }
    Ok(())
}
