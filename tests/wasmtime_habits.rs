//! What users of the `wasmtime` command type.

use crate::run::tool;
use crate::support::{Scratch, program, sandtree};

const REACTOR: &str = r#"(module
    (global $state (mut i32) (i32.const 0))
    (func $initialize (export "_initialize") (global.set $state (i32.add (global.get $state) (i32.const 5))))
    (func (export "state") (result i32) (global.get $state))
    (func (export "same") (param i32 i64 f32 f64) (result i32 i64 f32 f64)
        local.get 0 local.get 1 local.get 2 local.get 3)
    (func (export "others") (result v128 funcref externref) v128.const i64x2 0 1 ref.func $initialize ref.null extern)
    (func (export "vector") (param v128))
    (func (export "trap") unreachable))"#;

/// Prints its arguments and then its variables, each with its NUL.
const STRINGS: &str = r#"(module
    (import "wasi_snapshot_preview1" "args_sizes_get" (func $args_sizes (param i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "args_get" (func $args (param i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "environ_sizes_get" (func $environ_sizes (param i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "environ_get" (func $environ (param i32 i32) (result i32)))
    (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
    (memory (export "memory") 1)
    (data (i32.const 0) "\00\10\00\00....\00\20\00\00")
    (func (export "_start")
        (drop (call $args_sizes (i32.const 16) (i32.const 4)))
        (drop (call $args (i32.const 32) (i32.const 0x1000)))
        (drop (call $environ_sizes (i32.const 16) (i32.const 12)))
        (drop (call $environ (i32.const 32) (i32.const 0x2000)))
        (drop (call $write (i32.const 1) (i32.const 0) (i32.const 2) (i32.const 16)))))"#;

#[test]
fn run_may_be_left_out() {
    let scratch = Scratch::made_by("cp $TOOL tool.wasm; cp $TOOL plain; cp $TOOL shell");
    let script = "$SANDTREE tool.wasm say 1; $SANDTREE plain say --help; $SANDTREE --env A=3 tool.wasm env A
        $SANDTREE -- shell say 4; echo 'put /a b' | $SANDTREE shell --json";
    assert_eq!(scratch.sh(script), "1\n--help\n3\n4\n{\"ok\":true}\n");
    sandtree(&["missing.wasm"]).fails(125, &["missing.wasm", "No such file"]);
    sandtree(&["shel"]).fails(2, &["similar", "'shell'"]);
    sandtree(&["--bare"]).fails(2, &["PROGRAM"]);
    sandtree(&[]).fails(2, &["Commands:"]);
    assert!(["help", "-h", "--help"].iter().all(|word| sandtree(&[word]).success().contains("Commands:")));
}

#[test]
fn invoke_parses_the_arguments_and_prints_the_results() {
    let scratch = Scratch::with(&[("m.wat", REACTOR)]);
    assert_eq!(scratch.sh("run --invoke same m.wat -1 0xff 1.5 nan more"), "-1\n255\n1.5\nNaN\n");
    assert_eq!(
        scratch.sh("run --invoke same m.wat 4294967295 -9223372036854775808 -0 1e3"),
        format!("-1\n{}\n-0\n1000\n", i64::MIN)
    );
    assert_eq!(scratch.sh("run --invoke others m.wat"), format!("{}\n<funcref>\n<null externref>\n", 1u128 << 64));
}

#[test]
fn invoke_initializes_a_reactor_once_in_each_thread() {
    let scratch = Scratch::with(&[("m.wat", REACTOR)]);
    assert_eq!(scratch.sh("run --threads 2 --invoke state m.wat; run --invoke _initialize m.wat"), "5\n5\n");
}

#[test]
fn what_cannot_be_invoked_is_named() {
    let scratch = Scratch::with(&[("m.wat", REACTOR), ("c.wat", "(component)")]);
    let cases = [
        ("m.wat", 125, "no `_start` function; --invoke can call state, same, others"),
        ("--invoke sane m.wat", 125, "no function named `sane`; --invoke can call state, same"),
        ("--invoke vector m.wat 1", 125, "takes a v128"),
        ("--invoke run c.wat", 125, "it is a component"),
        ("--invoke same m.wat 1 2", 2, "`same` takes (i32, i64, f32, f64), and argument 3 is missing"),
        ("--invoke same m.wat 4294967296 2 3 4", 2, "`4294967296` is no i32"),
        ("--invoke same m.wat -2147483649 2 3 4", 2, "`-2147483649` is no i32"),
        ("--invoke same m.wat 1 2 x 4", 2, "`x` is no f32"),
        ("--invoke trap m.wat", 134, "unreachable"),
        ("--invoke state m.wat >/dev/full", 125, "cannot print the results: ENOSPC"),
    ];
    for (words, status, cause) in cases {
        scratch.try_sh(&format!("run {words}")).fails(status, &[cause]);
    }
}

#[test]
fn a_start_function_makes_a_module_a_command() {
    let text = r#"(module (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
        (func $main (call $exit (i32.const 7))) (start $main))"#;
    let scratch = Scratch::with(&[("exits.wat", text), ("returns.wat", "(module (func) (start 0))")]);
    assert_eq!(scratch.try_sh("run returns.wat; run exits.wat").status, 7);
}

#[test]
fn every_command_takes_text_and_says_where_it_is_wrong() {
    let scratch = Scratch::with(&[("m.wat", STRINGS), ("bad.wat", ";; \x1b[2J\n(module\n  (func i32.ad))")]);
    let script = "$SANDTREE test m.wat >&2; $SANDTREE compose m.wat -o c.wasm; run c.wasm x";
    assert_eq!(scratch.sh(script), "c.wasm\0x\0");
    let ran = scratch.try_sh("run bad.wat");
    assert_eq!(ran.stderr.lines().count(), 1, "{ran:?}");
    ran.fails(125, &["unknown operator", "at bad.wat:3:9\n"]);
}

#[test]
fn argv0_replaces_the_programs_path() {
    let scratch = Scratch::with(&[("m.wat", STRINGS), ("m.json", r#"{"argv0": "ls", "stdout": "ls\u0000"}"#)]);
    assert_eq!(scratch.sh("run ./m.wat a; run --argv0 -sh m.wat a"), "./m.wat\0a\0-sh\0a\0");
    scratch.sh("$SANDTREE test m.wat");
    scratch.try_sh("$SANDTREE compose --argv0 ls m.wat -o c.wasm").fails(2, &["--argv0"]);
}

#[test]
fn a_modules_arguments_and_variables_are_bytes() {
    let scratch = Scratch::with(&[("m.wat", STRINGS)]);
    scratch.sh(r"mv m.wat $'\xe0.wat'; A=$'\xe2' run --env A --env $'\xe3=\xe4' $'\xe0.wat' $'\xe1' >out");
    assert_eq!(scratch.read("out"), b"\xe0.wat\0\xe1\0A=\xe2\0\xe3=\xe4\0");
}

#[test]
fn where_a_string_is_needed_other_bytes_are_refused_by_name() {
    let scratch = Scratch::with(&[]);
    let cases = [
        (r"run PROGRAM $'caf\xe9'", r"the argument `caf\xe9` is not UTF-8"),
        (r"run --env $'A=\xe9' PROGRAM", "the variable `A` is not UTF-8"),
        (r"$SANDTREE compose --env $'A=\xe9' PROGRAM -o out", "--env A is not UTF-8"),
        (r"$SANDTREE test --env $'A=\xe9' PROGRAM", "--env is not UTF-8"),
    ];
    for (script, cause) in cases {
        scratch.try_sh(&script.replace("PROGRAM", &program("components/threads"))).fails(2, &[cause]);
    }
}

#[test]
fn an_option_or_command_of_wasmtimes_is_answered_with_ours() {
    let cases: [(&[&str], &[&str]); 9] = [
        (&["-W", "timeout=1s"], &["`-W timeout` is wasmtime's: use --timeout"]),
        (&["-Wmax-memory-size=9,gc"], &["use --max-memory", "`-W gc` is wasmtime's: that is always on"]),
        (&["--wasm=gc=n"], &["`-W gc` is wasmtime's: sandtree has no equivalent"]),
        (&["--wasi", "inherit-env"], &["--env NAME"]),
        (&["-S", "inherit-network"], &["no network"]),
        (&["-O", "opt-level=2"], &["`-O opt-level` is wasmtime's: sandtree has no equivalent"]),
        (&["--preload", "a=a.wasm"], &["`--preload` is wasmtime's: sandtree has no equivalent"]),
        (&["--allow-precompiled"], &["caches the code"]),
        (&["--profile=guest,out.json"], &["no profiler"]),
    ];
    for (options, advice) in cases {
        tool(options, &[]).fails(2, advice);
    }
    sandtree(&["-S"]).fails(2, &["`-S` is wasmtime's"]);
    sandtree(&["compile", "a.wasm"]).fails(2, &["`compile` is wasmtime's", "caches the code"]);
    sandtree(&["completion", "bash"]).fails(2, &["use `sandtree completions`"]);
    assert!(!tool(&["--colour"], &[]).stderr.contains("wasmtime"));
}
