//! `cargo xtask`: builds, tests and measures sandtree.

mod bench;
mod bindings;
mod code_pages;
mod committed;
mod components;
mod downloads;
mod install;
mod javascript;
mod layout;
mod lint;
mod programs;
mod test;
mod toolchain;
mod workspace;

use anyhow::Result;
use clap::Parser;

use crate::workspace::Workspace;

/// Builds, tests and measures sandtree. Each task installs what it lacks, and says so.
#[derive(Parser)]
enum Task {
    /// Build everything, and run every test
    Test,
    /// Run rustfmt, clippy and the JavaScript checks, and check that the committed WebAssembly is current
    Lint,
    /// Check that imports point one way, and that platform calls stay in one module; `lint` does too
    Layout,
    /// Generate the bindings, and rebuild the committed WebAssembly whose sources have changed
    Build,
    /// Build the test programs and fetch the real ones, so that `cargo test --release` can run
    Programs,
    /// Serve the playground, which runs programs in a browser
    Playground,
    /// Measure sandtree beside wasmtime, Linux and the JavaScript peers
    Bench(bench::Options),
    /// Install from git, from the crate and from the npm package, outside the checkout, and run each
    CheckInstall,
    /// Write the guest's code pages again, from `iconv`
    CodePages,
}

fn main() -> Result<()> {
    let task = Task::parse();
    let workspace = Workspace::new()?;
    match task {
        Task::Test => test::run(&workspace),
        Task::Lint => lint::run(&workspace),
        Task::Layout => layout::check(&workspace),
        Task::Build => committed::build(&workspace),
        Task::Programs => programs::build(&workspace),
        Task::Playground => javascript::playground(&workspace),
        Task::Bench(options) => bench::run(&workspace, &options),
        Task::CheckInstall => install::check(&workspace),
        Task::CodePages => code_pages::write(&workspace),
    }
}
