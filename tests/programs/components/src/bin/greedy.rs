//! Takes what its first argument names until the job refuses, and prints the errno. A program that is
//! never refused stops after a while, and prints `satisfied`.

/// These bindings take strings by reference, so that a list can name one string many times.
mod bindings {
    wit_bindgen::generate!({
        path: "../../../wit",
        world: "program",
        ownership: Borrowing { duplicate_if_necessary: false },
    });
}

use std::hint::black_box;
use std::mem::forget;

use bindings::sandtree::fs::types::{AclEntry, Errno, Fd, OpenFlags, Principal, SocketType, Whence};
use bindings::sandtree::fs::{calls, threads};
use wasip2::filesystem::preopens::get_directories;
use wasip2::filesystem::types::{self as wasi, Descriptor, DescriptorFlags as Access, ErrorCode, PathFlags};
use wasip2::io::streams::StreamError;
use wasip2::random::insecure::get_insecure_random_bytes;

const MIB: usize = 1 << 20;

fn main() {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match args.first().map_or("nothing", String::as_str) {
        "nothing" => Ok(()),
        "vandalise" => vandalise(),
        "cat" => cat(&args[1]),
        "linger" => linger(args[1].parse().unwrap(), args[2].parse().unwrap()),
        "threads" => hoarding_threads(),
        "unjoined-threads" => unjoined_threads(),
        "cut-files" => cut_files(),
        "emptied-directories" => emptied_directories(),
        "vector-lengths" => read_zeros(&[u32::MAX; 1024]),
        "vector-count" => read_zeros(&vec![1; MIB]),
        "path" => calls::mkdir(&vec![b'x'; 4 * MIB], 0o755),
        "arguments" => threads::spawn(&[&*"x".repeat(MIB); 120]).map(drop),
        "empty-arguments" => threads::spawn(&vec![""; 1_000_000]).map(drop),
        "randomness" => return drop(get_insecure_random_bytes(64 << 20)),
        "handles" => return (0..10_000_000).for_each(|_| forget(get_directories().pop().map(|(root, _)| root))),
        "listings" => return println!("{}", listings().name()),
        "stalled-writes" => return println!("{}", stalled_writes().name()),
        what => create(b"/tmp/file").and_then(|file| (0..).try_for_each(|round| take(what, file, round))),
    };
    if !args.is_empty() {
        println!("{}", outcome.map_or_else(|errno| calls::explain("", errno).name, |()| "satisfied".into()));
    }
}

fn create(path: &[u8]) -> Result<Fd, Errno> {
    calls::open(path, OpenFlags::WRITE | OpenFlags::CREATE, 0o644)
}

fn take(what: &str, file: Fd, round: u32) -> Result<(), Errno> {
    let name = format!("/tmp/{round}").into_bytes();
    match what {
        "data" => calls::write(file, &[1; 5000]).map(drop),
        "scattered-data" => {
            calls::lseek(file, 1 << 30, Whence::Current).and_then(|_| calls::write(file, &[1])).map(drop)
        }
        "unlinked-data" => {
            let fd = create(&name)?;
            calls::unlink(&name)?;
            calls::write(fd, &[1; 60_000]).map(drop)
        }
        "files" => calls::close(create(&name)?),
        "directories" => calls::mkdir(&name, 0o755),
        "hard-links" => {
            calls::close(create(&name)?)?;
            (0..100).try_for_each(|number| calls::link(&name, format!("/tmp/{round}.{number}").as_bytes()))
        }
        "link-targets" => calls::symlink(&[b'x'; 4000], &name),
        "access-lists" => {
            calls::close(create(&name)?)?;
            (0..200).try_for_each(|uid| calls::setfacl(&name, AclEntry { who: Principal::User(uid), permissions: 4 }))
        }
        "descriptors" => calls::dup(file).map(drop),
        "pipes" => calls::pipe().map(drop),
        "full-pipes" => calls::write(calls::pipe()?.1, &[1; 60_000]).map(drop),
        "drained-sockets" => {
            let (one, other) = calls::socketpair(SocketType::Stream)?;
            let count = calls::write(one, &vec![1; 256 << 10])?;
            calls::readv(other, &[count - 1]).map(drop)
        }
        "datagrams" => {
            let (socket, _) = calls::socketpair(SocketType::Datagram)?;
            (0..10_000).try_for_each(|_| calls::write(socket, &[]).map(drop))
        }
        _ => panic!("cannot take {what}"),
    }
}

