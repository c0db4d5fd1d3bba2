//! Running a test's command once, in a new job.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::mem;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::Result;
use sandtree::{Ending, Input, Job, JobBuilder, JoinHandle, Output, Program, TraceEvent};

use super::cancel;
use super::plan::Case;
use super::workers::lock;
use crate::{messages, threads};

/// How many of a program's last calls are kept.
const CALLS_KEPT: usize = 12;
/// How much is kept of each stream of a thread.
pub const OUTPUT_KEPT: usize = 16 << 20;

/// A case that is ready to run any number of times.
#[derive(Clone)]
pub struct Setup<'a> {
    pub case: &'a Case,
    pub builder: JobBuilder,
    program: Program,
}

/// What to keep of a run's calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Watch {
    Nothing,
    LastCalls,
    /// Also the call that a fault on every call counts as this one.
    Call(u32),
}

/// How a run went.
pub struct Attempt {
    /// With the files that the run left.
    pub job: Arc<Job>,
    /// A timeout in any thread, or else as for `run`.
    pub ending: Ending,
    /// The first of any thread.
    pub trap: Option<Ending>,
    pub time: Duration,
    /// For each thread.
    pub stdout: Vec<Printed>,
    pub stderr: Vec<Printed>,
    pub calls: Calls,
}

#[derive(Default)]
pub struct Calls {
    pub last: VecDeque<TraceEvent>,
    /// How many a fault on every call counts.
    pub faultable: u32,
    /// Sums up which those were, in order.
    pub order: DefaultHasher,
    pub watched: Option<TraceEvent>,
}

/// A stream's bytes. Those beyond `OUTPUT_KEPT` are only summed: refusing them would change the run.
#[derive(Default)]
pub struct Printed {
    pub kept: Vec<u8>,
    pub dropped: usize,
    pub dropped_digest: DefaultHasher,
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
        let (mut builder, calls) = (self.builder.clone(), Arc::<Mutex<Calls>>::default());
        if watch != Watch::Nothing {
            let (calls, is_traced) = (calls.clone(), options.trace);
            builder.trace(move |event| {
                is_traced.then(|| messages::line(event));
                lock(&calls).record(event, watch);
            });
        }
        let job = cancel::watch(builder.build()?);
        let mut thread = job.thread();
        thread.args([self.program.name()]).args(&command.args).stdin(Input::bytes(command.stdin.clone()));
        options.set_environment(&mut thread);
        let (started, mut streams) = (Instant::now(), Vec::new());
        let threads = threads::start(&mut thread, &self.program, command.threads, |thread| {
            let (stdout, stderr) = (Recorder::default(), Recorder::default());
            thread.stdout(Output::writer(stdout.clone())).stderr(Output::writer(stderr.clone()));
            streams.push((stdout, stderr));
        });
        let endings =
            threads.and_then(|threads| Ok(threads.into_iter().map(JoinHandle::join).collect::<Result<_, _>>()?));
        // A thread that could not start must not leave the others running.
        let endings: Vec<_> = endings.inspect_err(|_| job.stop())?;
        let trap = endings.iter().find(|ending| matches!(ending, Ending::Trapped(_))).cloned();
        // One thread's status must not hide another's trap or timeout.
        let timeout = endings.contains(&Ending::TimedOut).then_some(Ending::TimedOut);
        let ending = timeout.or(trap.clone()).unwrap_or_else(|| threads::overall(endings));
        let (stdout, stderr) = streams.iter().map(|(stdout, stderr)| (stdout.take(), stderr.take())).unzip();
        let calls = mem::take(&mut *lock(&calls));
        Ok(Attempt { job, ending, trap, time: started.elapsed(), stdout, stderr, calls })
    }
}

impl Calls {
    fn record(&mut self, event: &TraceEvent, watch: Watch) {
        if event.faultable {
            self.faultable = self.faultable.saturating_add(1);
            self.order.write(event.call.as_bytes());
            if watch == Watch::Call(self.faultable) {
                self.watched = Some(event.clone());
            }
        }
        if self.last.len() == CALLS_KEPT {
            self.last.pop_front();
        }
        self.last.push_back(event.clone());
    }
}

/// What all threads printed on a stream, in the order of their numbers.
pub fn together(threads: &[Printed]) -> Vec<u8> {
    threads.iter().map(|printed| &printed.kept[..]).collect::<Vec<_>>().concat()
}

#[derive(Clone, Default)]
struct Recorder(Arc<Mutex<Printed>>);

impl Recorder {
    fn take(&self) -> Printed {
        mem::take(&mut lock(&self.0))
    }
}

impl Write for Recorder {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let mut printed = lock(&self.0);
        let (kept, dropped) = data.split_at(data.len().min(OUTPUT_KEPT - printed.kept.len()));
        printed.kept.extend_from_slice(kept);
        printed.dropped += dropped.len();
        printed.dropped_digest.write(dropped);
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
