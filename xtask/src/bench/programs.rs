//! Start-up and real work, beside wasmtime over tmpfs.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::Cmd;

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

pub fn run(bench: &Bench) -> Result<()> {
    let large = bench.empty_directory("large")?;
    bench.workspace.shell.write_file(large.join("file"), vec![b'x'; 32 << 20])?;
    let granted = [dir(&make_tree(bench)?, "/tree"), dir(&large, "/large")];
    let [tool, python, sql] = ["fixtures/tool", "real/python", "real/sql"].map(|name| bench.program(name));
    let (read_tree, read_file) = (bench.compile("read_tree")?, bench.compile("read_file")?);

    // The first round fills both caches of compiled code, so there are at least two.
    let compare =
        |title: &str, rounds: u32, measure: fn(Cmd) -> Result<Figures>, program: &Path, args: &[&str]| -> Result<_> {
            let [sandtree, wasmtime] = bench.contest(
                rounds.max(2),
                [&|| measure(bench.sandtree().args(&granted).arg(program).args(args)), &|| {
                    measure(
                        bench
                            .wasmtime()
                            .args(&granted)
                            .arg(dir(&bench.empty_directory("tmp")?, "/tmp"))
                            .arg(program)
                            .args(args),
                    )
                }],
            )?;
            let (own, other) = (sandtree.0[0].1, wasmtime.0[0].1);
            Ok(vec![title.into(), duration(own), duration(other), ratio(other / own)])
        };
    let rounds = bench.rounds;
    let rows = [
        compare("warm start of a small C program", rounds * 20, Figures::time_of, &tool, &["say", "hello"])?,
        compare("warm start of CPython", rounds * 2, Figures::time_of, &python, &["-c", "pass"])?,
        compare(
            "first read of a 1 KiB file in `--dir`",
            rounds,
            Figures::printed_by,
            &read_tree,
            &["/tree", &FILES.to_string()],
        )?,
        compare(
            "first read of a large file there, per 4 KiB",
            rounds,
            Figures::printed_by,
            &read_file,
            &["/large/file", "4096"],
        )?,
        compare("the same, per 64 KiB", rounds, Figures::printed_by, &read_file, &["/large/file", "65536"])?,
        compare("CPython copies and walks 10,000 files", rounds, Figures::time_of, &python, &["-c", COPY_AND_WALK])?,
        compare("SQLite commits 10,000 transactions", rounds, Figures::time_of, &sql, &TRANSACTIONS)?,
    ];
    table("Programs", &["", "sandtree", "wasmtime", "faster than wasmtime"], rows);
    listing(bench)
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
