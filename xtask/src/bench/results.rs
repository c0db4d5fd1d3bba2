//! Commits, power cuts, and data beyond memory. The disk is the one that holds the target directory.

use std::cell::Cell;

use anyhow::{Result, ensure};
use xshell::Cmd;

use crate::bench::report::{duration, number, ratio, table};
use crate::bench::{Bench, Figures, dir};

pub fn run(bench: &Bench) -> Result<()> {
    commit(bench)?;
    power_cuts(bench)?;
    spill(bench)
}

fn power_cuts(bench: &Bench) -> Result<()> {
    let (sh, top) = (&bench.workspace.shell, bench.empty_directory("power-cuts")?);
    let [app, check] = ["app.wasm", "check.wasm"].map(|name| top.join(name));
    [&app, &check].iter().try_for_each(|copy| sh.copy_file(bench.program("fixtures/durable"), copy))?;
    sh.write_file(top.join("app.json"), r#"{ "args": ["log", "10", "no-file-sync", "quiet"] }"#)?;
    let test = || sh.cmd(&bench.sandtree).args(["test", "--power-cuts-max=1000", "--power-cuts"]).args([&check, &app]);
    ensure!(test().quiet().read()?.contains("checked 1000 trees"), "the program leaves too few trees");
    let run = || Figures::time_of(bench.sandtree().arg(&app).args(["log", "10", "no-file-sync", "quiet"]));
    let runs = || Ok(Figures(vec![("time".into(), (0..100).map(|_| Ok(run()?.get("time"))).sum::<Result<f64>>()?)]));
    let [trees, runs] = bench.contest(bench.rounds, [&|| Figures::time_of(test()), &runs])?.map(|it| it.get("time"));
    let row = vec!["a small program".into(), duration(trees), duration(runs), ratio(trees / runs)];
    table("Power cuts", &["", "checking 1,000 trees", "100 `sandtree run` commands", "cost of the checks"], [row]);
    Ok(())
}

fn commit(bench: &Bench) -> Result<()> {
    let (sh, count) = (&bench.workspace.shell, Cell::new(0));
    let [small, large] = [100, 100_000].map(|files| {
        let top = tempfile::tempdir_in(&bench.workspace.target)?;
        (0..files).try_for_each(|number| sh.write_file(top.path().join(number.to_string()), "old"))?;
        anyhow::Ok(top)
    });
    let (small, large) = (small?, large?);
    sh.cmd("sync").quiet().run()?;
    let change = |top: &tempfile::TempDir| {
        let job = bench.sandtree().args([&dir(top.path(), "/"), "--commit"]).arg(bench.program("fixtures/tool"));
        Figures::time_of(job.args(["put", "/50", &count.replace(count.get() + 1).to_string()]))
    };
    let [small, large] =
        bench.contest(bench.rounds * 5, [&|| change(&small), &|| change(&large)])?.map(|it| it.get("time"));
    let row = vec!["a run that commits one change".into(), duration(small), duration(large), ratio(large / small)];
    table("Commits", &["", "100 files", "100,000 files", "cost of the larger"], [row]);
    Ok(())
}

fn spill(bench: &Bench) -> Result<()> {
    let (sh, top) = (&bench.workspace.shell, tempfile::tempdir_in(&bench.workspace.target)?);
    bench.workspace.require_command("time", "time")?;
    let measure = |runtime: Cmd| {
        let (runtime, peak) = (std::process::Command::from(runtime), top.path().join("peak"));
        let timed =
            sh.cmd("time").args(["-f", "%M", "-o"]).arg(&peak).arg(runtime.get_program()).args(runtime.get_args());
        let job =
            timed.env("TMPDIR", top.path()).arg(bench.program("fixtures/large_file")).args(["/tmp/file", "8192", "1"]);
        let mut figures = Figures::time_of(job)?;
        figures.0.push(("KiB".into(), sh.read_file(&peak)?.trim().parse()?));
        Ok(figures)
    };
    let own = || measure(bench.sandtree().args(["--max-bytes=9GiB", "--max-resident=256MiB"]));
    let [own, other] = bench.contest(2, [&own, &|| measure(bench.wasmtime().arg(dir(top.path(), "/tmp")))])?;
    let (times, peak) = ([own.get("time"), other.get("time")], format!("{} MiB", number(own.get("KiB") / 1024.0)));
    let row = vec![
        "8 GiB, written and read back".into(),
        duration(times[0]),
        duration(times[1]),
        ratio(times[1] / times[0]),
        peak,
    ];
    table("Beyond memory", &["", "sandtree", "wasmtime", "faster than wasmtime", "sandtree's peak memory"], [row]);
    Ok(())
}
