//! Runs `cases/*.cases`: scripts for the shell, with the answers that IBM's pages and Linux call for.
//!
//! `== NAME` starts a case, which gets a shell of its own, and `options:` gives that shell's options.
//! Any other line but a comment is a call. It must succeed, unless what follows `=>` names an errno.
//!
//! | after `=>` | the answer |
//! |---|---|
//! | `ENOENT` | has this errno |
//! | `size=3`, `size!=3` | has this JSON value in the field, or another |
//! | `names~=[…]` | has these items, in any order |
//! | `hex^="e2"`, `hex@8="03"` | has these bytes at the start, or at this offset |
//! | `ino=$a` | gives `$a` its value, or once it has one is compared with it |
//!
//! `{ab*3}` is `ababab`. `for 1..3: LINE` repeats a line, with `{i}` and `{i-1}` filled in.

use std::collections::HashMap;
use std::fs;

use serde_json::{Deserializer, Value};

use crate::shell::answers;
use crate::support::source;

macro_rules! files {
    ($($name:ident),*) => {
        $(#[test]
        fn $name() {
            run_file(stringify!($name), |body| run_case(body, answers));
        })*

        #[test]
        fn every_file_is_run() {
            let entries = fs::read_dir(source("tests/cases")).unwrap();
            let mut found: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
            found.sort();
            assert_eq!(found, [$(concat!(stringify!($name), ".cases")),*]);
        }
    };
}

files!(
    ccsids, errnos, faults, kinds, limits, lstat, names, pathconf, posix, profiles, readdir, readlink, readv, shell,
    threads
);

pub fn run_file(name: &str, run: impl Fn(&str) -> Result<(), String>) {
    let text = fs::read_to_string(source(&format!("tests/cases/{name}.cases"))).unwrap();
    let text = format!("\n{text}");
    let cases: Vec<_> = text.split("\n== ").skip(1).map(|case| case.split_once('\n').unwrap()).collect();
    assert!(!cases.is_empty());
    let failures: Vec<_> =
        cases.iter().filter_map(|(name, body)| run(body).err().map(|why| format!("{name}\n    {why}"))).collect();
    assert!(failures.is_empty(), "{} of {} cases failed:\n{}", failures.len(), cases.len(), failures.join("\n"));
}

/// `answers` takes the options and the script.
pub fn run_case(body: &str, answers: fn(&[&str], String) -> Vec<Value>) -> Result<(), String> {
    let (mut options, mut steps) = (Vec::new(), Vec::new());
    for line in body.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        match line.strip_prefix("options:") {
            Some(words) => options = shlex::split(words).unwrap(),
            None => steps.extend(unroll(&repeat(line))),
        }
    }
    let steps: Vec<_> = steps.iter().map(|step| step.split_once("=>").unwrap_or((step, ""))).collect();
    let script: String = steps.iter().map(|(call, _)| format!("{call}\n")).collect();
    let answers = answers(&options.iter().map(String::as_str).collect::<Vec<_>>(), script);
    if steps.is_empty() || answers.len() != steps.len() {
        return Err(format!("{} calls got {} answers", steps.len(), answers.len()));
    }
    let mut variables = HashMap::new();
    match steps.iter().zip(&answers).find(|((_, expected), answer)| !satisfies(answer, expected, &mut variables)) {
        Some(((call, expected), answer)) => {
            Err(format!("{call:.80} =>{expected:.200} got {:.300}", answer.to_string()))
        }
        None => Ok(()),
    }
}

/// Writes out each `{TEXT*COUNT}`.
fn repeat(line: &str) -> String {
    let mut parts = line.split('{');
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |line, part| {
        let repeated = part.split_once('}').and_then(|(inside, after)| {
            let (text, count) = inside.rsplit_once('*')?;
            Some(text.repeat(count.parse().ok()?) + after)
        });
        line + &repeated.unwrap_or_else(|| format!("{{{part}"))
    })
}

/// Writes out a `for`.
fn unroll(line: &str) -> Vec<String> {
    let Some((range, body)) = line.strip_prefix("for ").and_then(|rest| rest.split_once(": ")) else {
        return vec![line.into()];
    };
    let (first, last) = range.split_once("..").unwrap();
    let fill = |i: i64| body.replace("{i}", &i.to_string()).replace("{i-1}", &(i - 1).to_string());
    (first.parse().unwrap()..=last.parse().unwrap()).map(fill).collect()
}

fn satisfies(answer: &Value, expected: &str, variables: &mut HashMap<String, Value>) -> bool {
    let (mut rest, mut errno) = (expected.trim(), None);
    while !rest.is_empty() {
        let name = take_word(&mut rest);
        if name.starts_with('E') {
            errno = Some(name);
        } else {
            let (operator, after) = rest.split_once('=').unwrap();
            let found = &answer[name];
            let wanted = if let Some(after) = after.strip_prefix('$') {
                rest = after;
                variables.entry(take_word(&mut rest).into()).or_insert_with(|| found.clone()).clone()
            } else {
                let mut values = Deserializer::from_str(after).into_iter();
                let value = values.next().unwrap().unwrap();
                rest = &after[values.byte_offset()..];
                value
            };
            if found.is_null() || !compare(found, operator, &wanted) {
                return false;
            }
        }
        rest = rest.trim_start();
    }
    answer["ok"] == errno.is_none() && answer["errno"].as_str() == errno
}

fn take_word<'t>(text: &mut &'t str) -> &'t str {
    let end = text.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(text.len());
    let (word, rest) = text.split_at(end);
    *text = rest;
    word
}

fn compare(found: &Value, operator: &str, wanted: &Value) -> bool {
    let sorted = |list: &Value| {
        let mut items: Vec<_> = list.as_array().unwrap().iter().map(Value::to_string).collect();
        items.sort();
        items
    };
    let has_at = |offset: usize| {
        found.as_str().unwrap().get(2 * offset..).is_some_and(|rest| rest.starts_with(wanted.as_str().unwrap()))
    };
    match operator {
        "" => found == wanted,
        "!" => found != wanted,
        "~" => sorted(found) == sorted(wanted),
        "^" => has_at(0),
        _ => has_at(operator.strip_prefix('@').unwrap().parse().unwrap()),
    }
}

#[test]
fn a_case_fails_on_each_kind_of_wrong_answer() {
    let wrong = [
        "",
        "lstat /none",
        "lstat",
        "lstat / => ENOENT",
        "lstat /none => ENOTDIR",
        "lstat /none => ENOENT code=2",
        "lstat / => uid=0 gid=1",
        "lstat / => uid!=0",
        "lstat / => missing!=0",
        "lstat / => ino=$a\nlstat /tmp => ino=$a",
        r#"ls /tmp => names~=[".."]"#,
        r#"bpx1lst / 4 => hex^="e3""#,
        r#"bpx1lst / 4 => hex@1="e2""#,
        "for 0..3: fstat {i}",
        "lstat /{n*256} => ENOENT",
        "exit\nlstat /",
    ];
    for case in wrong {
        assert!(run_case(case, answers).is_err(), "{case}");
    }
}
