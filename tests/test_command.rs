//! `sandtree test`: which tests run, and whether they pass.

use std::fs;
use std::process::Command;

use crate::support::{Ran, Scratch, command, finish, program, source};

/// A directory of tests.
pub struct Suite(pub Scratch);

impl Suite {
    /// A copy of `fixtures/tool` under each name, with that JSON file.
    pub fn of(tests: &[(&str, &str)]) -> Self {
        let suite = Self(Scratch::with(&[]));
        tests.iter().for_each(|(name, json)| suite.add(name, &program("fixtures/tool"), json));
        suite
    }

    pub fn add(&self, name: &str, program: &str, json: impl AsRef<[u8]>) {
        self.0.write(&format!("{name}.wasm"), fs::read(program).unwrap());
        self.0.write(&format!("{name}.json"), json);
    }

    /// `sandtree test`, from inside the directory.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = command();
        command.current_dir(self.0.path("")).arg("test").args(args);
        command
    }

    pub fn test(&self, args: &[&str]) -> Ran {
        finish(&mut self.command(args), "")
    }

    /// Pastes the first command that a report says to repeat into `sh`, with `more` after it.
    pub fn repeat(&self, report: &str, more: &str) -> Ran {
        let line = report.split_once("to repeat ───\n").expect(report).1.split("\n\n").next().unwrap();
        let mut shell = Command::new("sh");
        shell.current_dir(self.0.path("")).envs(command().get_envs().map(|(name, value)| (name, value.unwrap())));
        finish(shell.arg("-c").arg(format!("{line} {more}")), "not the test's input")
    }
}

/// Each test's status and name, sorted by name.
pub fn results(report: &str) -> Vec<String> {
    let lines = report.lines().take_while(|line| !line.starts_with('─')).filter_map(|line| {
        let (status, rest) = line.trim_start().split_once(" [")?;
        let (_directory, name) = rest.split_once("s] ")?.1.split_once(' ')?;
        Some((name, status))
    });
    let mut lines: Vec<_> = lines.collect();
    lines.sort();
    lines.into_iter().map(|(name, status)| format!("{status} {name}")).collect()
}

/// The report of a run that failed, which has each of `words`.
#[track_caller]
pub fn failed(ran: Ran, words: &[&str]) -> String {
    assert_eq!((ran.status, ran.stderr.as_str()), (1, ""), "{}", ran.stdout);
    words.iter().for_each(|word| assert!(ran.stdout.contains(word), "{word:?} in\n{}", ran.stdout));
    ran.stdout
}

