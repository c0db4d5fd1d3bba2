//! `sandtree shell`.

mod answer;
mod calls;
mod completion;
mod help;
mod layout;
mod parameters;
mod script;
mod session;
mod settings;
mod syntax;
mod table;
mod terminal;

use std::fs::File;
use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use clap::Args;
use sandtree::{Job, Profile};

use self::answer::{Failure, Style};
use self::script::Script;
use self::session::Session;
use self::terminal::Terminal;
use crate::locks::lock;
use crate::options::THREADS_MAX;
use crate::results::Results;
use crate::single_job::SingleJob;
use crate::{messages, signals, streams};

const EXAMPLES: &str = "\
Each line is one call, such as `readlink /home/link 30`; `help` lists them. A call that fails does not
end the shell. Without --json, a script that has a wrong line ends with status 2.

Examples:
  sandtree shell --profile ibm-i
  sandtree shell --image rootfs.tar.gz --save-changes layer.tar edits.txt
  echo 'lstat /none' | sandtree shell --profile zos --json";

/// Make calls in a new job, one a line, by hand or from a script
#[derive(Args, Clone)]
#[command(after_help = EXAMPLES)]
pub struct Shell {
    /// The file of calls [default: standard input]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    script: Option<PathBuf>,

    /// Answer each call with one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    job: SingleJob,
}

/// A line without its ending, or why it cannot be read.
type Line = Result<Vec<u8>, String>;

/// Where lines come from.
enum Source {
    Script(Script),
    Terminal(Box<Terminal>),
}

/// Held while the shell uses the job, so that Ctrl-C delivers the results once, and between calls.
type Turn = Arc<Mutex<Option<Results>>>;

impl Shell {
    pub fn execute(self) -> Result<ExitCode> {
        let (mut builder, results) = self.job.open()?;
        let mut source = self.source()?;
        // No thread really runs, and `threads` is to take all that `--threads` does.
        builder.max_threads(self.job.options.max_threads.unwrap_or(THREADS_MAX));
        let job = builder.build()?;
        let turn = Turn::new(Some(results).into());
        deliver_on_interrupt(&job, &turn);

        let status = self.converse(&mut Session::new(job.clone()), &mut source, &turn);
        let succeeded = signals::status().is_none() && status.as_ref().is_ok_and(|&status| status == ExitCode::SUCCESS);
        deliver(&job, &turn, succeeded)?;
        signals::status().map_or(status, |interrupted| Ok(interrupted.into()))
    }

    fn source(&self) -> Result<Source> {
        Ok(match self.script.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => {
                let name = path.display().to_string();
                let file = File::open(path).with_context(|| format!("cannot read {name}"))?;
                Source::Script(Script::new(name, file))
            }
            None if io::stdin().is_terminal() && io::stdout().is_terminal() => {
                Source::Terminal(Terminal::new(self.job.variant.profile)?.into())
            }
            None => Source::Script(Script::new("standard input".into(), io::stdin())),
        })
    }

    /// Answers lines until they end, or nobody reads the answers.
    fn converse(&self, session: &mut Session, source: &mut Source, turn: &Turn) -> Result<ExitCode> {
        let style = match source {
            _ if self.json && self.job.variant.profile == Profile::Zos => Style::Rexx,
            _ if self.json => Style::Json,
            Source::Script(_) => Style::Transcript,
            Source::Terminal(_) => Style::Conversation,
        };
        let mut status = ExitCode::SUCCESS;
        for number in 1.. {
            let line = match source {
                _ if session.has_ended || signals::status().is_some() => None,
                Source::Script(script) => script.next_line()?,
                Source::Terminal(terminal) => terminal.next_line(session)?,
            };
            let Some(line) = line else { break };
            let (words, outcome) = match line.and_then(|line| syntax::split(&line)) {
                Ok(words) if words.is_empty() => continue,
                Ok(words) => {
                    let _turn = turn.lock();
                    let outcome = table::perform(session, &words);
                    (words, outcome)
                }
                Err(why) => (Vec::new(), Err(Failure::Usage(why))),
            };
            if style == Style::Transcript && matches!(outcome, Err(Failure::Usage(_))) {
                status = ExitCode::from(crate::WRONG_USAGE);
            }
            if !streams::is_still_read(style.print(&session.job, number, &words, outcome))? {
                return Ok(ExitCode::SUCCESS);
            }
        }
        Ok(status)
    }
}

/// Keeps the turn for good, so that nobody starts a second delivery that the exit would cut short.
fn deliver(job: &Job, turn: &Turn, succeeded: bool) -> Result<()> {
    let results = ManuallyDrop::new(lock(turn)).take();
    results.map_or(Ok(()), |results| results.deliver(job, succeeded, || ()))
}

/// The shell may be waiting for a line, so the signal's thread delivers the results.
fn deliver_on_interrupt(job: &Job, turn: &Turn) {
    let (job, turn) = (job.clone(), turn.clone());
    signals::on_interrupt(move |status| {
        if let Err(error) = deliver(&job, &turn, false) {
            messages::error(format_args!("{error:#}"));
        }
        terminal::restore();
        std::process::exit(status.into());
    });
}
