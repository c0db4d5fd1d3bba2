//! Describing a thread, and making it.

use std::sync::Arc;
use std::time::Duration;

use crate::thread::Context;
use crate::{Capture, Ending, Error, Input, Job, JoinHandle, Output, Program, Result, Thread};

/// The most that [`ThreadBuilder::output`] keeps of each stream.
const CAPTURE_MAX: usize = 64 << 20;

/// Describes a thread, from [`Job::thread`]. By default it has no arguments, no environment and no
/// input, and its output is discarded.
#[derive(Clone, Debug)]
pub struct ThreadBuilder {
    pub(crate) job: Job,
    pub(crate) args: Vec<String>,
    pub(crate) env: Vec<(String, String)>,
    pub(crate) stdin: Input,
    pub(crate) stdout: Output,
    pub(crate) stderr: Output,
    pub(crate) timeout: Option<Duration>,
}

/// How a program ended, and what it printed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished {
    /// How it ended.
    pub ending: Ending,
    /// Its standard output.
    pub stdout: Vec<u8>,
    /// Its standard error.
    pub stderr: Vec<u8>,
}

impl ThreadBuilder {
    pub(crate) fn new(job: Job) -> Self {
        Self {
            timeout: job.limits().timeout,
            job,
            args: Vec::new(),
            env: Vec::new(),
            stdin: Input::empty(),
            stdout: Output::discard(),
            stderr: Output::discard(),
        }
    }

    /// Adds arguments. The first is the program's name, as in C's `argv`.
    pub fn args(&mut self, args: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.args.extend(args.into_iter().map(Into::into));
        self
    }

    /// Sets an environment variable.
    pub fn env(&mut self, name: impl Into<String>, value: impl Into<String>) -> &mut Self {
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

    /// Adds the thread to its job. At the cap on threads this fails with EAGAIN.
    pub fn build(&self) -> Result<Thread> {
        let context = Context::new(self.clone()).map_err(|errno| Error::Call {
            errno,
            message: format!("cannot add a thread to a job that may have {}: {errno}", self.job.limits().threads),
        });
        self.job.require_intact()?;
        Ok(Thread { context: Arc::new(context?), memory: None, preopen: None })
    }

    /// Starts a program in a new thread. See [`Thread::spawn`].
    pub fn spawn(&self, program: &Program) -> Result<JoinHandle> {
        self.build()?.spawn(program)
    }

    /// Runs a program in a new thread, and waits for it.
    pub fn run(&self, program: &Program) -> Result<Ending> {
        self.build()?.run(program)
    }

    /// As [`run`](Self::run), and collects what it prints: up to 64 MiB of each stream, after which
    /// its writes fail with ENOSPC.
    pub fn output(&self, program: &Program) -> Result<Finished> {
        let (stdout, stderr) = (Capture::new(CAPTURE_MAX), Capture::new(CAPTURE_MAX));
        let ending = self.clone().stdout(&stdout).stderr(&stderr).run(program)?;
        Ok(Finished { ending, stdout: stdout.take(), stderr: stderr.take() })
    }
}
