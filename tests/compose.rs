//! `sandtree compose`, and its components in runtimes that know nothing of sandtree.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::{FileExt, symlink};
use std::process::{Child, ChildStderr, Command, Stdio};

use sandtree::compose::Composer;
use sandtree::{Error, Job};
use wasm_encoder::{ComponentSection, ComponentSectionId, RawSection};
use wasmparser::{Parser, Payload};

use crate::components::{
    PYTHON_PRINTS, failing_wasi_programs, making_a_directory, python_files, rules, wasi_0_3_program,
};
use crate::support::{Ran, Scratch, built, finish, program, sandtree, source};

/// The WASI 0.1 test programs that start a thread, which a composed component cannot.
const NEED_THREADS: &[&str] =
    &["sdk_closedir", "sdk_receive_timeout", "sdk_relative_paths", "sdk_threads", "sdk_waiting_keeps_its_file"];

/// A composed component, in a directory of its own.
struct Composed(Scratch);

impl Composed {
    #[track_caller]
    fn new(options: &[&str], program: &str) -> Self {
        let composed = Self(Scratch::with(&[]));
        assert_eq!(sandtree(&[&["compose"], options, &[program, "-o", &composed.path()]].concat()).success(), "");
        composed
    }

    fn path(&self) -> String {
        self.0.path("out.wasm")
    }

    /// The stock wasmtime command, with no directory granted.
    fn command(&self, verb: &str, options: &[&str]) -> Command {
        let mut command = Command::new(built("tools/wasmtime"));
        command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")).arg(verb).args(options).arg(self.path());
        command
    }

    fn wasmtime(&self, options: &[&str], args: &[&str], input: &str) -> Ran {
        finish(self.command("run", options).args(args), input)
    }

    fn serve(&self, options: &[&str]) -> Server {
        let mut command = self.command("serve", &[&["--addr", "127.0.0.1:0"], options].concat());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut server = Server { log: BufReader::new(child.stderr.take().unwrap()), child, address: String::new() };
        let mut line = String::new();
        server.log.read_line(&mut line).unwrap();
        server.address = line.split('/').nth(2).expect(&line).into();
        server
    }

    fn run(&self, args: &[&str]) -> Ran {
        self.wasmtime(&[], args, "")
    }

    fn imports(&self) -> Vec<String> {
        let (bytes, mut depth, mut names) = (fs::read(self.path()).unwrap(), 0, Vec::new());
        for payload in Parser::new(0).parse_all(&bytes) {
            match payload.unwrap() {
                Payload::Version { .. } => depth += 1,
                Payload::End(_) => depth -= 1,
                Payload::ComponentImportSection(imports) if depth == 1 => {
                    names.extend(imports.into_iter().map(|import| import.unwrap().name.name.to_owned()));
                }
                _ => {}
            }
        }
        names
    }
}

/// `wasmtime serve`, until it is dropped.
struct Server {
    child: Child,
    log: BufReader<ChildStderr>,
    address: String,
}

