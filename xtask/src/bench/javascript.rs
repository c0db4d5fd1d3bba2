//! fsbench in Node, on the npm package and its peers.

use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::bench::Bench;
use crate::bench::report::{number, table};
use crate::toolchain::WASI;

pub fn run(bench: &Bench) -> Result<()> {
    let workspace = bench.workspace;
    compare(bench, "fsbench in Node", &bench.compile("fsbench")?)?;

    let component = workspace.target.join("bench/fsbench-component.wasm");
    workspace.clang()?.args(["bench/fsbench.c", "bench/allocator.c", "-o"]).arg(&component).run()?;
    workspace.shell.write_file(&component, workspace.componentize(&component, WASI)?)?;
    compare(bench, "fsbench through jco", &component)
}

fn compare(bench: &Bench, title: &str, program: &Path) -> Result<()> {
    let json = crate::javascript::bench(bench.workspace, program, bench.rounds)?;
    let results: Value = serde_json::from_str(&json)?;
    let hosts = results["nanoseconds"].as_object().context("the JavaScript benchmark names no hosts")?;
    let workloads = results["nanoseconds"]["sandtree"].as_object().context("it has no figures for sandtree")?;
    let rows = workloads.keys().map(|name| {
        let figures = hosts.values().map(|figures| figures[name].as_f64().map_or("unsupported".into(), number));
        [name.clone()].into_iter().chain(figures).collect()
    });
    table(title, &["ns per operation"].into_iter().chain(hosts.keys().map(String::as_str)).collect::<Vec<_>>(), rows);
    Ok(())
}
