//! Describing a thread.

use std::ffi::OsString;
use std::time::Duration;

use super::input::Input;
use super::output::Output;
use crate::job::Job;

/// Describes a thread, from [`Job::thread`]. By default it has no arguments, no environment and no
/// input, and its output is discarded.
#[derive(Clone, Debug)]
pub struct ThreadBuilder {
    pub(crate) job: Job,
    pub(crate) args: Vec<OsString>,
    pub(crate) env: Vec<(OsString, OsString)>,
    pub(crate) stdin: Input,
    pub(crate) stdout: Output,
    pub(crate) stderr: Output,
    pub(crate) timeout: Option<Duration>,
}

impl Job {
    /// Starts describing a thread of this job.
    pub fn thread(&self) -> ThreadBuilder {
        ThreadBuilder {
            job: self.clone(),
            args: Vec::new(),
            env: Vec::new(),
            stdin: Input::empty(),
            stdout: Output::discard(),
            stderr: Output::discard(),
            timeout: self.limits().timeout,
        }
    }
}

impl ThreadBuilder {
    /// Adds arguments. The first is the program's name, as in C's `argv`.
    pub fn args(&mut self, args: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.args_os(args.into_iter().map(Into::<String>::into))
    }

    /// As [`args`](Self::args), for any bytes. A module gets them as they are; a component, whose arguments are
    /// strings, does not start unless they are UTF-8.
    pub fn args_os(&mut self, args: impl IntoIterator<Item = impl Into<OsString>>) -> &mut Self {
        self.args.extend(args.into_iter().map(Into::into));
        self
    }

    /// Sets an environment variable.
    pub fn env(&mut self, name: impl Into<String>, value: impl Into<String>) -> &mut Self {
        self.env_os(name.into(), value.into())
    }

    /// As [`env`](Self::env), for any bytes, on the terms of [`args_os`](Self::args_os).
    pub fn env_os(&mut self, name: impl Into<OsString>, value: impl Into<OsString>) -> &mut Self {
        let name = name.into();
        self.env.retain(|(other, _)| *other != name);
        self.env.push((name, value.into()));
        self
    }

    /// Sets standard input.
    pub fn stdin(&mut self, input: Input) -> &mut Self {
        self.stdin = input;
        self
    }

    /// Sets standard output.
    pub fn stdout(&mut self, output: impl Into<Output>) -> &mut Self {
        self.stdout = output.into();
        self
    }

    /// Sets standard error.
    pub fn stderr(&mut self, output: impl Into<Output>) -> &mut Self {
        self.stderr = output.into();
        self
    }

    /// Uses the host process's three streams.
    pub fn inherit_stdio(&mut self) -> &mut Self {
        self.stdin(Input::stdin()).stdout(Output::stdout()).stderr(Output::stderr())
    }

    /// Gives this thread a time of its own, in place of the [job's](crate::JobBuilder::timeout).
    pub fn timeout(&mut self, timeout: impl Into<Option<Duration>>) -> &mut Self {
        self.timeout = timeout.into();
        self
    }
}
