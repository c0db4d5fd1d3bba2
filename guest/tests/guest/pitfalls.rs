//! Bugs that other WebAssembly filesystems have had. Those of images are in `images`, and those of
//! limits in `limits`.

use std::collections::BTreeSet;

use sandtree_guest::embedder_types::{Position, Scope};
use sandtree_guest::types::{AclEntry, Errno, NewTime, OpenFlags as O, Principal, Whence};
use sandtree_guest::{Handle, Job, Target, Transfer};

use crate::harness::image::Image;
use crate::harness::{Shorthand, at, handle, job, job_over, request};

/// The lengths of the pieces in which a file is kept.
fn pieces(job: &mut Job, file: Handle) -> Vec<usize> {
    let mut lengths = Vec::new();
    job.read(file, request(Position::At(0)), u64::MAX, &mut |piece: &[u8]| lengths.push(piece.len())).unwrap();
    lengths
}

#[test]
fn an_append_touches_a_bounded_piece_of_the_file() {
    let mut job = job();
    let file = job.open_file("/log", O::READ | O::WRITE | O::CREATE | O::APPEND).unwrap();
    (0..50_000).for_each(|_| assert_eq!(job.write_now(file, vec![7; 100]), Ok(100)));
    let pieces = pieces(&mut job, file);
    assert_eq!(pieces.iter().sum::<usize>(), 5_000_000);
    assert!(pieces.iter().all(|&length| length < 70_000) && pieces.len() < 100, "{pieces:?}");
}

#[test]
fn each_append_finds_the_end_anew() {
    let mut job = job();
    let [one, other] = [(); 2].map(|()| job.open_file("/log", O::WRITE | O::CREATE | O::APPEND).unwrap());
    for (file, text) in [(one, "a"), (other, "b"), (one, "c")] {
        job.write_now(file, text.into()).unwrap();
    }
    assert_eq!(job.get("/log").unwrap(), b"abc");
    job.truncate(Target::Path(at("/log")), 1).unwrap();
    job.write_now(other, "d".into()).unwrap();
    assert_eq!(job.get("/log").unwrap(), b"ad");
}

#[test]
fn an_unlinked_file_lives_and_counts_until_its_last_close() {
    let mut job = job();
    let file = job.open_file("/f", O::READ | O::WRITE | O::CREATE).unwrap();
    let copy = handle(job.dup(file).unwrap());
    job.unlink(at("/f")).unwrap();
    job.write_now(file, vec![1; 1000]).unwrap();
    job.close(file).unwrap();
    assert_eq!(job.pread(copy, 0, 2000).unwrap(), [1; 1000]);
    assert!(job.usage().bytes >= 1000 && job.usage().inodes == 1);
    job.close(copy).unwrap();
    assert_eq!((job.usage().bytes, job.usage().inodes), (0, 0));
}

#[test]
fn hard_links_are_one_inode_and_are_saved_once() {
    let mut job = job();
    job.put("/a", b"old").unwrap();
    job.link(at("/a"), false, at("/b")).unwrap();
    job.put("/b", b"shared text").unwrap();
    assert_eq!(job.get("/a").unwrap(), b"shared text");
    assert_eq!(job.lstat("/a"), job.lstat("/b"));
    assert_eq!(job.saved(Scope::Whole).windows(11).filter(|bytes| bytes == b"shared text").count(), 1);
}

fn job_with_entries(count: usize) -> (Job, Handle, Vec<String>) {
    let mut job = job();
    job.chdir(at("/tmp")).unwrap();
    let names: Vec<_> = (0..count).map(|number| format!("{number}{}", "x".repeat(number % 9))).collect();
    names.iter().for_each(|name| job.put(name, b"").unwrap());
    let stream = handle(job.opendir(at(".")).unwrap());
    (job, stream, [".".into(), "..".into()].into_iter().chain(names).collect())
}

#[test]
fn a_listing_survives_removals() {
    let (mut job, stream, names) = job_with_entries(900);
    let mut listed = Vec::new();
    while let Some(entry) = job.readdir(stream).unwrap() {
        let name = String::from_utf8(entry.name).unwrap();
        let position = names.iter().position(|own| *own == name).unwrap();
        // The entry just read and, every other time, the one that would have come next.
        let doomed = names[position..].iter().take(1 + usize::from(position % 3 == 2));
        doomed.filter(|_| position >= 2).for_each(|name| job.unlink(at(name)).unwrap());
        listed.push(name);
    }
    let expected = names.iter().enumerate().filter(|(position, _)| *position == 0 || position % 3 != 0);
    assert_eq!(listed, expected.map(|(_, name)| name.clone()).collect::<Vec<_>>());
}

