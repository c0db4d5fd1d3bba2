//! `sandtree run`.

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use clap::Args;
use sandtree::{Ending, Job, JoinHandle, Program};

use crate::options::{JobOptions, Variant};
use crate::results::ResultOptions;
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
    variant: Variant,

    #[command(flatten)]
    options: JobOptions,

    #[command(flatten)]
    results: ResultOptions,
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        self.results.check()?;
        // Loading the program and loading the filesystem take about as long as each other.
        let (job, program) = std::thread::scope(|scope| {
            let program = scope.spawn(|| Program::from_file(&self.command[0]));
            let job = self.options.builder(&self.variant).and_then(|builder| Ok(builder.build()?));
            (job, program.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let (job, program) = (job?, program?);
        stop_on_interrupt(&job);

        let endings: Vec<_> = self.start(&job, &program)?.into_iter().map(JoinHandle::join).collect();
        for (number, ending) in endings.iter().enumerate() {
            let who = if endings.len() > 1 { format!("thread {number}") } else { program.name().into() };
            match (ending, job.limits().timeout) {
                (Ok(Ending::Exited(_)) | Err(_), _) => {}
                (Ok(Ending::TimedOut), Some(timeout)) => {
                    messages::error(format_args!(
                        "{who} timed out after {} (see --timeout)",
                        humantime::format_duration(timeout)
                    ));
                }
                (Ok(ending), _) => messages::error(format_args!("{who} {ending}")),
            }
        }
        let delivered = self.results.deliver(&job, &self.options);
        let endings = endings.into_iter().collect::<Result<Vec<_>, _>>()?;
        delivered?;
        Ok(exit_code(threads::overall(endings).status()))
    }

    fn start(&self, job: &Job, program: &Program) -> Result<Vec<JoinHandle>> {
        let mut builder = job.thread();
        builder.args(&self.command).inherit_stdio();
        self.options.set_environment(&mut builder);
        threads::start(&mut builder, program, self.variant.threads, |_| {})
    }
}

/// A status has eight bits on the host, and a failure must not become a success by losing the rest.
fn exit_code(status: i32) -> ExitCode {
    ExitCode::from(if status != 0 && status as u8 == 0 { 1 } else { status as u8 })
}

/// The first Ctrl-C stops the job, whose results are then delivered. A second one exits at once.
fn stop_on_interrupt(job: &Job) {
    let (job, interrupted) = (job.clone(), AtomicBool::new(false));
    // Without a handler Ctrl-C still ends the process.
    _ = ctrlc::set_handler(move || {
        if interrupted.swap(true, Ordering::Relaxed) {
            std::process::exit(Ending::Stopped.status());
        }
        job.stop();
    });
}
