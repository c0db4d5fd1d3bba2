//! A job follows the host's changes to a directory, and keeps its own.

use std::io::{Read, Write};
use std::time::Duration;

use sandtree::calls::OpenFlags;
use sandtree::{Errno, Image, Job};

use crate::support::Scratch;
use crate::trees::{describe, job_over, names};

fn job_in(scratch: &Scratch) -> Job {
    job_over(&[Image::directory(scratch.path("")).unwrap()])
}

/// What is promised.
fn wait() {
    std::thread::sleep(Duration::from_secs(1));
}

#[test]
fn after_any_changes_a_job_sees_what_a_new_one_does() {
    let scratches: Vec<_> = (0..40).map(|_| Scratch::with(&[])).collect();
    let (jobs, mut random) = (Vec::from_iter(scratches.iter().map(job_in)), fastrand::Rng::with_seed(5));
    for round in 0..4 {
        for scratch in &scratches {
            let mut change = |step| {
                let mut path =
                    || (0..random.u8(1..4)).map(|_| random.char('a'..='c').to_string()).collect::<Vec<_>>().join("/");
                let (one, other) = (path(), path());
                let text = format!("{round}.{step}");
                match random.u8(..9) {
                    0 | 1 => format!("mkdir -p {one}"),
                    2 => format!("[ -L {one} ] || echo {text} > {one}"),
                    3 => format!("echo {text} > new && mv -T new {one}"),
                    4 => format!("rm -r {one}"),
                    5 => format!("mv -T {one} {other}"),
                    6 => format!("ln -T {one} {other}"),
                    7 => format!("ln -sT nowhere/{text} {one}"),
                    _ => format!("chmod 7{}0 {one}", step % 8),
                }
            };
            scratch.try_sh(&format!("set +e; {}", (0..12).map(&mut change).collect::<Vec<_>>().join("\n")));
        }
        wait();
        for (number, (job, scratch)) in jobs.iter().zip(&scratches).enumerate() {
            assert_eq!(describe(job), describe(&job_in(scratch)), "round {round} of {number}");
            assert_eq!(job.changes().unwrap(), []);
            job.verify().unwrap();
        }
    }
}

#[test]
fn an_open_sees_a_new_version_at_once() {
    let scratch = Scratch::with(&[("f", "")]);
    let fs = job_in(&scratch).fs();
    for round in 1..200 {
        let text = "x".repeat(round);
        if round % 2 == 0 {
            _ = scratch.write("f", &text)
        } else {
            std::fs::rename(scratch.write("new", &text), scratch.path("f")).unwrap()
        }
        assert_eq!(fs.read_to_string("/f").unwrap(), text);
    }
}

#[test]
fn what_the_job_changed_stays_its_own() {
    let scratch = Scratch::with(&[("appended", "old"), ("moved", "old"), ("removed", "old"), ("d/other", "old")]);
    let job = job_in(&scratch);
    let fs = job.fs();
    fs.open_with("/appended", OpenFlags::WRITE | OpenFlags::APPEND).unwrap().write_all(b" and more").unwrap();
    fs.rename("/moved", "/there").unwrap();
    fs.remove_file("/removed").unwrap();
    fs.write("/d/made", "job").unwrap();
    scratch.sh("for name in appended moved removed; do echo host > $name; done; rm -r d");
    wait();
    assert_eq!(names(&job), "/appended /d /d/made /there");
    assert_eq!(["/appended", "/there"].map(|path| fs.read_to_string(path).unwrap()), ["old and more", "old"]);
}

#[test]
fn an_open_file_outlasts_its_name_but_not_a_write() {
    let scratch = Scratch::with(&[("replaced", "old"), ("written", "old")]);
    let fs = job_in(&scratch).fs();
    let [mut replaced, mut written] = ["/replaced", "/written"].map(|path| fs.open(path).unwrap());
    scratch.sh("echo newer > new; mv new replaced; echo newer > written");
    wait();
    assert_eq!(std::io::read_to_string(&mut replaced).unwrap(), "old");
    assert_eq!(written.read(&mut [0; 9]).unwrap_err().kind(), std::io::ErrorKind::StaleNetworkFileHandle);
    assert_eq!(fs.read_to_string("/written").unwrap(), "newer\n");
}

#[test]
fn a_change_to_a_file_that_the_host_has_just_changed_is_made_to_the_new_one_or_refused() {
    let scratch = Scratch::with(&[("moved", "old"), ("private", "old"), ("open", "old")]);
    let job = job_in(&scratch);
    let (fs, _) = (job.fs(), names(&job));
    let mut open = fs.open_with("/open", OpenFlags::WRITE).unwrap();
    scratch.write("moved", "newer");
    fs.rename("/moved", "/there").unwrap();
    scratch.write("private", "newer");
    fs.set_mode("/private", 0o600).unwrap();
    scratch.write("open", "newer");
    assert_eq!(open.write(b"x").unwrap_err().kind(), std::io::ErrorKind::StaleNetworkFileHandle);
    assert_eq!(["/there", "/private", "/open"].map(|path| fs.read_to_string(path).unwrap()), ["newer"; 3]);
}

#[test]
fn a_frozen_directory_shows_no_change() {
    let scratch = Scratch::with(&[("a", "old")]);
    let job = job_over(&[Image::frozen_directory(scratch.path("")).unwrap()]);
    assert_eq!(names(&job), "/a");
    scratch.sh("echo newer > a; touch b");
    wait();
    assert_eq!((names(&job), job.fs().read("/a").unwrap_err().errno()), ("/a".into(), Some(Errno::Estale)));
}

#[test]
fn memory_does_not_grow_with_the_versions_seen() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;
    let scratch = Scratch::with(&[("f", "")]);
    let mut shell = crate::support::command();
    let mut shell = shell
        .args(["shell", "--json", "--dir", &scratch.at("/")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut answers) = (shell.stdin.take().unwrap(), BufReader::new(shell.stdout.take().unwrap()).lines());
    let mut file = std::fs::File::create(scratch.path("f")).unwrap();
    let mut resident_after = |versions: std::ops::Range<u64>| {
        for version in versions {
            file.set_len(0)
                .and_then(|()| std::io::Seek::rewind(&mut file))
                .and_then(|()| write!(file, "{version}"))
                .unwrap();
            file.set_modified(std::time::UNIX_EPOCH + Duration::from_secs(version)).unwrap();
            writeln!(input, "cat /f").unwrap();
            assert!(answers.next().unwrap().unwrap().contains(&format!("\"{version}\"")));
        }
        let status = std::fs::read_to_string(format!("/proc/{}/status", shell.id())).unwrap();
        status.split("RssAnon:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<u64>().unwrap()
    };
    let (early, late) = (resident_after(0..1_000), resident_after(1_000..16_000));
    // Keeping 40 bytes of each version would fail this.
    assert!(late < early + 500, "{early} KiB, and then {late}");
    drop(input);
    shell.wait().unwrap();
}
