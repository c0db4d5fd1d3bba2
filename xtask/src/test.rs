//! Every test, with all that it needs.

use anyhow::Result;
use xshell::cmd;

use crate::workspace::Workspace;
use crate::{committed, javascript, programs};

pub fn run(workspace: &Workspace) -> Result<()> {
    committed::build(workspace)?;
    programs::build(workspace)?;
    for (command, package) in [
        ("zip", "zip"),
        ("zstd", "zstd"),
        ("script", "bsdutils"),
        ("time", "time"),
        ("strace", "strace"),
        ("git", "git"),
    ] {
        workspace.require_command(command, package)?;
    }
    workspace.require_command("regina-config", "libregina3-dev")?;
    cmd!(workspace.shell, "cargo test --locked --package xtask").run()?;
    for (command, package) in [("xz", "xz-utils"), ("bzip2", "bzip2"), ("umoci", "umoci"), ("busybox", "busybox")] {
        workspace.require_command(command, package)?;
    }
    cmd!(workspace.shell, "cargo test --locked --release --package sandtree-guest").run()?;
    cmd!(workspace.shell, "cargo test --locked --release --package sandtree").run()?;
    javascript::test(workspace)
}
