//! The tables and examples of the pages on the shell, the calls, the profiles and faults, against what
//! the shell answers.

use std::fs;

use sandtree::{Errno, Fault, Job, Profile};
use serde_json::Value;

use crate::shell::{answers, shell, synopses};
use crate::support::source;

fn page(name: &str) -> String {
    fs::read_to_string(source(&format!("docs/{name}.md"))).unwrap()
}

/// The rows of the first table under a heading, without backquotes.
fn table(name: &str, heading: &str) -> Vec<Vec<String>> {
    let page = page(name);
    let (_, section) = page.split_once(&format!("# {heading}\n")).unwrap();
    let rows = section.lines().skip_while(|line| !line.starts_with('|')).take_while(|line| line.starts_with('|'));
    let cells = |row: &str| row.trim_matches('|').split('|').map(|cell| cell.trim().replace('`', "")).collect();
    rows.skip(2).map(cells).collect()
}

/// A field of each answer as a table writes it, or the errno in its place.
fn fields(options: &[&str], script: &str, field: &str) -> Vec<String> {
    let shown = |answer: &Value| match answer.get(field).or(answer.get("errno")) {
        Some(Value::String(text)) => text.clone(),
        Some(value) => value.to_string(),
        None => "ok".into(),
    };
    answers(options, script).iter().map(shown).collect()
}

fn last(options: &[&str], script: &str, field: &str) -> String {
    fields(options, script, field).pop().unwrap()
}

fn either(condition: bool, yes: &str, no: &str) -> String {
    if condition { yes } else { no }.into()
}

fn observe_kind(kind: &str) -> Vec<String> {
    let options = ["--profile", "ibm-i", "--clock", "0", "--mount", &format!("/k::{kind}")];
    let ask = |script: &str, field| last(&options, &format!("put /k/A.B x\n{script}"), field);
    let safety = |call| either(ask(&format!("threads 2\n{call}"), "") == "ENOTSAFE", "ENOTSAFE", "safe");
    let listing = "clock 1\nopendir /k\nclock 2\nreaddir 3\nstat /k\nrewinddir 3\nclock 86400\nreaddir 3\nstat /k";
    let times = fields(&options, listing, "atime");
    let access_time = match (&*times[4], &*times[8]) {
        ("2", "86400") => "readdir",
        ("0", "86400") => "readdir, daily",
        ("1", "1") => "opendir",
        ("0", "0") => "never",
        other => panic!("{kind} sets the access time to {other:?}"),
    };
    vec![
        kind.into(),
        safety("readlink /k/A.B 1"),
        safety("lstat /k/A.B"),
        either(ask("symlink t /k/L.B", "") == "ok", "yes", "no"),
        either(ask("cat /k/a.b", "data") == "x", "ignored", "matters"),
        either(ask("truncate /k/A.B 2147483648", "") == "ok", "yes", "no"),
        ask("pathconf /k PC_NAME_MAX", "value"),
        ask("pathconf /k PC_LINK_MAX", "value"),
        access_time.into(),
    ]
}

#[test]
fn the_table_of_kinds_is_what_each_kind_does() {
    assert_eq!(table("profiles", "Kinds"), Job::kinds().map(observe_kind).collect::<Vec<_>>());
}

#[test]
fn the_table_of_profiles_is_what_each_profile_does() {
    let rows = table("profiles", "Profiles");
    for (column, profile) in (1..).zip(Profile::ALL) {
        let options = ["--profile", profile.name()];
        let ask = |script, field| last(&options, script, field);
        let chain: String = (1..50).map(|link| format!("symlink {} {link}\nstat {link}\n", link - 1)).collect();
        let followed = fields(&options, &format!("put 0 x\n{chain}"), "type").iter().filter(|it| *it == "file").count();
        let names = answers(&options, "ls /").remove(0);
        let names: Vec<_> = names["names"].as_array().unwrap().iter().skip(2).filter_map(Value::as_str).collect();
        let large = ask("open f O_RDWR,O_CREAT\nlseek 3 3000000000\nwrite 3 x", "length");
        let observed = [
            names.join(", "),
            ask("lstat /none", "code"),
            followed.to_string(),
            ask("pathconf / PC_PATH_MAX", "value"),
            either(ask("open /dev/zero O_RDONLY\nreadv 3 1", "hex") == "00", "zeros", "0 bytes"),
            either(large == "1", "implied", "needed"),
        ];
        assert_eq!(rows[1..].iter().map(|row| row[column].clone()).collect::<Vec<_>>(), observed, "{profile}");

        let root = "put a x\nstat A\npathconf / PC_LINK_MAX";
        let mounted = format!("mount / {}\n{root}", rows[0][column]);
        assert_eq!(fields(&options, root, "value"), fields(&[], &mounted, "value")[1..], "{profile}");
    }
}

