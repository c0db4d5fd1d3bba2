//! The library, as a plugin host uses it.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use sandtree::calls::{FileType, OpenFlags};
use sandtree::fs::{File, Fs};
use sandtree::image::{ImageSource, Node, NodeKind};
use sandtree::wasmtime::{Engine, Linker, Module, Store};
use sandtree::{
    Ending, Errno, Error, Fault, Image, Input, Interrupted, Job, JobBuilder, JoinHandle, Output, Profile, Program,
    Thread, ThreadBuilder, preview1,
};

use crate::support::{Scratch, program, source};

fn tool() -> Program {
    Program::from_file(program("fixtures/tool")).unwrap()
}

fn errno<T: std::fmt::Debug>(result: Result<T, Error>) -> Errno {
    result.unwrap_err().errno().unwrap()
}

const _HANDLES_ARE_SEND_AND_SYNC: fn() = || {
    fn require<T: Send + Sync + 'static>() {}
    require::<(Job, JobBuilder, Fs, File, Image, Program, Thread, JoinHandle, Error)>();
};

#[test]
fn the_host_and_a_program_see_each_others_files() {
    let job = Job::builder().build().unwrap();
    job.fs().create_dir_all("/in/deep/").unwrap();
    job.fs().write("/in/deep/a", "from the host").unwrap();

    let steps = ["tool", "cat", "/in/deep/a", "put", "/in/b", "from the program", "echo"];
    let finished = job.thread().args(steps).stdin(Input::bytes(", and input")).output(&tool()).unwrap();
    assert_eq!((finished.ending, &*finished.stdout), (Ending::Exited(0), &b"from the host, and input"[..]));
    assert_eq!(job.fs().read_to_string("/in/b").unwrap(), "from the program");

    let entries: Vec<_> =
        job.fs().read_dir("/in").unwrap().into_iter().map(|entry| (entry.name, entry.file_type)).collect();
    assert_eq!(entries, [(b"deep".to_vec(), FileType::Directory), (b"b".to_vec(), FileType::File)]);
}

