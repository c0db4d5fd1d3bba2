//! `sandtree run`.

use std::process::ExitCode;
use std::sync::OnceLock;

use anyhow::Result;
use clap::Args;
use sandtree::{Ending, Job, JoinHandle, Program};

use crate::single_job::SingleJob;
use crate::{messages, threads};

const EXAMPLES: &str = "\
Exit status: the program's; 134 after a trap, 124 after a timeout, 130 after Ctrl-C, 125 if sandtree
fails, and 2 on wrong usage.

Examples:
  sandtree run --dir ./site::/site --diff build.wasm /site
  sandtree run --image rootfs.tar.gz --save-changes layer.tar tool.wasm
  sandtree run --profile ibm-i --threads 2 --trace port.wasm
  sandtree run --fault 'write:/data/*:ENOSPC:3' --max-bytes 64MiB --timeout 10s app.wasm";

/// Run a WASI 0.1 module or a component in a new job
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// The program, and its arguments
    #[arg(value_names = ["PROGRAM.wasm", "ARGS"], required = true, trailing_var_arg = true, num_args = 1.., value_hint = clap::ValueHint::FilePath)]
    command: Vec<String>,

    #[command(flatten)]
    job: SingleJob,
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        // Loading the program and loading the filesystem take about as long as each other.
        let (job, program) = std::thread::scope(|scope| {
            let program = scope.spawn(|| Program::from_file(&self.command[0]));
            let job = self.job.builder().and_then(|builder| Ok(builder.build()?));
            (job, program.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let (job, program) = (job?, program?);
        stop_on_interrupt(&job);

        let endings = join_all(self.start(&job, &program)?);
        let status = match endings.iter().flatten().find(|ending| !ending.is_success()) {
            Some(Ending::Stopped) => INTERRUPTION.get().copied().unwrap_or(Ending::Stopped.status()),
            ending => ending.map_or(0, Ending::status),
        };
        let delivered = self.job.deliver(&job, || {
            if endings.iter().flatten().any(|ending| matches!(ending, Ending::TimedOut | Ending::Stopped)) {
                messages::exit_if_stuck(status);
            }
            report(&job, &program, &endings);
        });
        endings.into_iter().try_for_each(|ending| ending.map(drop))?;
        delivered?;
        Ok(exit_code(status))
    }

    fn start(&self, job: &Job, program: &Program) -> Result<Vec<JoinHandle>> {
        let mut builder = job.thread();
        builder.args(&self.command).inherit_stdio();
        self.job.options.set_environment(&mut builder);
        threads::start(&mut builder, program, self.job.variant.threads, |_| {})
    }
}

/// A status has eight bits on the host, and a failure must not become a success by losing the rest.
fn exit_code(status: i32) -> ExitCode {
    ExitCode::from(if status != 0 && status as u8 == 0 { 1 } else { status as u8 })
}

/// Waits for every thread. Among several, a trap is told at once: the others may be waiting for that thread.
fn join_all(threads: Vec<JoinHandle>) -> Vec<sandtree::Result<Ending>> {
    if threads.len() == 1 {
        return threads.into_iter().map(JoinHandle::join).collect();
    }
    let watch = |(number, thread): (usize, JoinHandle)| {
        std::thread::spawn(move || {
            thread.join().inspect(|ending| {
                if matches!(ending, Ending::Trapped(_)) {
                    messages::error(format_args!("thread {number} {ending}"));
                }
            })
        })
    };
    let watchers: Vec<_> = threads.into_iter().enumerate().map(watch).collect();
    watchers
        .into_iter()
        .map(|watcher| watcher.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        .collect()
}

/// Tells of the endings that the program had no say in.
fn report(job: &Job, program: &Program, endings: &[sandtree::Result<Ending>]) {
    for (number, ending) in endings.iter().enumerate() {
        let who = if endings.len() > 1 { format!("thread {number}") } else { program.name().into() };
        match (ending, job.limits().timeout) {
            (Ok(Ending::Exited(_)) | Err(_), _) => {}
            (Ok(Ending::Trapped(_)), _) if endings.len() > 1 => {}
            (Ok(Ending::TimedOut), Some(timeout)) => {
                messages::error(format_args!(
                    "{who} timed out after {} (see --timeout)",
                    humantime::format_duration(timeout)
                ));
            }
            (Ok(ending), _) => messages::error(format_args!("{who} {ending}")),
        }
    }
}

/// The exit status of the signal that stopped the job.
static INTERRUPTION: OnceLock<i32> = OnceLock::new();

/// The first signal stops the job, whose results are then delivered. A second one exits at once.
fn stop_on_interrupt(job: &Job) {
    let job = job.clone();
    crate::signals::on_interrupt(move |status| {
        if INTERRUPTION.set(status).is_err() {
            std::process::exit(status);
        }
        job.stop();
    });
}
