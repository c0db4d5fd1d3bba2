//! What jobs cost the process that embeds them. `cargo xtask bench` runs each measurement in a process
//! of its own, so that resident memory counts nothing else. Prints `name value` lines.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use sandtree::{Image, Job, Program};

const JOBS: u32 = 1000;

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    // The filesystem is compiled, or loaded from the cache, for the first job.
    Job::builder().build()?;
    match &args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["jobs", files, tool] => many_jobs(files.parse()?, &Program::from_file(tool)?),
        ["memory", files, size, piece] => memory(files.parse()?, size.parse()?, piece.parse()?),
        ["cores", churn] => two_cores(&Program::from_file(churn)?).and_then(|()| two_processes(churn)),
        ["alone", churn] => nanoseconds_per_call(&Program::from_file(churn)?, 1).map(|time| println!("{time}")),
        _ => bail!("run this with `cargo xtask bench`"),
    }
}

fn resident_bytes() -> Result<f64> {
    let rollup = fs::read_to_string("/proc/self/smaps_rollup")?;
    let kibibytes = rollup
        .split_once("Anonymous:")
        .and_then(|(_, rest)| rest.split_whitespace().next())
        .context("no figure for memory")?;
    Ok(kibibytes.parse::<f64>()? * 1024.0)
}

/// Each job runs a program that reads one of the image's files and writes one, and is then kept.
fn many_jobs(files: u32, tool: &Program) -> Result<()> {
    let mut archive = tar::Builder::new(tempfile::NamedTempFile::new()?);
    for number in 0..files {
        let mut header = tar::Header::new_gnu();
        header.set_size(1024);
        header.set_mode(0o644);
        archive.append_data(&mut header, format!("files/{number}.txt"), &[b'x'; 1024][..])?;
    }
    let mut builder = Job::builder();
    builder.image(&Image::open(archive.into_inner()?.path())?, "/");

    let (before, began) = (resident_bytes()?, Instant::now());
    let mut jobs = Vec::new();
    for number in 0..JOBS {
        let job = builder.build()?;
        let finished = job
            .thread()
            .args(["tool", "cat", &format!("/files/{number}.txt"), "put", "/files/new", "text"])
            .output(tool)?;
        ensure!(finished.ending.is_success() && finished.stdout.len() == 1024, "{finished:?}");
        jobs.push(job);
    }
    println!("nanoseconds {}", (began.elapsed() / JOBS).as_nanos());
    println!("bytes {}", (resident_bytes()? - before) / f64::from(JOBS));
    Ok(())
}

/// The resident memory of one of `files` files of `size` bytes, each written `piece` bytes at a time.
fn memory(files: u32, size: usize, piece: usize) -> Result<()> {
    let (fs, data) = (Job::builder().build()?.fs(), vec![1; piece]);
    let before = resident_bytes()?;
    for number in 0..files {
        let mut file = fs.create(format!("/tmp/file-{number}.txt"))?;
        (0..size / piece).try_for_each(|_| file.write_all(&data))?;
    }
    println!("bytes {}", (resident_bytes()? - before) / f64::from(files));
    Ok(())
}

/// The time per call with one job running, and with two.
fn two_cores(churn: &Program) -> Result<()> {
    for count in [1, 2] {
        println!("{count} {}", nanoseconds_per_call(churn, count)?);
    }
    Ok(())
}

/// The same for two processes of one job each, which share nothing: the most that the machine gives.
fn two_processes(churn: &str) -> Result<()> {
    let start = |_| Command::new(std::env::current_exe()?).args(["alone", churn]).stdout(Stdio::piped()).spawn();
    let mut slower = 0.0_f64;
    for process in (0..2).map(start).collect::<Result<Vec<_>, _>>()? {
        slower = slower.max(String::from_utf8(process.wait_with_output()?.stdout)?.trim().parse()?);
    }
    println!("processes {}", slower / 2.0);
    Ok(())
}

fn nanoseconds_per_call(churn: &Program, jobs: u32) -> Result<f64> {
    const CALLS: u32 = 1_000_000;
    let began = Instant::now();
    let start = |_| Job::builder().build()?.thread().args(["churn", "1", &CALLS.to_string()]).spawn(churn);
    for thread in (0..jobs).map(start).collect::<Result<Vec<_>, _>>()? {
        ensure!(thread.join()?.is_success(), "the program failed");
    }
    Ok(began.elapsed().as_secs_f64() * 1e9 / f64::from(jobs * CALLS))
}
