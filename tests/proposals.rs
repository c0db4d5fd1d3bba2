//! WebAssembly's proposals: a module that the stock wasmtime command runs is run here too.

use std::process::Command;

use crate::support::{Ran, Scratch, built, finish, sandtree};

/// A name, what the module declares, and what its `_start` does.
const PROPOSALS: [(&str, &str, &str); 19] = [
    ("sign extension", "", "(drop (i32.extend8_s (i32.const 1)))"),
    ("saturating conversions", "", "(drop (i32.trunc_sat_f32_s (f32.const nan)))"),
    ("bulk memory", "", "(memory.fill (i32.const 0) (i32.const 0) (i32.const 8))"),
    ("multi-value", "", "(block (result i32 i32) (i32.const 1) (i32.const 2)) drop drop"),
    ("reference types", "(table 1 externref)", "(table.set (i32.const 0) (ref.null extern))"),
    ("SIMD", "", "(drop (i32x4.splat (i32.const 1)))"),
    ("relaxed SIMD", "", "(drop (i32x4.relaxed_trunc_f32x4_s (v128.const i32x4 0 0 0 0)))"),
    ("tail calls", "(func $f)", "(return_call $f)"),
    ("extended constants", "(global i32 (i32.add (i32.const 1) (i32.const 2)))", ""),
    ("multi-memory", "(memory $m 1)", "(drop (memory.size $m))"),
    ("memory64", "(memory $m i64 1) (table i64 1 funcref)", "(drop (i32.load $m (i64.const 0)))"),
    ("function references", "(type $t (func)) (func $f) (elem declare func $f)", "(call_ref $t (ref.func $f))"),
    ("GC", "(type $t (array i8))", "(drop (array.new_default $t (i32.const 8)))"),
    ("exceptions", "(tag $e)", "(block $caught (try_table (catch $e $caught) (throw $e)))"),
    ("atomics", "", "(drop (i32.atomic.rmw.add (i32.const 0) (i32.const 1))) (atomic.fence)"),
    ("wide arithmetic", "", "(i64.mul_wide_u (i64.const 1) (i64.const 2)) drop drop"),
    ("custom page sizes", "(memory 1 (pagesize 1))", ""),
    ("stack switching", "(type $f (func)) (type (cont $f))", ""),
    ("shared memories", "(memory 1 1 shared)", ""),
];

fn module(scratch: &Scratch, declarations: &str, body: &str) -> String {
    let text = format!(r#"(module (memory (export "memory") 1) {declarations} (func (export "_start") {body}))"#);
    scratch.write("module.wasm", wat::parse_str(text).unwrap())
}

fn run(options: &[&str], declarations: &str, body: &str) -> Ran {
    sandtree(&[&["run"], options, &[&module(&Scratch::with(&[]), declarations, body)]].concat())
}

#[test]
fn just_the_proposals_that_wasmtime_runs_by_default_are_run() {
    let (scratch, mut refused) = (Scratch::with(&[]), Vec::new());
    for (name, declarations, body) in PROPOSALS {
        let module = module(&scratch, declarations, body);
        let stock = finish(Command::new(built("tools/wasmtime")).args(["run", "-Ccache=n", &module]), "");
        let ran = sandtree(&["run", &module]);
        assert_eq!(ran.status, if stock.status == 0 { 0 } else { 125 }, "{name}: {stock:#?} {ran:#?}");
        refused.extend((ran.status != 0).then_some(name));
    }
    assert_eq!(refused, ["custom page sizes", "stack switching", "shared memories"]);
}

#[test]
fn cyclic_garbage_is_freed() {
    let types = "(type $bytes (array i8)) (type $node (struct (field (mut (ref null $node))) (field (ref $bytes))))";
    // Makes 128 MiB of nodes. Each points to the one before it, until `then` changes that.
    let make = |then: &str| {
        let body = format!(
            "(local $node (ref null $node)) (local $count i32)
            (loop $again
                (local.set $node (struct.new $node (local.get $node) (array.new_default $bytes (i32.const 4096))))
                {then}
                (local.set $count (i32.add (local.get $count) (i32.const 1)))
                (br_if $again (i32.lt_u (local.get $count) (i32.const 32768))))"
        );
        run(&["--max-memory", "16MiB"], types, &body)
    };
    make("(struct.set $node 0 (local.get $node) (local.get $node))").success();
    make("").fails(134, &[]);
}

#[test]
fn waiting_on_memory_that_is_not_shared_traps_at_once() {
    let wait = "(drop (memory.atomic.wait32 (i32.const 0) (i32.const 0) (i64.const -1)))";
    run(&[], "", wait).fails(134, &["non-shared memory"]);
}

#[test]
fn a_shared_memory_is_refused_by_name() {
    let programs = [
        r#"(module (memory 1 1 shared) (func (export "_start")))"#,
        r#"(module (import "env" "memory" (memory 1 1 shared)) (func (export "_start")))"#,
        "(component (core module (memory 1 1 shared)))",
    ];
    for text in programs {
        let scratch = Scratch::with(&[]);
        let program = scratch.write("program.wasm", wat::parse_str(text).unwrap());
        sandtree(&["run", &program]).fails(125, &["it has a shared memory", "without threads"]);
    }
}
