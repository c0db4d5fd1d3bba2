//! A handler that reads one file and writes one, beside `wasmtime serve` over tmpfs.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use xshell::cmd;

use crate::bench::report::{number, ratio, table};
use crate::bench::{Bench, Figures, dir};

pub fn run(bench: &Bench) -> Result<()> {
    bench.workspace.require_command("wrk", "wrk")?;
    let [fresh, shared, wasmtime] = bench.contest(
        bench.rounds,
        [&|| measure(bench, &bench.sandtree, &[]), &|| measure(bench, &bench.sandtree, &["--shared-job"]), &|| {
            measure(bench, &bench.wasmtime, &["-Scli"])
        }],
    )?;
    let row = |title: &str, figures: &Figures| {
        let time = figures.get("request");
        vec![title.into(), number(1e9 / time), ratio(wasmtime.get("request") / time)]
    };
    let rows = [row("a job for each request", &fresh), row("`--shared-job`", &shared), row("wasmtime", &wasmtime)];
    table("Serving", &["64 connections", "requests a second", "faster than wasmtime"], rows);
    Ok(())
}

/// Starts a server, and gives the nanoseconds between its answers.
fn measure(bench: &Bench, runtime: &Path, options: &[&str]) -> Result<Figures> {
    let (sh, data) = (&bench.workspace.shell, bench.empty_directory("data")?);
    sh.write_file(data.join("count"), "0\n")?;
    let mut serve = Command::new(runtime);
    serve.args(["serve", "--addr=127.0.0.1:0", &dir(&data, "/data")]).args(options);
    let mut server = serve.arg(bench.program("examples/counter")).stderr(Stdio::piped()).spawn()?;
    let mut log = BufReader::new(server.stderr.take().context("its log is piped")?);
    let mut load = || {
        let mut line = String::new();
        log.read_line(&mut line)?;
        let url = line.split_whitespace().find(|word| word.starts_with("http://")).context(line.clone())?;
        anyhow::Ok(cmd!(sh, "wrk --threads 1 --connections 64 --duration 3s {url}").quiet().read()?)
    };
    let report = load();
    server.kill().and_then(|()| server.wait())?;

    let report = report?;
    ensure!(!report.contains("Non-2xx") && !report.contains("Socket errors"), "requests failed:\n{report}");
    let rate = report.lines().find_map(|line| line.strip_prefix("Requests/sec:")).context("wrk gave no rate")?;
    Ok(Figures(vec![("request".into(), 1e9 / rate.trim().parse::<f64>()?)]))
}
