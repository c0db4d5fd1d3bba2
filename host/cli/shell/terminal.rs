//! Lines that somebody types, with editing, history and completion.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Context, Result};
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use sandtree::Profile;

use super::Line;
use super::completion::Completion;
use super::session::Session;
use crate::messages;
use crate::os::TerminalMode;

const HISTORY_MAX: usize = 1000;

/// The terminal's mode before the editor changed it.
static MODE: OnceLock<TerminalMode> = OnceLock::new();

pub struct Terminal {
    editor: Editor<Completion, FileHistory>,
    prompt: String,
    history: Option<PathBuf>,
    /// The rest of what was pasted.
    pending: VecDeque<String>,
}

impl Terminal {
    pub fn new(profile: Profile) -> Result<Self> {
        _ = TerminalMode::current().map(|mode| MODE.set(mode));
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_MAX)?.build();
        let mut editor = Editor::with_config(config).context("cannot use the terminal")?;
        let history = history_file();
        // The shell works as well without a history on disk.
        history.iter().for_each(|file| _ = editor.load_history(file));
        messages::note("`help` lists the calls, Tab completes them, and Ctrl-D leaves");
        Ok(Self { editor, prompt: format!("{profile}> "), history, pending: VecDeque::new() })
    }

    /// The next line, or none after Ctrl-D. Ctrl-C drops what has been typed.
    pub fn next_line(&mut self, session: &Session) -> Result<Option<Line>> {
        self.editor.set_helper(Some(Completion { fs: session.job.fs(), directory: session.directory.clone() }));
        while self.pending.is_empty() {
            match self.editor.readline(&self.prompt) {
                Ok(typed) => self.pending.extend(typed.split('\n').map(String::from)),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    return Ok(Some(Err("what was typed is not UTF-8".into())));
                }
                Err(error) => return Err(error).context("cannot read the terminal"),
            }
        }
        let line = self.pending.pop_front().unwrap_or_default();
        if self.editor.add_history_entry(&line)? {
            self.history.iter().for_each(|file| _ = self.editor.append_history(file));
        }
        Ok(Some(Ok(line.into())))
    }
}

/// Gives the terminal back its echo, for an exit while the editor waits for a key.
pub fn restore() {
    const BRACKETED_PASTE_OFF: &str = "\x1b[?2004l";
    if let Some(mode) = MODE.get() {
        mode.restore();
        _ = writeln!(io::stdout(), "{BRACKETED_PASTE_OFF}");
    }
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let directory = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("sandtree");
    std::fs::create_dir_all(&directory).ok()?;
    Some(directory.join("history"))
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(self.candidates(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}
