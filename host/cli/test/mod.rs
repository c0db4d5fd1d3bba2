//! `sandtree test`. Each test stands for a `sandtree run` command, which is therefore what repeats it.

mod attempt;
mod calls;
mod cancel;
mod expectations;
mod file;
mod flags;
mod junit;
mod operations;
mod plan;
mod power;
mod power_options;
mod printed;
mod repeat;
mod report;
mod sweep;
mod text;
mod verdict;
mod workers;

use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Args;
use sandtree::{Errno, Profile};

use self::attempt::Setup;
use self::calls::Watch;
use self::flags::Flags;
use self::junit::Junit;
use self::plan::{Matrix, Planner, Test as Planned};
use self::power_options::PowerOptions;
use self::report::Report;
use self::sweep::Sweep;
use self::verdict::Verdict;
use crate::options::{profile_parser, threads_parser};
use crate::signals;

const EXAMPLES: &str = "\
NAME.json beside NAME.wasm may give its args, env, root, stdin and job options, and the exit_code, \
stdout and stderr to expect. Without one, a program passes by exiting with 0.

Exit status: 0 if every test passed; 1 if one failed, or none was found; 130 after Ctrl-C, 125 if \
sandtree fails, and 2 on wrong usage.

Examples:
  sandtree test --junit report.xml tests/
  sandtree test --profile posix --profile ibm-i --threads 1 --threads 2 port.wasm
  sandtree test --sweep ENOSPC --sweep EIO --sweep-max 500 app.wasm
  sandtree test --power-cuts check.wasm app.wasm";

/// Run programs as tests, each in a new job, or find the errors and power cuts that they mishandle
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Test {
    /// The programs; a directory stands for the .wasm files in it
    #[arg(value_name = "PROGRAM.wasm|DIRECTORY", required = true, value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Run only the tests whose name contains TEXT, or failing those, whose directory and name do; may be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,

    /// How many jobs to run at a time [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,

    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    junit: Option<PathBuf>,

    /// Run each test once per filesystem call, with just that call failing; may be repeated
    #[arg(long, value_name = "ERRNO", conflicts_with = "trace")]
    sweep: Vec<Errno>,

    /// Fail at most N of a test's calls, evenly spread
    #[arg(long, value_name = "N", requires = "sweep")]
    sweep_max: Option<NonZero<u32>>,

    /// The system to behave as; repeat it to run each test under each [default: posix]
    #[arg(long, value_parser = profile_parser(), help_heading = "The job")]
    profile: Vec<Profile>,

    /// Start the program in each of N threads; repeat it to run each test with each count
    #[arg(long, value_name = "N", value_parser = threads_parser(), help_heading = "The job")]
    threads: Vec<u32>,

    #[command(flatten)]
    power: PowerOptions,

    #[command(flatten)]
    flags: Flags,
}

impl Test {
    pub fn execute(self) -> Result<ExitCode> {
        let matrix = Matrix { profiles: self.profile.clone(), threads: self.threads.clone() };
        let mut tests = Planner::new(&self.flags, &self.power, matrix, &self.sweep)?.plan(&self.paths);
        let found = tests.len();
        plan::filter(&mut tests, &self.filter);
        signals::on_interrupt(cancel::request);
        let junit = self.junit.as_deref().map(Junit::create).transpose()?;

        let cores = std::thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN);
        let jobs = self.jobs.unwrap_or(cores).get();
        // A sweep or the power cuts have work enough for every core, and the lines of two traces could not be told apart.
        let cuts_power = tests.iter().any(|test| test.case.as_ref().is_ok_and(|case| case.power.check.is_some()));
        let at_a_time = if self.sweep.is_empty() && !cuts_power && !self.flags.is_traced() { jobs } else { 1 };
        let report = Report::start(tests.len(), found - tests.len(), junit, !self.flags.is_traced());
        workers::for_each(at_a_time, tests, |Planned { name, errno, case }| {
            let (started, _running) = (Instant::now(), report.running(&name));
            let sweep = errno.map(|errno| Sweep { errno, max: self.sweep_max, jobs, report: &report });
            let verdict = case.and_then(|case| {
                let setup = Setup::new(&case)?;
                match (sweep, &case.power.check) {
                    (Some(sweep), _) => sweep.judge(&setup),
                    (None, Some(check)) => power::judge(&setup, &crate::program::load(check, None)?, jobs, &report),
                    (None, None) => judge(&setup),
                }
            });
            if !cancel::is_requested() {
                report.finished(&name, &verdict.unwrap_or_else(|error| Verdict::unable(&error)), started.elapsed());
            }
        });
        report.close()
    }
}

/// Runs a test. The trace is only for a failure's last calls, so a program that it slows much starts
/// over without it, and is traced again only if it fails.
fn judge(setup: &Setup) -> Result<Verdict> {
    let verdict = |attempt| Verdict::of(setup.case, &attempt);
    let first = setup.attempt(if setup.case.options.trace { Watch::LastCalls } else { Watch::LastCallsIfCheap })?;
    if !first.calls.proved_costly {
        return Ok(verdict(first));
    }
    drop(first);
    let untraced = verdict(setup.attempt(Watch::Nothing)?);
    if untraced.failure.is_none() {
        return Ok(untraced);
    }
    let traced = verdict(setup.attempt(Watch::LastCalls)?);
    let note = "its last calls are not known: it ended otherwise when it was repeated with a trace";
    Ok(if traced.kind() == untraced.kind() { traced } else { Verdict { notes: vec![note.into()], ..untraced } })
}