#[test]
fn a_file_reads_writes_and_seeks() {
    let fs = Job::builder().build().unwrap().fs();
    let data: Vec<u8> = (0..3_000_000).map(|index| (index % 251) as u8).collect();
    let mut file = fs.create("/tmp/file").unwrap();
    file.write_all(&data).unwrap();
    assert!(fs.read("/tmp/file").unwrap() == data);

    file.set_len(4).unwrap();
    assert_eq!(file.seek(SeekFrom::End(2)).unwrap(), 6);
    file.write_all(b"!").unwrap();
    file.rewind().unwrap();
    let mut contents = Vec::new();
    file.read_to_end(&mut contents).unwrap();
    assert_eq!(contents, [0, 1, 2, 3, 0, 0, b'!']);
    assert_eq!(file.seek(SeekFrom::Current(-100)).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
fn the_host_sets_attributes_and_makes_links() {
    let fs = Job::builder().user(7, 8).build().unwrap().fs();
    fs.write("/a", "").unwrap();
    assert_eq!((fs.metadata("/a").unwrap().uid, fs.metadata("/a").unwrap().gid), (7, 8));

    fs.hard_link("/a", "/b").unwrap();
    fs.rename("/b", "/c").unwrap();
    fs.symlink("c", "/link").unwrap();
    fs.set_mode("/link", 0o600).unwrap();
    fs.set_owner("/link", 1, 2).unwrap();
    fs.set_times(
        "/link",
        SystemTime::UNIX_EPOCH - Duration::from_secs(1),
        SystemTime::UNIX_EPOCH + Duration::from_nanos(5),
    )
    .unwrap();
    let stat = fs.metadata("/a").unwrap();
    assert_eq!(
        (stat.nlink, stat.mode, stat.uid, stat.gid, stat.atime, stat.mtime),
        (2, 0o600, 1, 2, -1_000_000_000, 5)
    );
    assert_eq!(
        (fs.read_link("/link").unwrap(), fs.symlink_metadata("/link").unwrap().file_type),
        (b"c".to_vec(), FileType::Symlink)
    );
}

#[test]
fn errors_are_typed_and_name_the_path() {
    let fs = Job::builder().max_bytes(1000).build().unwrap().fs();
    let error = fs.read("/no\nne").unwrap_err();
    assert_eq!(error.to_string(), r"cannot read /no\nne: No such file or directory (ENOENT)");
    assert_eq!(io::Error::from(error).kind(), ErrorKind::NotFound);
    assert_eq!(errno(fs.write("/big", [0; 2000])), Errno::Enospc);
    assert_eq!(errno(fs.create_dir_all("/big/below")), Errno::Eexist);
    assert!(matches!(Job::builder().mount("/m", "ext9").build(), Err(Error::Setting(_))));
}

#[test]
fn the_host_is_not_tricked_into_reading_without_end() {
    let fs = Job::builder().build().unwrap().fs();
    fs.symlink("/dev/zero", "/endless").unwrap();
    fs.create("/sparse").unwrap().set_len(1 << 40).unwrap();
    assert_eq!((errno(fs.read("/endless")), errno(fs.read("/sparse"))), (Errno::Einval, Errno::Efbig));
}

#[test]
fn the_host_is_outside_the_rules_for_programs() {
    let calls_seen = Arc::new(Mutex::new(Vec::new()));
    let seen = calls_seen.clone();
    let mut builder = Job::builder();
    builder.profile(Profile::IbmI).threads(2).user(100, 100).max_open(4).fault(Fault::new("*", "*", Errno::Eio).nth(1));
    let job = builder.trace(move |event| seen.lock().unwrap().push(event.line.clone())).build().unwrap();

    let _held: Vec<_> = (0..10).map(|_| job.fs().create("/QDLS/DOC.TXT").unwrap()).collect();
    assert_eq!(job.calls().opendir(b"/home"), Err(Errno::Eio));
    assert_eq!(job.calls().opendir(b"/home"), Ok(3));
    assert_eq!(calls_seen.lock().unwrap().len(), 2);
}

#[test]
fn each_program_in_an_idle_job_starts_with_fresh_descriptors_and_leaves_none() {
    let job = Job::builder().build().unwrap();
    let renumbering = Program::from_file(program("wasi/renumbering")).unwrap();
    for _ in 0..2 {
        assert_eq!(job.thread().run(&renumbering).unwrap(), Ending::Exited(0));
        assert_eq!(job.usage().unwrap().open, 3);
        job.fs().remove_file("/tmp/out").unwrap();
    }
    assert_eq!((job.usage().unwrap().bytes, job.usage().unwrap().inodes), (0, 0));
}

#[test]
fn stopping_a_job_ends_its_threads_and_keeps_its_tree() {
    let (job, tool) = (Job::builder().timeout(None).build().unwrap(), tool());
    job.fs().write("/tmp/kept", "text").unwrap();
    let threads = [&["tool", "spin"][..], &["tool", "sleep", "3600"]]
        .map(|steps| job.thread().args(steps.iter().copied()).spawn(&tool).unwrap());
    job.stop();
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [Ending::Stopped, Ending::Stopped]);
    assert_eq!(job.fs().read_to_string("/tmp/kept").unwrap(), "text");
}

#[test]
fn a_program_has_its_whole_stack_however_small_the_callers_is() {
    let run = |depth: u32| {
        let text = format!(
            r#"(module (func $down (param i32) (if (local.get 0) (then (call $down (i32.sub (local.get 0) (i32.const 1))))))
                (func (export "_start") (call $down (i32.const {depth}))))"#
        );
        let program = Program::from_bytes("deep", wat::parse_str(text).unwrap()).unwrap();
        let thread = Job::builder().build().unwrap().thread().build().unwrap();
        let caller = std::thread::Builder::new().stack_size(64 << 10).spawn(move || thread.run(&program));
        caller.unwrap().join().unwrap().unwrap()
    };
    assert_eq!(run(20_000), Ending::Exited(0));
    assert!(matches!(run(u32::MAX), Ending::Trapped(_)));
}

