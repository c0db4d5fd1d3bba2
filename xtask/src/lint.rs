//! The checks that need no test to run.

use anyhow::Result;
use xshell::cmd;

use crate::toolchain::BARE;
use crate::workspace::Workspace;
use crate::{committed, javascript, layout};

pub fn run(workspace: &Workspace) -> Result<()> {
    let sh = &workspace.shell;
    committed::check(workspace)?;
    layout::check(workspace)?;
    cmd!(sh, "cargo fmt --all --check").run()?;
    cmd!(sh, "cargo clippy --quiet --locked --workspace --all-targets -- -D warnings").run()?;
    cmd!(sh, "cargo clippy --quiet --locked --package sandtree --no-default-features -- -D warnings").run()?;
    // The components' own crates are empty on any other target.
    workspace
        .wasm_cargo("clippy", BARE)?
        .args(["--quiet", "--package", "sandtree-component", "--package", "sandtree-virtual"])
        .args(["--package", "sandtree-archive-component", "--", "-D", "warnings"])
        .run()?;
    javascript::lint(workspace)
}
