//! The job's limits, and those that `pathconf` reports.

use std::thread;

use sandtree_guest::embedder_types::{Caller, Profile, Scope};
use sandtree_guest::types::{AclEntry, Errno, OpenFlags as O, PathconfName as Pc, Principal, SocketType};
use sandtree_guest::{Job, Result, Target, catalog};

use crate::harness::image::{Image, Shelf};
use crate::harness::{PROFILES, Recorder, Shorthand, at, handle, job, job_with};

#[test]
fn a_full_job_can_delete_and_go_on() {
    let mut job = job();
    job.limit(|limits| limits.bytes = 10_000);
    let file = job.open_file("/big", O::WRITE | O::CREATE).unwrap();
    assert!(matches!(job.write_now(file, vec![1; 20_000]), Ok(9_000..10_000)));
    assert_eq!(job.write_now(file, vec![1]), Err(Errno::Enospc));
    assert_eq!(job.mkdir(at("/d"), None), Err(Errno::Enospc));
    job.close(file).unwrap();
    job.unlink(at("/big")).unwrap();
    assert_eq!(job.put("/next", &[1; 9000]), Ok(()));
}

/// How often `grow` succeeds before ENOSPC.
fn count_until_full(job: &mut Job, mut grow: impl FnMut(&mut Job, &str) -> Result<()>) -> usize {
    let failure = (0..1000).find_map(|count| Some((count, grow(job, &format!("/{count}")).err()?)));
    let (count, errno) = failure.expect("it is free");
    assert_eq!(errno, Errno::Enospc);
    count
}

#[test]
fn every_kind_of_inode_is_charged() {
    let makers: [fn(&mut Job, &str) -> Result<()>; 6] = [
        |job, path| job.put(path, b""),
        |job, path| job.mkdir(at(path), None),
        |job, path| job.mkfifo(at(path), 0o644),
        |job, path| job.symlink(b"x", at(path)),
        |job, _| job.pipe(Caller::Native).map(drop),
        |job, _| job.socket(Caller::Native, SocketType::Stream).map(drop),
    ];
    for make in makers {
        let mut job = job();
        job.limit(|limits| limits.inodes = 5);
        assert_eq!(count_until_full(&mut job, make), 5);
    }
}

#[test]
fn names_targets_access_lists_and_queues_are_charged() {
    let fits = |grow: fn(&mut Job, &str) -> Result<()>| {
        let mut job = job();
        assert_eq!(job.pipe(Caller::Native), Ok((3, 4)));
        assert_eq!(job.socketpair(Caller::Native, SocketType::Datagram), Ok((5, 6)));
        job.limit(|limits| limits.bytes = 4000);
        count_until_full(&mut job, grow)
    };
    assert!(fits(|job, path| job.link(at("/dev/null"), false, at(&format!("{path:x<201}")))) <= 20);
    assert_eq!(fits(|job, path| job.symlink(&[b'x'; 1000], at(path))), 3);
    assert_eq!(fits(|job, _| job.write_now(handle(4), vec![1; 1000]).map(drop)), 4);
    assert!(fits(|job, _| job.write_now(handle(5), Vec::new()).map(drop)) > 0);
    assert!(fits(|job, path| job.setfacl(at("/"), user_entry(path[1..].parse().unwrap()))) > 0);
}

#[test]
fn descriptors_run_out_at_the_limit() {
    let mut job = job();
    job.limit(|limits| limits.open = 5);
    assert_eq!(job.dup(handle(0)), Ok(3));
    assert_eq!(job.pipe(Caller::Native), Err(Errno::Emfile));
    assert_eq!(job.dup(handle(0)), Ok(4));
    assert_eq!(job.put("/f", b""), Err(Errno::Emfile));
    assert_eq!(job.lstat("/f"), Err(Errno::Enoent));
}

#[test]
fn a_hundred_thousand_nested_directories_need_no_stack() {
    let nest = || {
        let mut job = job();
        for _ in 0..100_000 {
            job.mkdir(at("d"), None).unwrap();
            job.chdir(at("d")).unwrap();
        }
        for scope in [Scope::Whole, Scope::Changes] {
            let refusal = job.save(scope, &mut |_| Ok(())).unwrap_err();
            assert!(refusal.errno == Errno::Enametoolong && refusal.message.len() < 400, "{refusal:?}");
        }
        assert_eq!(job.changes().unwrap_err().errno, Errno::Enametoolong);
        job.protect(b"/d").unwrap();
        job.verify().unwrap();
    };
    thread::Builder::new().stack_size(64 << 10).spawn(nest).unwrap().join().unwrap();
}

fn user_entry(uid: u32) -> AclEntry {
    AclEntry { who: Principal::User(uid), permissions: 4 }
}

/// Checks a limit in the root of every kind, under every profile. `image` fills the mount.
fn for_every_kind(name: Pc, image: fn(u32) -> Image, check: impl Fn(&mut Job, usize)) {
    for (profile, kind) in PROFILES.into_iter().flat_map(|it| catalog().kinds.into_iter().map(move |kind| (it, kind))) {
        let mounted = |profile: Profile, shelf: &Shelf| {
            let mut job = job_with(profile, shelf, &Recorder::default());
            job.mount(b"/m", &kind).unwrap();
            shelf.attach_all(&mut job, b"/m");
            job.chdir(at("/m")).unwrap();
            job
        };
        let value = mounted(profile, &Shelf::new([])).pathconf(Target::Path(at(".")), name).unwrap();
        println!("{profile:?}, {kind}: {value}");
        check(&mut mounted(profile, &Shelf::new([image(value)])), value as usize);
    }
}

fn empty(_: u32) -> Image {
    Image::new()
}

