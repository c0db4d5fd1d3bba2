//! A caller of the Rust API of 0.1.0. If it stops compiling, so does somebody's program.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, SystemTime};

use sandtree::calls::{
    AclEntry, Calls, Directions, Dirent, Explanation, Fd, FileType, LinkTarget, NewTime, OpenFlags, PathconfName,
    Principal, Reason, SocketType, Stat, Timestamp, Whence,
};
use sandtree::compose::{Composer, adapt};
use sandtree::fs::{DirEntry, File, Fs};
use sandtree::image::{ArchiveErrorKind, ArchiveOptions, ImageSource, Node, NodeKind};
use sandtree::wasmtime::{self, Engine, Linker, component};
use sandtree::{
    AtomicFile, Capture, Change, ChangeKind, Ending, Errno, Error, Escaped, Fault, Finished, Image, Input, Interrupted,
    Job, JobBuilder, JoinHandle, Limits, Output, Profile, Program, Result, Thread, ThreadBuilder, TraceEvent, Usage,
    preview1, preview2,
};
use wasmtime_wasi::{WasiCtx, WasiCtxView, WasiView};

/// Stands for a generic parameter.
type Text = &'static str;
type Bytes = Vec<u8>;

/// Functions of a type, whose first parameters and whose results may have something in common.
macro_rules! functions {
    ($($type:ty: $first:tt -> $result:tt { $($name:ident $params:tt $(-> $own:ty)?),* $(,)? })*) => {
        $($(functions!(@one $type, $name, $first, $params, $result, $($own)?);)*)*
    };
    (@one $type:ty, $name:ident, ($($first:ty)?), ($($param:ty),*), ($($result:tt)*), $($own:ty)?) => {
        const _: fn($($first,)? $($param),*) -> functions!(@result [$($result)*] $($own)?) = <$type>::$name;
    };
    (@result [_] $own:ty) => { $own };
    (@result [Result<_ $(, $error:ty)?>] $($own:ty)?) => { Result<functions!(@result [()] $($own)?) $(, $error)?> };
    (@result [$common:ty]) => { $common };
    (@result [$common:ty] $own:ty) => { $own };
}