#[test]
fn a_run_times_out_even_if_the_embedders_writer_or_tracer_never_returns() {
    let limited = || Job::builder().timeout(Some(Duration::from_millis(200))).clone();
    let ending = |thread: &mut ThreadBuilder, steps: &[&str]| thread.args(steps.iter().copied()).run(&tool()).unwrap();
    assert_eq!(ending(&mut limited().build().unwrap().thread(), &["tool", "spin"]), Ending::TimedOut);

    let (_unread, writer) = io::pipe().unwrap();
    let (mut thread, large) = (limited().build().unwrap().thread(), "x".repeat(1 << 17));
    assert_eq!(ending(thread.stdout(Output::writer(writer)), &["tool", "say", &large]), Ending::TimedOut);

    let gate = Arc::new(Mutex::new(()));
    let (other, _closed) = (gate.clone(), gate.lock());
    let job = limited().trace(move |_| drop(other.lock())).build().unwrap();
    assert_eq!(ending(&mut job.thread(), &["tool", "put", "/f", "1"]), Ending::TimedOut);
}

#[tokio::test]
async fn a_component_can_be_run_from_within_tokio() {
    let program = Program::from_file(source("examples/five-calls.wasm")).unwrap();
    let job = Job::builder().profile(Profile::IbmI).build().unwrap();
    assert_eq!(job.thread().run(&program).unwrap(), Ending::Exited(0));
}

#[test]
fn a_file_of_a_frozen_directory_that_changes_or_vanishes_is_estale() {
    let scratch =
        Scratch::with(&[("changes", "before"), ("vanishes", "before"), ("replaced", "before"), ("dir/file", "")]);
    let image = Image::frozen_directory(scratch.path("")).unwrap();
    let fs = Job::builder().image(&image, "/").build().unwrap().fs();
    for path in ["/changes", "/vanishes", "/replaced", "/dir"] {
        fs.metadata(path).unwrap();
    }

    scratch.write("changes", "after, and longer");
    std::fs::remove_file(scratch.path("vanishes")).unwrap();
    std::fs::rename(scratch.write("new", "AFTER!"), scratch.path("replaced")).unwrap();
    std::fs::remove_dir_all(scratch.path("dir")).unwrap();
    for path in ["/changes", "/vanishes", "/replaced"] {
        assert_eq!(errno(fs.read(path)), Errno::Estale, "{path}");
    }
    assert_eq!(errno(fs.read_dir("/dir")), Errno::Estale);

    let later = Job::builder().image(&image, "/").build().unwrap().fs();
    assert_eq!(later.read_to_string("/replaced").unwrap(), "AFTER!");
}

/// Has three files, of which none can be read.
struct Unreliable;

impl ImageSource for Unreliable {
    fn root(&self) -> io::Result<Node> {
        Ok(Node::new(0, NodeKind::Directory))
    }

    fn entries(&self, _: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        let names = (1..).zip(["fails", "panics", "lacks a descriptor", "..", "a/b", ""]);
        Ok(names.map(|(id, name)| (name.into(), Node::new(id, NodeKind::File { size: 1 }))).collect())
    }

    fn read_exact_at(&self, file: u64, _: u64, _: &mut [u8]) -> io::Result<()> {
        assert_ne!(file, 2, "as this test intends");
        Err(if file == 1 { io::Error::other("the server is down") } else { rustix::io::Errno::MFILE.into() })
    }
}

#[test]
fn an_embedders_image_that_misbehaves_does_not_break_the_job() {
    let job = Job::builder().image(&Image::new(Unreliable), "/image").build().unwrap();
    assert_eq!((errno(job.fs().read("/image/fails")), errno(job.fs().read("/image/panics"))), (Errno::Eio, Errno::Eio));
    assert_eq!(errno(job.fs().read("/image/lacks a descriptor")), Errno::Enfile);
    assert_eq!(job.fs().read_dir("/image").unwrap().len(), 3);
    job.verify().unwrap();
}

/// Has a file with two names, of which one is in a directory that cannot be listed.
struct HalfListed(io::ErrorKind);

