//! A power cut that the check failed after, as it is reported.

use anyhow::Result;

use super::Subject;
use super::cuts::{Cut, Cuts};
use crate::power_cut::PowerCut;
use crate::test::attempt::Attempt;
use crate::test::repeat;
use crate::test::text::{clipped, counted, excerpt};
use crate::test::verdict::{Failure, Form, Kind, Section};

/// How many calls are shown just before the cut, and how many lost ones before those.
const SHOWN: usize = 20;

/// The most runs that are spent on finding a smaller loss.
const TRIES_MAX: usize = 200;

impl Subject<'_> {
    pub(super) fn explain(&self, cut: Cut, attempt: Attempt) -> Result<Failure> {
        let (cut, attempt) = self.simplify(cut, attempt)?;
        let calls = &self.run.calls.all;
        let when = calls.get(cut.point).map_or("after the program has ended".into(), |(call, _)| {
            format!("at {}", clipped(call.line.split(" = ").next().unwrap_or_default().as_bytes()))
        });
        let ending = attempt.ending.to_string();
        let message = format!("after a power cut {when}, the check {}", ending.lines().next().unwrap_or_default());

        let mut sections = vec![Section::plain("calls before the cut", self.history(&cut))];
        let printed = &self.stdout[..self.printed[cut.point]];
        sections.extend((!printed.is_empty()).then(|| Section::plain("printed before the cut", excerpt(printed))));
        sections.extend(Section::stream("the check's stdout", &attempt.stdout));
        sections.extend(Section::stream("the check's stderr", &attempt.stderr));
        let mut command = self.setup.case.command.clone();
        command
            .flags
            .push("power-cut", PowerCut::new(self.setup.case.power.model.unwrap_or_default(), &cut.kept).to_string());
        command.flags.push("save", "power-cut.tar");
        sections.push(Section { title: "to save that tree".into(), form: Form::Command, text: repeat::line(&command) });
        Ok(Failure { kind: Kind::PowerCut, message, sections })
    }

    /// Gives back each lost call, and then each lost effect, that the failure does not depend on.
    fn simplify(&self, mut cut: Cut, mut attempt: Attempt) -> Result<(Cut, Attempt)> {
        let (effects, pending) = (self.recording.effects(), Cuts::pending(self.recording, cut.point));
        let groups = pending.chunk_by(|&one, &other| effects[one].call == effects[other].call).chain(pending.chunks(1));
        let mut tries = 0;
        for group in groups {
            if tries == TRIES_MAX || group.iter().all(|&index| cut.kept[index]) {
                continue;
            }
            tries += 1;
            let kept = self.recording.kept(|index| cut.kept[index] || group.binary_search(&index).is_ok());
            let milder = Cut { point: cut.point, kept };
            if let Some(failed) = self.fails(&milder, |_| true)? {
                (cut, attempt) = (milder, failed);
            }
        }
        Ok((cut, attempt))
    }

    fn history(&self, cut: &Cut) -> String {
        let calls = &self.run.calls.all[..self.run.calls.all.len().min(cut.point + 1)];
        // For each call, how many of its effects were kept and how many lost.
        let mut fates = vec![[0, 0]; calls.len()];
        for (effect, is_kept) in self.recording.effects().iter().zip(&cut.kept) {
            fates.get_mut(effect.call).into_iter().for_each(|fate| fate[usize::from(!is_kept)] += 1);
        }
        let (recent, mut lines, mut next) = (calls.len().saturating_sub(SHOWN), Vec::new(), 0);
        let earlier = (0..recent).filter(|&call| fates[call][1] > 0).take(SHOWN);
        for call in earlier.chain(recent..calls.len()) {
            lines.extend((call > next).then(|| format!("      … {}", counted(call - next, "call"))));
            let fate = match fates[call] {
                [_, 0] => "",
                [0, _] => "LOST",
                _ => "PART",
            };
            lines.push(format!("{fate:5} {}", clipped(calls[call].0.line.as_bytes())));
            next = call + 1;
        }
        lines.join("\n")
    }
}
