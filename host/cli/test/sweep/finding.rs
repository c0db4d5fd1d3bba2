//! A run that mishandled its fault, as it is reported.

use std::collections::HashSet;

use sandtree::{Ending, Errno, Fault};

use super::baseline::Part;
use super::{Outcome, Subject};
use crate::test::attempt::Attempt;
use crate::test::printed::together;
use crate::test::repeat;
use crate::test::text::{clipped, counted};
use crate::test::verdict::{Failure, Kind, Section};

/// How many findings are shown in full, each of another kind. The rest get their summary only.
const IN_FULL: usize = 3;

pub struct Finding {
    /// What went wrong, after which call on which path.
    kind: String,
    summary: Section,
    details: Vec<Section>,
}

impl Finding {
    pub(super) fn new(subject: &Subject, fault: Fault, outcome: &Outcome, attempt: &Attempt) -> Self {
        let (mut command, mut details) = (subject.setup.case.command.clone(), Vec::new());
        command.flags.push("fault", fault.to_string());
        let consequence = match (outcome, &attempt.ending) {
            (Outcome::Swallowed(parts), _) => {
                if parts.iter().any(|part| matches!(part, Part::Line { .. })) {
                    let (clean, found) = (together(&subject.baseline.clean.stdout), together(&attempt.stdout));
                    details.push(Section::difference("stdout (- clean, + with the fault)".into(), &clean, &found));
                }
                let mut differences: Vec<_> =
                    parts.iter().map(|part| subject.baseline.describe(part, attempt)).collect();
                differences.dedup();
                format!("exited with 0, but {}", first_few(&differences))
            }
            (_, Ending::TimedOut) => {
                let timeout = humantime::format_duration(attempt.job.limits().timeout.unwrap_or_default()).to_string();
                command.flags.push("timeout", &timeout);
                format!("still running after {timeout}")
            }
            (_, ending) => ending.to_string().lines().next().unwrap_or_default().into(),
        };
        details.extend(Section::stream("stderr", &attempt.stderr));
        details.extend(Section::aftermath(attempt, &command));

        let call = attempt.calls.watched.as_ref();
        let place =
            call.map_or("a call that it did not reach".into(), |call| format!("{} {}", call.call, clipped(&call.path)));
        let kind = format!("{}: {place}", outcome.word());
        let title = format!("{kind}, --fault {}", repeat::quoted(fault.to_string().as_bytes()));
        let lines: Vec<_> = call.map(|call| clipped(call.line.as_bytes())).into_iter().chain([consequence]).collect();
        Self { kind, summary: Section::plain(title, lines.join("\n")), details }
    }
}

pub fn failure(findings: Vec<Finding>, errno: Errno) -> Option<Failure> {
    let (count, mut sections, mut shown) = (findings.len(), Vec::new(), HashSet::new());
    for Finding { kind, summary, details } in findings {
        sections.push(summary);
        if shown.len() < IN_FULL && shown.insert(kind) {
            sections.extend(details);
        }
    }
    let message = format!("mishandles {errno} from {}", counted(count, "call"));
    (count > 0).then_some(Failure { kind: Kind::Mishandled, message, sections })
}

/// The start of a list that may be long.
pub fn first_few(items: &[String]) -> String {
    match items.split_at_checked(4) {
        Some((few, rest)) if !rest.is_empty() => format!("{} and {} more", few.join("; "), rest.len()),
        _ => items.join("; "),
    }
}
