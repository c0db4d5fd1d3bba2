//! A command of WASI 0.3. It checks the rule of `wasi:filesystem` that its argument names, or lists them.
//! Its `std` uses WASI 0.2.

use std::fs;

use futures::FutureExt;
use futures::future::join;
use test_components::calls;
use test_components::wasi3::{open, read, root, write};
use wasip3::cli::{environment, stdin, stdout};
use wasip3::clocks::system_clock::Instant;
use wasip3::exports::cli::run::Guest;
use wasip3::filesystem::types::{Descriptor, DescriptorFlags as Access, DescriptorType, ErrorCode};
use wasip3::filesystem::types::{NewTimestamp, OpenFlags, PathFlags};
use wasip3::wit_stream;

struct Command;

wasip3::cli::command::export!(Command);

fn main() {}

macro_rules! fails {
    ($result:expr, $code:ident) => {
        match $result {
            Err(ErrorCode::$code) => {}
            other => panic!("{:?}", other.map(drop)),
        }
    };
}

macro_rules! choose {
    ($name:expr; $($rule:ident),*; $($act:ident),*) => {
        match $name {
            $(Some(stringify!($rule)) => $rule().await,)*
            $(Some(stringify!($act)) => $act().await,)*
            _ => [$(stringify!($rule)),*].iter().for_each(|rule| println!("{rule}")),
        }
    };
}

impl Guest for Command {
    async fn run() -> Result<(), ()> {
        choose! {
            environment::get_arguments().get(1).map(String::as_str);
            both_versions_see_one_tree, streams_keep_their_offsets, a_streams_error_is_in_its_future,
            a_full_tree_ends_a_write, flags_are_as_the_suite_has_them, nothing_is_above_the_root,
            times_may_be_before_1970, a_listing_goes_past_a_name_that_it_cannot_give, a_slow_reader_holds_its_writer_back,
            dropped_and_cancelled_streams_leak_nothing, a_stream_can_go_from_file_to_file;
            copy, cat, wait_to_open, wait_to_read, pour_for_ever, hoard_streams
        }
        Ok(())
    }
}

async fn create(path: &str) -> Descriptor {
    open(path, OpenFlags::CREATE, Access::READ | Access::WRITE).await.unwrap()
}

async fn existing(path: &str, access: Access) -> Descriptor {
    open(path, OpenFlags::empty(), access).await.unwrap()
}

/// Its reading end and its writing end. Each open waits for the other.
async fn fifo() -> (Descriptor, Descriptor) {
    _ = calls::mkfifo(b"/tmp/fifo", 0o644);
    join(existing("tmp/fifo", Access::READ), existing("tmp/fifo", Access::WRITE)).await
}

async fn both_versions_see_one_tree() {
    fs::write("/tmp/old", "0.2").unwrap();
    root().rename_at("tmp/old".into(), &root(), "tmp/new".into()).await.unwrap();
    write(&create("tmp/new").await, None, b" and 0.3").await.unwrap();
    assert_eq!(fs::read_to_string("/tmp/new").unwrap(), "0.2 and 0.3");
}

async fn streams_keep_their_offsets() {
    let (file, bytes) = (create("tmp/file").await, Vec::from_iter((0..300_000).map(|index| (index % 251) as u8)));
    write(&file, Some(2), &bytes).await.unwrap();
    write(&file, Some(0), b"ab").await.unwrap();
    write(&file, None, b"z").await.unwrap();
    assert!(read(&file, 1).await.unwrap() == [b"b", &bytes[..], b"z"].concat());
    assert_eq!(read(&file, 1 << 40).await.unwrap(), b"");
}

async fn a_streams_error_is_in_its_future() {
    create("tmp/file").await;
    fails!(write(&existing("tmp/file", Access::READ).await, Some(0), b"x").await, BadDescriptor);
    fails!(read(&existing("tmp/file", Access::WRITE).await, 0).await, BadDescriptor);
    fails!(read(&root(), 0).await, IsDirectory);
    fails!(create("tmp/file").await.read_directory().1.await, NotDirectory);
    let (reader, writer) = fifo().await;
    drop(reader);
    fails!(write(&writer, None, b"x").await, Pipe);
}

/// The job may add 1 MiB.
async fn a_full_tree_ends_a_write() {
    let file = create("tmp/file").await;
    fails!(write(&file, Some(0), &vec![1; 2 << 20]).await, InsufficientSpace);
    file.set_size(0).await.unwrap();
    write(&file, Some(0), b"room again").await.unwrap();
}

async fn flags_are_as_the_suite_has_them() {
    let flags = async |path, how, access| open(path, how, access).await.unwrap().get_flags().await.unwrap();
    let mutable = Access::READ | Access::MUTATE_DIRECTORY;
    assert_eq!(root().get_flags().await.unwrap(), mutable);
    assert_eq!(flags("tmp", OpenFlags::DIRECTORY, mutable).await, mutable);
    assert_eq!(flags("tmp", OpenFlags::empty(), Access::empty()).await, Access::READ);
    assert_eq!(flags("tmp/file", OpenFlags::CREATE, Access::empty()).await, Access::READ | Access::WRITE);
    assert_eq!(flags("tmp/file", OpenFlags::empty(), Access::empty()).await, Access::READ);
    assert_eq!(flags("tmp/file", OpenFlags::empty(), Access::WRITE).await, Access::WRITE);
    fails!(root().advise(0, 0, wasip3::filesystem::types::Advice::Normal).await, BadDescriptor);
}

