//! WASI 0.2 components: under `sandtree run`, and in a `Linker` of the embedder's own.

#[path = "../examples/own-linker.rs"]
#[expect(dead_code, reason = "its `main` is not called")]
mod example;

use std::fs;
use std::sync::LazyLock;

use sandtree::{Interrupted, Job, Thread};
use serde_json::Value;
use wasmtime::component::{Component, Linker, ResourceTable};
use wasmtime::{Engine, Store};
use wasmtime_wasi::p2::bindings::{Command as AsyncCommand, sync::Command as SyncCommand};
use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView};

use crate::support::{Ran, Scratch, built, program, sandtree, source};

/// The WASI 0.1 test programs that the stock adapter keeps from passing, since WASI 0.2 or the adapter
/// itself has other rules.
const ADAPTER_DIFFERS: &[&str] = &[
    "bad_pointers",
    "descriptors_run_out",
    "enormous_arguments",
    "files_are_ready",
    "large_transfers",
    "preopen_status",
    "removing_while_listing",
    "unmodified_enotsafe",
    "vectors",
];

pub const PYTHON_PRINTS: &str = r"read 'first\n'
linked 'first\nsecond\n' sub/hard 2
same True
list /data ['sub'] ['notes.txt', 'soft']
list /data/sub [] ['hard', 'new.txt']
errors ENOTEMPTY ENOENT EACCES
greeting hello
";

pub fn python_files() -> Scratch {
    Scratch::with(&[("notes.txt", "first\n"), ("sub/old.txt", "")])
}

/// The names that `components/filesystem` takes.
pub fn rules() -> Vec<String> {
    let rules: Vec<_> =
        sandtree(&["run", &program("components/filesystem")]).success().lines().map(String::from).collect();
    assert!(!rules.is_empty());
    rules
}

/// Runs the chosen WASI 0.1 test programs by `run`, which gets a path, job options and arguments, and gives those
/// that fail. No exit status is expected above `highest_status`.
pub fn failing_wasi_programs(
    is_chosen: fn(&str) -> bool,
    highest_status: i64,
    run: impl Fn(&str, &[&str], &[&str]) -> Ran,
) -> Vec<String> {
    let directory = built("programs/wasi");
    let files = fs::read_dir(&directory).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = files.filter_map(|file| file.strip_suffix(".wasm").map(String::from)).collect();
    names.sort();
    names.retain(|name| is_chosen(name));
    assert!(names.len() > 2 * ADAPTER_DIFFERS.len());

    let mut failed = Vec::new();
    for name in names {
        let json = fs::read(format!("{directory}/{name}.json")).unwrap_or(b"{}".into());
        let expected: Value = serde_json::from_slice(&json).unwrap();
        let options = job_options(&directory, &expected);
        let args: Vec<_> = expected["args"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        let ran =
            run(&format!("{directory}/{name}.wasm"), &options.iter().map(String::as_str).collect::<Vec<_>>(), &args);
        let prints = |stream: &str, text: &str| expected[stream].as_str().is_none_or(|wanted| wanted == text);
        let status = expected["exit_code"].as_i64().unwrap_or(0).min(highest_status) as i32;
        if !(ran.status == status && prints("stdout", &ran.stdout) && prints("stderr", &ran.stderr)) {
            eprintln!("{name}: {ran:?}");
            failed.push(name);
        }
    }
    failed
}

fn job_options(directory: &str, expected: &Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let mut options = Vec::new();
    for (key, value) in expected.as_object().unwrap() {
        let option = format!("--{}", key.replace('_', "-"));
        match (key.as_str(), value) {
            ("args" | "exit_code" | "stdout" | "stderr", _) => {}
            ("root", root) => options.push(format!("--dir={directory}/{}::/", text(root))),
            (_, Value::Bool(true)) => options.push(option),
            (_, Value::Object(pairs)) => {
                options.extend(pairs.iter().map(|(name, value)| format!("{option}={name}={}", text(value))))
            }
            (_, Value::Array(values)) => options.extend(values.iter().map(|value| format!("{option}={}", text(value)))),
            _ => options.push(format!("{option}={}", text(value))),
        }
    }
    options
}

/// A command of this WASI version that fails unless it can make `/made`.
pub fn making_a_directory(version: &str) -> Vec<u8> {
    let codes = "access would-block already bad-descriptor busy deadlock quota exist file-too-large \
        illegal-byte-sequence in-progress interrupted invalid io is-directory loop too-many-links message-size \
        name-too-long no-device no-entry no-lock insufficient-memory insufficient-space not-directory not-empty \
        not-recoverable unsupported no-tty no-such-device overflow not-permitted pipe read-only invalid-seek \
        text-file-busy cross-device";
    let codes = codes.replace(' ', "\" \"");
    wat::parse_str(format!(
        r#"(component $self
          (import "wasi:filesystem/types@{version}" (instance $types
            (export "descriptor" (type $descriptor (sub resource)))
            (type $codes (enum "{codes}"))
            (export "error-code" (type $code (eq $codes)))
            (export "[method]descriptor.create-directory-at"
              (func (param "self" (borrow $descriptor)) (param "path" string) (result (result (error $code)))))))
          (alias export $types "descriptor" (type $descriptor))
          (import "wasi:filesystem/preopens@{version}" (instance $preopens
            (alias outer $self $descriptor (type $outer))
            (export "descriptor" (type $own (eq $outer)))
            (export "get-directories" (func (result (list (tuple (own $own) string)))))))
          (core module $heap
            (memory (export "memory") 1)
            (global $next (mut i32) (i32.const 64))
            (func (export "realloc") (param i32 i32 i32 i32) (result i32)
              (global.set $next (i32.add (global.get $next) (i32.const 64)))
              (global.get $next)))
          (core instance $heap (instantiate $heap))
          (alias core export $heap "memory" (core memory $memory))
          (alias core export $heap "realloc" (core func $realloc))
          (core func $preopens (canon lower (func $preopens "get-directories") (memory $memory) (realloc $realloc)))
          (core func $mkdir (canon lower (func $types "[method]descriptor.create-directory-at") (memory $memory)))
          (core module $main
            (import "heap" "memory" (memory 1))
            (import "wasi" "preopens" (func $preopens (param i32)))
            (import "wasi" "mkdir" (func $mkdir (param i32 i32 i32 i32)))
            (data (i32.const 16) "made")
            (func (export "run") (result i32)
              (call $preopens (i32.const 0))
              (call $mkdir (i32.load (i32.load (i32.const 0))) (i32.const 16) (i32.const 4) (i32.const 8))
              (i32.load8_u (i32.const 8))))
          (core instance $main (instantiate $main
            (with "heap" (instance $heap))
            (with "wasi" (instance (export "preopens" (func $preopens)) (export "mkdir" (func $mkdir))))))
          (func $run (result (result)) (canon lift (core func $main "run")))
          (instance $run (export "run" (func $run)))
          (export "wasi:cli/run@{version}" (instance $run)))"#
    ))
    .unwrap()
}

