//! What differs for a call through WASI: above all, that a path stays beneath its directory.

use sandtree_guest::embedder_types::{Caller, Origin, Profile};
use sandtree_guest::types::{Errno, OpenFlags, Whence};
use sandtree_guest::{At, Fd, Handle, Job, Result, Target};

use crate::harness::call::{Bytes, Call, Object, Path};
use crate::harness::{Recorder, Shorthand, at, handle, job};

const PREOPEN: Fd = 3;
const INNER: Fd = 4;

fn wasi(dir: Fd, path: &str) -> At<'_> {
    At { caller: Caller::Wasi, dir: Some(dir), path: path.as_bytes() }
}

/// A running job, with `/inner` open beside the preopen.
fn running() -> Job {
    let mut job = job();
    ["/inner", "/inner/sub"].iter().for_each(|path| job.mkdir(at(path), None).unwrap());
    ["/outer", "/inner/file"].iter().for_each(|path| job.put(path, b"").unwrap());
    for (target, path) in [("/inner", "/inner/absolute"), ("..", "/inner/up"), ("../file", "/inner/sub/near")] {
        job.symlink(target.as_bytes(), at(path)).unwrap();
    }
    job.begin_thread(&[]).unwrap();
    assert_eq!(job.opendir(wasi(PREOPEN, "inner")), Ok(INNER));
    job
}

fn reach(job: &mut Job, dir: Fd, path: &str) -> Result<u32> {
    job.stat(Target::Path(wasi(dir, path))).map(|stat| stat.ino)
}

#[test]
fn no_call_leaves_its_directory() {
    let mut job = running();
    let path = |text: &str| Path(Some(INNER), Bytes(text.into()));
    for way_out in ["../outer", "sub/../../outer", "../inner/file", "up/outer", "absolute/file", "/inner/file"] {
        let out = || path(way_out);
        let calls = [
            Call::Open(out(), OpenFlags::WRITE | OpenFlags::CREATE, 0o644),
            Call::Stat(Object::Link(out())),
            Call::Readlink(out(), 9),
            Call::Mkdir(out(), 0o755),
            Call::Rmdir(out()),
            Call::Unlink(out()),
            Call::Symlink(Bytes("x".into()), out()),
            Call::Link(out(), false, path("new")),
            Call::Link(path("file"), false, out()),
            Call::Rename(out(), path("new")),
            Call::Rename(path("file"), out()),
            Call::Chmod(out(), 0),
            Call::Chown(out(), None, None),
        ];
        for call in calls {
            assert_eq!(call.make(&mut job, Caller::Wasi), Err(Errno::Eperm), "{call:?}");
        }
    }
    ["..", "up", "absolute"].iter().for_each(|path| assert_eq!(reach(&mut job, INNER, path), Err(Errno::Eperm)));
}

#[test]
fn through_wasi_0_3_nothing_is_above_the_root_but_absolute_links_still_resolve() {
    let mut job = running();
    let file = job.lstat("/inner/file").unwrap().ino;
    let mut reach =
        |dir, path| job.stat(Target::Path(At { caller: Caller::Wasi3, ..wasi(dir, path) })).map(|it| it.ino);
    for path in ["..", "../outer", "inner/up/..", "/outer"] {
        assert_eq!(reach(PREOPEN, path), Err(Errno::Eperm), "{path}");
    }
    ["inner/absolute/file", "inner/up/inner/file"].iter().for_each(|path| assert_eq!(reach(PREOPEN, path), Ok(file)));
    assert_eq!(reach(INNER, "../outer"), Err(Errno::Eperm));
    let removed = ["up/", "up"].map(|path| job.rmdir(At { caller: Caller::Wasi3, ..wasi(INNER, path) }));
    assert_eq!(removed, [Err(Errno::Eperm), Err(Errno::Enotdir)]);
}

