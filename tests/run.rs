//! `sandtree run`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::support::{Ran, Scratch, closed_pipe, command, finish, program, sandtree};

pub fn tool(options: &[&str], steps: &[&str]) -> Ran {
    sandtree(&[&["run"], options, &[&program("fixtures/tool")], steps].concat())
}

#[test]
fn the_exit_status_is_the_programs() {
    assert_eq!(tool(&[], &["exit", "0"]).status, 0);
    assert_eq!(tool(&[], &["exit", "42"]).status, 42);
    assert_eq!(tool(&[], &["exit", "255"]).status, 255);
    assert_eq!(tool(&[], &["exit", "256"]).status, 1);
}

#[test]
fn what_follows_the_program_is_its_own_even_if_it_looks_like_an_option() {
    assert_eq!(tool(&[], &["say", "--bare", "say", "--", "say", "--help"]).success(), "--bare\n--\n--help\n");
    sandtree(&["run", &program("fixtures/tool"), "--help"]).fails(2, &["no step named --help"]);
}

#[test]
fn a_trap_is_134_and_names_its_cause() {
    tool(&[], &["trap"]).fails(134, &["tool.wasm trapped", "unreachable"]);

    let scratch = Scratch::with(&[]);
    let recursion = scratch
        .write("deep.wasm", wat::parse_str(r#"(module (func $start (export "_start") (call $start)))"#).unwrap());
    sandtree(&["run", &recursion]).fails(134, &["stack exhausted"]);
}

/// Starts the tool with streams that the test holds.
pub fn start(options: &[&str], steps: &[&str]) -> Child {
    let mut command = command();
    command.arg("run").args(options).arg(program("fixtures/tool")).args(steps);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn input_and_output_are_streamed() {
    let mut child = start(&[], &["echo"]);
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for line in ["one", "two"] {
        writeln!(input, "{line}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), line);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_large_input_arrives_whole() {
    let text = "0123456789".repeat(300_000);
    assert!(finish(command().args(["run", &program("fixtures/tool"), "echo"]), &text).success() == text);
}

#[test]
fn a_closed_pipe_is_the_programs_epipe() {
    let mut child = start(&[], &["shout"]);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).ends_with("(errno 64)\n"), "{output:?}");
}

#[test]
fn a_closed_pipe_is_a_failure_only_for_a_file_that_was_asked_for() {
    let tool = program("fixtures/tool");
    let cases: [(&[&str], i32); 5] = [
        (&["--help"], 0),
        (&["completions", "bash"], 0),
        (&["run", "--save", "/dev/stdout", &tool], 125),
        (&["test", "--junit", "/dev/stdout", &tool], 125),
        (&["compose", "-o", "/dev/stdout", &tool], 125),
    ];
    for (args, status) in cases {
        let output = command().args(args).stdout(closed_pipe()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.is_empty()), (Some(status), status == 0), "{args:?}");
    }
}

#[test]
fn only_the_named_variables_are_passed() {
    let mut command = command();
    command.envs([("PASSED", "host's"), ("SECRET", "hidden")]);
    command.args(["run", "--env", "PASSED", "--env", "SET=a=b", "--env", "NOT_ON_THE_HOST", &program("fixtures/tool")]);
    command
        .args(["PASSED", "SET", "SECRET", "NOT_ON_THE_HOST", "SANDTREE_THREAD"].iter().flat_map(|name| ["env", name]));
    assert_eq!(finish(&mut command, "").success(), "host's\na=b\n(unset)\n(unset)\n(unset)\n");
}

#[test]
fn a_directory_shows_at_its_own_path_unless_given_another() {
    let scratch = Scratch::with(&[("site/a", "text")]);
    for (dir, path) in [("site", "/site/a"), (".", "/site/a"), ("./site/::/x/y", "/x/y/a"), ("site::.", "/a")] {
        let mut command = command();
        command.current_dir(scratch.path("")).args(["run", "--dir", dir, &program("fixtures/tool"), "cat", path]);
        assert_eq!(finish(&mut command, "").success(), "text", "{dir}");
    }
}

#[test]
fn later_directories_lie_over_earlier_ones_in_one_filesystem() {
    let (lower, upper) = (Scratch::with(&[("d/b", "lower "), ("d/a", "a ")]), Scratch::with(&[("d/b", "upper ")]));
    let options = ["--dir", &lower.at("/"), "--dir", &upper.at("/")];
    let steps = ["cat", "/d/a", "cat", "/d/b", "ls", "/d", "mv", "/d/a", "/tmp/a"];
    assert_eq!(tool(&options, &steps).success(), "a upper .\n..\na\nb\n");
}

#[test]
fn a_directory_fills_the_mount_that_it_is_in() {
    let scratch = Scratch::with(&[("DOC.TXT", "text")]);
    let options = ["--mount", "/docs::qdls", "--dir", &scratch.at("/docs")];
    assert_eq!(tool(&options, &["cat", "/docs/doc.txt"]).success(), "text");
    tool(&options, &["mv", "/docs/DOC.TXT", "/tmp/doc"]).fails(1, &["errno 75"]);
}

#[test]
fn a_bare_and_empty_job_has_no_preopen() {
    tool(&["--bare"], &["ls", "/"]).fails(1, &["dir"]);
    assert_eq!(tool(&["--bare", "--dir", &Scratch::with(&[]).at("/")], &["ls", "/"]).success(), ".\n..\n");
}

#[test]
fn the_trace_has_a_line_per_call_and_escapes_names() {
    let trace = tool(&["--trace", "--fault", "unlink:*:EDAMAGE"], &["mkdir", "/tmp/a\n\x1b[2J", "rm", "/tmp/f"]).stderr;
    let expected = [
        r#"[thread 0] mkdir("/tmp/a\n\x1b[2J", 0755) = 0"#,
        r#"[thread 0] unlink("/tmp/f") = -1 EDAMAGE (Object is damaged) (INJECTED)"#,
    ];
    assert_eq!(trace.lines().take(2).collect::<Vec<_>>(), expected);
}

#[test]
fn a_program_that_cannot_be_loaded_is_125_and_is_named() {
    let scratch = Scratch::with(&[("text.wasm", "hello"), ("empty.wasm", "")]);
    let module = |name: &str, text: &str| scratch.write(name, wat::parse_str(text).unwrap());
    let cases = [
        (scratch.path("missing.wasm"), "No such file"),
        (scratch.path(""), "directory"),
        (scratch.path("text.wasm"), "not a WebAssembly binary"),
        (scratch.path("empty.wasm"), "not a WebAssembly binary"),
        (scratch.write("cut.wasm", &std::fs::read(program("fixtures/tool")).unwrap()[..500]), "end-of-file"),
        (module("import.wasm", r#"(module (import "env" "launch" (func)) (func (export "_start")))"#), "env::launch"),
        (module("reactor.wasm", "(module)"), "_start"),
        (module("library.wasm", "(component)"), "wasi:cli/run"),
        (module("memory.wasm", r#"(module (memory 40000) (func (export "_start")))"#), "--max-memory"),
        (module("table.wasm", r#"(module (table 300000000 funcref) (func (export "_start")))"#), "--max-memory"),
    ];
    for (path, cause) in cases {
        let ran = sandtree(&["run", &path]);
        assert_eq!(ran.stderr.lines().count(), 1, "{ran:?}");
        ran.fails(125, &[&path, cause]);
    }
}

#[test]
fn too_little_memory_to_start_names_the_option() {
    for (name, path) in [("run", program("fixtures/tool")), ("test", program("components/threads"))] {
        let ran = sandtree(&[name, "--max-memory", "1KiB", &path]);
        assert!(ran.status != 0 && (ran.stdout + &ran.stderr).contains("than --max-memory allows"), "{name}");
    }
}

#[test]
fn a_wrong_option_is_2_and_is_named() {
    let cases = [
        ["--colour", "red"],
        ["--profile", "vms"],
        ["--mount", "/m::ext9"],
        ["--mount", "/m"],
        ["--threads", "0"],
        ["--user", "alice"],
        ["--clock", "noon"],
        ["--ccsid", "1234"],
        ["--locale", "GERMANY:DE"],
        ["--max-bytes", "much"],
        ["--max-open", "99999999"],
        ["--timeout", "soon"],
        ["--fault", "open:*:EWHAT"],
        ["--fault", "opne:*:EIO"],
        ["--fault", "open"],
    ];
    for [option, value] in cases {
        let ran = tool(&[option, value], &[]);
        assert_eq!(ran.status, 2, "{ran:?}");
        let names_value = value.split(':').any(|part| part.len() > 2 && ran.stderr.contains(part));
        assert!(ran.stderr.contains(option) || names_value, "{ran:?}");
    }
    tool(&["--max-resident", "4GiB"], &[]).fails(2, &["3 GiB"]);
    tool(&["--threads", "3", "--max-threads", "2"], &[]).fails(2, &["--threads 3", "--max-threads 2"]);
    sandtree(&["run"]).fails(2, &["PROGRAM"]);
}

#[test]
fn a_path_that_cannot_be_used_is_125_and_is_named() {
    tool(&["--dir", "/no/such/directory"], &[]).fails(125, &["/no/such/directory", "No such file"]);
    tool(&["--read-only", "/none"], &[]).fails(125, &["/none", "ENOENT"]);
    tool(&["--mount", "/dev/null/m::nfs"], &[]).fails(125, &["/dev/null/m", "ENOTDIR"]);
}

#[test]
fn every_command_has_help_with_examples_and_is_completed() {
    assert_eq!(sandtree(&["--version"]).success(), concat!("sandtree ", env!("CARGO_PKG_VERSION"), "\n"));
    let completions = sandtree(&["completions", "bash"]).success();
    for name in ["run", "shell", "test", "compose", "completions"] {
        let help = sandtree(&[name, "--help"]).success();
        assert!(
            help.split_once("\nExample").is_some_and(|(_, examples)| examples.contains(&format!("sandtree {name} "))),
            "{help}"
        );
        assert!(completions.contains(&format!("sandtree,{name})")), "{name}");
    }
}

#[test]
fn a_trap_is_told_while_other_threads_still_run() {
    let mut child = start(&["--threads", "2"], &["if", "0", "echo", "if", "1", "trap"]);
    let first = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.contains("thread 1 trapped"), "{first}");
    assert_eq!(child.wait().unwrap().code(), Some(134));
}

#[test]
fn a_relative_glob_matches_the_end_of_a_path() {
    tool(&["--fault", "open:x:EIO"], &["put", "/tmp/ax", "", "say", "reached"]).success();
    tool(&["--fault", "open:x:EIO"], &["put", "/tmp/x", ""]).fails(1, &["errno 29"]);
}
