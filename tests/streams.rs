//! The standard streams: one program, run natively and in sandtree over every kind of descriptor.

use std::fs::{File, OpenOptions};
use std::io::{Read, Seek, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::{UnixDatagram, UnixStream};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use sandtree::{Input, Job, Program};

use crate::support::{Ran, SANDTREE, Scratch, program, source};

const TEXT: &[u8] = b"one two three\n";

/// The commands that run the program: natively, as a module and as a component.
static WAYS: LazyLock<[Vec<String>; 3]> = LazyLock::new(|| {
    let [native, component] = ["streams", "streams.wasm"].map(|name| format!("{}/{name}", env!("CARGO_TARGET_TMPDIR")));
    let module = program("fixtures/streams");
    assert!(
        Command::new("cc")
            .args([&source("tests/programs/fixtures/streams.c"), "-o", &native])
            .status()
            .unwrap()
            .success()
    );
    std::fs::write(&component, sandtree::compose::adapt("streams", std::fs::read(&module).unwrap()).unwrap()).unwrap();
    [
        vec![native],
        vec![SANDTREE.into(), "--timeout=20".into(), module],
        vec![SANDTREE.into(), "--timeout=20".into(), component],
    ]
});

/// The program's end, and the other one if that is to stay open.
type Ends = (OwnedFd, Option<OwnedFd>);

fn pipe(scratch: &Scratch, is_named: bool) -> (File, File) {
    if !is_named {
        let (reader, writer) = std::io::pipe().unwrap();
        return (OwnedFd::from(reader).into(), OwnedFd::from(writer).into());
    }
    scratch.sh("mkfifo fifo");
    let _both = OpenOptions::new().read(true).write(true).open(scratch.path("fifo")).unwrap();
    (File::open(scratch.path("fifo")).unwrap(), OpenOptions::new().write(true).open(scratch.path("fifo")).unwrap())
}

/// A child that another test is just starting may hold an end for a moment.
fn await_hang_up(end: &OwnedFd) {
    use rustix::event::{PollFd, PollFlags, poll};
    while poll(&mut [PollFd::new(end, PollFlags::empty())], None) != Ok(1) {}
}

fn ends(kind: &str, scratch: &Scratch, reads: bool) -> Ends {
    let open = |path: &str| OwnedFd::from(OpenOptions::new().read(reads).write(!reads).open(path).unwrap());
    let (own, other): (OwnedFd, OwnedFd) = match kind {
        "pipe" | "widowed pipe" | "fifo" => {
            let (reader, writer) = pipe(scratch, kind == "fifo");
            if reads { (reader.into(), writer.into()) } else { (writer.into(), reader.into()) }
        }
        "socket" | "widowed socket" => UnixStream::pair().map(|(own, other)| (own.into(), other.into())).unwrap(),
        "datagrams" => UnixDatagram::pair().map(|(own, other)| (own.into(), other.into())).unwrap(),
        "terminal" => nix::pty::openpty(None, None).map(|pty| (pty.slave, pty.master)).unwrap(),
        "file" => return (open(&scratch.write("file", TEXT)), None),
        "file in the middle" => {
            let mut file = File::from(open(&scratch.write("file", TEXT)));
            return (file.seek(std::io::SeekFrom::Start(4)).map(|_| file.into()).unwrap(), None);
        }
        "log" => return (OpenOptions::new().append(true).open(scratch.write("file", TEXT)).unwrap().into(), None),
        "read-only file" => return (File::open(scratch.write("file", TEXT)).unwrap().into(), None),
        "directory" => return (File::open(scratch.path("")).unwrap().into(), None),
        device => return (open(device), None),
    };
    if reads {
        assert_eq!(rustix::io::write(&other, TEXT), Ok(TEXT.len()));
    }
    if kind.starts_with("widowed") {
        drop(other);
        await_hang_up(&own);
        return (own, None);
    }
    (own, Some(other))
}

fn start(way: &[String], fd: u32, steps: &str, end: Option<&OwnedFd>) -> std::process::Child {
    let mut command = Command::new("sh");
    command.args([
        "-c",
        &format!("exec \"$@\" {}", if end.is_some() { String::new() } else { format!("{fd}>&-") }),
        "sh",
    ]);
    command.args(way).arg(fd.to_string()).args(steps.split(' ')).env("SANDTREE_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"));
    let given = end.map_or(Stdio::null(), |end| end.try_clone().unwrap().into());
    if fd == 0 { command.stdin(given) } else { command.stdout(given) }.stderr(Stdio::piped()).spawn().unwrap()
}

fn report(child: std::process::Child) -> String {
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.stderr
}

/// What the program reports, and what the host finds afterwards.
fn outcome(way: &[String], fd: u32, kind: &str, steps: &str) -> String {
    let scratch = Scratch::with(&[]);
    let ends = (kind != "closed").then(|| ends(kind, &scratch, fd == 0));
    let reported = report(start(way, fd, steps, ends.as_ref().map(|(own, _)| own)));
    let Some((own, other)) = ends else { return reported };
    let offset = rustix::fs::tell(&own).ok().filter(|_| kind.contains("file"));
    let (mut rest, mut left) =
        (File::from(other.as_ref().filter(|_| fd == 1).unwrap_or(&own).try_clone().unwrap()), Vec::new());
    fcntl_setfl(&rest, OFlags::NONBLOCK).unwrap();
    _ = Read::take(&mut rest, 20).read_to_end(&mut left);
    let file = std::fs::read(scratch.path("file")).unwrap_or_default();
    format!("{reported}{offset:?} {} {}", left.escape_ascii(), file[..file.len().min(40)].escape_ascii())
}

