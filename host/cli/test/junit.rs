//! The results as JUnit XML: a `testsuite` for each directory, and a `testcase` for each test.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::plan::Name;
use super::verdict::{Kind, Verdict};

pub struct Junit {
    path: PathBuf,
    file: File,
    suites: BTreeMap<String, Vec<TestCase>>,
}

impl Junit {
    /// Makes the file at once: a path that cannot be written must not cost a run, nor an old report pass for new.
    pub fn create(path: &Path) -> Result<Self> {
        if path
            .extension()
            .is_some_and(|extension| ["wasm", "json"].iter().any(|own| extension.eq_ignore_ascii_case(own)))
        {
            let message = format!("--junit would write over {}: name an XML file after it", path.display());
            return Err(sandtree::Error::Setting(message).into());
        }
        let file = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create(path));
        let file = file.with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path: path.into(), file, suites: BTreeMap::new() })
    }

    pub fn add(&mut self, name: &Name, verdict: &Verdict, time: Duration) {
        let status = verdict.failure.as_ref().map_or_else(TestCaseStatus::success, |failure| {
            let sections = failure.sections.iter().map(|section| format!("\n\n{}:\n{}", section.title, section.text));
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_message(&failure.message).set_type(type_name(failure.kind));
            status.set_description(failure.message.clone() + &sections.collect::<String>());
            status
        });
        let mut case = TestCase::new(&name.short, status);
        case.set_classname(&name.suite).set_time(time);
        if !verdict.notes.is_empty() {
            case.set_system_out(verdict.notes.join("\n"));
        }
        self.suites.entry(name.suite.clone()).or_default().push(case);
    }

    pub fn write(mut self, time: Duration) -> Result<()> {
        let mut report = Report::new("sandtree");
        report.set_time(time);
        for (name, mut cases) in self.suites {
            cases.sort_by(|one, other| one.name.as_str().cmp(other.name.as_str()));
            let mut suite = TestSuite::new(name);
            suite.set_time(cases.iter().filter_map(|case| case.time).sum()).add_test_cases(cases);
            report.add_test_suite(suite);
        }
        let xml = report.to_string()?;
        self.file.write_all(xml.as_bytes()).with_context(|| format!("cannot write {}", self.path.display()))
    }
}

fn type_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Unexpected => "unexpected result",
        Kind::Trap => "trap",
        Kind::Timeout => "timeout",
        Kind::Unable => "could not run",
        Kind::Mishandled => "mishandled error",
        Kind::PowerCut => "power cut",
    }
}