impl Server {
    /// The status line and the body.
    fn get(&self, path: &str) -> (String, String) {
        let (mut stream, mut answer) = (TcpStream::connect(&self.address).unwrap(), String::new());
        write!(stream, "GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n").unwrap();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        (head.lines().next().unwrap().into(), body.into())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Composing fails with this status and these words, and leaves the output's directory as it was.
#[track_caller]
fn refused(options: &[&str], program: impl AsRef<[u8]>, status: i32, words: &[&str]) {
    let (input, output) = (Scratch::with(&[]), Scratch::with(&[]));
    let (program, path) = (input.write("program.wasm", program), output.path("out.wasm"));
    sandtree(&[&["compose"], options, &[&program, "-o", &path]].concat()).fails(status, words);
    assert_eq!(fs::read_dir(output.path("")).unwrap().count(), 0);
}

#[test]
fn cpython_prints_the_same_under_wasmtime_and_jco() {
    let files = python_files();
    let python =
        Composed::new(&["--dir", &files.at("/data"), "--env", "GREETING=hello"], &program("real/python-files"));
    drop(files);
    assert_eq!(python.run(&[]).success(), PYTHON_PRINTS);

    // CPython's own modules need this of Node 20. Later versions have it on, and pass over the flag.
    let flag =
        python.0.write("flag.cjs", "require('node:v8').setFlagsFromString('--experimental-wasm-extended-const')");
    let mut jco = Command::new(built("tools/jco"));
    jco.args(["run", &python.path()]).env("NODE_OPTIONS", format!("--require {flag}"));
    assert_eq!(finish(&mut jco, "").success(), PYTHON_PRINTS);
}

#[test]
fn every_rule_of_wasi_filesystem_holds() {
    let composed = Composed::new(&["--max-bytes", "1MiB"], &program("components/filesystem"));
    rules().iter().for_each(|rule| _ = composed.run(&[rule]).success());
}

#[test]
fn the_wasi_programs_pass_when_composed() {
    let run = |module: &str, options: &[&str], args: &[&str]| Composed::new(options, module).run(args);
    assert_eq!(failing_wasi_programs(|name| !NEED_THREADS.contains(&name), 1, run), [""; 0]);
}

#[test]
fn a_module_has_its_files_and_input_and_can_fail_under_wasmtime_and_jco() {
    let text = "0123456789".repeat(30_001);
    let tool = Composed::new(&["--dir", &Scratch::with(&[("long", &text)]).at("/")], &program("fixtures/tool"));
    let steps = ["put", "/new", "written ", "cat", "/new", "echo", "cat", "/long", "exit", "33"];
    let jco = finish(Command::new(built("tools/jco")).args(["run", &tool.path()]).args(steps), "typed ");
    for ran in [tool.wasmtime(&[], &steps, "typed "), jco] {
        assert_eq!((ran.status, &*ran.stderr), (1, ""));
        assert!(ran.stdout == format!("written typed {text}"));
    }
}

#[test]
fn a_module_may_import_a_function_twice_and_call_it_from_its_start_function() {
    let text = r#"(module
        (import "wasi_snapshot_preview1" "fd_write" (func $one (param i32 i32 i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "fd_write" (func $other (param i32 i32 i32 i32) (result i32)))
        (memory (export "memory") 1)
        (data (i32.const 0) "\10\00\00\00\06\00\00\00\16\00\00\00\04\00\00\00first then")
        (func $first (drop (call $one (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 32))))
        (start $first)
        (func (export "_start") (drop (call $other (i32.const 1) (i32.const 8) (i32.const 1) (i32.const 32)))))"#;
    assert_eq!(Composed::new(&[], &Scratch::with(&[]).write("twice.wat", text)).run(&[]).success(), "first then");
}

#[test]
fn a_modules_wait_that_nobody_could_end_is_edeadlk() {
    let text = r#"(module
        (import "sandtree" "pipe" (func $pipe (param i32) (result i32)))
        (import "wasi_snapshot_preview1" "fd_read" (func $read (param i32 i32 i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
        (memory (export "memory") 1)
        (data (i32.const 8) "\10\00\00\00\01")
        (func (export "_start")
          (drop (call $pipe (i32.const 0)))
          (call $exit (i32.ne (i32.const 16 (; EDEADLK ;))
            (call $read (i32.load (i32.const 0)) (i32.const 8) (i32.const 1) (i32.const 32))))))"#;
    Composed::new(&[], &Scratch::with(&[]).write("wait.wat", text)).run(&[]).success();
}

#[test]
fn a_module_with_wit_bindings_keeps_its_exports() {
    let text = r#"(module (memory (export "memory") 1) (func (export "answer") (result i32) (i32.const 42)))"#;
    let (mut module, mut resolve) = (wat::parse_str(text).unwrap(), wit_parser::Resolve::new());
    let package =
        resolve.push_str("deep.wit", "package acme:deep; world deep { export answer: func() -> u32; }").unwrap();
    let world = resolve.select_world(&[package], None).unwrap();
    wit_component::embed_component_metadata(&mut module, &resolve, world, wit_component::StringEncoding::UTF8).unwrap();
    let composed = Composed::new(&[], &Scratch::with(&[]).write("library.wasm", module));
    assert_eq!(composed.wasmtime(&["--invoke", "answer()"], &[], "").success(), "42\n");
}

#[test]
fn a_handler_answers_each_request_from_a_fresh_copy_of_its_files() {
    let counter =
        Composed::new(&["--dir", &Scratch::with(&[("count", "41")]).at("/data")], &program("examples/counter"));
    let server = counter.serve(&[]);
    for _ in 0..3 {
        assert_eq!(server.get("/"), ("HTTP/1.0 200 OK".into(), "visit 42\n".into()));
    }
}

#[test]
fn bodies_stream_to_and_from_files_in_a_handler_and_in_a_client() {
    let relay = |text: &str| {
        Composed::new(&["--dir", &Scratch::with(&[("file", text)]).at("/data")], &program("components/relay"))
    };
    let long = "0123456789".repeat(300_000);
    let (handler, client) = (relay("kept "), relay(&long));
    let server = handler.serve(&["-S", "cli"]);
    let printed = client.wasmtime(&["-S", "http"], &[&server.address, "/data/file"], "").success();
    assert!(printed == format!("201 noted\nkept {long}"));
    assert_eq!(server.get("/data/file").1, "kept ");
}

#[test]
fn nothing_is_imported_but_the_command_line_clocks_and_randomness() {
    let imports = ["components/filesystem", "fixtures/tool"].map(|name| Composed::new(&[], &program(name)).imports());
    let imports = imports.concat();
    let is_allowed =
        |name: &String| ["cli", "clocks", "io", "random"].iter().any(|own| name.starts_with(&format!("wasi:{own}/")));
    assert!(!imports.is_empty() && imports.iter().all(is_allowed), "{imports:?}");
}

#[test]
fn any_version_of_wasi_0_2_composes() {
    for version in ["0.2.0", "0.2.99"] {
        let scratch = Scratch::with(&[]);
        let component = scratch.write("mkdir.wasm", making_a_directory(version));
        Composed::new(&[], &component).run(&[]).success();
        Composed::new(&["--read-only", "/", "--trace"], &component).run(&[]).fails(1, &["[thread 0] mkdir(", "EROFS"]);
    }
}

#[test]
fn layers_mounts_variables_and_input_work_as_under_run() {
    let (lower, upper) =
        (Scratch::with(&[("a", "lower a\n"), ("b", "lower b\n")]), Scratch::with(&[("b", "upper b\n")]));
    symlink("/srv/a", upper.path("link")).unwrap();
    let (lower, upper) = (lower.at("/srv"), upper.at("/srv"));
    let options = ["--dir", &lower, "--dir", &upper, "--mount", "/docs::qdls", "--env", "OWN=built in"];
    let steps = "cat /srv/link cat /srv/b ls /srv put /docs/A.TXT memo cat /docs/a.txt env OWN env GIVEN echo";
    let composed = Composed::new(&options, &program("fixtures/tool"));
    let ran = composed.wasmtime(
        &["--env", "OWN=hidden", "--env", "GIVEN=passed"],
        &steps.split(' ').collect::<Vec<_>>(),
        "typed",
    );
    assert_eq!(ran.success(), "lower a\nupper b\n.\n..\na\nb\nlink\nmemobuilt in\npassed\ntyped");
}

#[test]
fn an_archive_and_a_layer_of_changes_are_built_in() {
    let (files, archives, tool) = (python_files(), Scratch::with(&[]), program("fixtures/tool"));
    let (base, layer) = (archives.path("base.tar.gz"), archives.path("layer.tar"));
    sandtree(&["run", "--dir", &files.at("/data"), "--save", &base, &tool]).success();
    let changes = ["rm", "/data/notes.txt", "put", "/data/sub/new.txt", "new"];
    sandtree(&[&["run", "--image", &base, "--save-changes", &layer, &tool], &changes[..]].concat()).success();
    let composed = Composed::new(&["--image", &base, "--image", &layer], &tool);
    assert_eq!(composed.run(&["ls", "/data", "cat", "/data/sub/new.txt"]).success(), ".\n..\nsub\nnew");
}

#[test]
fn holes_and_hard_links_are_kept_and_take_no_room() {
    let files = Scratch::with(&[("one", &"x".repeat(1 << 20))]);
    fs::hard_link(files.path("one"), files.path("two")).unwrap();
    let sparse = fs::File::create(files.path("sparse")).unwrap();
    [0, 300_000].iter().for_each(|&offset| sparse.write_all_at(b"data", offset).unwrap());
    sparse.set_len(400_000).unwrap();
    fs::File::create(files.path("vast")).unwrap().write_all_at(b"end", 1 << 40).unwrap();

    let tool = program("fixtures/tool");
    let (empty, full) = (Composed::new(&[], &tool), Composed::new(&["--dir", &files.at("/")], &tool));
    let size = |composed: &Composed| fs::metadata(composed.path()).unwrap().len();
    assert!(size(&full) - size(&empty) < (1 << 20) + 300_000);
    assert_eq!(full.run(&["put", "/one", "shared", "cat", "/two"]).success(), "shared");
    assert!(full.run(&["cat", "/sparse"]).success() == fs::read_to_string(files.path("sparse")).unwrap());
}

#[test]
fn one_tree_gives_one_component() {
    let files = python_files();
    let [one, other] = [(); 2].map(|()| Composed::new(&["--dir", &files.at("/")], &program("fixtures/tool")));
    assert!(fs::read(one.path()).unwrap() == fs::read(other.path()).unwrap());
}

#[test]
fn a_program_that_imports_the_calls_composes_but_spawns_no_thread() {
    let ran = Composed::new(&["--profile", "ibm-i"], &source("examples/five-calls.wasm")).run(&[]);
    assert!(ran.stdout.contains("pathconf  /QDLS           NAME_MAX 12, THREAD_SAFE 0\n"), "{ran:?}");
    assert!(ran.stderr.to_lowercase().contains("enotsup"), "{ran:?}");
}

#[test]
fn a_wait_that_nobody_could_end_does_not_hang() {
    let fifo = Composed::new(&[], &program("components/fifo"));
    assert_eq!(fifo.run(&["open"]).success(), "\"deadlock\"\n");
    assert_eq!(fifo.run(&["read"]).success(), "true\n");
    assert_eq!(fifo.run(&["readv"]).success(), "EDEADLK\n");
    fifo.run(&["poll"]).fails(134, &["sandtree: the program waits for a FIFO"]);
}

#[test]
fn an_import_of_the_programs_own_passes_through() {
    let scratch = Scratch::with(&[]);
    let text = r#"(component (import "acme:log/sink" (instance $sink (export "flush" (func))))
        (export "flush" (func $sink "flush")))"#;
    let composed = Composed::new(&[], &scratch.write("library.wasm", wat::parse_str(text).unwrap()));
    assert!(composed.imports().contains(&"acme:log/sink".into()));
}

#[test]
fn an_option_that_cannot_be_built_in_is_refused_by_name() {
    let options: [&[&str]; 7] = [
        &["--save", "tree.tar"],
        &["--save-changes", "layer.tar"],
        &["--export", "/::copy"],
        &["--diff"],
        &["--timeout", "1s"],
        &["--max-memory", "1GiB"],
        &["--max-threads", "2"],
    ];
    for option in options {
        refused(option, making_a_directory("0.2.0"), 2, &[&format!("{} cannot be built in", option[0])]);
    }
    let refusal = Composer::new(Job::builder().max_memory(1 << 30)).compose("mkdir", making_a_directory("0.2.0"));
    assert!(matches!(refusal, Err(Error::Setting(message)) if message.contains("max_memory")));
}

#[test]
fn a_setting_that_a_job_would_refuse_is_refused_at_once() {
    refused(&["--mount", "/mnt::floppy"], making_a_directory("0.2.0"), 2, &["floppy"]);
    refused(&["--read-only", "/missing"], making_a_directory("0.2.0"), 125, &["/missing", "ENOENT"]);
}

#[test]
fn an_import_that_cannot_be_passed_through_is_refused_by_name() {
    let sharing = r#"(component $self
        (import "wasi:io/poll@0.2.3" (instance $poll (export "pollable" (type (sub resource)))))
        (alias export $poll "pollable" (type $pollable))
        (import "acme:queue/events" (instance
            (alias outer $self $pollable (type $outer)) (export "pollable" (type (eq $outer))))))"#;
    let bare_resource = r#"(component
        (import "wasi:io/poll@0.2.3" (instance $poll (export "pollable" (type (sub resource)))))
        (alias export $poll "pollable" (type $pollable))
        (import "alarm" (type (eq $pollable))))"#;
    let unknown_call = r#"(module (import "wasi_snapshot_preview1" "fd_juggle" (func))
        (memory (export "memory") 1) (func (export "_start")))"#;
    for (text, name) in [
        (bare_resource, "`alarm`"),
        (unknown_call, "fd_juggle"),
        (sharing, "acme:queue/events"),
        (r#"(component (import "wasi:http/types@0.2.0" (instance (export "novel" (func)))))"#, "wasi:http/types@0.2.0"),
        (r#"(component (import "sandtree:fs/control@0.1.0" (instance)))"#, "sandtree:fs/control@0.1.0"),
        (r#"(component (import "wasi:cli/stdin@0.2.0" (instance (export "novel" (func)))))"#, "wasi:cli/stdin@0.2.0"),
        (r#"(module (import "env" "draw" (func)) (func (export "_start")))"#, "env::draw"),
    ] {
        refused(&[], wat::parse_str(text).unwrap(), 125, &["cannot compose", name]);
    }
}

#[test]
fn a_program_that_is_already_composed_is_refused() {
    let composed = fs::read(Composed::new(&[], &program("fixtures/tool")).path()).unwrap();
    let with_part = |mut whole: Vec<u8>| {
        RawSection { id: ComponentSectionId::Component.into(), data: &composed }.append_to_component(&mut whole);
        whole
    };
    for program in [composed.clone(), with_part(wat::parse_str("(component)").unwrap())] {
        refused(&["--read-only", "/"], program, 125, &["program.wasm", "already composed", "the original"]);
    }

    // The options do reach a component that has such a part, and needs files itself.
    let scratch = Scratch::with(&[]);
    let larger = scratch.write("larger.wasm", with_part(making_a_directory("0.2.0")));
    Composed::new(&["--read-only", "/", "--trace"], &larger).run(&[]).fails(1, &["mkdir(", "EROFS"]);
}

#[test]
fn what_is_no_program_is_refused_with_the_reason() {
    refused(&[], wasi_0_3_program(), 125, &["WASI 0.3"]);
    refused(&[], "#!/bin/sh", 125, &["not a WebAssembly binary"]);
    refused(&[], wat::parse_str("(module)").unwrap(), 125, &["_start"]);
    refused(&[], wat::parse_str(r#"(module (func (export "_start")))"#).unwrap(), 125, &["no `memory`"]);
    for whole in [making_a_directory("0.2.0"), fs::read(program("fixtures/tool")).unwrap()] {
        refused(&[], &whole[..whole.len() / 2], 125, &["cannot compose"]);
    }
}

#[test]
fn a_failure_leaves_an_earlier_output_whole() {
    let scratch = Scratch::with(&[("out.wasm", "earlier"), ("bad.wasm", "bad")]);
    let before = scratch.fingerprint();
    sandtree(&["compose", &scratch.path("bad.wasm"), "-o", &scratch.path("out.wasm")]).fails(125, &["bad.wasm"]);
    sandtree(&["compose", &program("fixtures/tool"), "-o", &scratch.path("no/out.wasm")]).fails(125, &["no/out.wasm"]);
    assert_eq!(scratch.fingerprint(), before);
}

#[test]
fn the_output_may_not_be_the_program() {
    let scratch = Scratch::with(&[]);
    let own = scratch.write("own.wasm", fs::read(program("fixtures/tool")).unwrap());
    sandtree(&["compose", &own, "-o", &own]).fails(2, &["would write over"]);
}