/// The whole entries in one answer of `fd_readdir`: each one's next cookie, number and name.
fn batch(job: &mut Job, stream: Handle, cookie: u64, size: u32) -> (Vec<(u64, u64, String)>, u32) {
    let mut bytes = Vec::new();
    let count = job.read_entries(stream, cookie, size, &mut |piece| bytes.extend_from_slice(piece)).unwrap();
    assert_eq!(count as usize, bytes.len());
    let (mut rest, mut entries) = (&bytes[..], Vec::new());
    while let Some((header, after)) = rest.split_first_chunk::<24>() {
        let word = |offset: usize| u64::from_le_bytes(*header[offset..].first_chunk().unwrap());
        let Some((name, after)) = after.split_at_checked(word(16) as u32 as usize) else { break };
        entries.push((word(0), word(8), String::from_utf8(name.into()).unwrap()));
        rest = after;
    }
    (entries, count)
}

#[test]
fn a_listing_is_whole_at_every_buffer_size() {
    let (mut job, stream, names) = job_with_entries(3000);
    for size in (36..130).chain([4096, 32 << 10, 40_000, 1 << 20]) {
        let (mut listed, mut cookie, mut count) = (Vec::new(), 0, size);
        while count == size {
            let entries;
            (entries, count) = batch(&mut job, stream, cookie, size);
            cookie = entries.last().map_or(cookie, |entry| entry.0);
            listed.extend(entries.into_iter().map(|entry| entry.2));
        }
        assert!(listed == names, "with {size} bytes");
    }
    (0..25).for_each(|size| assert_eq!(batch(&mut job, stream, 0, size), (Vec::new(), size)));
}

#[test]
fn a_listing_asks_an_image_for_each_entry_once() {
    let mut image = Image::new();
    let directory = image.directory(Image::ROOT, "many");
    (0..2000).for_each(|number| _ = image.file(directory, &number.to_string(), b""));
    let (mut job, shelf) = job_over([image]);
    let stream = handle(job.opendir(at("/many")).unwrap());
    assert_eq!(std::iter::from_fn(|| job.readdir(stream).unwrap()).count(), 2002);
    assert_eq!(shelf.nodes_given.get(), 2001);
}

#[test]
fn file_numbers_are_unique_never_0_and_the_same_everywhere() {
    let mut image = Image::new();
    image.file(Image::ROOT, "old", b"text");
    let (mut job, _) = job_over([image]);
    job.put("/new", b"").unwrap();
    let before = job.lstat("/old").unwrap().ino;
    job.put("/old", b"changed").unwrap();
    assert_eq!(job.lstat("/old").unwrap().ino, before);

    let stream = handle(job.opendir(at("/")).unwrap());
    let mut numbers = BTreeSet::from([0]);
    for (_, number, name) in batch(&mut job, stream, 0, 4096).0 {
        assert_eq!(job.readdir(stream).unwrap().map(|entry| u64::from(entry.fileno)), Some(number));
        assert_eq!(u64::from(job.lstat(&name).unwrap().ino), number);
        assert!(numbers.insert(number) || name == "..");
    }
    assert_eq!(numbers.len(), 1 + [".", "dev", "tmp", "old", "new"].len());
}

#[test]
fn a_reused_file_number_has_a_new_generation() {
    let mut job = job();
    let [first, second] = [(); 2].map(|()| {
        job.put("/f", b"").unwrap();
        let stat = job.lstat("/f").unwrap();
        job.unlink(at("/f")).unwrap();
        (stat.ino, stat.generation)
    });
    assert!(first.0 == second.0 && first.1 != second.1);
}

#[test]
fn of_several_errors_linuxs_comes_first() {
    let mut job = job();
    job.mkdir(at("/d"), None).unwrap();
    job.put("/d/f", b"").unwrap();
    job.set_user(1, 1, Vec::new());
    assert_eq!(job.mkdir(at("/d/f"), None), Err(Errno::Eexist));
    assert_eq!(job.unlink(at("/d/none")), Err(Errno::Enoent));
    assert_eq!(job.rmdir(at("/d/f")), Err(Errno::Eacces));
    assert_eq!(job.rename(at("/d"), at("/d/below")), Err(Errno::Einval));
    assert_eq!(job.open_file("/d", O::WRITE).err(), Some(Errno::Eisdir));
}

