//! `sandtree run`.

use std::ffi::OsString;
use std::panic::resume_unwind;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use sandtree::{Ending, Escaped, Job, JoinHandle, Program};

use crate::power_cut::PowerCut;
use crate::single_job::SingleJob;
use crate::{messages, program, signals, streams, threads};

const EXAMPLES: &str = "\
Exit status: the program's; 134 after a trap, 124 after a timeout, 130 after Ctrl-C, 125 if sandtree
fails, and 2 on wrong usage.

Examples:
  sandtree run --dir ./site::/site --diff build.wasm /site
  sandtree run --dir . --commit=ask formatter.wasm
  sandtree run --image rootfs.tar.gz --save-changes layer.tar tool.wasm
  sandtree run --profile ibm-i --threads 2 --trace port.wasm
  sandtree run --fault 'write:/data/*:ENOSPC:3' --max-bytes 64MiB --timeout 10s app.wasm
  sandtree run --invoke add math.wat 1 2";

/// Run a WASI 0.1 module or a component in a new job
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// The program, and its arguments
    #[arg(value_names = ["PROGRAM.wasm", "ARGS"], required = true, trailing_var_arg = true, num_args = 1.., value_hint = clap::ValueHint::FilePath)]
    command: Vec<OsString>,

    /// Call this function of a module with ARGS, in place of _start, and print its results
    #[arg(long, value_name = "NAME")]
    invoke: Option<String>,

    /// Take the results from this tree, which `test --power-cuts` found that a power cut could leave
    #[arg(long, value_name = "TREE", conflicts_with = "commit", help_heading = "Results")]
    power_cut: Option<PowerCut>,

    #[command(flatten)]
    job: SingleJob,
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        // Loading the program and loading the filesystem take about as long as each other.
        let (job, program) = std::thread::scope(|scope| {
            let program = scope.spawn(|| program::load(self.command[0].as_ref(), self.invoke.as_deref()));
            let job = self.job.open().and_then(|(builder, results)| Ok((builder.build()?, builder, results)));
            (job, program.join().unwrap_or_else(|panic| resume_unwind(panic)))
        });
        let ((job, builder, results), program) = (job?, program?);
        self.power_cut.as_ref().map(|cut| job.start_recording(cut.model.into())).transpose()?;
        let stoppable = job.clone();
        signals::on_interrupt(move |_| stoppable.stop());

        let endings = join_all(self.start(&job, &program)?);
        let job = match &self.power_cut {
            Some(cut) => builder
                .build()
                .and_then(|after| job.end_recording()?.replay(&after, |it| cut.keeps(it)).map(|()| after))?,
            None => job,
        };
        let succeeded = endings.iter().all(|ending| ending.as_ref().is_ok_and(Ending::is_success));
        let delivered = results.deliver(&job, succeeded, || report(&job, &program, &endings));
        let endings = match (endings.into_iter().collect::<Result<Vec<_>>>(), delivered) {
            (Err(error), Err(undelivered)) => {
                messages::error(format_args!("{error:#}"));
                return Err(undelivered);
            }
            (endings, delivered) => delivered.and(endings)?,
        };
        Ok(match (threads::overall(&endings), signals::status()) {
            (Ending::Stopped, Some(status)) => status.into(),
            (ending, _) => exit_code(ending.status()),
        })
    }

    fn start(&self, job: &Job, program: &Program) -> Result<Vec<JoinHandle>> {
        let mut builder = self.job.options.thread(job, &self.command[0]);
        builder.args_os(&self.command[1..]).inherit_stdio();
        threads::start(&mut builder, program, self.job.variant.threads, |_| {})
    }
}

/// A status has eight bits on the host, and a failure must not become a success by losing the rest.
fn exit_code(status: i32) -> ExitCode {
    ExitCode::from(if status != 0 && status as u8 == 0 { 1 } else { status as u8 })
}

/// Waits for every thread. Among several, a trap is told at once: the others may be waiting for that thread.
fn join_all(handles: Vec<JoinHandle>) -> Vec<Result<Ending>> {
    let is_alone = handles.len() == 1;
    let join = move |(number, handle)| {
        threads::join(handle).inspect(|ending| match ending {
            Ending::Trapped(_) if !is_alone => messages::post_error(format_args!("thread {number} {ending}")),
            // The trace may be what held the thread up, and it holds the job's lock.
            Ending::TimedOut => streams::stop_waiting(),
            _ => {}
        })
    };
    let numbered = handles.into_iter().enumerate();
    if is_alone {
        return numbered.map(join).collect();
    }
    let watchers: Vec<_> = numbered.map(|thread| std::thread::spawn(move || join(thread))).collect();
    watchers.into_iter().map(|watcher| watcher.join().unwrap_or_else(|panic| resume_unwind(panic))).collect()
}

/// Tells of the endings that the program had no say in.
fn report(job: &Job, program: &Program, endings: &[Result<Ending>]) {
    for (number, ending) in endings.iter().enumerate() {
        let who =
            if endings.len() > 1 { format!("thread {number}") } else { Escaped(program.name().as_bytes()).to_string() };
        match ending {
            Ok(Ending::Exited(_)) | Err(_) => {}
            // `join_all` has posted it.
            Ok(Ending::Trapped(_)) if endings.len() > 1 => messages::flush(),
            Ok(Ending::TimedOut) => messages::error(format_args!("{who} {}", threads::timed_out(job))),
            Ok(ending) => messages::error(format_args!("{who} {ending}")),
        }
    }
}
