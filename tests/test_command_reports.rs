//! `sandtree test`: what it prints and writes.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use quick_xml::events::Event;
use rustix::process::{Pid, Signal, kill_process};

use crate::support::{closed_pipe, finish};
use crate::test_command::{Suite, failed, results};

#[test]
fn a_failure_shows_the_difference_and_only_the_last_calls() {
    let json = r#"{"args": ["mkdir", "/first", "nest", "50", "say", "b", "mkdir", "/last"], "stdout": "50\na\n"}"#;
    let shown = ["stdout differs", "     50\n    -a\n    +b\n", "mkdir(\"/last\""];
    let report = failed(Suite::of(&[("a", json)]).test(&["."]), &shown);
    assert!(!report.contains("mkdir(\"/first\""), "{report}");
}

#[test]
fn a_test_that_makes_too_many_calls_to_trace_is_reported_like_any_other() {
    let json = r#"{"args": ["say", "once", "stat", "200000", "mkdir", "/last"], "stdout": "once\n",
                   "runs": [{"name": "right"}, {"name": "wrong", "exit_code": 1}]}"#;
    let report = failed(Suite::of(&[("a", json)]).test(&["."]), &["status 0, expected 1\n", "mkdir(\"/last\""]);
    assert_eq!(results(&report), ["PASS a (right)", "FAIL a (wrong)"]);
}

