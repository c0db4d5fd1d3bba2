//! Every kind of filesystem, with each of the five calls, and one thread or several.
//!
//! The expectations are written from IBM's pages, in their terms. None is read from the filesystem's tables.

use std::collections::BTreeSet;

use crate::support::{program, sandtree};

/// Each kind, and the file system that it stands for.
const KINDS: [(&str, &str); 14] = [
    ("root", "Root"),
    ("qopensys", "QOpenSys"),
    ("udfs", "User-defined"),
    ("nfs", "Network File System"),
    ("qfilesvr400", "QFileSvr.400"),
    ("qsys-lib", "QSYS.LIB"),
    ("iasp-qsys-lib", "Independent ASP QSYS.LIB"),
    ("qopt", "QOPT"),
    ("qopt-udf", "QOPT"),
    ("qntc", "QNTC"),
    ("qdls", "QDLS"),
    ("qnetware", "QNetWare"),
    ("posix", NOT_IBM_I),
    ("zfs", NOT_IBM_I),
];

/// Only IBM i restricts threads.
const NOT_IBM_I: &str = "another system's";

/// From the usage notes of `readlink`.
const SAFE_FOR_READLINK: [&str; 5] = ["Root", "QOpenSys", "User-defined", "Network File System", "QFileSvr.400"];
const WITHOUT_READLINK: [&str; 6] = ["QSYS.LIB", "Independent ASP QSYS.LIB", "QDLS", "QOPT", "QNetWare", "QNTC"];

/// From the usage notes of `readdir_r`, and of `readv`. z/OS's pages are silent, so its calls follow these.
const SAFE_FOR_READING: [&str; 9] = [
    "Root",
    "QOpenSys",
    "User-defined",
    "QNTC",
    "QSYS.LIB",
    "Independent ASP QSYS.LIB",
    "QOPT",
    "Network File System",
    "QFileSvr.400",
];

const ENOTSAFE: &str = "errno-3524";
const ENOTSUP: &str = "errno-58";

/// Whether the job has several threads in each of the program's rounds.
const ROUNDS: [bool; 4] = [false, true, true, false];

/// A line a round, with the answers of `readdir_r`, `readlink`, `readv`, `lstat` and `fpathconf`.
fn expected(system: &str) -> String {
    let name_max = match system {
        "QSYS.LIB" | "Independent ASP QSYS.LIB" => "17",
        "QDLS" => "12",
        _ => "255",
    };
    let link = if WITHOUT_READLINK.contains(&system) { ENOTSUP } else { "target" };
    // A refused call moves neither the directory stream nor the offset.
    let mut reads = [(".", "aA"), ("..", "bB"), ("FILE.TXT", "cC"), ("LINK.TXT", "dD")].into_iter();
    let round = |several: bool| {
        let refuses = |safe: &[&str]| several && system != NOT_IBM_I && !safe.contains(&system);
        let link = if refuses(&SAFE_FOR_READLINK) { ENOTSAFE } else { link };
        if refuses(&SAFE_FOR_READING) {
            return format!(" {ENOTSAFE} {link} {ENOTSAFE} {ENOTSAFE} {ENOTSAFE}\n");
        }
        let (name, bytes) = reads.next().unwrap();
        format!(" {name} {link} {bytes} 8 {name_max}\n")
    };
    ROUNDS.map(round).concat()
}

fn check_every_kind(profile: &str) {
    let five_calls = program("fixtures/sdk_five_calls");
    for (kind, system) in KINDS {
        let mount = format!("/mount::{kind}");
        let ran = sandtree(&["run", "--profile", profile, "--mount", &mount, "--timeout", "60s", &five_calls]);
        assert_eq!(ran.success(), expected(system), "{kind}");
    }
}

#[test]
fn each_kind_answers_the_five_calls_as_the_pages_say_under_ibm_i() {
    check_every_kind("ibm-i");
}

#[test]
fn each_kind_answers_the_five_calls_as_the_pages_say_under_zos() {
    check_every_kind("zos");
}

#[test]
fn each_kind_answers_the_five_calls_as_the_pages_say_under_posix() {
    check_every_kind("posix");
}

#[test]
fn no_kind_is_left_out() {
    let refusal = sandtree(&["run", "--mount", "/mount::unknown", &program("fixtures/sdk_five_calls")]).stderr;
    let listed = refusal.lines().find(|line| line.contains("qdls")).unwrap();
    let offered: BTreeSet<_> = listed.split(", ").map(|part| part.rsplit(' ').next().unwrap()).collect();
    assert_eq!(offered, KINDS.map(|(kind, _)| kind).into(), "{refusal}");
}