pub fn wasi_0_3_program() -> Vec<u8> {
    let text = r#"(component (core module) (import "wasi:cli/stdout@0.3.0" (instance
        (export "write-via-stream" (func async (param "data" (stream u8)))))))"#;
    wat::parse_str(text).unwrap()
}

#[test]
fn every_rule_of_wasi_filesystem_holds() {
    for rule in rules() {
        sandtree(&["run", "--max-bytes", "1MiB", &program("components/filesystem"), &rule]).success();
    }
}

#[test]
fn cpython_reads_appends_links_and_lists_without_touching_the_host() {
    let (files, python) = (python_files(), program("real/python-files"));
    let before = files.fingerprint();
    let ran = sandtree(&["run", "--dir", &files.at("/data"), "--env", "GREETING=hello", "--diff", &python]);
    let changes = "M /data/notes.txt\nA /data/soft\nA /data/sub/hard\nA /data/sub/new.txt\nD /data/sub/old.txt\n";
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, PYTHON_PRINTS, changes));
    assert_eq!(files.fingerprint(), before);
}

#[test]
fn the_wasi_programs_pass_through_the_stock_adapter() {
    let scratch = Scratch::with(&[]);
    // It has nothing for the SDK's imports or for `wasi_unstable`, and reports every failing status as 1.
    let is_served = |name: &str| !name.starts_with("sdk_") && name != "older_name";
    let failed = failing_wasi_programs(is_served, 1, |module, options, args| {
        let adapted = sandtree::compose::adapt(module, fs::read(module).unwrap()).unwrap();
        sandtree(&[&["run"], options, &[&scratch.write("adapted.wasm", adapted)], args].concat())
    });
    assert_eq!(failed, ADAPTER_DIFFERS);
}

#[test]
fn a_modules_heap_does_not_overlap_the_adapters_memory() {
    let adapted = sandtree::compose::adapt("heap", fs::read(program("fixtures/heap")).unwrap()).unwrap();
    sandtree(&["run", &Scratch::with(&[]).write("adapted.wasm", adapted)]).success();
}

#[test]
fn any_version_of_wasi_0_2_gets_the_job() {
    for version in ["0.2.0", "0.2.6", "0.2.12", "0.2.99"] {
        let scratch = Scratch::with(&[]);
        let ran = sandtree(&["run", "--diff", &scratch.write("named-like-nothing", making_a_directory(version))]);
        assert_eq!((ran.status, &*ran.stderr), (0, "A /made\n"), "{version}");
    }
}

