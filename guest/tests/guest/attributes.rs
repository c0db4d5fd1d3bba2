//! Modes and owners, where a call does more or less than its name says.

use sandtree_guest::Target;
use sandtree_guest::types::{AclEntry, Errno, NewTime, OpenFlags, Principal};

use crate::harness::image::Image;
use crate::harness::{Shorthand, at, job, job_over};

#[test]
fn allocating_within_a_file_drops_its_set_id_bits() {
    let mut job = job();
    job.put("/f", b"text").unwrap();
    job.chmod(at("/f"), 0o6777).unwrap();
    job.set_user(1, 1, Vec::new());
    let file = job.open_file("/f", OpenFlags::WRITE).unwrap();
    job.allocate(file, 0, 1).unwrap();
    assert_eq!(job.lstat("/f").map(|stat| (stat.mode, stat.size)), Ok((0o777, 4)));
}

#[test]
fn an_empty_chown_needs_the_owner_only_if_it_drops_a_bit() {
    let mut job = job();
    for (path, mode, expected) in [("/keeps", 0o2666, Ok(())), ("/drops", 0o2676, Err(Errno::Eperm))] {
        job.set_user(0, 0, Vec::new());
        job.put(path, b"").unwrap();
        job.chmod(at(path), mode).unwrap();
        job.set_user(1, 0, Vec::new());
        assert_eq!(job.chown(at(path), None, None), expected);
        assert_eq!(job.lstat(path).unwrap().mode, mode);
    }
}

#[test]
fn setting_what_a_file_already_has_is_no_change() {
    let entry = AclEntry { who: Principal::User(1), permissions: 4 };
    let mut image = Image::new();
    let file = image.file(Image::ROOT, "f", b"");
    image.0[file].node.acl.push(entry);
    let (mut job, _) = job_over([image]);
    job.chmod(at("/f"), 0o755).unwrap();
    job.chown(at("/f"), Some(0), Some(0)).unwrap();
    job.utime(Target::Path(at("/f")), NewTime::Now, NewTime::At(0)).unwrap();
    job.setfacl(at("/f"), entry).unwrap();
    job.chlabel(at("/f"), "").unwrap();
    assert_eq!(job.changes(), Ok(Vec::new()));
    job.setfacl(at("/f"), AclEntry { permissions: 6, ..entry }).unwrap();
    assert_eq!(job.changes().unwrap().len(), 1);
}
