//! The `sandtree` command. It uses only the library's public API.

mod archives;
mod commit;
mod compose;
mod encoding;
mod layers;
mod locks;
mod messages;
mod options;
mod os;
mod patch;
mod power_cut;
mod program;
mod progress;
mod results;
mod review;
mod run;
mod serve;
mod shell;
mod signals;
mod single_job;
mod streams;
mod test;
mod threads;
mod values;
mod wasmtime_habits;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

/// sandtree itself failed.
const FAILURE: u8 = 125;
const WRONG_USAGE: u8 = 2;

const EXAMPLES: &str = "\
Without a command, `run` is meant.

Examples:
  sandtree run --dir .::/work --diff build.wasm   Run over a directory without writing to it
  sandtree run --dir . --commit=ask format.wasm   Review what a tool did, and keep it
  sandtree shell --profile ibm-i                  Try IBM i's calls by hand
  sandtree test --sweep ENOSPC tests/             Fail each call in turn, to find swallowed errors
  sandtree serve --dir site::/site app.wasm       Give every HTTP request a fresh tree
  sandtree compose --dir site::/ app.wasm -o out.wasm";

/// Runs WebAssembly programs on a private, writable POSIX filesystem
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Apply(commit::Apply),
    Shell(shell::Shell),
    Test(test::Test),
    Serve(serve::Serve),
    Compose(compose::Compose),
    /// Print a script that completes this command in a shell
    #[command(
        after_help = "Example:\n  sandtree completions bash > ~/.local/share/bash-completion/completions/sandtree"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let mut words = Vec::from_iter(std::env::args_os());
    wasmtime_habits::imply_run(Command::has_subcommand, &mut words);
    let cli = Cli::try_parse_from(&words).unwrap_or_else(|error| wasmtime_habits::explain(error, &words).exit());
    let result = match cli.command {
        Command::Run(run) => run.execute(),
        Command::Apply(apply) => apply.execute(),
        Command::Shell(shell) => shell.execute(),
        Command::Test(test) => test.execute(),
        Command::Serve(serve) => serve.execute(),
        Command::Compose(compose) => compose.execute(),
        Command::Completions { shell } => completions(shell),
    };
    result.unwrap_or_else(|error| {
        messages::error(format_args!("{error:#}"));
        ExitCode::from(if matches!(error.downcast_ref(), Some(sandtree::Error::Setting(_))) {
            WRONG_USAGE
        } else {
            FAILURE
        })
    })
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode> {
    // clap_complete panics if its writer fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "sandtree", &mut script);
    streams::is_still_read(std::io::stdout().write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}