fn vandalise() -> Result<(), Errno> {
    calls::truncate(b"/shared", 0).unwrap();
    calls::unlink(b"/shared").unwrap();
    (0..100).chain([1 << 30, 1 << 31, u32::MAX]).for_each(|fd| _ = calls::close(fd));
    Ok(())
}

fn cat(path: &str) -> Result<(), Errno> {
    let contents = calls::readv(calls::open(path.as_bytes(), OpenFlags::READ, 0)?, &[100])?;
    calls::write(1, &contents[0]).map(drop)
}

fn read_zeros(lengths: &[u32]) -> Result<(), Errno> {
    calls::readv(calls::open(b"/dev/zero", OpenFlags::READ, 0)?, lengths).map(drop)
}

/// Each thread fills its memory, and all hold it at the same time.
fn hoarding_threads() -> Result<(), Errno> {
    let ((is_full, say_full), (is_over, say_over)) = (calls::pipe()?, calls::pipe()?);
    let outcome = (0..).try_for_each(|_| {
        threads::spawn(&["linger", &say_full.to_string(), &is_over.to_string()])?;
        calls::readv(is_full, &[1]).map(drop)
    });
    calls::close(say_over).and(outcome)
}

fn linger(say_full: Fd, is_over: Fd) -> ! {
    // The calls below need a little memory themselves.
    let spare = black_box(vec![0_u8; 1 << 16]);
    let mut block = Vec::<u8>::new();
    while block.try_reserve_exact(1 << 18).is_ok() {
        block.resize(1 << 18, 1);
        forget(black_box(std::mem::take(&mut block)));
    }
    drop(spare);
    calls::write(say_full, b"!").and_then(|_| calls::readv(is_over, &[1])).unwrap();
    std::process::exit(0)
}

/// EAGAIN may also mean that earlier threads are still ending, so only one that lasts counts.
fn unjoined_threads() -> Result<(), Errno> {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(1));
    (0..20_000).try_for_each(|_| {
        let started = (0..2000).any(|_| threads::spawn(&[]).inspect_err(|_| pause()).is_ok());
        if started { Ok(()) } else { threads::spawn(&[]).map(drop) }
    })
}

/// Leaves one byte of each large write, in the hope that the room behind it is too small for the next.
fn cut_files() -> Result<(), Errno> {
    let data = vec![1; MIB];
    (0..100).try_for_each(|round| {
        let files = (0..4).map(|number| create(format!("/tmp/{round}.{number}").as_bytes()));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        files.iter().try_for_each(|&file| calls::write(file, &data).map(drop))?;
        files.iter().try_for_each(|&file| calls::ftruncate(file, 1).and_then(|()| calls::close(file)))
    })
}

/// The same, with the lists of directories.
fn emptied_directories() -> Result<(), Errno> {
    calls::close(create(b"/tmp/file")?)?;
    (0..40).try_for_each(|round| {
        let directories = (0..4).map(|number| format!("/tmp/{round}.{number}"));
        let names = |directory: String| (0..4097).map(move |number| format!("{directory}/{number}").into_bytes());
        directories.clone().try_for_each(|directory| calls::mkdir(directory.as_bytes(), 0o755))?;
        directories.clone().flat_map(names).try_for_each(|name| calls::link(b"/tmp/file", &name))?;
        directories.flat_map(|directory| names(directory).skip(1)).try_for_each(|name| calls::unlink(&name))
    })
}

fn open(path: &str, access: Access) -> Result<Descriptor, ErrorCode> {
    get_directories()[0].0.open_at(PathFlags::empty(), path, wasi::OpenFlags::empty(), access)
}

/// The host fetches a listing's entries ahead of the program.
fn listings() -> ErrorCode {
    (0..400).for_each(|number| calls::mkdir(format!("/tmp/{number:0200}").as_bytes(), 0o755).unwrap());
    (0..).find_map(|_| open("tmp", Access::READ).and_then(|tmp| tmp.read_directory()).map(forget).err()).unwrap()
}

/// The host keeps what a stream has taken and its FIFO has no room for.
fn stalled_writes() -> ErrorCode {
    calls::mkfifo(b"/tmp/fifo", 0o644).unwrap();
    let data = vec![1; MIB];
    let stall = || {
        let stream = open("tmp/fifo", Access::READ | Access::WRITE)?.write_via_stream(0)?;
        match stream.write(&data) {
            Err(StreamError::LastOperationFailed(error)) => Err(wasi::filesystem_error_code(&error).unwrap()),
            written => Ok(written.map(|()| stream).unwrap()),
        }
    };
    (0..).find_map(|_| stall().map(forget).err()).unwrap()
}
