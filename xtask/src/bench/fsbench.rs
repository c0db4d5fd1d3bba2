//! fsbench on sandtree, on wasmtime over tmpfs, and native on tmpfs.

use std::path::Path;

use anyhow::Result;
use xshell::cmd;

use crate::bench::report::{number, ratio, table};
use crate::bench::{Bench, Figures, chart, dir};

pub fn run(bench: &Bench, chart: Option<&Path>) -> Result<()> {
    let sh = &bench.workspace.shell;
    let (wasm, binary) = (bench.compile("fsbench")?, bench.workspace.target.join("bench/fsbench"));
    cmd!(sh, "cc -O2 bench/fsbench.c -o {binary}").quiet().run()?;
    let directory = bench.empty_directory("fsbench")?;

    let on_sandtree = |scale| Figures::printed_by(bench.sandtree().arg(&wasm).args(["/tmp", scale]));
    let [wasmtime, native, sandtree, scaled] = bench.contest(
        bench.rounds,
        [
            &|| Figures::printed_by(bench.wasmtime().arg(dir(&directory, "/tmp")).arg(&wasm).arg("/tmp")),
            &|| Figures::printed_by(sh.cmd(&binary).arg(&directory)),
            &|| on_sandtree("1"),
            &|| on_sandtree("10"),
        ],
    )?;

    let header = [
        "ns per operation",
        "sandtree",
        "wasmtime",
        "native",
        "faster than wasmtime",
        "faster than native",
        "cost at SCALE 10",
    ];
    let rows = sandtree.0.iter().map(|(name, own)| {
        let (wasmtime, native) = (wasmtime.get(name), native.get(name));
        vec![
            name.clone(),
            number(*own),
            number(wasmtime),
            number(native),
            ratio(wasmtime / own),
            ratio(native / own),
            ratio(scaled.get(name) / own),
        ]
    });
    let mean = |other: &Figures| {
        let logs: Vec<_> = sandtree
            .0
            .iter()
            .filter(|(name, _)| name != "readdir")
            .map(|(name, own)| (other.get(name) / own).ln())
            .collect();
        ratio((logs.iter().sum::<f64>() / logs.len() as f64).exp())
    };
    let means = ["geometric mean, without readdir", "", "", "", &mean(&wasmtime), &mean(&native), ""].map(String::from);
    table("fsbench", &header, rows.chain([means.into()]));

    if let Some(path) = chart {
        sh.write_file(
            path,
            chart::draw([("sandtree", &sandtree), ("native on tmpfs", &native), ("wasmtime on tmpfs", &wasmtime)])?,
        )?;
    }
    Ok(())
}
