//! What a run prints, in the manner of `cargo nextest`: results on standard output, and at a
//! terminal its progress on standard error.

use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::cancel;
use super::junit::Junit;
use super::plan::Name;
use super::text::counted;
use super::verdict::{Failure, Form, Kind, Verdict};
use crate::locks::lock;
use crate::messages;
use crate::streams::{self, STDOUT};

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();
const NOTE: Style = AnsiColor::Yellow.on_default().bold();
const BOLD: Style = Style::new().bold();
const PROGRESS: &str = "{prefix:>12.green.bold} [{elapsed_precise:>9}] [{bar:20}] {pos}/{len}: {wide_msg}";

/// The exit status, as after SIGPIPE.
const CLOSED_PIPE: u8 = 141;

pub struct Report {
    started: Instant,
    total: usize,
    filtered: usize,
    bar: ProgressBar,
    /// The names of the tests that are running.
    running: Mutex<Vec<String>>,
    results: Mutex<Results>,
}

#[derive(Default)]
struct Results {
    passed: usize,
    /// The line of each test that failed.
    failed: Vec<String>,
    junit: Option<Junit>,
    write_error: Option<anyhow::Error>,
}

/// Keeps a test's name beside the progress bar.
pub struct Running<'a>(&'a Report, String);

impl Report {
    /// `show_progress` holds at a terminal only.
    pub fn start(total: usize, filtered: usize, junit: Option<Junit>, show_progress: bool) -> Self {
        let bar = if show_progress { ProgressBar::new(total as u64) } else { ProgressBar::hidden() };
        if let Ok(style) = ProgressStyle::with_template(PROGRESS) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.set_prefix("Running");
        let results = Mutex::new(Results { junit, ..Results::default() });
        let report = Self { started: Instant::now(), total, filtered, bar, running: Mutex::default(), results };
        report.print(&mut lock(&report.results), format!("{} {}\n", label("Starting", GOOD), counted(total, "test")));
        report.bar.enable_steady_tick(Duration::from_millis(200));
        report
    }

    pub fn running(&self, name: &Name) -> Running<'_> {
        lock(&self.running).push(name.short.clone());
        self.progress("");
        Running(self, name.short.clone())
    }

    /// Shows what is running, and `detail` after it.
    pub fn progress(&self, detail: &str) {
        self.bar.set_message(lock(&self.running).join(", ") + detail);
    }

    pub fn finished(&self, name: &Name, verdict: &Verdict, time: Duration) {
        let status = match verdict.kind() {
            None => label("PASS", GOOD),
            Some(Kind::Timeout) => label("TIMEOUT", BAD),
            Some(_) => label("FAIL", BAD),
        };
        let line = format!("{status} {} {} {BOLD}{}{BOLD:#}\n", seconds(time), name.suite, name.short);
        let mut text = line.clone();
        text.extend(verdict.notes.iter().map(|note| format!("{} {note}\n", label("note", NOTE))));
        text.extend(verdict.failure.as_ref().map(details));

        let mut results = lock(&self.results);
        match verdict.failure {
            None => results.passed += 1,
            Some(_) => results.failed.push(line),
        }
        if let Some(junit) = &mut results.junit {
            junit.add(name, verdict, time);
        }
        self.bar.inc(1);
        self.print(&mut results, text);
    }

    /// Prints the summary, writes the JUnit file, and gives the exit status.
    pub fn close(self) -> Result<ExitCode> {
        self.bar.finish_and_clear();
        let (mut results, time) = (lock(&self.results), self.started.elapsed());
        let (passed, failed) = (results.passed, results.failed.len());
        let mut summary = format!("{} run: {passed} passed", counted(passed + failed, "test"));
        let unfinished = self.total - passed - failed;
        for (count, what) in [(failed, "failed"), (self.filtered, "filtered out"), (unfinished, "cancelled")] {
            summary.extend((count > 0).then(|| format!(", {count} {what}")));
        }
        let is_success = self.total > 0 && passed == self.total;
        let heading = label("Summary", if is_success { GOOD } else { BAD });
        let text = format!("{}\n{heading} {} {summary}\n{}", "─".repeat(12), seconds(time), results.failed.concat());
        self.print(&mut results, text);

        results.junit.take().map(|junit| junit.write(time)).transpose()?;
        results.write_error.take().map_or(Ok(()), Err)?;
        match (self.total, self.filtered) {
            (0, 0) => messages::error("no tests found: a directory stands for the .wasm files directly in it"),
            (0, _) => messages::error("no tests found: no test's name contains the text of --filter"),
            _ => {}
        }
        Ok(match cancel::status() {
            Some(status) if unfinished > 0 => ExitCode::from(status),
            _ => ExitCode::from(u8::from(!is_success)),
        })
    }

    fn print(&self, results: &mut Results, text: String) {
        match streams::is_still_read(self.bar.suspend(|| STDOUT.write(text))) {
            // With a JUnit file, somebody may still be waiting for that.
            Ok(false) if results.junit.is_none() => cancel::request(CLOSED_PIPE),
            Ok(_) => {}
            Err(error) => results.write_error = Some(error),
        }
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let mut names = lock(&self.0.running);
        if let Some(position) = names.iter().position(|name| *name == self.1) {
            names.remove(position);
        }
        drop(names);
        self.0.progress("");
    }
}

fn label(word: &str, style: Style) -> String {
    format!("{style}{word:>12}{style:#}")
}

fn seconds(time: Duration) -> String {
    format!("[{:>8.3}s]", time.as_secs_f64())
}

fn details(failure: &Failure) -> String {
    let mut text = format!("  {BAD}{}{BAD:#}\n", failure.message);
    for section in &failure.sections {
        text += &format!("  {BOLD}{}{BOLD:#} ───\n", section.title);
        if section.form == Form::Command {
            text += &format!("    {}\n", section.text);
            continue;
        }
        for line in section.text.lines() {
            let style = match (section.form, line.chars().next()) {
                (Form::Difference, Some('-')) => AnsiColor::Red.on_default(),
                (Form::Difference, Some('+')) => AnsiColor::Green.on_default(),
                _ => Style::new(),
            };
            text += &format!("    {style}{line}{style:#}\n");
        }
    }
    text + "\n"
}
