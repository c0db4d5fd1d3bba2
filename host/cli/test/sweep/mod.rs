//! `--sweep`: a run for each filesystem call of a program, with just that call failing.
//!
//! The first pass is untraced, and only names suspects. Then more clean runs show what varies by
//! itself, as a printed time does. A suspect is reported if it goes wrong again, in something else.

mod baseline;
mod entry;
mod finding;

use std::collections::BTreeSet;
use std::hash::Hasher;
use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::Result;
use sandtree::{Ending, Errno, Fault};

use self::baseline::{Baseline, Noise, Part};
use self::finding::Finding;
use super::attempt::{Attempt, Setup};
use super::calls::Watch;
use super::report::Report;
use super::text::counted;
use super::verdict::Verdict;
use super::workers;
use crate::locks::lock;

/// Clean runs after a first pass that found differences. A toss of a coin gets past them once in 4,096 sweeps.
const CLEAN_RUNS: usize = 12;
/// They stop early once two or more have taken this long.
const CLEAN_TIME: Duration = Duration::from_secs(5);

pub struct Sweep<'a> {
    pub errno: Errno,
    pub max: Option<NonZero<u32>>,
    pub jobs: usize,
    pub report: &'a Report,
}

/// What a run made of its fault.
enum Outcome {
    /// It exited with a status other than 0.
    Reported,
    /// It exited with 0, and with the clean run's results.
    Recovered,
    /// It exited with 0, and these results differ.
    Swallowed(BTreeSet<Part>),
    Trapped,
    Hung,
}

/// What is known of a program without faults.
struct Subject<'a> {
    setup: &'a Setup<'a>,
    baseline: Baseline,
    noise: Noise,
    /// Its calls, or how it ends, differ from run to run.
    is_erratic: bool,
}

impl Sweep<'_> {
    /// Runs a test, and sweeps it if it passes.
    pub fn judge(&self, setup: &Setup) -> Result<Verdict> {
        let clean = setup.attempt(Watch::LastCalls)?;
        let verdict = Verdict::of(setup.case, &clean);
        if verdict.failure.is_some() {
            return Ok(Verdict { notes: vec!["not swept: it fails without a fault".into()], ..verdict });
        }
        self.run(setup, clean)
    }

    fn run(&self, setup: &Setup, clean: Attempt) -> Result<Verdict> {
        let calls = clean.calls.faultable;
        if calls == 0 {
            return Ok(Verdict {
                failure: None,
                notes: vec!["nothing to sweep: it makes no filesystem call, or is composed and has its own".into()],
            });
        }
        let numbers = sample(calls, self.max.map_or(calls, NonZero::get));
        // Ten times the clean run, and at least half a second more, in steps that read well.
        let patience = Duration::from_millis((clean.time.as_millis() as u64 * 10 + 500).next_multiple_of(250));
        let mut subject =
            Subject { setup, baseline: Baseline::new(clean)?, noise: Noise::default(), is_erratic: false };
        subject.learn(1)?;

        let mut outcomes = self.each("call", &numbers, |&number| {
            Ok((number, subject.fail(self.fault(number), patience, Watch::Nothing)?.0))
        })?;
        let suspects: Vec<_> = outcomes.extract_if(.., |(_, outcome)| outcome.is_wrong()).collect();
        if !suspects.is_empty() {
            subject.learn(CLEAN_RUNS)?;
        }
        // A busy machine must not look like a hang.
        let confirmed =
            self.each("suspect", &suspects, |(number, first)| self.confirm(&subject, *number, first, patience * 4))?;

        let (mut outcomes, mut findings) =
            (outcomes.into_iter().map(|(_, outcome)| outcome).collect::<Vec<_>>(), Vec::new());
        let mut unrepeated = 0;
        for ((_, first), (outcome, finding)) in suspects.iter().zip(confirmed) {
            unrepeated +=
                usize::from(finding.is_none() && subject.still_suspects(first) && !matches!(first, Outcome::Hung));
            outcomes.push(outcome);
            findings.extend(finding);
        }
        let mut notes = vec![self.tally(calls, &outcomes)];
        notes.extend(subject.caveats(unrepeated));
        Ok(Verdict { failure: finding::failure(findings, self.errno), notes })
    }

    fn fault(&self, number: u32) -> Fault {
        Fault::new("*", "*", self.errno).nth(number)
    }

    /// Runs a suspect again, traced. Differing results have to show a third time, in the same part.
    fn confirm(
        &self,
        subject: &Subject,
        number: u32,
        first: &Outcome,
        patience: Duration,
    ) -> Result<(Outcome, Option<Finding>)> {
        if !subject.still_suspects(first) {
            return Ok((Outcome::Recovered, None));
        }
        let (mut outcome, attempt) = subject.fail(self.fault(number), patience, Watch::Call(number))?;
        if let Outcome::Swallowed(parts) = &mut outcome {
            let (third, _) = subject.fail(self.fault(number), patience, Watch::Nothing)?;
            let shows = |outcome: &Outcome, part: &Part| match outcome {
                // A file that is left over may have another name each time.
                Outcome::Swallowed(parts) => parts.contains(part) || part.is_name() && parts.iter().any(Part::is_name),
                outcome => outcome.is_wrong(),
            };
            parts.retain(|part| shows(first, part) && shows(&third, part));
            if parts.is_empty() {
                outcome = Outcome::Recovered;
            }
        }
        let finding = outcome.is_wrong().then(|| Finding::new(subject, self.fault(number), &outcome, &attempt));
        Ok((outcome, finding))
    }

    /// Does `work` on each item in parallel, and gives the results in order.
    fn each<T: Sync, R: Send>(&self, noun: &str, items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
        let (results, started) = (Mutex::new(Vec::new()), AtomicUsize::new(0));
        workers::for_each(self.jobs, items.iter().enumerate(), |(position, item)| {
            self.report.progress(&format!(
                ": {noun} {} of {}",
                started.fetch_add(1, Ordering::Relaxed) + 1,
                items.len()
            ));
            let result = work(item);
            lock(&results).push((position, result));
        });
        let mut results = std::mem::take(&mut *lock(&results));
        results.sort_by_key(|(position, _)| *position);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn tally(&self, calls: u32, outcomes: &[Outcome]) -> String {
        let swept = match outcomes.len() {
            all if all == calls as usize => counted(calls, "call"),
            some => format!("an even sample of {some} of {calls} calls (see --sweep-max)"),
        };
        let counts = ["reported", "recovered", "swallowed", "trapped", "hung"].into_iter().filter_map(|word| {
            let count = outcomes.iter().filter(|outcome| outcome.word() == word).count();
            (count > 0).then(|| format!("{count} {word}"))
        });
        format!("swept {swept}: {}", counts.collect::<Vec<_>>().join(", "))
    }
}