#[test]
fn a_test_passes_only_with_the_expected_status_and_output() {
    let suite = Suite::of(&[
        ("both", r#"{"args": ["say", "hi", "exit", "7"], "exit_code": 7, "stdout": "hi\n", "stderr": ""}"#),
        ("longer", r#"{"args": ["say", "hi", "say", "more"], "stdout": "hi\n"}"#),
        ("noisy", r#"{"args": ["unknown"], "exit_code": 2, "stderr": ""}"#),
        ("part", r#"{"args": ["say", "a needle here"], "stdout_contains": "needle"}"#),
        ("part_missing", r#"{"args": ["say", "hay"], "stdout_contains": "needle"}"#),
        ("status", r#"{"args": ["exit", "256"]}"#),
        ("succeeds", r#"{"exit_code": 1}"#),
        ("trap", r#"{"args": ["trap"]}"#),
        ("trap_expected", r#"{"args": ["trap"], "exit_code": 134}"#),
    ]);
    let report = failed(suite.test(&["."]), &["9 tests run: 3 passed, 6 failed", "exited with status 256, expected 0"]);
    let passed: Vec<_> = results(&report).into_iter().filter(|line| line.starts_with("PASS")).collect();
    assert_eq!(passed, ["PASS both", "PASS part", "PASS trap_expected"]);
}

#[test]
fn a_directory_stands_for_the_programs_directly_in_it_and_each_runs_once() {
    let suite = Suite::of(&[("a", "{}"), ("deeper/b", "not read"), ("._a", "not read")]);
    suite.0.write("manifest.json", r#"{"name": "no test's"}"#);
    suite.0.write("no_file.wasm", fs::read(program("fixtures/tool")).unwrap());
    assert_eq!(results(&suite.test(&[".", "a.wasm"]).success()), ["PASS a", "PASS no_file"]);
}

#[test]
fn a_component_is_a_test_too() {
    let suite = Suite::of(&[]);
    suite.add("five", &source("examples/five-calls.wasm"), r#"{"profile": "ibm-i", "stdout_contains": "ENOTSAFE"}"#);
    assert_eq!(results(&suite.test(&["."]).success()), ["PASS five (ibm-i)"]);
}

#[test]
fn a_program_that_cannot_be_loaded_fails_alone() {
    let suite = Suite::of(&[("good", "{}"), ("rootless", r#"{"root": "nowhere"}"#)]);
    suite.0.write("junk.wasm", "junk");
    let causes = ["not a WebAssembly binary", "cannot read missing.wasm", "nowhere: No such file"];
    let report = failed(suite.test(&[".", "missing.wasm"]), &causes);
    assert_eq!(results(&report), ["PASS good", "FAIL junk", "FAIL missing", "FAIL rootless"]);
}

#[test]
fn finding_no_test_is_a_failure() {
    Suite::of(&[]).test(&["."]).fails(1, &["no tests found"]);
    Suite::of(&[("a", "{}")]).test(&[".", "--filter", "b"]).fails(1, &["no tests found", "--filter"]);
}

#[test]
fn filters_pick_tests_by_any_part_of_their_name() {
    let suite = Suite::of(&[("read_one", "{}"), ("write_one", r#"{"exit_code": 9}"#), ("seek", "{}")]);
    let report = suite.test(&[".", "--filter", "ad_o", "--filter", "seek"]).success();
    assert_eq!(results(&report), ["PASS read_one", "PASS seek"]);
    assert!(report.contains("2 tests run: 2 passed, 1 filtered out"), "{report}");
}

#[test]
fn a_filter_takes_the_directory_too_unless_a_name_has_its_text() {
    let suite = Suite::of(&[("threads/read", "{}"), ("threads/join", "{}"), ("more/join", "{}")]);
    let picked = |text| results(&suite.test(&["threads", "more", "--profile", "zos", "--filter", text]).success());
    assert_eq!(picked("threads join (zos)"), ["PASS join (zos)"]);
    assert_eq!(picked("threads"), ["PASS join (zos)", "PASS read (zos)"]);
    assert_eq!(picked("read"), ["PASS read (zos)"]);
}

#[test]
fn a_test_that_does_not_end_times_out_and_the_rest_run() {
    let suite = Suite::of(&[
        ("a_spins", r#"{"args": ["spin"], "exit_code": 124}"#),
        ("b_thread", r#"{"args": ["only", "1", "sleep", "600"], "threads": 2}"#),
        ("c_patient", r#"{"args": ["sleep", "1"], "timeout": "5m"}"#),
    ]);
    let report = failed(suite.test(&[".", "--timeout", "300ms"]), &["timed out after 300ms"]);
    assert_eq!(results(&report), ["TIMEOUT a_spins", "TIMEOUT b_thread (2 threads)", "PASS c_patient"]);
}

#[test]
fn tests_run_at_the_same_time() {
    let suite = Suite::of(&[("a_slow", r#"{"args": ["sleep", "3"]}"#), ("b_quick", "{}")]);
    let report = suite.test(&[".", "--jobs", "2"]).success();
    let place = |name| report.find(name).expect(&report);
    assert!(place("b_quick") < place("a_slow"), "{report}");
}

#[test]
fn each_run_has_a_new_job_and_leaves_the_host_alone() {
    let json = r#"{"root": "tree", "args": ["cat", "/old", "rm", "/old", "mkdir", "/new"], "stdout": "text"}"#;
    let suite = Suite::of(&[("a", json), ("b", json)]);
    suite.0.write("tree/old", "text");
    let before = suite.0.fingerprint();
    assert_eq!(results(&suite.test(&[".", "--profile", "posix", "--profile", "zos"]).success()).len(), 4);
    assert_eq!(suite.0.fingerprint(), before);
}

#[test]
fn a_program_is_loaded_once_for_all_of_its_runs() {
    let suite = Suite::of(&[]);
    let (pipe, mut bytes) = (suite.0.path("once.wasm"), fs::read(program("fixtures/tool")).unwrap());
    finish(Command::new("mkfifo").arg(&pipe), "").success();
    // Only the first reader of the pipe gets a program.
    std::thread::spawn(move || while fs::write(&pipe, std::mem::take(&mut bytes)).is_ok() {});
    let report = suite.test(&["once.wasm", "--threads", "1", "--threads", "2", "--threads", "3"]).success();
    assert_eq!(results(&report).len(), 3);
}

const MATRIX: [&str; 9] = [".", "--profile", "posix", "--profile", "ibm-i", "--threads", "1", "--threads", "2"];

#[test]
fn repeated_profiles_and_thread_counts_run_the_matrix() {
    let suite = Suite::of(&[("a", r#"{"args": ["put", "/QDLS/A.TXT", "text"]}"#)]);
    let report = failed(suite.test(&MATRIX), &["errno 3524", "errno 44"]);
    let expected = ["PASS a (ibm-i, 1 thread)", "FAIL a (ibm-i, 2 threads)", "FAIL a (posix, 1 thread)"];
    assert_eq!(results(&report), [&expected[..], &["FAIL a (posix, 2 threads)"]].concat());
}

#[test]
fn one_program_can_pass_with_one_thread_and_meet_enotsafe_with_two() {
    let json = r#"{
        "args": ["put", "/docs/A.TXT", "text"], "mount": "/docs::qdls", "profile": "ibm-i",
        "runs": [{"name": "safe"}, {"name": "unsafe", "threads": 2, "exit_code": 1, "stderr_contains": "errno 3524"}]
    }"#;
    let suite = Suite::of(&[("a", json)]);
    assert_eq!(results(&suite.test(&["."]).success()), ["PASS a (safe, ibm-i)", "PASS a (unsafe, ibm-i, 2 threads)"]);
    // The run that names two threads takes that cell of the matrix from the one that names none.
    let expected = ["PASS a (safe, ibm-i, 1 thread)", "PASS a (unsafe, ibm-i, 2 threads)"];
    assert_eq!(results(&suite.test(&MATRIX).success()), expected);
}

#[test]
fn a_run_keeps_its_cell_from_one_with_another_command() {
    let suite = Suite::of(&[("a", r#"{"runs": [{"args": ["say", "x"]}, {"threads": [2, 3]}]}"#)]);
    let expected = ["PASS a (run 1, 2 threads)", "PASS a (run 2, 2 threads)", "PASS a (run 2, 3 threads)"];
    assert_eq!(results(&suite.test(&[".", "--threads", "2"]).success()), expected);
}

#[test]
fn output_is_expected_of_each_thread_or_of_all_in_order() {
    let suite = Suite::of(&[
        ("all", r#"{"args": ["env", "SANDTREE_THREAD"], "stdout": "0\n1\n2\n"}"#),
        ("each", r#"{"args": ["say", "hi"], "stdout": "hi\n"}"#),
        ("first", r#"{"args": ["env", "SANDTREE_THREAD"], "stdout": "0\n"}"#),
    ]);
    let report = failed(suite.test(&[".", "--threads", "3"]), &[]);
    assert_eq!(results(&report), ["PASS all (3 threads)", "PASS each (3 threads)", "FAIL first (3 threads)"]);
}

#[test]
fn options_for_one_jobs_results_are_refused_by_name() {
    let suite = Suite::of(&[("a", "{}")]);
    for option in [&["--diff"][..], &["--save", "x.tar"], &["--save-changes", "x.tar"], &["--export", "/::x"]] {
        suite.test(&[&["."], option].concat()).fails(2, &[option[0], "sandtree run"]);
    }
}

#[test]
fn a_wrong_option_is_one_error_and_not_one_for_each_test() {
    let suite = Suite::of(&[("a", "{}")]);
    suite.test(&[".", "--mount", "/mnt::floppy"]).fails(2, &["floppy"]);
    suite.test(&[".", "--dir", "nowhere"]).fails(125, &["nowhere"]);
}

#[test]
fn one_threads_status_does_not_hide_anothers_trap() {
    let suite = Suite::of(&[("a", r#"{"args": ["if", "1", "trap", "exit", "1"], "threads": 2, "exit_code": 1}"#)]);
    failed(suite.test(&["."]), &["trapped"]);
}
