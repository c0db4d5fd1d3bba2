//! Checks the rule of threads that its first argument names. A spawned thread gets a role instead.

use std::sync::atomic::{AtomicU32, Ordering};

use test_components::types::{Errno, Fd, OpenFlags, SocketType, Whence};
use test_components::{calls, threads};

/// In each thread's own memory.
static PRIVATE: AtomicU32 = AtomicU32::new(0);

fn main() {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let number = |index: usize| args[index].parse::<u32>().unwrap();
    match args[0].as_str() {
        "overlap" => overlap(),
        "share" => share(),
        "isolate" => isolate(),
        "survive" => survive(),
        "cap" => cap(number(1)),
        "join" => join(),
        "flood" => flood(),
        "fifo" => fifo(),
        "reuse" => reuse(),
        "abandon" => _ = spawn(&args[1..].join(" ")),
        "deadlock" => _ = calls::readv(calls::pipe().unwrap().0, &[1]),

        "echo" => (0..number(2)).for_each(|_| write(number(1), &read(number(1), 1))),
        "append" => write(number(1), b" and the second"),
        "report" => std::process::exit(PRIVATE.swap(9, Ordering::SeqCst).min(1) as i32),
        "crash" => {
            write(number(1), b"before the trap");
            std::process::abort()
        }
        "linger" => _ = read(number(1), 1),
        "pour" => write(number(1), &vec![7; number(2) as usize]),
        "spill" => assert!(calls::write(number(1), &vec![7; 1 << 20]).unwrap() < 1 << 20),
        "speak" => write(calls::open(b"/tmp/fifo", OpenFlags::WRITE, 0).unwrap(), b"through the FIFO"),
        "spin" => loop {
            std::hint::spin_loop();
        },
        role => panic!("no role named {role}"),
    }
}

fn spawn(words: &str) -> u32 {
    threads::spawn(&words.split(' ').map(String::from).collect::<Vec<_>>()).unwrap()
}

fn read(fd: Fd, length: u32) -> Vec<u8> {
    calls::readv(fd, &[length]).unwrap().remove(0)
}

fn write(fd: Fd, data: &[u8]) {
    assert_eq!(calls::write(fd, data), Ok(data.len() as u32));
}

fn create(path: &[u8]) -> Fd {
    calls::open(path, OpenFlags::READ | OpenFlags::WRITE | OpenFlags::CREATE, 0o644).unwrap()
}

fn contents(fd: Fd) -> Vec<u8> {
    calls::lseek(fd, 0, Whence::Start).unwrap();
    read(fd, 100)
}

/// Neither side of a conversation can finish before the other has started.
fn overlap() {
    let (ours, theirs) = calls::socketpair(SocketType::Stream).unwrap();
    let partner = spawn(&format!("echo {theirs} 200"));
    for round in 0..200 {
        write(ours, &[round]);
        assert_eq!(read(ours, 1), [round]);
    }
    assert_eq!(threads::join(partner), Ok(0));
}

fn share() {
    let file = create(b"/tmp/shared");
    write(file, b"the first");
    assert_eq!(threads::join(spawn(&format!("append {file}"))), Ok(0));
    assert_eq!(calls::lseek(file, 0, Whence::Current), Ok(24));
    assert_eq!(contents(file), b"the first and the second");
}

fn isolate() {
    PRIVATE.store(5, Ordering::SeqCst);
    assert_eq!(threads::join(spawn("report")), Ok(0), "the other thread saw this one's memory");
    assert_eq!(PRIVATE.load(Ordering::SeqCst), 5);
}

fn survive() {
    let file = create(b"/tmp/kept");
    assert_eq!(threads::join(spawn(&format!("crash {file}"))), Ok(134));
    assert_eq!(contents(file), b"before the trap");
}

fn cap(limit: u32) {
    let (reading_end, writing_end) = calls::pipe().unwrap();
    let role = ["linger".into(), reading_end.to_string()];
    let spawned: Vec<_> = (1..limit).map(|_| threads::spawn(&role).unwrap()).collect();
    assert_eq!(threads::spawn(&role), Err(Errno::Eagain));
    calls::close(writing_end).unwrap();
    spawned.into_iter().for_each(|thread| assert_eq!(threads::join(thread), Ok(0)));
    assert_eq!(threads::join(threads::spawn(&role).unwrap()), Ok(0));
}

fn join() {
    let thread = spawn("report");
    assert_eq!((threads::current(), thread), (0, 1));
    assert_eq!(threads::join(thread), Ok(0));
    assert_eq!(threads::join(thread), Err(Errno::Esrch));
    assert_eq!(threads::join(threads::current()), Err(Errno::Edeadlk));
    assert_eq!(threads::spawn(&["a".repeat(2 << 20)]), Err(Errno::E2big));
    assert_eq!(threads::spawn(&["a\0b".into()]), Err(Errno::Einval));
}

/// A write of far more than a pipe holds waits for the reader, and is whole.
fn flood() {
    const SIZE: usize = 3 << 20;
    let (reading_end, writing_end) = calls::pipe().unwrap();
    let writer = spawn(&format!("pour {writing_end} {SIZE}"));
    let mut total = 0;
    while total < SIZE {
        total += read(reading_end, 10_000).len();
    }
    assert_eq!((total, threads::join(writer)), (SIZE, Ok(0)));
}

/// Whichever end of a FIFO is opened first waits for the other.
fn fifo() {
    calls::mkfifo(b"/tmp/fifo", 0o644).unwrap();
    let writer = spawn("speak");
    assert_eq!(read(calls::open(b"/tmp/fifo", OpenFlags::READ, 0).unwrap(), 100), b"through the FIFO");
    assert_eq!(threads::join(writer), Ok(0));
}

/// A write that waits does not go on into a file that has taken over its descriptor.
fn reuse() {
    for _ in 0..20 {
        let (reading_end, writing_end) = calls::pipe().unwrap();
        let writer = spawn(&format!("spill {writing_end}"));
        read(reading_end, 1);
        calls::close(writing_end).unwrap();
        assert_eq!(create(b"/tmp/bystander"), writing_end);
        assert_eq!(threads::join(writer), Ok(0));
        assert_eq!(contents(writing_end), b"");
        [reading_end, writing_end].into_iter().for_each(|fd| calls::close(fd).unwrap());
    }
}
