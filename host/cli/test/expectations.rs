//! What a test's file says: how to run its program, and what must come of it.

use std::path::Path;

use sandtree::Profile;

use super::flags::Flags;
use super::power_options::PowerOptions;
use crate::options::THREADS_MAX;
use crate::values;

/// A whole file, or one of its `runs`. What it leaves out is `None` or empty.
#[derive(Clone, Default)]
pub struct Entry {
    pub name: Option<String>,
    pub args: Option<Vec<String>>,
    pub root: Option<String>,
    pub stdin: Option<String>,
    pub flags: Flags,
    pub profiles: Vec<Profile>,
    pub threads: Vec<u32>,
    pub expected: Expected,
    pub power: PowerOptions,
    pub runs: Vec<Entry>,
}

#[derive(Clone, Default)]
pub struct Expected {
    pub exit_code: Option<i32>,
    pub stdout: Option<Pattern>,
    pub stderr: Option<Pattern>,
}

/// What a stream must hold.
#[derive(Clone)]
pub enum Pattern {
    Exactly(String),
    StartsWith(String),
    Contains(String),
}

impl Entry {
    /// Adds one value of a key.
    pub fn add(&mut self, name: &str, value: String) -> Result<(), String> {
        match name {
            _ if value.contains('\0') => return Err("it has a NUL character".into()),
            "args" => self.args.get_or_insert_default().push(value),
            "profile" => self.profiles.push(value.parse().map_err(|error| format!("{error}"))?),
            "threads" => {
                let count = value.parse().ok().filter(|count| (1..=THREADS_MAX).contains(count));
                self.threads.push(count.ok_or(format!("write a number from 1 to {THREADS_MAX}"))?);
            }
            "exit-code" => self.expected.exit_code = Some(value.parse().map_err(|_| "write a whole number")?),
            "proposals" => return Err(format!("sandtree does not provide `{value}`")),
            _ if PowerOptions::KEYS.contains(&name) => self.power.set(name, &value)?,
            _ => self.flags.push_checked(name, value)?,
        }
        Ok(())
    }

    /// Each run, with what the file says for all of them.
    pub fn into_runs(mut self) -> Vec<Self> {
        let runs = std::mem::take(&mut self.runs);
        if runs.is_empty() { vec![self] } else { runs.into_iter().map(|run| run.over(self.clone())).collect() }
    }

    fn over(self, shared: Self) -> Self {
        Self {
            name: self.name.or(shared.name),
            args: self.args.or(shared.args),
            root: self.root.or(shared.root),
            stdin: self.stdin.or(shared.stdin),
            flags: shared.flags.then(&self.flags),
            profiles: if self.profiles.is_empty() { shared.profiles } else { self.profiles },
            threads: if self.threads.is_empty() { shared.threads } else { self.threads },
            expected: Expected {
                exit_code: self.expected.exit_code.or(shared.expected.exit_code),
                stdout: self.expected.stdout.or(shared.expected.stdout),
                stderr: self.expected.stderr.or(shared.expected.stderr),
            },
            power: self.power.over(&shared.power),
            runs: Vec::new(),
        }
    }

    /// Its job options, with the host's paths taken from `directory`, which holds the file.
    pub fn flags_in(&self, directory: &Path) -> Flags {
        let mut flags = Flags::default();
        let placed = |host: &Path, guest: &str| format!("{}::{guest}", directory.join(host).display());
        if let Some(root) = &self.root {
            flags.push("dir", placed(root.as_ref(), "/"));
        }
        for (name, value) in self.flags.iter() {
            let value = match (name, values::placement(value)) {
                ("dir", Ok(place)) => placed(&place.host, place.guest.as_deref().unwrap_or(value)),
                ("image", Ok(place)) => placed(&place.host, place.guest.as_deref().unwrap_or("/")),
                ("changes", _) => directory.join(value).display().to_string(),
                _ => value.into(),
            };
            flags.push(name, value);
        }
        flags
    }
}

impl Pattern {
    pub fn matches(&self, printed: &[u8]) -> bool {
        match self {
            Self::Exactly(text) => printed == text.as_bytes(),
            Self::StartsWith(text) => printed.starts_with(text.as_bytes()),
            Self::Contains(text) => text.is_empty() || printed.windows(text.len()).any(|part| part == text.as_bytes()),
        }
    }
}