#[test]
fn a_components_calls_meet_faults_and_are_traced() {
    let scratch = Scratch::with(&[]);
    let component = scratch.write("mkdir.wasm", making_a_directory("0.2.0"));
    sandtree(&["run", "--trace", "--fault", "mkdir:/made:EIO", &component]).fails(1, &["mkdir(", "made", "EIO"]);
}

#[test]
fn two_threads_pass_more_than_a_fifo_holds() {
    sandtree(&["run", &program("components/fifo"), "pair"]).success();
}

#[test]
fn a_timeout_ends_every_wait_for_a_fifo() {
    for wait in ["open", "read", "poll"] {
        sandtree(&["run", "--timeout", "200ms", &program("components/fifo"), wait]).fails(124, &["timed out"]);
    }
}

#[test]
fn the_example_host_serves_a_directory_copy_on_write() {
    let (files, tool) = (Scratch::with(&[("file", "old\n")]), program("fixtures/tool"));
    let component = files.write("tool.wasm", sandtree::compose::adapt("tool", fs::read(tool).unwrap()).unwrap());
    let args = ["mv", "/data/file", "/data/moved", "put", "/data/file", "new"].map(String::from);
    let job = example::run(&component, &files.path(""), &args).unwrap();
    assert_eq!(["/data/moved", "/data/file"].map(|path| job.fs().read_to_string(path).unwrap()), ["old\n", "new"]);
    assert_eq!(fs::read_to_string(files.path("file")).unwrap(), "old\n");
}

#[test]
fn the_manual_quotes_the_example_host() {
    let [manual, example] =
        ["docs/components.md", "examples/own-linker.rs"].map(|path| fs::read_to_string(source(path)).unwrap());
    let quoted = manual.split("```rust\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(quoted.lines().all(|line| example.contains(line)), "{quoted}");
    assert!(example.lines().filter(|line| line.contains("; // ")).all(|line| quoted.contains(line.trim())));
}

pub struct State {
    pub wasi: WasiCtx,
    pub table: ResourceTable,
    pub thread: Thread,
}

impl WasiView for State {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        WasiCtxView { ctx: &mut self.wasi, table: &mut self.table }
    }
}

static FIFO: LazyLock<Component> =
    LazyLock::new(|| Component::from_file(&Engine::default(), program("components/fifo")).unwrap());

fn store(job: &Job, role: &str) -> Store<State> {
    let wasi = WasiCtx::builder().args(&["fifo", role]).build();
    Store::new(FIFO.engine(), State { wasi, table: ResourceTable::new(), thread: job.thread().build().unwrap() })
}

fn run_sync(mut store: Store<State>) -> wasmtime::Result<Result<(), ()>> {
    let mut linker = Linker::<State>::new(FIFO.engine());
    wasmtime_wasi::p2::add_to_linker_sync(&mut linker)?;
    sandtree::preview2::add_to_linker_sync(&mut linker, |state| &mut state.thread)?;
    SyncCommand::instantiate(&mut store, &FIFO, &linker)?.wasi_cli_run().call_run(&mut store)
}

#[test]
fn the_sync_linker_blocks_until_another_store_acts() {
    let job = Job::builder().build().unwrap();
    let threads = [store(&job, "receive"), store(&job, "send")].map(|store| std::thread::spawn(|| run_sync(store)));
    assert_eq!(threads.map(|thread| thread.join().unwrap().unwrap()), [Ok(()); 2]);
    assert_eq!(job.usage().unwrap().open, 3);
}

#[test]
fn the_async_linker_lets_two_stores_share_one_os_thread() {
    let mut linker = Linker::<State>::new(FIFO.engine());
    wasmtime_wasi::p2::add_to_linker_async(&mut linker).unwrap();
    sandtree::preview2::add_to_linker_async(&mut linker, |state| &mut state.thread).unwrap();
    let run = async |mut store: Store<State>| {
        let command = AsyncCommand::instantiate_async(&mut store, &FIFO, &linker).await.unwrap();
        command.wasi_cli_run().call_run(&mut store).await.unwrap()
    };
    let job = Job::builder().build().unwrap();
    let both = async { tokio::join!(run(store(&job, "receive")), run(store(&job, "send"))) };
    assert_eq!(
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(both),
        (Ok(()), Ok(()))
    );
}

#[test]
fn stopping_the_job_ends_a_wait_in_the_embedders_store() {
    for wait in ["open", "read"] {
        let job = Job::builder().build().unwrap();
        let store = store(&job, wait);
        job.stop();
        assert_eq!(run_sync(store).unwrap_err().downcast_ref(), Some(&Interrupted::Stopped));
    }
}

#[test]
fn adding_wasmtime_wasi_afterwards_cannot_bring_the_hosts_files_back() {
    let mut linker = Linker::<State>::new(FIFO.engine());
    sandtree::preview2::add_to_linker_sync(linker.allow_shadowing(true), |state| &mut state.thread).unwrap();
    assert!(wasmtime_wasi::p2::add_to_linker_sync(&mut linker).is_err());
}
