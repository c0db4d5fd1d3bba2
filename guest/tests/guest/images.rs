//! An image's files: read on demand, copied only where they are written, and linked as they were.

use sandtree_guest::embedder_types::NodeBody;
use sandtree_guest::types::OpenFlags;

use crate::harness::image::Image;
use crate::harness::{Shorthand, at, handle, job_over};

/// One file, as `/one/name` and `/other/name`.
fn linked() -> Image {
    let mut image = Image::new();
    let [one, other] = ["one", "other"].map(|name| image.directory(Image::ROOT, name));
    let file = image.file(one, "name", b"old");
    image.link(other, "name", file);
    image
}

#[test]
fn opening_for_writing_copies_nothing_and_a_write_only_its_bytes() {
    let mut image = Image::new();
    image.file(Image::ROOT, "big", &vec![1; 1 << 20]);
    let (mut job, shelf) = job_over([image]);
    let file = job.open_file("/big", OpenFlags::READ | OpenFlags::WRITE).unwrap();
    assert_eq!(job.usage().bytes, 0);
    job.pwrite(file, 500_000, b"new").unwrap();
    assert!(job.usage().bytes < 100 && shelf.bytes_given.get() == 0);
    assert_eq!(job.pread(file, 499_999, 5).unwrap(), b"\x01new\x01");
}

#[test]
fn reaching_a_file_looks_at_nothing_beside_its_path() {
    let (mut job, shelf) = job_over([linked()]);
    assert_eq!(job.lstat("/one/name").unwrap().nlink, 2);
    assert_eq!(shelf.nodes_given.get(), 2);
}

#[test]
fn a_write_shows_under_a_name_that_nobody_had_looked_at() {
    let (mut job, _) = job_over([linked()]);
    job.put("/one/name", b"new").unwrap();
    job.unlink(at("/one/name")).unwrap();
    assert_eq!(job.get("/other/name").unwrap(), b"new");
    assert_eq!(job.lstat("/other/name").unwrap().nlink, 1);
}

#[test]
fn a_name_that_a_later_layer_hides_is_not_counted() {
    let mut upper = Image::new();
    upper.add(Image::ROOT, "other", NodeBody::Whiteout);
    let (mut job, _) = job_over([linked(), upper]);
    assert_eq!(job.lstat("/one/name").unwrap().nlink, 1);
}

#[test]
fn a_name_outside_the_image_keeps_no_data_alive() {
    let mut image = Image::new();
    let file = image.file(Image::ROOT, "f", b"");
    image.0[file].node.links = 2;
    let (mut job, _) = job_over([image]);
    job.put("/f", &[1; 5000]).unwrap();
    job.unlink(at("/f")).unwrap();
    assert_eq!((job.usage().bytes, job.verify()), (0, Ok(())));
}

#[test]
fn protecting_a_tree_keeps_its_hard_links_together() {
    let (mut job, _) = job_over([linked()]);
    job.protect(b"/one/name").unwrap();
    job.protect(b"/").unwrap();
    assert_eq!(job.lstat("/one/name"), job.lstat("/other/name"));
}

#[test]
fn a_read_only_name_does_not_show_writes_through_another() {
    let (mut job, _) = job_over([linked()]);
    job.protect(b"/one").unwrap();
    job.put("/other/name", b"new").unwrap();
    assert_eq!(job.get("/one/name").unwrap(), b"old");
}

#[test]
fn a_name_that_is_moved_away_and_back_is_listed_last() {
    let (mut job, _) = job_over([linked()]);
    job.rename(at("/one"), at("/away")).unwrap();
    job.rename(at("/away"), at("/one")).unwrap();
    let stream = handle(job.opendir(at("/")).unwrap());
    assert_eq!(std::iter::from_fn(|| job.readdir(stream).unwrap()).last().unwrap().name, b"one");
}

#[test]
fn where_case_is_ignored_a_directory_is_listed_before_even_a_known_name_is_passed() {
    let (mut job, shelf) = job_over([linked()]);
    job.mount(b"/", "root").unwrap();
    job.lstat("/dev/null").unwrap();
    assert_eq!(shelf.nodes_given.get(), 2);
}
