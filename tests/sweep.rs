//! `sandtree test --sweep`.

use std::fs;

use crate::support::{Ran, program, sandtree, source};
use crate::test_command::{Suite, failed, results};

/// Sweeps `fixtures/careless`, which meets a failed write as `reaction` says, and in which `noise` varies.
fn sweep(reaction: &str, noise: &str) -> Ran {
    let suite = Suite::of(&[]);
    suite.add("a", &program("fixtures/careless"), format!(r#"{{"args": ["{reaction}", "{noise}"]}}"#));
    suite.test(&[".", "--sweep", "EIO"])
}

#[track_caller]
fn passed(ran: Ran, words: &[&str]) {
    let report = ran.success();
    words.iter().for_each(|word| assert!(report.contains(word), "{word:?} in\n{report}"));
}

#[test]
fn the_example_that_ignores_a_failed_write_is_caught_and_its_twin_passes() {
    let (careless, careful) = (program("sweep/careless"), program("sweep/careful"));
    sandtree(&["test", &careless]).success();
    let finding = ["swallowed: write /tmp/report.txt, --fault '*:*:ENOSPC:2'", "/tmp/report.txt has 0 bytes, not 16"];
    failed(sandtree(&["test", "--sweep", "ENOSPC", &careless]), &finding);
    passed(sandtree(&["test", "--sweep", "ENOSPC", &careful]), &["swept 3 calls: 3 reported"]);
}

#[test]
fn a_findings_command_repeats_it_and_junit_has_it() {
    let suite = Suite::of(&[]);
    suite.add("a", &program("fixtures/careless"), r#"{"args": ["trap", "contents"]}"#);
    let finding = "trapped: write /tmp/out, --fault '*:*:EIO:5'";
    let report = failed(suite.test(&[".", "--sweep", "EIO", "--junit", "report.xml"]), &[finding]);
    suite.repeat(&report, "").fails(134, &["trapped"]);
    let xml = fs::read_to_string(suite.0.path("report.xml")).unwrap();
    assert!(xml.contains("<failure") && xml.contains("*:*:EIO:5"), "{xml}");
}

#[test]
fn a_hang_is_found_without_waiting_for_the_tests_timeout() {
    let report = failed(sweep("hang", ""), &["hung: write /tmp/out", "still running after"]);
    assert!(!report.contains("--timeout 60s"), "{report}");
}

#[test]
fn other_output_and_other_files_are_swallowed_errors() {
    failed(sweep("misprint", ""), &["but stdout differs", "    -4 bytes\n    +0 bytes\n"]);
    failed(sweep("garble", ""), &["but /tmp/out has other contents"]);
    failed(sweep("litter", ""), &["but /tmp/litter is left over"]);
}

#[test]
fn an_error_that_is_reported_or_overcome_is_no_finding() {
    passed(sweep("report", ""), &["swept 2 calls: 2 reported"]);
    for reaction in ["retry", "warn", "pause"] {
        passed(sweep(reaction, ""), &["swept 2 calls: 1 reported, 1 recovered"]);
    }
}

#[test]
fn what_varies_without_a_fault_is_named_and_not_compared() {
    let line = "line 1 of stdout";
    for (noise, name) in [("time", line), ("contents", "the contents of /tmp/random"), ("name", "new names in /\n")] {
        passed(sweep("retry", noise), &[&format!("not deterministic, so not compared: {name}")]);
    }
    // These two agree with the clean run so often that they may never be seen to vary.
    sweep("retry", "clock").success();
    sweep("retry", "coin").success();
}

#[test]
fn what_varies_hides_nothing_else() {
    failed(sweep("misprint", "time"), &["but stdout differs"]);
    failed(sweep("garble", "name"), &["but /tmp/out has other contents\n"]);
    failed(sweep("ignore", "stamp"), &["but /tmp/out has 0 bytes, not 4"]);
}

#[test]
fn files_with_random_names_are_compared_as_a_group() {
    let finding = "but the files with varying names in /tmp/ differ in";
    for (reaction, noise) in [("ignore", "path"), ("garble", "path"), ("ignore", "path-and-stamp")] {
        failed(sweep(reaction, noise), &[&format!("{finding} contents\n"), "1 reported, 1 swallowed"]);
    }
    failed(sweep("litter", "path"), &[&format!("{finding} number")]);
    passed(sweep("retry", "path"), &["1 recovered", "not compared: new names in /tmp/\n"]);
    passed(sweep("retry", "path-and-stamp"), &["1 recovered", "the contents of new files in /tmp/"]);
}

#[test]
fn a_file_that_already_had_the_right_contents_does_not_differ() {
    let suite = Suite::of(&[]);
    suite.add("a", &program("fixtures/careless"), r#"{"args": ["ignore"], "dir": "old::/tmp"}"#);
    suite.0.write("old/out", "data");
    passed(suite.test(&[".", "--sweep", "EIO"]), &["1 recovered"]);
    suite.0.write("old/out", "past");
    failed(suite.test(&[".", "--sweep", "EIO"]), &["/tmp/out has other contents"]);
}

#[test]
fn a_capped_sweep_takes_an_even_sample_and_says_so() {
    let suite = Suite::of(&[]);
    suite.add("a", &program("fixtures/careless"), r#"{"args": ["report", "often"]}"#);
    let found = |max, note| -> Vec<u32> {
        let report = failed(suite.test(&[".", "--sweep", "EIO", "--sweep-max", max]), &[note]);
        report.lines().filter_map(|line| line.strip_suffix("' ───")?.rsplit(':').next()?.parse().ok()).collect()
    };
    assert_eq!(found("1000", "swept 31 calls: 2 reported, 29 swallowed"), Vec::from_iter(3..=31));
    assert_eq!(found("4", "swept an even sample of 4 of 31 calls"), [11, 21, 31]);
}

#[test]
fn each_errno_is_a_test_and_one_that_fails_without_a_fault_is_not_swept() {
    let suite = Suite::of(&[("fails", r#"{"args": ["cat", "/none"]}"#), ("idle", "{}")]);
    let report = failed(suite.test(&[".", "--sweep", "EIO", "--sweep", "ENOSPC"]), &["not swept", "nothing to sweep"]);
    assert_eq!(results(&report), ["FAIL fails (EIO)", "FAIL fails (ENOSPC)", "PASS idle (EIO)", "PASS idle (ENOSPC)"]);
    suite.test(&[".", "--sweep", "EWHAT"]).fails(2, &["EWHAT"]);
}

#[test]
fn a_component_is_swept_too() {
    // The example prints the error of a failed read, and exits with 0.
    let ran = sandtree(&["test", "--profile", "ibm-i", "--sweep", "EIO", &source("examples/five-calls.wasm")]);
    failed(ran, &["swallowed: readv /QDLS/MEMO.TXT"]);
}

#[test]
fn sqlite_reports_or_overcomes_every_failed_call() {
    let ran = sandtree(&["test", "--sweep", "ENOSPC", "--sweep", "EIO", "--sweep-max", "100", &program("real/sql")]);
    passed(ran, &["an even sample of 100", "reported", "recovered", "2 passed"]);
}