#[test]
fn the_table_of_ccsids_has_just_those_that_work() {
    let rows = table("profiles", "CCSIDs");
    let mut listed: Vec<u16> = rows.iter().flat_map(|row| row[0].split(", ")).map(|it| it.parse().unwrap()).collect();
    listed.sort();
    let script: String = (0..=u16::MAX).map(|ccsid| format!("ccsid {ccsid}\n")).collect();
    let works = (0..=u16::MAX).zip(answers(&[], script)).filter(|(_, answer)| answer["ok"] == true);
    assert_eq!(listed, works.map(|(ccsid, _)| ccsid).collect::<Vec<_>>());
}

#[test]
fn the_table_of_error_numbers_is_what_each_profile_gives() {
    let script: String = Errno::all().map(|errno| format!("fault clear\nfault stat / {errno}\nstat /\n")).collect();
    let columns: Vec<_> = Profile::ALL.iter().map(|it| fields(&["--profile", it.name()], &script, "code")).collect();
    let row = |(index, errno): (usize, Errno)| {
        let numbers = columns.iter().map(|column| column[3 * index + 2].clone());
        [errno.name().into()].into_iter().chain(numbers).chain([errno.message().into()]).collect::<Vec<_>>()
    };
    assert_eq!(table("profiles", "Error numbers"), Errno::all().enumerate().map(row).collect::<Vec<_>>());
}

#[test]
fn the_table_of_pathconf_has_each_names_numbers_and_value() {
    for row in table("calls", "pathconf and fpathconf") {
        for (profile, number) in [("zos", &row[1]), ("ibm-i", &row[2])] {
            let ask = |name| {
                fields(&["--profile", profile], &format!("pathconf /tmp {name}\npathconf /dev/tty {name}"), "value")
            };
            let by_name = ask(&row[0]);
            assert!(number.is_empty() || ask(number) == by_name, "{row:?}");
            assert!(row[3].starts_with("by ") || by_name.contains(&row[3]), "{row:?}");
        }
    }
}

#[test]
fn the_pages_name_every_call() {
    let (shell, faults) = (page("shell").replace(r"\|", "|"), page("faults"));
    synopses().iter().for_each(|synopsis| assert!(shell.contains(&format!("`{synopsis}`")), "{synopsis}"));
    Fault::calls().for_each(|call| assert!(faults.contains(&format!("`{call}`")), "{call}"));
}

/// Such a block has a shell's command line, and then what that prints for the calls that follow `> `.
#[test]
fn the_transcripts_are_what_the_shell_prints() {
    for name in ["shell", "calls", "profiles", "faults"] {
        let page = page(name);
        let blocks: Vec<_> = page.split("```text\n$ sandtree shell").skip(1).collect();
        assert!(!blocks.is_empty(), "{name}");
        for block in blocks {
            let (options, transcript) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
            let options = shlex::split(options).unwrap();
            let script: Vec<_> = transcript.lines().filter_map(|line| line.strip_prefix("> ")).collect();
            let ran = shell(&options.iter().map(String::as_str).collect::<Vec<_>>(), script.join("\n"));
            let (trace, answers): (Vec<_>, Vec<_>) = transcript.lines().partition(|line| line.starts_with("[thread"));
            assert_eq!((ran.stdout.lines().collect(), ran.stderr.lines().collect()), (answers, trace), "{name}");
        }
    }
}
