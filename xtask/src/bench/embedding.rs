//! What jobs cost a host that embeds the library. `bench/jobs.rs` measures.

use anyhow::Result;
use xshell::cmd;

use crate::bench::report::{duration, number, ratio, table};
use crate::bench::{Bench, Figures};

pub fn run(bench: &Bench) -> Result<()> {
    let jobs = |args: &[&str]| {
        cmd!(bench.workspace.shell, "cargo bench --quiet --locked --package sandtree --bench jobs -- {args...}")
    };
    let [tool, churn] = ["fixtures/tool", "fixtures/churn"].map(|name| bench.program(name).display().to_string());

    let over = |files| Figures::printed_by(jobs(&["jobs", files, &tool]));
    let images = bench.contest(bench.rounds, [&|| over("5000"), &|| over("50000")])?;
    let rows = ["5,000 files", "50,000 files"].iter().zip(images).map(|(title, figures)| {
        vec![
            format!("over an image of {title}"),
            duration(figures.get("nanoseconds")),
            format!("{} KiB", number(figures.get("bytes") / 1024.0)),
        ]
    });
    table("1,000 jobs", &["per job", "time", "resident memory"], rows);

    let per_file =
        |args: [&str; 3]| Figures::printed_by(jobs(&["memory"]).args(args)).map(|figures| figures.get("bytes"));
    let rows = [
        ["100,000 empty files".into(), format!("{} bytes each", number(per_file(["100000", "0", "1"])?))],
        [
            "100,000 files of 1 KiB, inodes and names included".into(),
            ratio(per_file(["100000", "1024", "1024"])? / 1024.0),
        ],
        ["10,000 files of 10,000 bytes, in writes of 100".into(), ratio(per_file(["10000", "10000", "100"])? / 1e4)],
        ["one file of 100 MB, in writes of 100".into(), ratio(per_file(["1", "100000000", "100"])? / 1e8)],
        [
            "one file of 256 MiB, in writes of 64 KiB".into(),
            ratio(per_file(["1", "268435456", "65536"])? / 268_435_456.0),
        ],
    ];
    table("Memory", &["stored", "resident, against the bytes stored"], rows.map(Vec::from));

    let [cores] = bench.contest(bench.rounds, [&|| Figures::printed_by(jobs(&["cores", &churn]))])?;
    let rows = [("one job", "1"), ("two jobs", "2"), ("two processes, as a control", "processes")]
        .map(|(title, name)| vec![title.into(), duration(cores.get(name)), ratio(cores.get("1") / cores.get(name))]);
    table("Two jobs", &["mixed calls", "per call", "calls, against one job's"], rows);
    Ok(())
}