#[track_caller]
fn compare(way: usize, fd: u32, kinds: &[&str], steps: &str) {
    for kind in kinds {
        assert_eq!(outcome(&WAYS[way], fd, kind, steps), outcome(&WAYS[0], fd, kind, steps), "{kind}");
    }
}

const STREAMS: [&str; 7] = ["pipe", "widowed pipe", "fifo", "socket", "widowed socket", "datagrams", "terminal"];
const FILES: [&str; 7] = ["file", "file in the middle", "log", "read-only file", "directory", "/dev/null", "closed"];

#[test]
fn a_modules_input_answers_as_a_native_programs_does() {
    for kinds in [STREAMS, FILES] {
        compare(1, 0, &kinds, "stat tell readable 1000 read 4 tell");
        compare(
            1,
            0,
            &kinds,
            "readable 1000 readable 0 nonblock readv pread 1 seek 8 read 99 readable 0 read 99 read 0",
        );
    }
}

#[test]
fn a_modules_output_answers_as_a_native_programs_does() {
    for kinds in [STREAMS, FILES] {
        compare(1, 1, &kinds, "stat writable 0 write ab tell pwrite 0 seek 3 write cd sync stat append write ef");
    }
    compare(1, 1, &["/dev/full"], "write a");
    compare(1, 1, &["pipe", "fifo", "socket", "datagrams", "/dev/null"], "nonblock fill writable 0 write a");
}

#[test]
fn a_components_streams_answer_as_a_native_programs_do_as_far_as_wasi_can_ask() {
    compare(2, 0, &["pipe", "fifo", "socket", "terminal", "file", "directory"], "readable 1000 read 4");
    compare(2, 0, &["pipe", "fifo", "socket"], "read 99 readable 0");
    compare(2, 1, &["pipe", "fifo", "socket", "file", "log", "/dev/full"], "writable 0 write ab");
}

#[test]
fn the_programs_own_flags_decide_whether_it_waits_and_never_reach_the_host() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let writer = OwnedFd::from(writer);
    assert_eq!(report(start(&WAYS[1], 1, "nonblock write a", Some(&writer))), "nonblock: 0 \nwrite: 1 \n");
    assert!(!fcntl_getfl(&writer).unwrap().contains(OFlags::NONBLOCK));

    fcntl_setfl(&writer, OFlags::NONBLOCK).unwrap();
    let flooding = start(&WAYS[1], 1, "flood", Some(&writer));
    drop(writer);
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(reader.read_to_end(&mut Vec::new()).unwrap(), 1 + (1 << 20));
    assert_eq!(report(flooding), "flood: 1048576 \n");

    for way in &WAYS[1..] {
        let (reader, mut writer) = std::io::pipe().unwrap();
        fcntl_setfl(&reader, OFlags::NONBLOCK).unwrap();
        let reading = start(way, 0, "read 9", Some(&reader.into()));
        std::thread::sleep(Duration::from_millis(300));
        writer.write_all(b"late").unwrap();
        assert_eq!(report(reading), "read: 4 late\n");
    }
}

#[test]
fn a_timeout_ends_a_wait_for_either_end() {
    for way in &WAYS[1..] {
        for (fd, steps) in [(0, "read 1"), (0, "readable -1"), (1, "fill")] {
            let ((reader, writer), mut way) = (pipe(&Scratch::with(&[]), false), way.clone());
            way[1] = "--timeout=200ms".into();
            let end = if fd == 0 { &reader } else { &writer }.try_clone().unwrap().into();
            Ran::from(start(&way, fd, steps, Some(&end)).wait_with_output().unwrap()).fails(124, &["timed out"]);
        }
    }
}

#[test]
fn a_log_that_is_open_for_appending_cannot_be_cut() {
    let scratch = Scratch::with(&[("log", "earlier\n")]);
    scratch.sh("run $TOOL put /dev/stdout later >> log");
    assert_eq!(scratch.read("log"), b"earlier\nlater");
}

#[test]
fn an_embedders_reader_is_asked_for_no_more_than_the_program_wants() {
    let scratch = Scratch::with(&[("input", "one two")]);
    let mut file = File::open(scratch.path("input")).unwrap();
    let mut thread = Job::builder().build().unwrap().thread();
    thread.args(["streams", "0", "read", "4"]).stdin(Input::reader(file.try_clone().unwrap()));
    let finished = thread.output(&Program::from_file(program("fixtures/streams")).unwrap()).unwrap();
    assert_eq!((&*finished.stderr, file.stream_position().unwrap()), (&b"read: 4 one \n"[..], 4));
}

#[test]
fn dev_has_the_standard_streams_and_a_full_disk() {
    let scratch = Scratch::with(&[]);
    assert_eq!(
        scratch.sh("echo in | run $TOOL cat /dev/stdin put /dev/stdout out put /dev/stderr err 2>&1"),
        "in\nouterr"
    );
    assert!(scratch.sh("echo 'put /dev/full x' | $SANDTREE shell --json").contains("ENOSPC"));
}

#[test]
fn randomness_repeats_only_with_a_fixed_clock() {
    let scratch = Scratch::with(&[]);
    for device in ["random", "urandom"] {
        let sample = |options: &str| {
            scratch.sh(&format!("{{ run {options} $TOOL cat /dev/{device} || true; }} | head -c 32 | od -An -tx1"))
        };
        assert_eq!(sample("--clock 1"), sample("--clock 1"));
        assert_ne!(sample("--clock 1"), sample("--clock 2"));
        assert_ne!(sample(""), sample(""));
    }
}
