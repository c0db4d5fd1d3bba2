//! Threads: from `--threads`, from the library, and from a program.

use sandtree::calls::OpenFlags;
use sandtree::{Ending, Errno, Input, Job, Profile, Program};

use crate::support::{Ran, program, sandtree};

/// Runs one of the checks in `tests/programs/components/src/bin/threads.rs`.
fn check(options: &[&str], args: &[&str]) -> Ran {
    sandtree(&[&["run"], options, &[&program("components/threads")], args].concat())
}

#[test]
fn threads_run_at_the_same_time() {
    check(&[], &["overlap"]).success();
}

#[test]
fn threads_share_files_and_descriptors() {
    check(&[], &["share"]).success();
}

#[test]
fn threads_share_no_memory() {
    check(&[], &["isolate"]).success();
}

#[test]
fn a_trap_in_one_thread_harms_neither_the_others_nor_the_tree() {
    check(&[], &["survive"]).fails(0, &["thread 1 trapped"]);
}

#[test]
fn the_cap_on_threads_is_eagain_until_one_ends() {
    check(&["--max-threads", "4"], &["cap", "4"]).success();
    check(&[], &["cap", "64"]).success();
}

#[test]
fn a_thread_is_joined_once() {
    check(&[], &["join"]).success();
}

#[test]
fn a_write_to_a_full_pipe_waits_for_its_reader() {
    check(&[], &["flood"]).success();
}

#[test]
fn opening_a_fifo_waits_for_its_other_end() {
    check(&[], &["fifo"]).success();
}

#[test]
fn a_timeout_ends_a_wait_and_the_threads_that_were_spawned() {
    check(&["--timeout", "300ms"], &["deadlock"]).fails(124, &["timed out"]);
    check(&["--timeout", "300ms"], &["abandon", "spin"]).fails(124, &["timed out"]);
}

#[test]
fn a_failure_that_nobody_joined_is_the_jobs() {
    check(&[], &["abandon", "crash", "1"]).fails(134, &["thread 1 trapped"]);
}

#[test]
fn the_option_starts_the_program_in_each_thread() {
    let output = sandtree(&["run", "--threads", "3", &program("fixtures/tool"), "env", "SANDTREE_THREAD"]).success();
    let mut numbers: Vec<_> = output.lines().collect();
    numbers.sort_unstable();
    assert_eq!(numbers, ["0", "1", "2"]);
}

#[test]
fn the_status_of_several_threads_is_the_first_that_is_not_0() {
    let tool = program("fixtures/tool");
    assert_eq!(sandtree(&["run", "--threads", "3", &tool, "only", "1", "exit", "9"]).status, 9);
    let ran = sandtree(&["run", "--threads", "3", &tool, "say", "ran", "only", "2", "trap"]);
    assert_eq!(ran.stdout, "ran\nran\nran\n");
    ran.fails(134, &["thread 2 trapped"]);
}

#[test]
fn enotsafe_follows_the_librarys_threads_at_each_call() {
    let job = Job::builder().profile(Profile::IbmI).build().unwrap();
    let tool = Program::from_file(program("fixtures/tool")).unwrap();
    let _first = job.thread().build().unwrap();
    let document = job.calls().open(b"/QDLS/DOC", OpenFlags::READ | OpenFlags::CREATE, 0o644).unwrap();

    let (reader, writer) = std::io::pipe().unwrap();
    let second = job.thread().args(["tool", "echo"]).stdin(Input::reader(reader)).spawn(&tool).unwrap();
    assert_eq!(job.calls().readv(document, &[1]), Err(Errno::Enotsafe));
    assert!(!second.is_finished());

    drop(writer);
    assert_eq!(second.join().unwrap(), Ending::Exited(0));
    assert_eq!(job.calls().readv(document, &[1]), Ok(vec![vec![]]));
}

#[test]
fn a_call_that_waits_stays_with_its_open_file() {
    check(&[], &["reuse"]).success();
}
