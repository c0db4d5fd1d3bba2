//! Installs sandtree in each of the ways that users do, outside the checkout, and runs it. Git gives the
//! last commit; the crate and the packed npm package are made from the working tree.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::cmd;

use crate::workspace::Workspace;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const CRATES: [&str; 3] = ["sandtree", "sandtree-archive", "sandtree-shared"];

const NODE_SCRIPT: &str = r#"
import { readFileSync } from "node:fs";
import { Job } from "sandtree";
const job = await Job.create();
job.fs.writeFileSync("/tmp/in", "it works");
const { status, stdout } = await job.run(readFileSync(process.argv[2]), { args: ["tool", "cat", "/tmp/in"] });
console.log(status, new TextDecoder().decode(stdout));
"#;

pub fn check(workspace: &Workspace) -> Result<()> {
    let (sh, root) = (&workspace.shell, &workspace.root);
    let scratch = tempfile::tempdir()?;
    let outside = scratch.path();
    crate::programs::build(workspace)?;

    let url = format!("file://{}", root.display());
    check_command(workspace, &outside.join("from-git"), &["--git", &url, "sandtree"])?;

    // The registry need not have this version of the other crates yet, so their packages stand in.
    let mut patches = Vec::new();
    cmd!(sh, "cargo package --quiet --locked --no-verify")
        .args(CRATES.iter().flat_map(|name| ["--package", name]))
        .run()?;
    for name in CRATES {
        cmd!(sh, "tar -C {outside} -xf").arg(workspace.target.join(format!("package/{name}-{VERSION}.crate"))).run()?;
        let path = outside.join(format!("{name}-{VERSION}"));
        patches.extend((name != "sandtree").then(|| format!("--config=patch.crates-io.{name}.path={path:?}")));
    }
    let (host, others) = (outside.join(format!("sandtree-{VERSION}")).display().to_string(), &CRATES[1..]);
    cmd!(sh, "cargo update --quiet --manifest-path {host}/Cargo.toml {others...}").args(&patches).run()?;
    let source: Vec<_> = patches.iter().map(String::as_str).chain(["--path", &host]).collect();
    check_command(workspace, &outside.join("from-crate"), &source)?;

    crate::javascript::build(workspace)?;
    let packed = cmd!(sh, "npm pack ./js --silent --pack-destination {outside}").read()?;
    let package = outside.join(packed.lines().last().context("npm packed nothing")?);
    check_npm_package(workspace, &outside.join("npm-from-pack"), &package.display().to_string())?;
    check_npm_package(workspace, &outside.join("npm-from-git"), &format!("git+{url}"))?;
    eprintln!("All four installs work.");
    Ok(())
}

/// Installs the command into `prefix`, and runs the README's examples with it.
fn check_command(workspace: &Workspace, prefix: &Path, source: &[&str]) -> Result<()> {
    let sh = &workspace.shell;
    let _outside = sh.push_dir(sh.create_dir(prefix)?);
    // Compiled dependencies are shared, in the usual target directory. Everything is built for the host alone.
    cmd!(sh, "cargo install --quiet --locked --root {prefix} {source...}").run()?;
    sh.copy_file(workspace.root.join("examples/five-calls.wasm"), prefix)?;
    let output = cmd!(sh, "{prefix}/bin/sandtree run --profile ibm-i five-calls.wasm").env("PATH", "").read()?;
    ensure!(output.contains("two threads     ENOTSAFE"), "the installed command printed:\n{output}");

    sh.write_file("docs/security.md", "kept")?;
    let shell = || cmd!(sh, "{prefix}/bin/sandtree shell --json --dir docs").env("PATH", "");
    let changes = "put /docs/note.txt hello\nunlink /docs/security.md\n";
    let diff = shell().args(["--diff", "--save-changes", "layer.tar"]).stdin(changes).read_stderr()?;
    ensure!(diff == "A /docs/note.txt\nD /docs/security.md", "the installed command's diff was:\n{diff}");
    let output = shell().args(["--image", "layer.tar"]).stdin("cat /docs/note.txt\ncat /docs/security.md\n").read()?;
    ensure!(output.contains(r#""data":"hello""#) && output.contains("ENOENT"), "over its layer, it printed:\n{output}");
    ensure!(sh.path_exists("docs/security.md") && !sh.path_exists("docs/note.txt"), "it wrote to the host");
    Ok(())
}

fn check_npm_package(workspace: &Workspace, project: &Path, package: &str) -> Result<()> {
    let sh = &workspace.shell;
    let _outside = sh.push_dir(sh.create_dir(project)?);
    sh.write_file("package.json", r#"{ "private": true, "type": "module" }"#)?;
    sh.write_file("main.js", NODE_SCRIPT)?;
    cmd!(sh, "npm install --silent --no-audit --no-fund {package}").run()?;
    let output = cmd!(sh, "node main.js").arg(workspace.programs.join("fixtures/tool.wasm")).read()?;
    ensure!(output == "0 it works", "the installed package printed:\n{output}");
    Ok(())
}
