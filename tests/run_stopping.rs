//! Timeouts and signals end every command, with its results, whoever has stopped reading.

use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::run::{start, tool};
use crate::support::{Scratch, command, program};
use crate::test_command::Suite;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

fn wait_for_a_line(child: &mut Child) {
    BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
}

/// Its exit status; none if it had to be killed.
fn status(mut child: Child) -> Option<i32> {
    let started = Instant::now();
    while child.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE {
        sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap().code()
}

/// A pipe that takes no more. Its reading end must be kept.
fn full_pipe() -> (io::PipeReader, io::PipeWriter) {
    let (reader, mut writer) = io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&writer, true).unwrap();
    while writer.write(b"x").is_ok() {}
    rustix::io::ioctl_fionbio(&writer, false).unwrap();
    (reader, writer)
}

/// Starts a command whose trace goes to a pipe, and stops reading that after the first line.
fn start_with_unread_trace(command: &mut Command) -> Child {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    // Time to fill the pipe.
    sleep(Duration::from_secs(1));
    child
}

#[test]
fn a_timeout_is_124_whether_the_program_spins_or_sleeps() {
    tool(&["--timeout", "100ms"], &["spin"]).fails(124, &["timed out after 100ms"]);
    tool(&["--timeout", "100ms"], &["sleep", "3600"]).fails(124, &["timed out"]);
}

#[test]
fn a_timeout_ends_a_program_that_waits_for_input_or_for_a_reader() {
    for step in ["echo", "shout"] {
        let mut child = start(&["--timeout", "200ms"], &[step]);
        let _open = child.stdin.take();
        assert_eq!(child.wait().unwrap().code(), Some(124), "{step}");
    }
}

#[test]
fn ctrl_c_stops_the_job_and_still_delivers_results() {
    let mut child = start(&["--diff"], &["put", "/tmp/kept", "text", "say", "ready", "spin"]);
    wait_for_a_line(&mut child);
    send(&child, Signal::INT);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&output.stderr).ends_with("was stopped\nA /tmp/kept\n"), "{output:?}");
}

#[test]
fn ctrl_c_and_sigterm_stop_the_job_and_still_save() {
    for (signal, expected) in [(Signal::INT, 130), (Signal::TERM, 143)] {
        let scratch = Scratch::with(&[]);
        let saves = ["--save", &scratch.path("whole.tar"), "--save-changes", &scratch.path("changes.tar")];
        let mut child = start(&saves, &["put", "/tmp/a", "kept", "say", "ready", "spin"]);
        wait_for_a_line(&mut child);
        send(&child, signal);
        assert_eq!(status(child), Some(expected));
        for archive in ["whole.tar", "changes.tar"] {
            assert_eq!(scratch.job(&[archive]).fs().read("/tmp/a").unwrap(), b"kept", "{signal:?}, {archive}");
        }
    }
}

#[test]
fn sigterm_stops_the_job_and_still_exports() {
    let scratch = Scratch::with(&[]);
    let export = format!("/tmp::{}", scratch.path("out"));
    let mut child = start(&["--export", &export], &["put", "/tmp/a", "kept", "say", "ready", "spin"]);
    wait_for_a_line(&mut child);
    send(&child, Signal::TERM);
    assert_eq!(status(child), Some(143));
    assert_eq!(fs::read_to_string(scratch.path("out/a")).unwrap(), "kept");
    assert_eq!(fs::metadata(scratch.path("out")).unwrap().permissions().mode() & 0o7777, 0o755);
}

#[test]
fn a_timeout_saves_and_exits_even_if_nobody_reads_the_output_a_trace_or_a_trap() {
    let cases: [(&[&str], &[&str]); 3] =
        [(&[], &["shout"]), (&["--trace"], &["mkdir", "/tmp/d"]), (&["--threads", "2"], &["if", "1", "trap", "spin"])];
    for (options, steps) in cases {
        let (scratch, (_unread, writer), mut command) = (Scratch::with(&[]), full_pipe(), command());
        command.args(["run", "--timeout", "1s", "--save", &scratch.path("a.tar")]).args(options);
        command.arg(program("fixtures/tool")).args(steps).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(status(command.spawn().unwrap()), Some(124), "{options:?}");
        assert!(fs::exists(scratch.path("a.tar")).unwrap(), "{options:?}");
    }
}

#[test]
fn a_signal_saves_and_exits_even_if_it_comes_twice_and_nobody_reads_the_trace() {
    let scratch = Scratch::with(&[("script", &"stat /tmp\n".repeat(100_000))]);
    let (tool, script) = (program("fixtures/tool"), scratch.path("script"));
    for (name, rest) in [("run", &[&tool, "cat", "/dev/zero"][..]), ("shell", &[&script])] {
        let child =
            start_with_unread_trace(command().args([name, "--trace", "--save", &scratch.path(name)]).args(rest));
        // As `timeout` does.
        send(&child, Signal::TERM);
        sleep(Duration::from_millis(20));
        send(&child, Signal::TERM);
        assert_eq!(status(child), Some(143), "{name}");
        assert!(fs::exists(scratch.path(name)).unwrap(), "{name}");
    }
}

#[test]
fn a_later_signal_ends_a_save_that_waits() {
    let mut child = start(&["--save", "/dev/stdout"], &["say", "ready", "shout"]);
    wait_for_a_line(&mut child);
    sleep(Duration::from_secs(1));
    send(&child, Signal::INT);
    sleep(Duration::from_secs(3));
    send(&child, Signal::TERM);
    assert_eq!(status(child), Some(143));
}

#[test]
fn a_reader_that_pauses_loses_nothing_of_a_trace() {
    let child = start(&["--trace"], &["nest", "500", "cat", "/none"]);
    let unhurried = tool(&["--trace"], &["nest", "500", "cat", "/none"]).stderr;
    sleep(Duration::from_secs(3));
    assert_eq!(String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap(), unhurried);
}

#[test]
fn a_test_times_out_even_if_nobody_reads_its_trace() {
    let (suite, (_unread, writer)) = (Suite::of(&[("a", r#"{"args": ["mkdir", "/d"]}"#)]), full_pipe());
    let mut command = suite.command(&[".", "--trace", "--timeout", "500ms"]);
    assert_eq!(status(command.stdout(Stdio::null()).stderr(writer).spawn().unwrap()), Some(1));
}

#[test]
fn a_signal_writes_junit_and_exits_even_if_nobody_reads_the_report() {
    let (suite, (_unread, writer)) = (Suite::of(&[("a", "{}")]), full_pipe());
    let mut child = suite.command(&[".", "--junit", "report.xml"]).stdout(writer).spawn().unwrap();
    while !fs::exists(suite.0.path("report.xml")).unwrap() && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(20));
    }
    send(&child, Signal::TERM);
    assert_eq!(status(child), Some(143));
    assert!(fs::read_to_string(suite.0.path("report.xml")).unwrap().contains("</testsuites>"));
}
