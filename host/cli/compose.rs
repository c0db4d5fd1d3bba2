//! `sandtree compose`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{Arg, Args, ValueHint};
use sandtree::compose::Composer;
use sandtree::{AtomicFile, Error, Escaped};

use crate::program;
use crate::results::is_same_file;
use crate::single_job::SingleJob;

const EXAMPLES: &str = "\
The component imports no wasi:filesystem. Each instance of it starts from the files that were built
in, and what it writes ends with it.

Examples:
  sandtree compose --dir site::/ app.wasm -o out.wasm && wasmtime run out.wasm
  sandtree compose --dir data::/data handler.wasm -o out.wasm && wasmtime serve out.wasm
  sandtree compose --image rootfs.tar.gz --read-only /usr --max-bytes 64MiB tool.wasm -o out.wasm";

const NO_WAY_OUT: &str = "a composed component's files never leave it";
const RUNTIME_LIMITS: &str = "set that limit in the runtime that runs the component";

type IsGiven = fn(&Compose) -> bool;

/// The options of `run` that are taken only to be refused with a reason.
const REFUSED: [(&str, IsGiven, &str); 11] = [
    ("argv0", |compose| compose.job.options.argv0.is_some(), "the runtime gives the arguments"),
    ("diff", |compose| compose.job.results.diff, NO_WAY_OUT),
    ("patch", |compose| compose.job.results.patch.is_some(), NO_WAY_OUT),
    ("commit", |compose| compose.job.results.commit.is_some(), NO_WAY_OUT),
    ("save", |compose| compose.job.results.save.is_some(), NO_WAY_OUT),
    ("save-changes", |compose| compose.job.results.save_changes.is_some(), NO_WAY_OUT),
    ("export", |compose| !compose.job.results.export.is_empty(), NO_WAY_OUT),
    ("max-memory", |compose| compose.job.options.max_memory.is_some(), RUNTIME_LIMITS),
    ("max-resident", |compose| compose.job.options.max_resident.is_some(), "a composed component has only memory"),
    ("timeout", |compose| compose.job.options.timeout.is_some(), RUNTIME_LIMITS),
    ("max-threads", |compose| compose.job.options.max_threads.is_some(), "a composed component starts no threads"),
];

/// Build a program, the filesystem and its files into one component, for any WASI 0.2 runtime
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_args(hide_if_refused))]
#[command(mut_arg("threads", |arg| arg.help("Make the job count as having N threads. The program runs once")))]
pub struct Compose {
    /// A WASI 0.1 command, or a component, such as a wasi:http handler
    #[arg(value_name = "PROGRAM.wasm", value_hint = ValueHint::FilePath)]
    program: PathBuf,

    /// Where to write the component
    #[arg(short, long, value_name = "OUT.wasm", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    #[command(flatten)]
    job: SingleJob,
}

impl Compose {
    pub fn execute(mut self) -> Result<ExitCode> {
        if let Some((option, _, why)) = REFUSED.iter().find(|(_, is_given, _)| is_given(&self)) {
            bail!(Error::Setting(format!("--{option} cannot be built in: {why}")));
        }
        if is_same_file(&self.program, &self.output) {
            bail!(Error::Setting(format!("-o would write over the program, {}", self.output.display())));
        }
        let trace = std::mem::take(&mut self.job.options.trace);
        let name = self.program.to_string_lossy();
        let program = program::read(&self.program)?;
        let mut output = AtomicFile::create(&self.output)?;

        let mut composer = Composer::new(&self.job.open()?.0);
        for (name, value) in self.job.options.variables() {
            let Some((name, value)) = name.to_str().zip(value.to_str()) else {
                let name = Escaped(name.as_encoded_bytes());
                bail!(Error::Setting(format!("--env {name} is not UTF-8, which a component's variables must be")));
            };
            composer.env(name, value);
        }
        let component = composer.trace(trace).compose(name, program)?;
        output.write_all(&component).with_context(|| format!("cannot write {}", self.output.display()))?;
        output.commit()?;
        Ok(ExitCode::SUCCESS)
    }
}

fn hide_if_refused(arg: Arg) -> Arg {
    if REFUSED.iter().any(|(option, ..)| arg.get_long() == Some(option)) { arg.hide(true) } else { arg }
}