#[test]
fn name_max_is_enforced() {
    for_every_kind(Pc::NameMax, empty, |job, max| {
        let suffix = if max == 17 { ".SUFFIX" } else { ".EXT" };
        let name = |length: usize| "N".repeat(length - suffix.len()) + suffix;
        assert_eq!(job.put(&name(max), b""), Ok(()));
        assert_eq!(job.put(&name(max + 1), b""), Err(Errno::Enametoolong));
        assert_eq!(job.pathconf(Target::Path(at(&name(max))), Pc::NoTrunc), Ok(1));
    });
}

#[test]
fn another_spelling_of_a_name_must_fit_too() {
    let mut job = job();
    job.mount(b"/tmp", "root").unwrap();
    let [short, long] = ["k", "\u{212A}"].map(|letter| format!("/tmp/{}", letter.repeat(100)));
    job.put(&short, b"").unwrap();
    job.put("/tmp/other", b"").unwrap();
    assert_eq!(job.rename(at(&short), at(&long)), Err(Errno::Enametoolong));
    assert_eq!(job.rename(at("/tmp/other"), at(&long)), Err(Errno::Enametoolong));
}

#[test]
fn path_max_is_enforced() {
    for_every_kind(Pc::PathMax, empty, |job, max| {
        assert!(job.lstat(&format!("{:/<max$}", ".")).is_ok());
        assert_eq!(job.lstat(&format!("{:/<max$}/", ".")), Err(Errno::Enametoolong));
    });
}

#[test]
fn link_max_is_enforced() {
    let nearly_full = |max| {
        let mut image = Image::new();
        let id = image.file(Image::ROOT, "F.F", b"");
        image.0[id].node.links = max - 1;
        image
    };
    for_every_kind(Pc::LinkMax, nearly_full, |job, max| {
        assert_eq!(job.link(at("F.F"), false, at("A.A")), Ok(()));
        assert_eq!(job.link(at("F.F"), false, at("B.B")), Err(Errno::Emlink));
        assert_eq!(job.lstat("F.F").unwrap().nlink as usize, max);
    });
}

#[test]
fn link_max_is_enforced_for_a_directory() {
    let mut job = job();
    job.mount(b"/tmp", "nfs").unwrap();
    let max = job.pathconf(Target::Path(at("/tmp")), Pc::LinkMax).unwrap();
    (2..max).for_each(|number| job.mkdir(at(&format!("/tmp/{number}")), None).unwrap());
    job.mkdir(at("/tmp/2/inner"), None).unwrap();
    assert_eq!(job.mkdir(at("/tmp/more"), None), Err(Errno::Emlink));
    assert_eq!(job.rename(at("/tmp/2/inner"), at("/tmp/more")), Err(Errno::Emlink));
}

#[test]
fn acl_max_is_enforced() {
    for_every_kind(Pc::AclMax, empty, |job, max| {
        job.chmod(at("."), 0o711).unwrap();
        (1..=max as u32).for_each(|uid| job.setfacl(at("."), AclEntry { permissions: 5, ..user_entry(uid) }).unwrap());
        assert_eq!(job.setfacl(at("."), user_entry(max as u32 + 1)), Err(Errno::Enospc));
        for (uid, expected) in [(max, None), (max + 1, Some(Errno::Eacces))] {
            job.set_user(uid as u32, 1, Vec::new());
            assert_eq!(job.opendir(at(".")).err(), expected);
        }
    });
}

#[test]
fn pipe_buf_is_the_longest_write_that_is_never_split() {
    for_every_kind(Pc::PipeBuf, empty, |job, max| {
        job.mkfifo(at("P.P"), 0o600).unwrap();
        let fifo = job.open_file("P.P", O::READ | O::WRITE).unwrap();
        while job.write_now(fifo, vec![1; max]).is_ok() {}
        job.readv(fifo, &[10]).unwrap();
        assert_eq!(job.write_now(fifo, vec![2; max]), Err(Errno::Eagain));
        assert_eq!(job.write_now(fifo, vec![2; max + 1]), Ok(10));
    });
}

#[test]
fn chown_is_restricted_as_reported() {
    for_every_kind(Pc::ChownRestricted, empty, |job, restricted| {
        job.chown(at("."), Some(1), None).unwrap();
        job.set_user(1, 1, vec![2]);
        assert_eq!(restricted, 1);
        assert_eq!(job.chown(at("."), Some(2), None), Err(Errno::Eperm));
        assert_eq!(job.chown(at("."), None, Some(3)), Err(Errno::Eperm));
        assert_eq!(job.chown(at("."), None, Some(2)), Ok(()));
    });
}

#[test]
fn thread_safety_is_as_reported() {
    for_every_kind(Pc::ThreadSafe, empty, |job, safe| {
        job.set_threads(2).unwrap();
        assert_eq!(job.put("F.F", b"").err(), (safe == 0).then_some(Errno::Enotsafe));
        assert_eq!(job.pathconf(Target::Path(at(".")), Pc::ThreadSafe), Ok(safe as u32));
    });
}

#[test]
fn a_null_anywhere_in_a_path_is_einval_and_no_other_byte_is() {
    let mut job = job();
    for (length, index) in (1..30).flat_map(|length| (0..length).map(move |index| (length, index))) {
        for (byte, errno) in [(0, Errno::Einval), (1, Errno::Enoent), (0x80, Errno::Enoent), (0xFF, Errno::Enoent)] {
            let mut path = vec![1; length];
            path[index] = byte;
            assert_eq!(job.unlink(sandtree_guest::At { path: &path, ..at("") }), Err(errno), "{path:?}");
        }
    }
}