async fn nothing_is_above_the_root() {
    root().symlink_at("/dev".into(), "tmp/absolute".into()).await.unwrap();
    existing("tmp/absolute/null", Access::READ).await;
    fails!(open("..", OpenFlags::empty(), Access::READ).await, NotPermitted);
    fails!(root().create_directory_at("tmp/../../made".into()).await, NotPermitted);
    fs::create_dir("/../made").unwrap();
}

async fn times_may_be_before_1970() {
    let (file, time) = (create("tmp/file").await, Instant { seconds: -2, nanoseconds: 250 });
    file.set_times(NewTimestamp::NoChange, NewTimestamp::Timestamp(time)).await.unwrap();
    let kept = root().stat_at(PathFlags::empty(), "tmp/file".into()).await.unwrap().data_modification_timestamp;
    assert_eq!(kept.map(|time| (time.seconds, time.nanoseconds)), Some((-2, 250)));
}

async fn a_listing_goes_past_a_name_that_it_cannot_give() {
    let names = Vec::from_iter((0..1500).map(|number| number.to_string()));
    calls::mkfifo(b"/tmp/\xFF", 0o644).unwrap();
    names.iter().for_each(|name| fs::write(format!("/tmp/{name}"), "").unwrap());
    let (stream, outcome) = existing("tmp", Access::READ).await.read_directory();
    let entries = stream.collect().await;
    assert!(entries.iter().all(|entry| matches!(entry.type_, DescriptorType::RegularFile)));
    assert!(entries.into_iter().map(|entry| entry.name).eq(names));
    fails!(outcome.await, IllegalByteSequence);
}

async fn a_slow_reader_holds_its_writer_back() {
    const TOTAL: usize = 4 << 20;
    let (reader, writer) = fifo().await;
    let (received, mut input) = (std::cell::Cell::new(0), reader.read_via_stream(0).0);
    let send = async {
        write(&writer, None, &vec![7; TOTAL]).await.unwrap();
        assert!(TOTAL - received.get() <= 128 << 10, "{} bytes were read", received.get());
        drop(writer);
    };
    let receive = async {
        while let count @ 1.. = input.read(Vec::with_capacity(3000)).await.1.len() {
            received.set(received.get() + count);
        }
    };
    join(send, receive).await;
    assert_eq!(received.get(), TOTAL);
}

/// There are more rounds than the job has descriptors.
async fn dropped_and_cancelled_streams_leak_nothing() {
    for _ in 0..1100 {
        let (reader, writer) = fifo().await;
        let (mut input, read_outcome) = reader.read_via_stream(0);
        assert!(input.read(Vec::with_capacity(1)).now_or_never().is_none());
        write(&writer, None, b"x").await.unwrap();
        assert_eq!(input.next().await, Some(b'x'));

        let (mut output, stream) = wit_stream::new();
        let write_outcome = writer.append_via_stream(stream);
        assert!(output.write_all(vec![0; 100_000]).now_or_never().is_none());
        drop((input, output, root().read_directory()));
        read_outcome.await.and(write_outcome.await).unwrap();
        drop((reader, writer));
        assert!(existing("tmp/fifo", Access::READ).now_or_never().is_none());
    }
}

async fn a_stream_can_go_from_file_to_file() {
    fs::write("/tmp/from", vec![5; 200_000]).unwrap();
    copy().await;
    assert!(fs::read("/tmp/to").unwrap() == vec![5; 200_000]);
}

/// Prints the first error.
async fn copy() {
    let copying = async {
        let (stream, read_outcome) = open("tmp/from", OpenFlags::empty(), Access::READ).await?.read_via_stream(0);
        open("tmp/to", OpenFlags::CREATE, Access::WRITE).await?.write_via_stream(stream, 0).await?;
        read_outcome.await
    };
    copying.await.unwrap_or_else(|code| println!("{code:?}"));
}

async fn cat() {
    stdout::write_via_stream(stdin::read_via_stream().0).await.unwrap();
}

async fn wait_to_open() {
    calls::mkfifo(b"/tmp/fifo", 0o644).unwrap();
    existing("tmp/fifo", Access::READ).await;
}

async fn wait_to_read() {
    let (reader, _writer) = fifo().await;
    read(&reader, 0).await.unwrap();
}

/// The host moves the bytes, and none of the program's code runs.
async fn pour_for_ever() {
    let stream = existing("dev/zero", Access::READ).await.read_via_stream(0).0;
    existing("dev/null", Access::WRITE).await.append_via_stream(stream).await.unwrap();
}

async fn hoard_streams() {
    let file = create("tmp/file").await;
    (0..10_000_000).for_each(|_| std::mem::forget(file.read_via_stream(0)));
}
