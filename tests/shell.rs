//! `sandtree shell`, reading scripts. What its calls answer is in `cases/`.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use crate::support::{Ran, Scratch, closed_pipe, command, finish, sandtree};

pub fn shell(options: &[&str], script: impl AsRef<[u8]>) -> Ran {
    finish(command().arg("shell").args(options), script)
}

/// What `--json` answers to a script.
#[track_caller]
pub fn answers(options: &[&str], script: impl AsRef<[u8]>) -> Vec<Value> {
    let output = shell(&[options, &["--json"]].concat(), script).success();
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each form of each call, as `help` writes it.
pub fn synopses() -> Vec<String> {
    let help = answers(&[], "help").remove(0);
    let rows = help["help"].as_str().unwrap().lines().filter_map(|line| line.strip_prefix("  "));
    rows.filter_map(|row| row.split("  ").next().filter(|start| !start.is_empty())).map(String::from).collect()
}

fn start(options: &[&str]) -> Child {
    let mut command = command();
    command.arg("shell").args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// Sends a line and waits for its answer, with standard input still open.
fn ask(shell: &mut Child, line: impl AsRef<[u8]>) -> String {
    shell.stdin.as_mut().unwrap().write_all(line.as_ref()).unwrap();
    BufReader::new(shell.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap()
}

/// The status and standard error of a shell that ends by itself.
fn ending(mut shell: Child) -> (Option<i32>, String) {
    let mut stderr = String::new();
    shell.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
    (shell.wait().unwrap().code(), stderr)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn each_call_gets_one_line_of_json_and_other_lines_get_none() {
    let script = "# a comment\nsymlink target /tmp/l\n\n \t\nreadlink /tmp/l 9 # why\nlstat /none\nreadlink /tmp/l";
    let expected = r#"{"ok":true,"retval":0}
{"ok":true,"length":6,"data":"target","hex":"746172676574","retval":6}
{"ok":false,"errno":"ENOENT","code":129,"reason":"JRFileNotThere","retval":-1,"errno_hex":"81","errnojr":"6C"}
{"ok":false,"usage":"readlink needs PATH and SIZE","line":7}
"#;
    let ran = shell(&["--json", "--profile", "zos"], script);
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, expected, ""));
}

#[test]
fn only_zos_gives_lstat_a_reason() {
    assert_eq!(answers(&[], "lstat /none"), [json!({ "ok": false, "errno": "ENOENT", "code": 44 })]);
}

#[test]
fn no_character_of_an_answer_can_pass_for_a_line_ending() {
    let output = shell(&["--json"], "put /tmp/f a\u{85}\u{2028}\u{b}\ncat /tmp/f").success();
    assert!(output.contains(r#""data":"a\u0085\u2028\u000b""#), "{output}");
}

#[test]
fn a_line_is_answered_before_the_next_is_read() {
    let lines = [b"dup 0\n".to_vec(), b"dup 0\r".to_vec(), utf16("dup 0\r\n", u16::to_le_bytes)];
    for line in lines {
        let mut shell = start(&["--json"]);
        assert_eq!(ask(&mut shell, &line), r#"{"ok":true,"fd":3}"#);
        assert_eq!(ask(&mut shell, &line), r#"{"ok":true,"fd":4}"#);
        assert_eq!(shell.wait().unwrap().code(), Some(0));
    }
}

#[test]
fn a_wrong_line_is_told_its_cause_and_the_shell_goes_on() {
    let wrong: &[(&[u8], &str)] = &[
        (b"frobnicate /", "no call named `frobnicate`"),
        (b"''", "no call named ``"),
        (b"readv 3", "readv needs FD and LENGTH"),
        (b"put /tmp/f two words", "put takes only PATH and TEXT"),
        (b"pipe 3", "pipe takes no arguments"),
        (b"put /tmp/f 'open", "a quote is not closed"),
        (b"put /tmp/f caf\xE9", r"`caf\xe9` is not UTF-8"),
        (b"close three", "`three` is wrong for FD"),
        (b"readlink /l -1", "from 0 to 4294967295"),
        (b"chmod /tmp 0999", "octal"),
        (b"chmod /tmp 10000", "up to 7777"),
        (b"open /tmp O_RDONLY,O_MAGIC", "O_WRONLY"),
        (b"socket raw", "write stream or dgram"),
        (b"setfacl /tmp u:1:rwz", "u:UID:rwx"),
        (b"fault stat /tmp", "fault needs CALL, GLOB and ERRNO"),
        (b"fault stat", "`fault clear`"),
        (b"fault stat /tmp EMAGIC", "`EMAGIC` is wrong for ERRNO"),
        (b"fault magic /tmp EIO", "no call named `magic`"),
        (b"fault stat /tmp EIO 0", "counted from 1"),
        (b"threads 0", "from 1 to 4096"),
        (b"ccsid 930", "CCSID 930 is not supported"),
        (b"locale USA EN", "is not a locale"),
        (b"clock soon", "seconds since 1970"),
        (b"help magic", "no call named `magic`"),
    ];
    let script: Vec<u8> = wrong.iter().flat_map(|(line, _)| [line, &b"\nstat /tmp # caf\xE9\n"[..]].concat()).collect();
    let answers = answers(&[], script);
    assert_eq!(answers.len(), 2 * wrong.len());
    for (index, (pair, (_, cause))) in answers.chunks(2).zip(wrong).enumerate() {
        assert!(pair[0]["usage"].as_str().is_some_and(|usage| usage.contains(cause)), "{cause} in {}", pair[0]);
        assert_eq!((&pair[0]["ok"], &pair[0]["line"]), (&json!(false), &json!(2 * index + 1)));
        assert_eq!(pair[1]["type"], "dir");
    }
}

#[test]
fn without_json_a_wrong_line_goes_to_standard_error_and_sets_the_status() {
    let ran = shell(&[], "\nreadlink\ndup 0\n");
    assert_eq!(ran.stdout, "> dup 0\nfd  3\n");
    ran.fails(2, &["sandtree: line 2: readlink needs PATH and SIZE\n"]);
    assert_eq!(shell(&[], "rmdir /none").success(), "> rmdir /none\nENOENT (44): No such file or directory\n");
}

#[test]
fn a_script_saved_on_windows_works_as_a_clean_one_does() {
    // In UTF-16, the two letters after the face hold the bytes of LF and CR.
    let clean = "put /tmp/é '😀 Ċč'\n# note\n\ncat /tmp/é\nwrong\nls /tmp\n";
    let expected = answers(&[], clean);
    assert_eq!((&expected[1]["data"], &expected[2]["line"]), (&json!("😀 Ċč"), &json!(5)));

    let scratch = Scratch::with(&[]);
    for (mark, ending) in [("", "\r\n"), ("", "\r"), ("\u{FEFF}", "\n"), ("\u{FEFF}", "\r\n")] {
        let text = mark.to_owned() + clean.replace('\n', ending).trim_end();
        for script in [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into_bytes()] {
            assert_eq!(answers(&[], &script), expected, "{script:?} from a pipe");
            assert_eq!(answers(&[&scratch.write("script", &script)], ""), expected, "{script:?} from a file");
        }
    }
}

#[test]
fn broken_utf16_spoils_only_its_own_line() {
    let text = |text| utf16(text, u16::to_le_bytes);
    let script = [text("\u{FEFF}put /tmp/f "), vec![0x00, 0xD8], text("\ndup 0\ndup 0"), vec![b'0']].concat();
    let spoilt = |line: u32| json!({ "ok": false, "usage": "the line is not valid UTF-16", "line": line });
    assert_eq!(answers(&[], script), [spoilt(1), json!({ "ok": true, "fd": 3 }), spoilt(3)]);
}

#[test]
fn a_line_of_over_64_mib_is_refused() {
    let answers = answers(&[], "x".repeat((64 << 20) + 1) + "\ndup 0");
    assert_eq!((&answers[0]["usage"], &answers[1]["fd"]), (&json!("the line is longer than 64 MiB"), &json!(3)));
}

#[test]
fn a_script_that_cannot_be_read_is_named() {
    let scratch = Scratch::with(&[]);
    for path in [scratch.path("none"), scratch.path("")] {
        sandtree(&["shell", &path]).fails(125, &[&format!("cannot read {path}: ")]);
    }
}

#[test]
fn exit_ends_a_script() {
    assert_eq!(answers(&["-"], "exit\ndup 0"), [json!({ "ok": true })]);
}

#[test]
fn results_are_delivered_at_the_end_and_the_host_is_not_written() {
    let host = Scratch::with(&[("old", "1"), ("kept", "2")]);
    let before = host.fingerprint();
    let ran = shell(&["--json", "--diff", "--dir", &host.at("/d")], "unlink /d/old\nput /d/kept 3\nput /d/new 4");
    assert_eq!(ran.stderr, "M /d/kept\nA /d/new\nD /d/old\n");
    assert_eq!(host.fingerprint(), before);
}

#[test]
fn a_name_that_is_not_utf8_is_shown_with_its_real_bytes() {
    let host = Scratch::with(&[]);
    std::fs::write(Path::new(&host.path("")).join(OsStr::from_bytes(b"a\xFF")), "").unwrap();
    let read = |ccsid| {
        let script = "opendir /d\nreaddir 3\nreaddir 3\nreaddir 3";
        let entry = answers(&["--dir", &host.at("/d"), "--ccsid", ccsid], script).remove(3);
        json!([entry["name"], entry["hex"]])
    };
    assert_eq!([read("1208"), read("37")], [json!(["a\u{FFFD}", "61ff"]), json!(["a\u{1A}", "813f"])]);
}

#[test]
fn cat_shows_people_a_file_as_it_is_laid_out() {
    let host = Scratch::with(&[("f", "a\tb\\\n\nc\r")]);
    assert_eq!(shell(&["--dir", &host.at("/")], "cat f").success(), "> cat f\na\tb\\\n\nc\\r\n");
}

#[test]
fn a_closed_standard_output_ends_the_shell_quietly_with_its_results() {
    for style in [&["--diff"][..], &["--diff", "--json"]] {
        let mut shell = command();
        shell.arg("shell").args(style).stdin(Stdio::piped()).stdout(closed_pipe()).stderr(Stdio::piped());
        let mut shell = shell.spawn().unwrap();
        shell.stdin.as_mut().unwrap().write_all(b"mkdir /first\nmkdir /second\n").unwrap();
        assert_eq!(ending(shell), (Some(0), "A /first\n".into()));
    }
}

#[test]
fn ctrl_c_ends_a_waiting_shell_with_its_results() {
    let mut shell = start(&["--json", "--diff"]);
    ask(&mut shell, "mkdir /made\n");
    kill_process(Pid::from_child(&shell), Signal::INT).unwrap();
    assert_eq!(ending(shell), (Some(130), "A /made\n".into()));
}

#[test]
fn names_and_contents_cannot_drive_a_terminal() {
    let script =
        "put '/tmp/\x1b[2J' '\x1b]0;x\x07'\nls /tmp\ncat '/tmp/\x1b[2J'\n\x1b[2J\nlocale \x1b x\nmount /m \x1b";
    let ran = finish(command().args(["shell", "--trace"]).env("CLICOLOR_FORCE", "1"), script);
    let output = ran.stdout + &ran.stderr;
    assert!(output.contains(r"\u{1b}]0;x\u{7}") && output.contains(r#"open("/tmp/\x1b[2J""#), "{output}");
    let is_colour = |rest: &str| rest.trim_start_matches(|next| "[0123456789".contains(next)).starts_with('m');
    assert!(output.split('\x1b').skip(1).all(is_colour), "{output:?}");
}

#[test]
fn the_trace_shows_the_calls_that_a_command_is_made_of() {
    let ran = shell(&["--json", "--trace", "--fault", "readv:*:EIO"], "put /tmp/f abc\ncat /tmp/f");
    let expected = r#"[thread 0] open("/tmp/f", O_WRONLY|O_CREAT|O_TRUNC, 0644) = 3
[thread 0] write(3</tmp/f>, 3) = 3
[thread 0] close(3</tmp/f>) = 0
[thread 0] open("/tmp/f", O_RDONLY) = 3
[thread 0] readv(3</tmp/f>, 1048576) = -1 EIO (Input/output error) (INJECTED)
[thread 0] close(3</tmp/f>) = 0
"#;
    assert_eq!(ran.stderr, expected);
}

#[test]
fn help_on_a_call_gives_each_form_with_its_constants() {
    let output = shell(&[], "help FAULT\nhelp open\nhelp mount").success();
    for text in ["\nfault CALL GLOB ERRNO [NTH]\n", "\nfault clear\n", " ENOTSAFE", " O_LARGEFILE", " qopt-udf"] {
        assert!(output.contains(text), "{text} in {output}");
    }
}