#[test]
fn holes_cost_nothing_in_memory_or_in_a_save() {
    let mut job = job();
    let file = job.open_file("/sparse", O::READ | O::WRITE | O::CREATE).unwrap();
    assert_eq!(job.pwrite(file, 1 << 40, b"end"), Ok(Transfer::Done(3)));
    assert_eq!(job.pread(file, (1 << 40) - 2, 9).unwrap(), b"\0\0end");
    assert_eq!(job.lseek(file, 0, Whence::Data), Ok(1 << 40));
    assert!(job.usage().bytes < 1000 && job.saved(Scope::Whole).len() < 10_000);
}

#[test]
fn a_trailing_slash_demands_a_directory_also_through_a_link() {
    let mut job = job();
    job.put("/file", b"").unwrap();
    job.symlink(b"file", at("/link")).unwrap();
    job.symlink(b"file/", at("/slashed")).unwrap();
    for path in ["/file/", "/link/", "/slashed/"] {
        assert_eq!(job.lstat(path), Err(Errno::Enotdir), "{path}");
        assert_eq!(job.unlink(at(path)), Err(Errno::Enotdir), "{path}");
        assert_eq!(job.rename(at(path), at("/new")), Err(Errno::Enotdir), "{path}");
    }
    assert_eq!(job.get("/slashed"), Err(Errno::Enotdir));
}

#[test]
fn links_resolve_in_the_tree() {
    let mut job = job();
    job.put("/inside", b"here").unwrap();
    job.symlink(b"../../../../inside", at("/tmp/up")).unwrap();
    job.symlink(b"/etc/passwd", at("/tmp/host")).unwrap();
    assert_eq!(job.get("/tmp/up").unwrap(), b"here");
    assert_eq!(job.get("/tmp/host"), Err(Errno::Enoent));
}

#[test]
fn a_read_only_place_has_no_side_door() {
    let mut job = job();
    ["/top", "/top/ro", "/top/ro/d"].iter().for_each(|path| job.mkdir(at(path), None).unwrap());
    ["/top/ro/f", "/free"].iter().for_each(|path| job.put(path, b"kept").unwrap());
    job.symlink(b"/top/ro/f", at("/link")).unwrap();
    let earlier = job.open_file("/top/ro/f", O::WRITE).unwrap();
    job.protect(b"/top/ro").unwrap();
    let before = job.saved(Scope::Whole);
    job.set_clock(Some(5));
    let (file, new) = (at("/top/ro/f"), at("/top/ro/new"));
    let attempts = [
        job.open(file, O::READ | O::TRUNCATE, None).map(drop),
        job.open(at("/link"), O::WRITE, None).map(drop),
        job.open(new, O::READ | O::CREATE, None).map(drop),
        job.write_now(earlier, vec![1]).map(drop),
        job.allocate(earlier, 0, 1),
        job.truncate(Target::Open(earlier), 0),
        job.truncate(Target::Path(file), 0),
        job.link(file, false, at("/out")),
        job.link(at("/free"), false, new),
        job.rename(file, at("/out")),
        job.rename(at("/free"), file),
        job.rename(at("/top/ro"), at("/out")),
        job.rename(at("/top"), at("/out")),
        job.unlink(file),
        job.rmdir(at("/top/ro/d")),
        job.mkdir(new, None),
        job.mkfifo(new, 0o644),
        job.symlink(b"x", new),
        job.utime(Target::Path(file), NewTime::Now, NewTime::Now),
        job.utime(Target::Open(earlier), NewTime::At(1), NewTime::Keep),
        job.chmod(file, 0o777),
        job.chown(file, Some(1), None),
        job.setfacl(file, AclEntry { who: Principal::User(1), permissions: 7 }),
        job.chlabel(file, "LABEL"),
    ];
    assert_eq!(attempts, attempts.map(|_| Err(Errno::Erofs)));
    assert_eq!(job.get("/top/ro/f").unwrap(), b"kept");
    assert!(job.saved(Scope::Whole) == before);
}

#[test]
fn readv_fills_every_buffer() {
    let mut job = job();
    job.put("/f", b"abcdefg").unwrap();
    let file = job.open_file("/f", O::READ).unwrap();
    assert_eq!(job.readv(file, &[2, 0, 3, 9, 1]).unwrap(), [&b"ab"[..], b"", b"cde", b"fg", b""]);
}
