//! Running a test's command once, in a new job.

use std::mem;
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

use anyhow::Result;
use sandtree::{Ending, Input, Job, JobBuilder, Output, Program, ThreadBuilder};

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
    /// Only under `Watch::Recording`: what all threads printed, as it came.
    pub in_order: Vec<u8>,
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
        let in_order = matches!(watch, Watch::Recording(_)).then(Recorder::default);
        let (job, calls) = self.job(watch, &in_order)?;
        let mut thread = options.thread(&job, command.program.as_os_str());
        thread.stdin(Input::bytes(command.stdin.clone()));
        let mut attempt = self.run(job, thread, (&self.program, command.threads), in_order.as_ref())?;
        attempt.calls = mem::take(&mut *lock(&calls));
        attempt.in_order = in_order.map(|printed| printed.take().kept).unwrap_or_default();
        Ok(attempt)
    }

    /// Runs another program in a job that is ready, with the test's arguments and variables.
    pub fn check(&self, job: Job, check: &Program, input: &[u8]) -> Result<Attempt> {
        let mut thread = self.case.options.thread(&job, check.name().as_ref());
        thread.stdin(Input::bytes(input));
        self.run(cancel::watch(job), thread, (check, None), None)
    }

    fn run(
        &self,
        job: Arc<Job>,
        mut thread: ThreadBuilder,
        (program, count): (&Program, Option<u32>),
        in_order: Option<&Recorder>,
    ) -> Result<Attempt> {
        let (started, mut streams) = (Instant::now(), Vec::new());
        let threads = threads::start(thread.args(&self.case.command.args), program, count, |thread| {
            let (stdout, stderr) = (Recorder::copying_to(in_order), Recorder::default());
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
        let (in_order, calls) = Default::default();
        Ok(Attempt { job, ending, trap, time: started.elapsed(), stdout, stderr, in_order, calls })
    }

    /// A new job, and where its calls are recorded.
    fn job(&self, watch: Watch, in_order: &Option<Recorder>) -> Result<(Arc<Job>, Arc<Mutex<Calls>>)> {
        let (mut builder, calls) = (self.builder.clone(), Arc::<Mutex<Calls>>::default());
        // Weak, because the job holds its tracer.
        let traced = Arc::<OnceLock<Weak<Job>>>::default();
        if watch != Watch::Nothing {
            let (calls, traced, is_shown) = (calls.clone(), traced.clone(), self.case.options.trace);
            let (started, in_order) = (Instant::now(), in_order.clone());
            builder.trace(move |event| {
                is_shown.then(|| messages::line(event));
                let mut calls = lock(&calls);
                calls.record(event, watch, started);
                calls.all.extend(in_order.as_ref().map(|printed| (event.clone(), printed.length())));
                if calls.proved_costly {
                    // Unlike the job's other methods, `stop` does not take the lock that a tracer runs under.
                    traced.get().and_then(Weak::upgrade).inspect(|job| job.stop());
                }
            });
        }
        let job = cancel::watch(builder.build()?);
        _ = traced.set(Arc::downgrade(&job));
        if let Watch::Recording(model) = watch {
            job.start_recording(model.into())?;
        }
        Ok((job, calls))
    }
}
