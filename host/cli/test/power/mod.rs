//! `--power-cuts`: a check of each tree that a power cut could leave of a program's run.

mod cuts;
mod finding;

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::SystemTime;

use anyhow::Result;
use sandtree::Program;
use sandtree::power::Recording;

use self::cuts::{Cut, Cuts, hash};
use super::attempt::{Attempt, Setup};
use super::calls::Watch;
use super::report::Report;
use super::text::counted;
use super::verdict::Verdict;
use super::{cancel, workers};
use crate::locks::lock;

const DEFAULT_BUDGET: u32 = 10_000;

/// The cuts are tried this many at a time, and the first failure among them ends the test.
const BATCH: usize = 256;

/// A recorded run, and the program that is to check what it leaves.
struct Subject<'a> {
    setup: &'a Setup<'a>,
    check: &'a Program,
    run: &'a Attempt,
    recording: &'a Recording,
    stdout: Vec<u8>,
    /// How much of that had been printed at each point.
    printed: Vec<usize>,
    /// The time of each starting tree, or else no two would be equal.
    began: SystemTime,
}

/// Runs a test, and if it passes, checks what power cuts would have left of it.
pub fn judge(setup: &Setup, check: &Program, jobs: usize, report: &Report) -> Result<Verdict> {
    let options = &setup.case.power;
    let run = setup.attempt(Watch::Recording(options.model.unwrap_or_default()))?;
    let verdict = Verdict::of(setup.case, &run);
    if verdict.failure.is_some() {
        return Ok(Verdict { notes: vec!["no power cuts were tried: it fails without one".into()], ..verdict });
    }
    let (recording, stdout) = (run.job.end_recording()?, run.in_order.clone());
    let printed = run.calls.all.iter().map(|(_, printed)| *printed).chain([stdout.len()]).collect();
    let began = setup.case.options.clock.unwrap_or_else(SystemTime::now);
    let subject = Subject { setup, check, run: &run, recording: &recording, stdout, printed, began };
    let budget = options.max.map_or(DEFAULT_BUDGET, u32::from) as usize;
    let mut cuts = Cuts::new(&recording, &subject.printed, options.seed.unwrap_or(0), budget as u64);

    let (checked, failed, mut tried) = (Mutex::new(HashSet::new()), Mutex::new(Vec::new()), 0);
    while lock(&failed).is_empty() && !cancel::is_requested() {
        let batch: Vec<_> = cuts.by_ref().take(BATCH.min(budget - lock(&checked).len())).collect();
        if batch.is_empty() {
            break;
        }
        report.progress(&format!(": tree {} of at most {budget}", lock(&checked).len() + 1));
        let (first, is_new) = (tried, |digest| lock(&checked).insert(digest));
        tried += batch.len();
        workers::for_each(jobs, (first..).zip(batch), |(position, cut)| {
            let failure = subject.fails(&cut, is_new).transpose();
            lock(&failed).extend(failure.map(|attempt| (position, attempt.map(|attempt| (cut, attempt)))));
        });
    }
    let first = std::mem::take(&mut *lock(&failed)).into_iter().min_by_key(|(position, _)| *position);
    let failure = first.map(|(_, found)| found.and_then(|(cut, attempt)| subject.explain(cut, attempt))).transpose()?;
    let (trees, points) = (counted(lock(&checked).len(), "tree"), counted(subject.printed.len(), "point"));
    let coverage = match () {
        () if failure.is_some() => "until one failed",
        () if recording.effects().is_empty() => "but the program changes no file, or is composed and has its own",
        () if cuts.is_exhausted() => "which are all that a cut can leave",
        () => "a sample that starts with the likeliest (see --power-cuts-max and --power-cuts-seed)",
    };
    let note = format!("checked {trees} from {} at {points}, {coverage}", counted(tried, "cut"));
    Ok(Verdict { failure, notes: vec![note] })
}

impl Subject<'_> {
    /// Runs the check after a cut, if the digest of its tree and its input `is_new`. Gives the run if it failed.
    fn fails(&self, cut: &Cut, is_new: impl Fn(u64) -> bool) -> Result<Option<Attempt>> {
        let (job, input) =
            (self.setup.builder.clone().clock(self.began).build()?, &self.stdout[..self.printed[cut.point]]);
        self.recording.replay(&job, |index| cut.kept[index])?;
        job.set_clock(self.setup.case.options.clock)?;
        let mut layer = Vec::new();
        // A tree that cannot be saved is still checked.
        let is_saved = job.save_changes(&mut layer).is_ok();
        if !is_new(if is_saved { hash((layer, input.len())) } else { hash((&cut.kept, input.len())) }) {
            return Ok(None);
        }
        let attempt = self.setup.check(job, self.check, input)?;
        Ok((!attempt.ending.is_success()).then_some(attempt))
    }
}