#[test]
fn dot_dot_and_links_work_beneath_the_directory() {
    let mut job = running();
    let file = job.lstat("/inner/file").unwrap().ino;
    ["sub/../file", "sub/near"].iter().for_each(|path| assert_eq!(reach(&mut job, INNER, path), Ok(file)));
    assert_eq!(job.readlink(wasi(INNER, "absolute"), 99).unwrap().bytes, b"/inner");
}

#[test]
fn from_the_preopen_links_resolve_in_the_whole_tree() {
    let mut job = running();
    let file = job.lstat("/inner/file").unwrap().ino;
    for path in ["inner/absolute/file", "inner/up/inner/file", "../inner/file"] {
        assert_eq!(reach(&mut job, PREOPEN, path), Ok(file), "{path}");
    }
    assert_eq!(reach(&mut job, PREOPEN, "/inner"), Err(Errno::Eperm));
}

#[test]
fn only_the_preopen_makes_absolute_links() {
    let mut job = running();
    let root = job.opendir(wasi(PREOPEN, ".")).unwrap();
    assert_eq!(job.symlink(b"/outer", wasi(INNER, "new")), Err(Errno::Eperm));
    assert_eq!(job.symlink(b"/outer", wasi(root, "new")), Err(Errno::Eperm));
    assert_eq!(job.symlink(b"/outer", wasi(PREOPEN, "new")), Ok(()));
}

#[test]
fn the_preopen_is_a_descriptor_and_not_a_number() {
    let mut job = running();
    job.renumber(Handle { caller: Caller::Wasi, fd: INNER }, PREOPEN).unwrap();
    assert_eq!(reach(&mut job, PREOPEN, "../outer"), Err(Errno::Eperm));
    job.end_thread();
    job.begin_thread(&[]).unwrap();
    assert!(job.describe(handle(PREOPEN)).unwrap().preopen);
}

#[test]
fn a_bare_job_with_nothing_in_it_has_no_preopen() {
    let origin = Origin { profile: Profile::Posix, bare: true, clock: None, hash_seed: 0 };
    let mut job = Job::new(origin, Box::new(Recorder::default()), Box::new(crate::harness::image::Shelf::new([])));
    job.begin_thread(&[]).unwrap();
    assert_eq!(job.describe(handle(PREOPEN)), Err(Errno::Ebadf));
}

#[test]
fn wasi_has_its_own_answers_where_it_demands_them() {
    let mut job = running();
    assert_eq!(job.symlink(b"x", wasi(INNER, "file/")), Err(Errno::Enotdir));
    assert_eq!(job.symlink(b"x", at("/inner/file/")), Err(Errno::Eexist));
    assert_eq!(job.lseek(Handle { caller: Caller::Wasi, fd: INNER }, 0, Whence::Start), Err(Errno::Ebadf));
    assert_eq!(job.lseek(handle(INNER), 0, Whence::Start), Ok(0));
}

#[test]
fn a_program_cannot_reach_the_embedders_descriptors() {
    let mut job = running();
    let own: Vec<_> = (0..6).map(|_| job.opendir(At::new(Caller::Embedder, b"/")).unwrap()).collect();
    assert_eq!(job.close(handle(own[5])), Err(Errno::Ebadf));
    assert_eq!(job.dup(handle(0)), Ok(5));
}

#[test]
fn a_directory_that_the_embedder_preopens_meets_no_fault_and_is_fenced_unless_it_is_the_root() {
    let mut job = running();
    job.add_fault("opendir", b"*", "EIO", Some(1)).unwrap();
    let (inner, root) = (job.preopen(b"/inner", b"/inner").unwrap(), job.preopen(b"/", b"/").unwrap());
    assert_eq!(job.opendir(at("/inner")), Err(Errno::Eio));
    assert_eq!(reach(&mut job, inner, "absolute"), Err(Errno::Eperm));
    assert_eq!(reach(&mut job, root, "inner/absolute"), reach(&mut job, inner, "."));
    assert_eq!(job.preopen(b"/outer", b"/outer"), Err(Errno::Enotdir));
}
