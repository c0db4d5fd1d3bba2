//! Running a test's command once, in a new job.

use std::mem;
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

use anyhow::Result;
use sandtree::{Ending, Input, Job, JobBuilder, Output, Program};

use super::calls::{Calls, Watch};
use super::cancel;
use super::plan::Case;
use super::printed::{Printed, Recorder};
use crate::locks::lock;
use crate::{messages, threads};

/// A case that is ready to run any number of times.
#[derive(Clone)]
pub struct Setup<'a> {
    pub case: &'a Case,
    pub builder: JobBuilder,
    program: Program,
}

/// How a run went.
pub struct Attempt {
    /// With the files that the run left.
    pub job: Arc<Job>,
    /// A timeout in any thread, or else a trap, or else as for `run`.
    pub ending: Ending,
    /// The first of any thread.
    pub trap: Option<Ending>,
    pub time: Duration,
    /// For each thread.
    pub stdout: Vec<Printed>,
    pub stderr: Vec<Printed>,
    pub calls: Calls,
}

impl<'a> Setup<'a> {
    pub fn new(case: &'a Case) -> Result<Self> {
        let program = case.program()?;
        let mut builder = case.options.builder(&case.variant())?;
        case.images()?.iter().for_each(|(image, guest)| _ = builder.image(image, guest));
        Ok(Self { case, builder, program })
    }

    pub fn attempt(&self, watch: Watch) -> Result<Attempt> {
        let Case { command, options, .. } = self.case;
        let (job, calls) = self.job(watch)?;
        let mut thread = options.thread(&job, command.program.as_os_str());
        thread.args(&command.args).stdin(Input::bytes(command.stdin.clone()));
        let (started, mut streams) = (Instant::now(), Vec::new());
        let threads = threads::start(&mut thread, &self.program, command.threads, |thread| {
            let (stdout, stderr) = (Recorder::default(), Recorder::default());
            thread.stdout(Output::writer(stdout.clone())).stderr(Output::writer(stderr.clone()));
            streams.push((stdout, stderr));
        });
        let endings = threads.and_then(|threads| threads.into_iter().map(threads::join).collect());
        // A thread that could not start must not leave the others running.
        let endings: Vec<_> = endings.inspect_err(|_| job.stop())?;
        let trap = endings.iter().find(|ending| matches!(ending, Ending::Trapped(_))).cloned();
        // One thread's status must not hide another's trap or timeout.
        let timeout = endings.contains(&Ending::TimedOut).then_some(Ending::TimedOut);
        let ending = timeout.or(trap.clone()).unwrap_or_else(|| threads::overall(&endings));
        let (stdout, stderr) = streams.iter().map(|(stdout, stderr)| (stdout.take(), stderr.take())).unzip();
        let calls = mem::take(&mut *lock(&calls));
        Ok(Attempt { job, ending, trap, time: started.elapsed(), stdout, stderr, calls })
    }

    /// A new job, and where its calls are recorded.
    fn job(&self, watch: Watch) -> Result<(Arc<Job>, Arc<Mutex<Calls>>)> {
        let (mut builder, calls) = (self.builder.clone(), Arc::<Mutex<Calls>>::default());
        // Weak, because the job holds its tracer.
        let traced = Arc::<OnceLock<Weak<Job>>>::default();
        if watch != Watch::Nothing {
            let (calls, traced, is_shown) = (calls.clone(), traced.clone(), self.case.options.trace);
            let started = Instant::now();
            builder.trace(move |event| {
                is_shown.then(|| messages::line(event));
                let mut calls = lock(&calls);
                calls.record(event, watch, started);
                if calls.proved_costly {
                    // Unlike the job's other methods, `stop` does not take the lock that a tracer runs under.
                    traced.get().and_then(Weak::upgrade).inspect(|job| job.stop());
                }
            });
        }
        let job = cancel::watch(builder.build()?);
        _ = traced.set(Arc::downgrade(&job));
        Ok((job, calls))
    }
}