#[test]
fn a_difference_is_shown_wherever_it_is_in_a_long_text() {
    let long = |end| format!("{}{}{end}", r"line\n".repeat(5000), "x".repeat(5000));
    let json = format!(r#"{{"args": ["echo"], "stdin": "{}", "stdout": "{}"}}"#, long("found"), long("wanted"));
    failed(
        Suite::of(&[("a", &json)]).test(&["."]),
        &["@ line 4999", "xwanted (no line break)", "xfound (no line break)"],
    );
}

#[test]
fn endless_output_neither_fails_to_be_written_nor_floods_the_report() {
    let suite = Suite::of(&[("a", r#"{"args": ["cat", "/dev/zero"], "timeout": 2}"#)]);
    let report = failed(suite.test(&["."]), &["timed out"]);
    assert!(report.len() < 10_000, "{report}");
}

#[test]
fn the_command_that_is_printed_repeats_the_failure_in_sh() {
    let json = r#"{
        "args": ["say", "it's $HOME `x` \\ é!", "say", "", "say", "a\nb\n", "say", "-\u001b[1m%s\t\n", "say", "--dir",
                 "env", "A", "echo", "cat", "/file", "put", "/QDLS/A.TXT", "text"],
        "env": {"A": "\"two\" words"}, "stdin": "-in\u0000'%d\\\n", "root": "a tree", "profile": "ibm-i",
        "fault": "write:/QDLS/*:EDQUOT"
    }"#;
    let suite = Suite::of(&[("-it's here/a b", json)]);
    suite.0.write("-it's here/a tree/file", "root");
    let again = suite.repeat(&failed(suite.test(&["--", "-it's here"]), &["errno 19"]), "");
    let printed = "it's $HOME `x` \\ é!\n\na\nb\n\n-\x1b[1m%s\t\n\n--dir\n\"two\" words\n-in\0'%d\\\nroot";
    assert_eq!(again.stdout, printed);
    again.fails(1, &["errno 19"]);
}

#[test]
fn the_command_keeps_the_threads_the_timeout_and_the_empty_input() {
    let suite = Suite::of(&[("a", r#"{"args": ["echo", "only", "1", "spin"]}"#)]);
    let again = suite.repeat(&failed(suite.test(&[".", "--threads", "2", "--timeout", "500ms"]), &[]), "");
    assert_eq!(again.stdout, "");
    again.fails(124, &["thread 1 timed out after 500ms"]);
}

/// Checks that a file is well-formed, and gives its elements, each with its `name`.
fn elements(path: &str) -> Vec<String> {
    let xml = fs::read_to_string(path).unwrap();
    let is_allowed = |c| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..);
    assert!(xml.chars().all(is_allowed) && !xml.contains("]]>") && xml.trim_end().ends_with("</testsuites>"), "{xml}");
    let (mut reader, mut found) = (quick_xml::Reader::from_str(&xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) | Event::Empty(element) => {
                let name = element.try_get_attribute("name").unwrap();
                let name = name.map(|name| format!(" {}", name.unescape_value().unwrap())).unwrap_or_default();
                found.push(format!("{}{name}", element.name().0.escape_ascii()));
            }
            Event::Eof => return found,
            _ => {}
        }
    }
}

#[test]
fn junit_has_a_testcase_for_each_run_and_a_failure_where_it_failed() {
    let suite = Suite::of(&[("a", r#"{"runs": [{}, {"exit_code": 1}]}"#), ("broken", "{"), ("more/c", "{}")]);
    failed(suite.test(&[".", "more", "--junit", "new/report.xml"]), &[]);
    let first = ["testsuite .", "testcase a (run 1)", "testcase a (run 2)", "failure", "testcase broken", "failure"];
    let expected = [&["testsuites sandtree"][..], &first, &["testsuite more", "testcase c"]].concat();
    assert_eq!(elements(&suite.0.path("new/report.xml")), expected);
}

#[test]
fn any_bytes_stay_text_in_the_report_and_in_junit() {
    let json =
        r#"{"root": "tree", "args": ["cat", "/bytes", "say", "\uffff"], "runs": [{"stdout": ""}, {"exit_code": 1}]}"#;
    let suite = Suite::of(&[("<&\"\x1b\u{FFFE}>", json)]);
    let bytes = (0..=255).chain(*b"\n]]></failure>\x1b]0;title\x07\xEF\xBF\xBF\xED\xA0\x80");
    suite.0.write("tree/bytes", bytes.collect::<Vec<u8>>());
    let report = failed(suite.test(&[".", "--junit", "report.xml"]), &[r"\xfe\xff", r"\u{1b}]0;title"]);
    assert!(!report.contains(|c: char| c.is_control() && c != '\n' || c == '\u{FFFD}'), "{report:?}");
    assert_eq!(elements(&suite.0.path("report.xml"))[2..4], [r#"testcase <&"\u{1b}\u{fffe}> (run 1)"#, "failure"]);
    assert!(fs::read_to_string(suite.0.path("report.xml")).unwrap().contains(r"\xfe\xff"));
}

#[test]
fn a_junit_file_that_cannot_be_written_is_known_before_any_test_runs() {
    let suite = Suite::of(&[("a", "{}")]);
    let ran = suite.test(&[".", "--junit", "a.json/report.xml"]);
    assert_eq!(ran.stdout, "");
    ran.fails(125, &["cannot write a.json/report.xml"]);
    suite.test(&["--junit", "a.json", "."]).fails(2, &["would write over a.json"]);
    suite.test(&["--junit", "a.wasm", "."]).fails(2, &["would write over a.wasm"]);
    suite.test(&["."]).success();
}

#[test]
fn colour_is_for_those_who_want_it() {
    let suite = Suite::of(&[("a", "{}")]);
    let is_coloured = |variables: &[&str]| {
        let mut command = suite.command(&["."]);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").envs(variables.iter().map(|name| (name, "1")));
        finish(&mut command, "").success().contains('\x1b')
    };
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&[]) && !is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn trace_prints_every_call_of_a_test_that_passes() {
    let ran = Suite::of(&[("a", r#"{"args": ["mkdir", "/new"]}"#)]).test(&[".", "--trace"]);
    ran.fails(0, &["[thread 0] mkdir(\"/new\""]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_unless_a_file_is_wanted() {
    let suite = Suite::of(&[("a", r#"{"exit_code": 1}"#)]);
    let unread = |args| {
        let output = suite.command(args).stdout(closed_pipe()).output().unwrap();
        (output.status.code(), output.stderr)
    };
    assert_eq!(unread(&["."]), (Some(141), vec![]));
    assert_eq!(unread(&[".", "--junit", "report.xml"]), (Some(1), vec![]));
    assert_eq!(elements(&suite.0.path("report.xml"))[2..], ["testcase a", "failure"]);
}

#[test]
fn ctrl_c_stops_the_tests_and_reports_those_that_finished() {
    let suite = Suite::of(&[("a", r#"{"args": ["spin"]}"#), ("b", "{}"), ("c", r#"{"args": ["sleep", "600"]}"#)]);
    let mut child = suite.command(&[".", "-j2", "--junit", "report.xml"]).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdout, mut report) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    while !report.contains("PASS") && stdout.read_line(&mut report).unwrap() > 0 {}
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    stdout.read_to_string(&mut report).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(results(&report), ["PASS b"]);
    assert!(report.contains("1 test run: 1 passed, 2 cancelled"), "{report}");
    assert_eq!(elements(&suite.0.path("report.xml"))[2..], ["testcase b"]);
}
