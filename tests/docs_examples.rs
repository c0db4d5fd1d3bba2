//! The examples of the docs, run from the pages' own text, with test programs under the names that they use.

use std::fs;

use crate::shell::shell;
use crate::support::{Ran, Scratch, built, program, source};
use crate::test_command::{Suite, results};

/// The one code block of a page that has these words.
#[track_caller]
fn block(page: &str, words: &str) -> String {
    let text = fs::read_to_string(source(&format!("docs/{page}.md"))).unwrap();
    let blocks = text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    let found: Vec<_> = blocks.filter(|block| block.contains(words)).collect();
    assert_eq!(found.len(), 1, "blocks of {page} with {words:?}");
    found[0].into()
}

/// Runs an example's commands in a directory, up to the first that fails.
fn paste(scratch: &Scratch, commands: &str) -> Ran {
    let (tools, cache) = (built("tools"), env!("CARGO_TARGET_TMPDIR"));
    scratch.try_sh(&format!(r#"export PATH="${{SANDTREE%/*}}:{tools}:$PATH" XDG_CACHE_HOME='{cache}'; {commands}"#))
}

/// Checks the transcript of a `sandtree test` that fails. Tests end in any order, and `…` stands for the rest.
#[track_caller]
fn check_transcript(scratch: &Scratch, transcript: &str) {
    let untimed = |line: &str| match (line.split_once(" [ "), line.split_once("s] ")) {
        (Some((status, _)), Some((_, name))) => format!("{status} {name}"),
        _ => line.into(),
    };
    let lines = |text: &str| {
        let mut lines: Vec<_> = text.lines().map(untimed).collect();
        lines.sort();
        lines
    };
    let (command, shown) = transcript.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
    let ran = paste(scratch, command);
    assert_eq!(ran.status, 1, "{ran:#?}");
    let printed = lines(&ran.stdout);
    match shown.strip_suffix("…\n") {
        Some(start) => lines(start).iter().for_each(|line| assert!(printed.contains(line), "{line}\n{}", ran.stdout)),
        None => assert_eq!(printed, lines(shown), "{}", ran.stdout),
    }
}

#[test]
fn the_example_of_images_stacks_two_archives_and_a_directory() {
    let scratch = Scratch::with(&[("low/usr/a", "1"), ("low/usr/b", "hidden"), ("high/usr/b", "2"), ("src/c", "3")]);
    scratch.sh("tar -czf rootfs.tar.gz -C low usr; tar -cf layer.tar -C high usr; cp $TOOL tool.wasm");
    let example = block("images", "rootfs.tar.gz");
    let with_steps = |steps| paste(&scratch, &format!("{} {steps}", example.trim_end()));
    assert_eq!(with_steps("cat /usr/a cat /usr/b cat /src/c").success(), "123");
    with_steps("put /usr/a new").fails(1, &["errno 69"]);
}

#[test]
fn the_refusal_of_an_archive_reads_as_shown() {
    let scratch = Scratch::made_by("mkdir in; touch x; cd in; zip -q ../upload.zip ../x");
    let ran = scratch.try_sh("run --image upload.zip $TOOL");
    assert_eq!((ran.status, ran.stderr), (125, block("images", "upload.zip")));
}

#[test]
fn the_example_of_saving_hands_one_steps_changes_to_the_next() {
    let scratch = Scratch::with(&[("out/old", "1")]);
    scratch.sh("tar -cf base.tar out; cp $TOOL build.wasm; cp $TOOL package.wasm");
    let example = block("saving", "step1.tar").replace("build.wasm", "build.wasm put /out/new 2");
    paste(&scratch, &example).success();
    assert_eq!(scratch.sh("cat results/old results/new"), "12");
}

#[test]
fn the_examples_of_components_run_and_compose() {
    let scratch = Scratch::with(&[("site/index.html", "text")]);
    scratch.write("app.wasm", fs::read(program("components/filesystem")).unwrap());
    let printed = paste(&scratch, &block("components", "--diff app.wasm")).success();
    assert!(!printed.is_empty());
    // Once under wasmtime, and once under jco.
    assert_eq!(paste(&scratch, &block("components", "-o out.wasm")).success(), printed.repeat(2));
}

#[test]
fn the_report_of_a_failed_test_reads_as_shown() {
    let greet = r#"(module
        (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
        (memory (export "memory") 1)
        (data (i32.const 0) "\08\00\00\00\05\00\00\00helo\n")
        (func (export "_start") (drop (call $write (i32.const 1) (i32.const 0) (i32.const 1) (i32.const 16)))))"#;
    let scratch = Scratch::with(&[("tests/greet.json", r#"{"stdout": "hello\n"}"#)]);
    scratch.write("tests/greet.wasm", wat::parse_str(greet).unwrap());
    scratch.sh("cp $TOOL tests/append.wasm");
    check_transcript(&scratch, &block("testing", "$ sandtree test tests/"));
}

#[test]
fn the_report_of_a_sweep_reads_as_shown() {
    let scratch = Scratch::made_by(&format!("mkdir target; ln -s '{}' target/programs", built("programs")));
    check_transcript(&scratch, &block("testing", "$ sandtree test --sweep"));
}

#[test]
fn the_guide_to_testing_finds_two_faults_and_fixes_them() {
    // The `rustc` on the PATH may lack the target, so xtask's Cargo command builds the programs.
    let step = |words| block("guides/testing", words).replace("rustc --target wasm32-wasip1", "test -f");
    let manifest = "[package]\nname = \"guide\"\nversion = \"0.1.0\"\nedition = \"2021\"\n\n[workspace]\n";
    let (careless, scratch) = (step("BufWriter"), Scratch::with(&[("Cargo.toml", manifest)]));
    let compile = |name: &str, text: &str| {
        scratch.write(&format!("src/bin/{name}.rs"), text);
        let cargo = built("programs/cargo-test");
        scratch.sh(&format!("sed -z 's/^test$/build/' '{cargo}' | xargs -0 env CARGO_TARGET_DIR=target"));
        scratch.sh(&format!("cp src/bin/{name}.rs target/wasm32-wasip1/debug/{name}.wasm ."));
    };
    compile("save", &careless);
    compile("check", &step("assert_eq!"));
    paste(&scratch, &step("save.json")).success();
    check_transcript(&scratch, &step("swallowed"));
    check_transcript(&scratch, &step("LOST"));

    let replaced = careless.find("drop").unwrap()..careless.find("println").unwrap();
    compile("save", &careless.replace(&careless[replaced], &step("sync_all")));
    paste(&scratch, &step("save.rs\nsandtree test --sweep")).success();
}

#[test]
fn the_examples_of_a_tests_file_pass() {
    let suite = Suite::of(&[("a", &block("testing", r#""root""#)), ("b", &block("testing", r#""runs""#))]);
    suite.0.write("fixtures/answer.txt", "42\n");
    let report = suite.test(&["."]).success();
    assert_eq!(results(&report).len(), 3, "{report}");
}

#[test]
fn the_shells_json_reads_as_shown() {
    let script = "symlink target /link\n\n\n\nreadlink /link 30\nlstat /none\nreadlink\n";
    let output = shell(&["--json"], script).success();
    assert_eq!(output.split_once('\n').unwrap().1, block("shell", r#"{"ok":true,"length""#));
}

#[test]
fn the_examples_of_keeping_a_jobs_work_keep_it() {
    let scratch = Scratch::with(&[("project/notes.txt", "quiet\n")]);
    scratch.sh(&format!("cp {} project/formatter.wasm; tar -cf base.tar project", source("examples/shout.wat")));
    assert_eq!(
        paste(&scratch, &format!("cd project; {}", block("committing", "work.tar"))).success(),
        "M /notes.txt\n"
    );
    assert_eq!(scratch.sh("cat project/notes.txt; tail -n 1 work.diff"), "QUIET\n+QUIET\n");

    let chain =
        block("saving", "state.tar").replace("first.wasm", "$TOOL put /a 1").replace("next.wasm", "$TOOL put /b 2");
    assert_eq!(paste(&scratch, &format!("{chain} tar -tf state.tar")).success(), "./\na\nb\n");
}

#[test]
fn the_finding_of_a_power_cut_reads_as_shown() {
    let scratch = Scratch::made_by(&format!("cp {}/*.wasm .", built("programs/power-cuts")));
    let (ran, shown) = (paste(&scratch, &block("power-cuts", "check.wasm")), block("power-cuts", "calls before"));
    assert!(shown.lines().all(|line| ran.stdout.lines().any(|printed| printed == line)), "{}", ran.stdout);
}