functions! {
    Calls<'static>: (Calls<'static>) -> (Result<_, Errno>) {
        readlink(&[u8], u32) -> LinkTarget, opendir(&[u8]) -> Fd, readdir(Fd) -> Option<Dirent>, rewinddir(Fd),
        readv(Fd, &[u32]) -> Vec<Bytes>, lstat(&[u8]) -> Stat, stat(&[u8]) -> Stat, fstat(Fd) -> Stat,
        bpx1lst(&[u8], u32) -> Bytes, pathconf(&[u8], PathconfName) -> u32, fpathconf(Fd, PathconfName) -> u32,
        open(&[u8], OpenFlags, u16) -> Fd, close(Fd), dup(Fd) -> Fd, write(Fd, &[u8]) -> u32,
        lseek(Fd, i64, Whence) -> u64, truncate(&[u8], u64), ftruncate(Fd, u64), mkdir(&[u8], u16), mkfifo(&[u8], u16),
        symlink(&[u8], &[u8]), link(&[u8], &[u8]), rename(&[u8], &[u8]), unlink(&[u8]), rmdir(&[u8]), chdir(&[u8]),
        chmod(&[u8], u16), chown(&[u8], Option<u32>, Option<u32>), utime(&[u8], NewTime, NewTime),
        setfacl(&[u8], AclEntry), chlabel(&[u8], &str), pipe() -> (Fd, Fd), socket(SocketType) -> Fd,
        socketpair(SocketType) -> (Fd, Fd), shutdown(Fd, Directions), encode(&[u8]) -> Bytes,
        decode(&[u8], Option<u16>) -> String,
    }
    Calls<'static>: (Calls<'static>) -> (_) { explain(&str, Errno) -> Explanation }
    Job: () -> (_) { builder() -> JobBuilder }
    Job: (&Job) -> (_) { fs() -> Fs, calls() -> Calls<'_>, thread() -> ThreadBuilder, stop() -> (), limits() -> Limits }
    Job: (&Job) -> (Result<_>) {
        usage() -> Usage, changes() -> Vec<Change>, save(Bytes), save_changes(Bytes), snapshot() -> Image, verify(),
        export(Text, Text), mount(Text, &str), set_user(u32, u32, &[u32]), set_ccsid(u16), set_locale(&str, &str),
        set_clock(Option<SystemTime>), set_threads(u32), add_fault(&Fault), clear_faults(), lock(Text, u64, u64),
        unlock(Text),
    }
    JobBuilder: (&'static mut JobBuilder) -> (&'static mut JobBuilder) {
        profile(Profile), bare(bool), mount(Text, Text), image(&Image, Text), read_only(Text), user(u32, u32),
        threads(u32), ccsid(u16), default_ccsid(u16), locale(Text, Text), clock(SystemTime), fault(Fault),
        trace(fn(&TraceEvent)), max_bytes(u64), max_inodes(u32), max_open(u32), max_threads(u32), max_memory(u64),
        timeout(Option<Duration>),
    }
    JobBuilder: (&JobBuilder) -> (Result<_>) { build() -> Job }
    Fs: (&Fs) -> (Result<_>) {
        open(Text) -> File, create(Text) -> File, open_with(Text, OpenFlags) -> File, read(Text) -> Bytes,
        read_to_string(Text) -> String, write(Text, Text), metadata(Text) -> Stat, symlink_metadata(Text) -> Stat,
        exists(Text) -> bool, read_dir(Text) -> Vec<DirEntry>, read_link(Text) -> Bytes, create_dir(Text),
        create_dir_all(Text), remove_file(Text), remove_dir(Text), remove_dir_all(Text), rename(Text, Text),
        hard_link(Text, Text), symlink(Text, Text), set_mode(Text, u16), set_owner(Text, u32, u32),
        set_times(Text, SystemTime, SystemTime),
    }
    File: (&File) -> (Result<_>) { metadata() -> Stat, set_len(u64) }
    ThreadBuilder: (&mut ThreadBuilder) -> (&mut ThreadBuilder) {
        args([Text; 1]), env(Text, Text), stdin(Input), stdout(Output), stderr(Output), inherit_stdio(),
        timeout(Option<Duration>),
    }
    ThreadBuilder: (&ThreadBuilder) -> (Result<_>) {
        build() -> Thread, spawn(&Program) -> JoinHandle, run(&Program) -> Ending, output(&Program) -> Finished,
    }
    Thread: (&Thread) -> (_) { number() -> u32, job() -> &Job }
    Thread: (Thread) -> (Result<_>) { spawn(&Program) -> JoinHandle, run(&Program) -> Ending }
    JoinHandle: () -> (_) { is_finished(&JoinHandle) -> bool, join(JoinHandle) -> Result<Ending> }
    Ending: (&Ending) -> (_) { is_success() -> bool, status() -> i32 }
    Input: () -> (Input) { empty(), bytes(Text), reader(io::Empty), stdin() }
    Output: () -> (Output) { discard(), writer(Bytes), stdout(), stderr(), from(&'static Capture) }
    Capture: () -> (Capture) { new(usize), take(&Capture) -> Bytes }
    Program: () -> (Result<Program>) { from_file(Text), from_bytes(Text, Bytes), name(&Program) -> &str }
    Image: () -> (Result<Image>) { directory(Text), open(Text), from_bytes(Text, Bytes), new(Source) -> Image }
    Node: () -> (Node) { new(u64, NodeKind) }
    ArchiveOptions: (&mut ArchiveOptions) -> (&mut ArchiveOptions) {
        max_bytes(u64), max_entries(u32), on_progress(fn(u64, Option<u64>)), on_damage(fn(&Error)),
    }
    ArchiveOptions: (&ArchiveOptions) -> (Result<Image>) { open(Text), from_bytes(Text, Bytes) }
    ArchiveOptions: () -> (ArchiveOptions) { new(), default() }
    AtomicFile: () -> (Result<_>) { create(Text) -> AtomicFile }
    AtomicFile: (AtomicFile) -> (Result<_>) { commit(), commit_aside(&str) -> PathBuf }
    Composer: () -> (Composer) { new(&JobBuilder), compose(&Composer, Text, Bytes) -> Result<Bytes> }
    Composer: (&mut Composer) -> (&mut Composer) { env(Text, Text), trace(bool) }
    Fault: () -> (Fault) { new(Text, Text, Errno), nth(Fault, u32) }
    Errno: (Errno) -> (Text) { name(), message() }
    Profile: (Profile) -> (Text) { name() }
    Error: (&Error) -> (_) { errno() -> Option<Errno> }
}

const _: fn(Text, Bytes) -> Result<Bytes> = adapt;
const _: &[Profile] = Profile::ALL;

type Link<L> = fn(&mut L, fn(&mut State) -> &mut Thread) -> wasmtime::Result<()>;
const _: [Link<Linker<State>>; 2] = [preview1::add_to_linker_sync, preview1::add_to_linker_async];

macro_rules! implement {
    ($([$($type:ty),*]: $traits:tt;)*) => { $($(implement!(@one $type, $traits);)*)* };
    (@one $type:ty, ($($traits:tt)*)) => { const _: () = { const fn has<T: $($traits)*>() {} has::<$type>() }; };
}

implement! {
    [Job, JobBuilder, Fs, ThreadBuilder, Program, Image, ArchiveOptions, Composer]: (Clone + Debug + Send + Sync);
    [Input, Output, Capture, Finished]: (Clone + Debug + Send + Sync);
    [Change, Fault, Ending, Interrupted]: (Clone + Debug + Display + Eq + Send + Sync);
    [Dirent, LinkTarget, Explanation, Reason, DirEntry, Node, NodeKind]: (Clone + Debug + Eq);
    [Stat, AclEntry, FileType, NewTime, OpenFlags, Directions, PathconfName, SocketType, Whence]: (Copy + Debug + Eq);
    [Limits, Usage]: (Copy + Debug + Eq);
    [Errno, Profile]: (Copy + Debug + Display + Eq + FromStr);
    [Profile, ChangeKind]: (Copy + Hash);
    [Error, Errno, Interrupted, preview1::I32Exit]: (std::error::Error + Send + Sync);
    [Calls<'static>]: (Copy + Send + Sync);
    [Thread, JoinHandle]: (Debug + Send);
    [File]: (Read + Write + Seek + Send + Sync);
    [AtomicFile, Capture]: (Write + Send);
    [TraceEvent, Escaped<'static>]: (Clone + Debug + Display);
    [Fault]: (FromStr);
    [Error]: (Into<io::Error>);
}

macro_rules! fields {
    ($($type:ty { $($($name:ident)+: $field:ty),* })*) => {
        $($($(const _: fn($type) -> $field = |value| value.$name;)+)*)*
    };
}

fields! {
    Stat { file_type: FileType, mode: u16, nlink uid gid dev ino generation: u32, size blocks: u64 }
    Stat { atime mtime ctime birthtime: Timestamp }
    Dirent { name: Bytes, file_type: FileType, fileno gen_id reclen: u32, ccsid: u16, country language: String }
    LinkTarget { length: u32, bytes: Bytes }
    AclEntry { who: Principal, permissions: u8 }
    Explanation { name message: String, code: u32, reason: Option<Reason> }
    Reason { name: String, code: u32 }
    DirEntry { name: Bytes, file_type: FileType }
    Node { id: u64, kind: NodeKind, mode: u16, uid gid links: u32, atime mtime ctime: i64, opaque implied: bool }
    Node { acl: Vec<AclEntry>, label locale: String }
    Usage { bytes: u64, inodes open threads: u32 }
    Limits { bytes memory: u64, inodes open threads: u32, timeout: Option<Duration> }
    Change { kind: ChangeKind, path: Bytes }
    TraceEvent { thread: u32, call line: String, path: Bytes, faultable: bool }
    Finished { ending: Ending, stdout stderr: Bytes }
}

/// Of the enums that are not the WIT's: `imports.wasm` holds those.
macro_rules! variants {
    ($($type:ident: $($name:ident $({ $($field:tt),* })?)|*;)*) => {
        $(const _: fn($type) -> bool = |value| matches!(value, $($type::$name { $($($field: _,)*)? .. })|*);)*
    };
}

variants! {
    Error: Setting { 0 } | Call { errno, message } | Host { action, path, error };
    Error: Archive { path, entry, kind, reason };
    Error: Save { 0 } | Incomplete { 0 } | Program { name, reason } | Compose { name, reason } | Runtime { 0 };
    ArchiveErrorKind: Unsupported | Corrupt | Encrypted | BadEntry | TooLarge | TooManyEntries;
    NodeKind: File { size } | Directory | Symlink { target } | Fifo | Device { major, minor } | Whiteout;
    Ending: Exited { 0 } | Trapped { 0 } | TimedOut | Stopped;
    Interrupted: TimedOut | Stopped;
    ChangeKind: Added | Modified | Deleted;
    Profile: Posix | IbmI | Zos;
}

/// Has only the methods that were required.
struct Source;

impl ImageSource for Source {
    fn root(&self) -> io::Result<Node> {
        Ok(Node::new(0, NodeKind::Directory))
    }

    fn entries(&self, _: u64) -> io::Result<Vec<(Bytes, Node)>> {
        Ok(vec![("f".into(), Node::new(1, NodeKind::File { size: 2 }))])
    }

    fn read_exact_at(&self, _: u64, _: u64, buffer: &mut [u8]) -> io::Result<()> {
        buffer.fill(b'x');
        Ok(())
    }
}

struct State(WasiCtx, component::ResourceTable, Thread);

impl WasiView for State {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        WasiCtxView { ctx: &mut self.0, table: &mut self.1 }
    }
}

#[test]
fn every_released_function_of_calls_and_threads_links_with_its_released_type() {
    let program = component::Component::from_file(&Engine::default(), super::released("imports.wasm")).unwrap();
    let links: [Link<component::Linker<State>>; 2] = [preview2::add_to_linker_sync, preview2::add_to_linker_async];
    for link in links {
        let mut linker = component::Linker::new(program.engine());
        link(&mut linker, |state| &mut state.2).unwrap();
        assert_eq!(linker.instantiate_pre(&program).err().map(|error| format!("{error:#}")), None);
    }
}

#[test]
fn a_released_caller_keeps_its_image_source_and_its_catalog() {
    let job = Job::builder().image(&Image::new(Source), "/").build().unwrap();
    assert_eq!(job.fs().read("/f").unwrap(), b"xx");
    assert!(Job::kinds().any(|kind| kind == "qdls") && Fault::calls().any(|call| call == "readv"));
    assert_eq!(Errno::all().count(), 68);
}
