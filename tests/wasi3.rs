//! WASI 0.3 programs: under `sandtree run` and `test`, and in a `Linker` of the embedder's own.

use std::process::Stdio;

use sandtree::{Interrupted, Job};
use wasmtime::component::{Component, Linker, ResourceTable};
use wasmtime::{Engine, Store};
use wasmtime_wasi::WasiCtx;
use wasmtime_wasi::p3::bindings::Command;

use crate::components::State;
use crate::peak_memory::Limits;
use crate::support::{Ran, Scratch, command, finish, program, sandtree};

fn run(options: &[&str], action: &str) -> Ran {
    sandtree(&[&["run"], options, &[&program("components/filesystem3"), action]].concat())
}

#[test]
fn every_rule_of_wasi_filesystem_holds() {
    let rules = run(&[], "").success();
    assert!(rules.lines().count() > 10);
    rules.lines().for_each(|rule| _ = run(&["--max-bytes=1MiB"], rule).success());
}

#[test]
fn calls_meet_faults_and_are_traced() {
    let files = Scratch::with(&[("from", "text")]);
    let copy = |option| run(&["--dir", &files.at("/tmp"), option], "copy");
    assert_eq!(copy("--fault=write:/tmp/to:ENOSPC").success(), "ErrorCode::InsufficientSpace\n");
    assert_eq!(copy("--fault=read:/tmp/from:EIO").success(), "ErrorCode::Io\n");
    assert_eq!(copy("--fault=open:/tmp/to:EAGAIN").success(), "ErrorCode::Other(Some(\"EAGAIN\"))\n");
    assert_eq!(copy("--max-open=5").success(), "ErrorCode::Quota\n");
    copy("--trace").fails(0, &["open(", "tmp/from", "write("]);
    assert_eq!(copy("--diff").stderr, "A /tmp/to\n");
}

#[test]
fn a_job_with_several_threads_meets_enotsafe() {
    let files = Scratch::with(&[("from", "text")]);
    let copy = |threads| {
        run(&["--profile=ibm-i", "--mount=/tmp::qdls", "--dir", &files.at("/tmp"), threads], "copy").success()
    };
    assert_eq!(copy("--threads=1"), "");
    assert_eq!(copy("--threads=2").matches("ErrorCode::Unsupported").count(), 2);
}

#[test]
fn the_standard_streams_pass_more_than_a_pipe_holds() {
    let text = "0123456789".repeat(100_000);
    assert!(finish(command().args(["run", &program("components/filesystem3"), "cat"]), &text).success() == text);
}

#[test]
fn a_timeout_ends_every_wait_and_every_endless_stream() {
    for action in ["wait_to_open", "wait_to_read", "pour_for_ever"] {
        run(&["--timeout=200ms"], action).fails(124, &["timed out"]);
    }
    let (silent, _writer) = std::io::pipe().unwrap();
    let (_reader, unread) = std::io::pipe().unwrap();
    let zeros = || Stdio::from(std::fs::File::open("/dev/zero").unwrap());
    for (stdin, stdout) in [(silent.into(), Stdio::null()), (zeros(), unread.into()), (zeros(), Stdio::null())] {
        let mut cat = command();
        cat.args(["run", "--timeout=200ms", &program("components/filesystem3"), "cat"]);
        Ran::from(cat.stdin(stdin).stdout(stdout).output().unwrap()).fails(124, &["timed out"]);
    }
}

#[test]
fn endless_streams_end_in_a_trap() {
    Limits::SMALL.run(&[], &[&program("components/filesystem3"), "hoard_streams"]).fails(134, &["resource table"]);
}

#[test]
fn sandtree_test_runs_one() {
    let scratch = Scratch::with(&[("rule.json", r#"{"args": ["both_versions_see_one_tree"], "stdout": ""}"#)]);
    std::fs::copy(program("components/filesystem3"), scratch.path("rule.wasm")).unwrap();
    assert!(sandtree(&["test", &scratch.path("")]).success().contains("1 passed"));
}

#[test]
fn the_embedders_linker_gets_the_job_and_its_stop() {
    let engine = Engine::default();
    let component = Component::from_file(&engine, program("components/filesystem3")).unwrap();
    let mut linker = Linker::<State>::new(&engine);
    wasmtime_wasi::p2::add_to_linker_async(&mut linker).unwrap();
    wasmtime_wasi::p3::add_to_linker(&mut linker).unwrap();
    sandtree::preview2::add_to_linker_async(&mut linker, |state| &mut state.thread).unwrap();
    sandtree::preview3::add_to_linker(&mut linker, |state| &mut state.thread).unwrap();

    let (job, runtime) = (Job::builder().build().unwrap(), tokio::runtime::Runtime::new().unwrap());
    let run = |action| {
        let (wasi, thread) = (WasiCtx::builder().args(&["program", action]).build(), job.thread().build().unwrap());
        let mut store = Store::new(&engine, State { wasi, table: ResourceTable::new(), thread });
        runtime.block_on(async {
            let command = Command::instantiate_async(&mut store, &component, &linker).await?;
            store.run_concurrent(async |accessor| command.wasi_cli_run().call_run(accessor).await).await?
        })
    };
    assert_eq!(run("both_versions_see_one_tree").unwrap(), Ok(()));
    assert_eq!(job.fs().read_to_string("/tmp/new").unwrap(), "0.2 and 0.3");
    job.stop();
    assert_eq!(run("wait_to_read").unwrap_err().downcast_ref(), Some(&Interrupted::Stopped));
    assert_eq!(job.usage().unwrap().open, 3);
}
