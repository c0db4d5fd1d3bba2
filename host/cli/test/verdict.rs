//! Whether a test passed and, if not, what a person needs to see.

use sandtree::Ending;

use super::attempt::Attempt;
use super::expectations::Pattern;
use super::plan::{Case, Command};
use super::printed::{OUTPUT_KEPT, Printed, together};
use super::repeat;
use super::text::{clipped, difference, excerpt, printable};
use crate::threads;

/// All of its text is printable.
#[derive(Default)]
pub struct Verdict {
    pub failure: Option<Failure>,
    /// Worth saying, whether or not it passed.
    pub notes: Vec<String>,
}

pub struct Failure {
    pub kind: Kind,
    /// One line.
    pub message: String,
    pub sections: Vec<Section>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Unexpected,
    Trap,
    Timeout,
    /// The program, its file or its job is wrong, so it did not run.
    Unable,
    /// A sweep found something.
    Mishandled,
    /// A check failed after one.
    PowerCut,
}

pub struct Section {
    pub title: String,
    pub form: Form,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    Difference,
    /// Not to be indented, since it may have a line break in quotes.
    Command,
}

impl Verdict {
    /// How it failed, if it did.
    pub fn kind(&self) -> Option<Kind> {
        self.failure.as_ref().map(|failure| failure.kind)
    }

    pub fn unable(error: &anyhow::Error) -> Self {
        let text = format!("{error:#}");
        let (message, rest) = text.split_once('\n').unwrap_or((&text, ""));
        let sections = Vec::from_iter((!rest.is_empty()).then(|| Section::plain("cause", excerpt(rest.as_bytes()))));
        let failure = Failure { kind: Kind::Unable, message: printable(message.as_bytes()), sections };
        Self { failure: Some(failure), notes: Vec::new() }
    }

    pub fn of(case: &Case, attempt: &Attempt) -> Self {
        let (mut complaints, mut sections, mut kind) = (Vec::new(), Vec::new(), Kind::Unexpected);
        let status = case.expected.exit_code.unwrap_or(0);
        match &attempt.ending {
            Ending::TimedOut => {
                kind = Kind::Timeout;
                complaints.push(threads::timed_out(&attempt.job));
            }
            ending if ending.status() == status => {}
            Ending::Trapped(cause) => {
                kind = Kind::Trap;
                complaints.push(format!("trapped: {}", cause.lines().next().unwrap_or_default()));
            }
            ending => complaints.push(format!("{ending}, expected {status}")),
        }
        let streams =
            [("stdout", &case.expected.stdout, &attempt.stdout), ("stderr", &case.expected.stderr, &attempt.stderr)];
        let unmet = streams.map(|(_, pattern, threads)| pattern.as_ref().filter(|pattern| !is_met(pattern, threads)));
        if complaints.is_empty() && unmet.iter().all(Option::is_none) {
            return Self::default();
        }
        for ((name, _, threads), unmet) in streams.into_iter().zip(unmet) {
            match unmet {
                Some(Pattern::Exactly(text) | Pattern::StartsWith(text)) => {
                    complaints.push(format!("{name} differs"));
                    let title = format!("{name} (- expected, + printed)");
                    sections.push(Section::difference(title, text.as_bytes(), &together(threads)));
                    continue;
                }
                Some(Pattern::Contains(text)) => {
                    complaints.push(format!("{name} lacks \"{}\"", clipped(text.as_bytes())))
                }
                None => {}
            }
            sections.extend(Section::stream(name, threads));
        }
        sections.extend(Section::aftermath(attempt, &case.command));
        Self { failure: Some(Failure { kind, message: complaints.join("; "), sections }), notes: Vec::new() }
    }
}

/// Every thread printed it, or all of them did together.
fn is_met(pattern: &Pattern, threads: &[Printed]) -> bool {
    let is_cut = threads.iter().any(|printed| printed.dropped > 0);
    !(is_cut && matches!(pattern, Pattern::Exactly(_)))
        && (threads.iter().all(|printed| pattern.matches(&printed.kept)) || pattern.matches(&together(threads)))
}

impl Section {
    pub fn plain(title: impl Into<String>, text: String) -> Self {
        Self { title: title.into(), form: Form::Plain, text }
    }

    pub fn difference(title: String, expected: &[u8], found: &[u8]) -> Self {
        Self { title, form: Form::Difference, text: difference(expected, found) }
    }

    /// What was printed on a stream, if anything.
    pub fn stream(name: &str, threads: &[Printed]) -> Option<Self> {
        let is_cut = threads.iter().any(|printed| printed.dropped > 0);
        let title = if is_cut { format!("{name}, its first {} MiB", OUTPUT_KEPT >> 20) } else { name.into() };
        Some(together(threads)).filter(|bytes| !bytes.is_empty()).map(|bytes| Self::plain(title, excerpt(&bytes)))
    }

    /// Where a run trapped, its last calls, and the command that repeats it.
    pub fn aftermath(attempt: &Attempt, command: &Command) -> Vec<Self> {
        let mut sections = Vec::new();
        if let Ending::Trapped(cause) = &attempt.ending
            && let Some((_, frames)) = cause.split_once('\n')
        {
            sections.push(Self::plain("backtrace", excerpt(frames.as_bytes())));
        }
        let calls: Vec<_> = attempt.calls.last.iter().map(|call| clipped(call.to_string().as_bytes())).collect();
        if !calls.is_empty() {
            sections.push(Self::plain("last calls", calls.join("\n")));
        }
        sections.push(Self { title: "to repeat".into(), form: Form::Command, text: repeat::line(command) });
        sections
    }
}
