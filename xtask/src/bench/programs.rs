//! Start-up and real work, beside wasmtime over tmpfs.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Cmd, cmd};

use crate::bench::report::{duration, ratio, table};
use crate::bench::{Bench, Figures, dir};

const FILES: u32 = 10_000;

const COPY_AND_WALK: &str = "
import os, shutil
shutil.copytree('/tree', '/tmp/copy')
assert sum(os.stat(os.path.join(path, name)).st_size for path, _, names in os.walk('/tmp/copy') for name in names) == 10_240_000
";

const TRANSACTIONS: [&str; 3] =
    ["/tmp/bench.db", "CREATE TABLE t (body)", "10000*INSERT INTO t VALUES (randomblob(100))"];

/// Searches as grep does, and checks that it met a tree of some size.
const SEARCH: &str = "
import os
files = [os.path.join(path, name) for path, _, names in os.walk('/source') for name in names]
assert len(files) > 1000 and sum(open(file, 'rb').read().count(b'unsafe') for file in files) > 1000
";

pub fn run(bench: &Bench) -> Result<()> {
    let (large, sh) = (bench.empty_directory("large")?, &bench.workspace.shell);
    sh.write_file(large.join("file"), vec![b'x'; 32 << 20])?;
    sh.write_file(large.join("stream"), vec![b'x'; 256 << 20])?;
    let granted = [dir(&make_tree(bench)?, "/tree"), dir(&large, "/large"), dir(&copy_sources(bench)?, "/source")];
    let [tool, python, sql] = ["fixtures/tool", "real/python", "real/sql"].map(|name| bench.program(name));
    let (read_tree, read_file) = (bench.compile("read_tree")?, bench.compile("read_file")?);
    let (read_scattered, cat) = (bench.compile("read_scattered")?, bench.compile("cat")?);

    let mut ratios = Vec::new();
    // The first round fills both caches of compiled code, so there are at least two.
    let mut compare =
        |title: &str, rounds: u32, measure: &dyn Fn(Cmd) -> Result<Figures>, program: &Path, args: &[&str]| {
            let own = || measure(bench.sandtree().args(&granted).arg(program).args(args));
            let other = || {
                let tmp = dir(&bench.empty_directory("tmp")?, "/tmp");
                measure(bench.wasmtime().args(&granted).arg(tmp).arg(program).args(args))
            };
            let [own, other] = bench.contest(rounds.max(2), [&own, &other])?.map(|figures| figures.0[0].1);
            ratios.push(other / own);
            anyhow::Ok(vec![title.into(), duration(own), duration(other), ratio(other / own)])
        };
    let in_shell = |script: &'static str| {
        let stream = large.join("stream");
        move |command: Cmd| {
            let command = std::process::Command::from(command);
            Figures::time_of(
                sh.cmd("bash")
                    .args(["-eo", "pipefail", "-c", script])
                    .arg(&stream)
                    .arg(command.get_program())
                    .args(command.get_args()),
            )
        }
    };
    let (rounds, whole, printed) = (bench.rounds, &Figures::time_of, &Figures::printed_by);
    let mut rows = vec![
        compare("warm start of a small C program", rounds * 20, whole, &tool, &["say", "hello"])?,
        compare("warm start of CPython", rounds * 2, whole, &python, &["-c", "pass"])?,
        compare(
            "first read of a 1 KiB file in `--dir`",
            rounds * 2,
            printed,
            &read_tree,
            &["/tree", &FILES.to_string()],
        )?,
        compare(
            "first read of a large file there, per 4 KiB",
            rounds * 4,
            printed,
            &read_file,
            &["/large/file", "4096"],
        )?,
        compare("the same, per 64 KiB", rounds * 4, printed, &read_file, &["/large/file", "65536"])?,
        compare("scattered reads of 4 KiB in it", rounds * 2, printed, &read_scattered, &["/large/file", "20000"])?,
        compare("`cat` of 256 MiB, from a pipe to a pipe", rounds, &in_shell(r#"cat "$0" | "$@" | cat"#), &cat, &[])?,
        compare("the same, from a file to `/dev/null`", rounds, &in_shell(r#""$@" < "$0""#), &cat, &[])?,
        compare("CPython searches wasmtime's source", rounds, whole, &python, &["-c", SEARCH])?,
        compare("CPython copies and walks 10,000 files", rounds, whole, &python, &["-c", COPY_AND_WALK])?,
        compare("SQLite commits 10,000 transactions", rounds, whole, &sql, &TRANSACTIONS)?,
    ];
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    rows.push(vec!["geometric mean".into(), String::new(), String::new(), ratio(mean)]);
    table("Programs", &["", "sandtree", "wasmtime", "faster than wasmtime"], rows);
    listing(bench)
}

/// The crates of wasmtime and Cranelift, as Cargo has unpacked them.
fn copy_sources(bench: &Bench) -> Result<PathBuf> {
    let (top, wit) = (bench.empty_directory("source")?, bench.workspace.wasi_wit()?);
    let is_wanted = |path: &Path| {
        path.file_name()
            .is_some_and(|name| ["wasmtime", "cranelift"].iter().any(|start| name.to_string_lossy().starts_with(start)))
    };
    let registry = wit.ancestors().nth(2).context("WASI's WIT is in no unpacked crate")?;
    let crates = bench.workspace.shell.read_dir(registry)?.into_iter().filter(|path| is_wanted(path));
    cmd!(bench.workspace.shell, "cp -r {crates...} {top}").quiet().run()?;
    Ok(top)
}

/// The program takes turns between its two sizes by itself.
fn listing(bench: &Bench) -> Result<()> {
    let figures = Figures::printed_by(bench.sandtree().arg(bench.program("bench/listing")))?;
    let [small, large] = ["list-1000", "list-100000"].map(|name| figures.get(name));
    let row = vec!["per entry".into(), duration(small), duration(large), ratio(large / small)];
    table("Listing through wasi:filesystem", &["", "1,000 entries", "100,000 entries", "cost of the larger"], [row]);
    Ok(())
}

/// The tree that `bench/read_tree.c` expects.
fn make_tree(bench: &Bench) -> Result<PathBuf> {
    let top = bench.empty_directory("tree")?;
    for number in 0..FILES {
        bench.workspace.shell.write_file(top.join(format!("{}/{number}.txt", number / 100)), [b'x'; 1024])?;
    }
    Ok(top)
}