impl ImageSource for HalfListed {
    fn root(&self) -> io::Result<Node> {
        Ok(Node::new(0, NodeKind::Directory))
    }

    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        let mut file = Node::new(2, NodeKind::File { size: 0 });
        file.links = 2;
        let entries = vec![("file".into(), file), ("unlisted".into(), Node::new(1, NodeKind::Directory))];
        if directory == 0 { Ok(entries) } else { Err(self.0.into()) }
    }

    fn read_exact_at(&self, _: u64, _: u64, _: &mut [u8]) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_layer_that_may_lack_a_changed_files_other_name_is_incomplete_unless_that_is_private() {
    let save = |failure| {
        let job = Job::builder().image(&Image::new(HalfListed(failure)), "/").build().unwrap();
        job.fs().write("/file", "changed").unwrap();
        job.save_changes(io::sink())
    };
    assert!(matches!(save(io::ErrorKind::Other), Err(Error::Incomplete(message)) if message.contains("/unlisted")));
    save(io::ErrorKind::PermissionDenied).unwrap();
}

/// A reactor whose `read` reads a byte from a descriptor and returns it, or the errno negated.
const REACTOR: &str = r#"(module
    (import "wasi_snapshot_preview1" "fd_read" (func $read (param i32 i32 i32 i32) (result i32)))
    (memory (export "memory") 1)
    (data (i32.const 0) "\10\00\00\00\01\00\00\00")
    (func (export "read") (param $fd i32) (result i32) (local $errno i32)
        (local.set $errno (call $read (local.get $fd) (i32.const 0) (i32.const 1) (i32.const 8)))
        (select (i32.sub (i32.const 0) (local.get $errno)) (i32.load8_u (i32.const 16)) (local.get $errno))))"#;

fn reactor(job: &Job) -> (Linker<Thread>, Store<Thread>, Module) {
    let engine = Engine::default();
    let module = Module::new(&engine, wat::parse_str(REACTOR).unwrap()).unwrap();
    (Linker::new(&engine), Store::new(&engine, job.thread().build().unwrap()), module)
}

#[test]
fn a_reactor_in_the_embedders_store_keeps_its_descriptors_between_calls() {
    let job = Job::builder().build().unwrap();
    let (mut linker, mut store, module) = reactor(&job);
    preview1::add_to_linker_sync(&mut linker, |thread| thread).unwrap();
    let read = linker.instantiate(&mut store, &module).unwrap().get_typed_func::<u32, i32>(&mut store, "read").unwrap();

    job.fs().write("/file", [5, 6]).unwrap();
    let file = job.calls().open(b"/file", OpenFlags::READ, 0).unwrap();
    assert_eq!([file, file, 99].map(|fd| read.call(&mut store, fd).unwrap()), [5, 6, -8]);

    let (empty, _) = job.calls().pipe().unwrap();
    job.stop();
    assert_eq!(read.call(&mut store, empty).unwrap_err().downcast_ref(), Some(&Interrupted::Stopped));
}

#[tokio::test]
async fn in_an_async_host_a_wait_lets_other_tasks_run() {
    let job = Job::builder().build().unwrap();
    let (mut linker, mut store, module) = reactor(&job);
    preview1::add_to_linker_async(&mut linker, |thread| thread).unwrap();
    let read = linker
        .instantiate_async(&mut store, &module)
        .await
        .unwrap()
        .get_typed_func::<u32, i32>(&mut store, "read")
        .unwrap();

    // This runtime has one OS thread, so the write can happen only if the read yields.
    let (reading_end, writing_end) = job.calls().pipe().unwrap();
    let (byte, written) =
        tokio::join!(biased; read.call_async(&mut store, reading_end), async { job.calls().write(writing_end, &[42]) });
    assert_eq!((byte.unwrap(), written), (42, Ok(1)));
}

#[test]
fn a_fault_survives_being_written_as_text() {
    for text in ["*:*:EIO", "open:/a:b/*:ENOTSAFE:12", "readv:/<socket>:ECONNRESET:1"] {
        assert_eq!(text.parse::<Fault>().unwrap().to_string(), text);
    }
}
