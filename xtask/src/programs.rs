//! The programs that the tests run. They go to `programs/` in Cargo's target directory:
//!
//! - `wasi/`: WASI 0.1 programs that check themselves, each with any JSON file of expectations;
//! - `fixtures/`: programs that a test drives;
//! - `sweep/`, `power-cuts/`: the examples for `sandtree test`;
//! - `examples/`: the example of a `wasi:http` handler;
//! - `bench/`: benchmarks that are components;
//! - `real/`: CPython and SQLite.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::toolchain::WASI;
use crate::workspace::Workspace;
use crate::{components, downloads};

const C_FLAGS: [&str; 5] = ["-Wall", "-Wextra", "-Werror", "-Wl,--strip-debug", "-Itests/programs"];

pub fn build(workspace: &Workspace) -> Result<()> {
    for group in ["wasi", "fixtures"] {
        build_c_group(workspace, &Path::new("tests/programs").join(group), &workspace.programs.join(group))?;
    }
    build_c_group(workspace, Path::new("examples/sweep"), &workspace.programs.join("sweep"))?;
    build_c_group(workspace, Path::new("examples/power-cuts"), &workspace.programs.join("power-cuts"))?;
    build_components(workspace)?;
    workspace
        .shell
        .write_file(workspace.programs.join("examples/counter.wasm"), workspace.build_reactor("counter")?)?;
    record_cargo_test(workspace)?;
    workspace.shell.create_dir(workspace.programs.join("real"))?;
    workspace.shell.copy_file(downloads::python(workspace)?, workspace.programs.join("real/python.wasm"))?;
    components::build(workspace)?;
    build_sqlite(workspace)
}

/// Compiles each C file of a directory, and copies everything else.
fn build_c_group(workspace: &Workspace, sources: &Path, outputs: &Path) -> Result<()> {
    let mut made = Vec::new();
    for source in workspace.files(&[sources])? {
        let mut output = outputs.join(source.strip_prefix(workspace.root.join(sources))?);
        if source.extension().is_some_and(|extension| extension == "c") {
            output.set_extension("wasm");
            build_c(workspace, &source, &output)?;
        } else {
            workspace.shell.write_file(&output, workspace.shell.read_binary_file(&source)?)?;
        }
        made.push(output);
    }
    // What is left of a removed program would still be run.
    for stale in workspace.files(&[outputs])?.into_iter().filter(|file| !made.contains(file)) {
        workspace.shell.remove_path(stale)?;
    }
    Ok(())
}

/// A program whose name starts with `sdk_` is built with the C SDK.
fn build_c(workspace: &Workspace, source: &Path, output: &Path) -> Result<()> {
    let uses_sdk = source.file_name().is_some_and(|name| name.to_string_lossy().starts_with("sdk_"));
    let mut inputs = vec![source, Path::new("tests/programs/check.h")];
    inputs.extend(["sdk/include", "sdk/src"].map(Path::new).into_iter().filter(|_| uses_sdk));
    workspace.once(output, &inputs, || {
        let mut clang = workspace.clang()?.args(C_FLAGS);
        if uses_sdk {
            let sources = workspace.files(&["sdk/src"])?;
            clang =
                clang.arg("-Isdk/include").args(sources.iter().filter(|file| file.extension() == source.extension()));
        }
        Ok(clang.arg(source).arg("-o").arg(output).quiet().run()?)
    })
}

/// Builds each binary of `tests/programs/components` into a component.
fn build_components(workspace: &Workspace) -> Result<()> {
    let modules = workspace.build_wasm("test-components", WASI)?;
    for source in workspace.files(&["tests/programs/components/src/bin"])? {
        let name = Path::new(source.file_name().context("a source has a name")?).with_extension("wasm");
        let (module, output) = (modules.join(&name), workspace.programs.join("components").join(name));
        workspace.once(&output, &[&module], || {
            Ok(workspace.shell.write_file(&output, workspace.componentize(&module, WASI)?)?)
        })?;
    }
    Ok(())
}

/// Writes `cargo-test`: the arguments for `env`, a NUL between them, that run `cargo test` for WASI here.
fn record_cargo_test(workspace: &Workspace) -> Result<()> {
    let cargo = Command::from(workspace.wasm_cargo("test", WASI)?);
    let variables = cargo.get_envs().filter(|(name, _)| *name != "CARGO_TARGET_DIR");
    let mut words: Vec<_> =
        variables.filter_map(|(name, value)| Some(format!("{}={}", name.display(), value?.display()))).collect();
    words.extend([cargo.get_program()].into_iter().chain(cargo.get_args()).map(|word| word.display().to_string()));
    Ok(workspace.shell.write_file(workspace.programs.join("cargo-test"), words.join("\0"))?)
}

fn build_sqlite(workspace: &Workspace) -> Result<()> {
    const OPTIONS: [&str; 3] = ["-DSQLITE_THREADSAFE=0", "-DSQLITE_OMIT_LOAD_EXTENSION", "-DSQLITE_OMIT_WAL"];
    let sources = downloads::sqlite(workspace)?;
    let (library, object) = (sources.join("sqlite3.c"), workspace.tools.join("sqlite3.o"));
    workspace.once(&object, &[&library], || {
        Ok(workspace.clang()?.args(OPTIONS).args(["-w", "-c"]).arg(&library).arg("-o").arg(&object).run()?)
    })?;

    workspace.shell.copy_file("tests/programs/sql.json", workspace.programs.join("real"))?;
    let (driver, output) = (Path::new("tests/programs/sql.c"), workspace.programs.join("real/sql.wasm"));
    workspace.once(&output, &[driver, &object], || {
        Ok(workspace
            .clang()?
            .args(C_FLAGS)
            .arg("-I")
            .arg(&sources)
            .arg(driver)
            .arg(&object)
            .arg("-o")
            .arg(&output)
            .run()?)
    })
}