impl Subject<'_> {
    /// Runs without a fault, to see what varies.
    fn learn(&mut self, runs: usize) -> Result<()> {
        let mut spent = Duration::ZERO;
        for run in 0..runs {
            if run >= 2 && spent > CLEAN_TIME {
                break;
            }
            let (again, clean) = (self.setup.attempt(Watch::LastCalls)?, &self.baseline.clean);
            self.is_erratic |= again.calls.order.finish() != clean.calls.order.finish() || again.ending != clean.ending;
            self.baseline.learn(&mut self.noise, &again)?;
            spent += again.time;
        }
        Ok(())
    }

    fn fail(&self, fault: Fault, patience: Duration, watch: Watch) -> Result<(Outcome, Attempt)> {
        let (mut setup, clean) = (self.setup.clone(), &self.baseline.clean);
        setup.builder.fault(fault).timeout(clean.job.limits().timeout.map_or(patience, |limit| limit.min(patience)));
        let mut attempt = setup.attempt(watch)?;
        // One thread's status must not hide another's trap. But a test may expect one.
        let trap = attempt.trap.clone().filter(|_| attempt.trap != clean.trap);
        attempt.ending = trap.clone().unwrap_or(attempt.ending);
        let outcome = match &attempt.ending {
            Ending::Exited(0) => {
                let parts = self.baseline.unexplained(&self.noise, &attempt)?;
                if parts.is_empty() { Outcome::Recovered } else { Outcome::Swallowed(parts) }
            }
            _ if trap.is_some() => Outcome::Trapped,
            Ending::TimedOut => Outcome::Hung,
            _ => Outcome::Reported,
        };
        Ok((outcome, attempt))
    }

    /// Whether a run is still wrong by what has been learnt since.
    fn still_suspects(&self, outcome: &Outcome) -> bool {
        match outcome {
            Outcome::Swallowed(parts) => parts.iter().any(|part| !self.baseline.is_noise(&self.noise, part)),
            outcome => outcome.is_wrong(),
        }
    }

    /// What the sweep could not see.
    fn caveats(&self, unrepeated: usize) -> impl Iterator<Item = String> {
        let names = self.noise.names();
        let caveats = [
            (!names.is_empty()).then(|| format!("not deterministic, so not compared: {}", finding::first_few(&names))),
            self.is_erratic
                .then(|| "not deterministic: its calls or its status vary, so the sweep may miss calls".into()),
            (unrepeated > 0).then(|| {
                format!("not deterministic: {} went wrong, but not when repeated", counted(unrepeated, "run"))
            }),
        ];
        caveats.into_iter().flatten()
    }
}

impl Outcome {
    fn is_wrong(&self) -> bool {
        !matches!(self, Self::Reported | Self::Recovered)
    }

    fn word(&self) -> &'static str {
        match self {
            Self::Reported => "reported",
            Self::Recovered => "recovered",
            Self::Swallowed(_) => "swallowed",
            Self::Trapped => "trapped",
            Self::Hung => "hung",
        }
    }
}

/// At most `max` of the numbers from 1 to `calls`, evenly spread from the first to the last.
fn sample(calls: u32, max: u32) -> Vec<u32> {
    let (last, steps) = (u64::from(calls - 1), u64::from(max.min(calls) - 1));
    (0..=steps).map(|step| 1 + (step * last / steps.max(1)) as u32).collect()
}
