//! The line that each call leaves in the trace.

use std::collections::BTreeSet;

use sandtree_guest::embedder_types::{Caller, Profile};
use sandtree_guest::{Job, catalog};

use crate::harness::generate::{Generator, Manner};
use crate::harness::image::Shelf;
use crate::harness::picture::embedder;
use crate::harness::{Recorder, Shorthand, at, job_with};

fn traced() -> (Job, Recorder) {
    let recorder = Recorder::default();
    let mut job = job_with(Profile::Posix, &Shelf::new([]), &recorder);
    job.set_trace(true);
    (job, recorder)
}

fn lines(recorder: &Recorder) -> Vec<String> {
    recorder.0.take().into_iter().map(|event| event.line).collect()
}

#[test]
fn a_line_has_the_call_its_arguments_and_its_result() {
    let (mut job, recorder) = traced();
    job.put("tmp/f", b"text").unwrap();
    job.add_fault("rmdir", b"*", "EIO", None).unwrap();
    job.rmdir(at("/tmp")).unwrap_err();
    let expected = [
        r#"open("/tmp/f", O_WRONLY|O_CREAT|O_TRUNC, 0644) = 3"#,
        "write(3</tmp/f>, 4) = 4",
        "close(3</tmp/f>) = 0",
        r#"rmdir("/tmp") = -1 EIO (Input/output error) (INJECTED)"#,
    ];
    assert_eq!(lines(&recorder), expected);
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let (mut job, recorder) = traced();
    job.mkdir(at(b"/\x1B[2J\n\"\xFF\xC2\x9B\xE2\x80\xAE"), None).unwrap();
    assert_eq!(lines(&recorder), [r#"mkdir("/\x1b[2J\n\"\xff\u{9b}\u{202e}", 0755) = 0"#]);
}

#[test]
fn nothing_is_traced_for_the_embedder_or_once_the_trace_is_off() {
    let (mut job, recorder) = traced();
    job.mkdir(embedder(b"/a"), None).unwrap();
    job.set_trace(false);
    job.mkdir(at("/b"), None).unwrap();
    assert!(lines(&recorder).is_empty());
}

#[test]
fn every_call_is_traced_under_the_name_that_a_fault_takes() {
    let (mut job, recorder) = traced();
    let mut generator = Generator::new(0, Manner::Tame);
    for _ in 0..5000 {
        let call = generator.call();
        generator.learn(&call, &call.make(&mut job, Caller::Native));
    }
    let names: BTreeSet<_> = recorder.0.take().into_iter().map(|event| event.call).collect();
    assert_eq!(names, catalog().calls.into_iter().collect());
}
