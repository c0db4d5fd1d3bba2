//! No message lets a program or an archive drive the terminal, or start a line of its own.

use crate::support::{Ran, Scratch, command, finish};

const NAME: &str = "a\x1b[2J\u{9b}\r\nforged";

/// Runs the command with colour, as on a terminal, where nothing is taken out of a message.
#[track_caller]
fn assert_quotes_safely(args: &[&str], input: &str) {
    let Ran { stdout, stderr, .. } =
        finish(command().env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1").args(args), input);
    let text = stdout + &stderr;
    assert!(text.contains("forged"), "{args:?} does not quote it: {text:?}");
    assert!(["\x1b[2J", "\u{9b}", "\r", "\nforged"].iter().all(|raw| !text.contains(raw)), "{args:?}: {text:?}");
}

fn write_program(scratch: &Scratch, name: &str, text: &str) -> String {
    let escaped: String = NAME.bytes().map(|byte| format!("\\{byte:02x}")).collect();
    scratch.write(name, wat::parse_str(text.replace("NAME", &escaped)).unwrap())
}

#[test]
fn a_refused_programs_names_are_escaped() {
    let scratch = Scratch::with(&[]);
    let programs = [
        r#"(module (import "NAME" "f" (func)) (func (export "_start")))"#,
        r#"(module (import "wasi_snapshot_preview1" "NAME" (func)) (memory (export "memory") 1) (func (export "_start")))"#,
        r#"(module (memory (export "memory") 1) (func (export "_start") (export "NAME") (export "NAME")))"#,
        r#"(component (import "NAME" (func)))"#,
        r#"(component (import "wasi:NAME@0.3.0" (func)))"#,
    ];
    for text in programs {
        let program = write_program(&scratch, "program.wasm", text);
        assert_quotes_safely(&["run", &program], "");
        assert_quotes_safely(&["test", &program], "");
        assert_quotes_safely(&["compose", &program, "-o", &scratch.path("out")], "");
    }
}

#[test]
fn the_names_in_a_backtrace_are_escaped() {
    let scratch = Scratch::with(&[]);
    let text = r#"(module (@name "NAME") (func (@name "NAME") (export "_start") unreachable))"#;
    let program = write_program(&scratch, "program.wasm", text);
    assert_quotes_safely(&["run", &program], "");
    assert_quotes_safely(&["test", &program], "");
}

#[test]
fn the_name_of_a_programs_or_an_archives_file_is_escaped() {
    let programs = [
        "(module)",
        r#"(module (func (export "_start") unreachable))"#,
        r#"(module (memory 99) (func (export "_start")))"#,
    ];
    let scratch = Scratch::with(&[]);
    for text in programs {
        let program = write_program(&scratch, &format!("{NAME}.wasm"), text);
        assert_quotes_safely(&["run", "--max-memory=1MiB", &program], "");
        assert_quotes_safely(&["test", "--max-memory=1MiB", &scratch.path("")], "");
    }
    for file in [scratch.write(NAME, "neither"), scratch.path(&format!("{NAME}.missing"))] {
        assert_quotes_safely(&["run", &file], "");
        assert_quotes_safely(&["compose", &file, "-o", &scratch.path("out")], "");
        assert_quotes_safely(&["shell", "--image", &file], "");
    }
}

#[test]
fn an_archives_names_are_escaped() {
    let scratch = Scratch::with(&[]);
    let archive = |entry_type, name: &str, target: &str| {
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
        header.set_entry_type(entry_type);
        header.set_mode(0o755);
        header.set_size(0);
        header.set_cksum();
        scratch.write("image.tar", [header.as_bytes(), &[0; 1024][..]].concat())
    };
    assert_quotes_safely(&["shell", "--image", &archive(tar::EntryType::Regular, &format!("../{NAME}"), "")], "");
    assert_quotes_safely(&["shell", "--image", &archive(tar::EntryType::Link, "link", NAME)], "");
    let image = archive(tar::EntryType::Symlink, &format!("d/{NAME}"), NAME);
    for script in ["ls /d", "rename /d /e"] {
        assert_quotes_safely(&["shell", "--image", &image, "--diff"], script);
    }
}
