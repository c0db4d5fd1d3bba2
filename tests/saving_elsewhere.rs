//! What a save means to other tools.

use sandtree::{Image, Job};

use crate::support::Scratch;
use crate::trees::{describe, job_over, names, saved};

fn changes(job: &Job) -> Vec<u8> {
    let mut layer = Vec::new();
    job.save_changes(&mut layer).unwrap();
    layer
}

/// The path and the pax records of each entry, as a reader without sparse files sees them.
fn entries(archive: &[u8]) -> Vec<(Vec<u8>, Vec<String>)> {
    let mut archive = tar::Archive::new(archive);
    let entry = |entry: std::io::Result<tar::Entry<_>>| {
        let mut entry = entry.unwrap();
        let records = entry.pax_extensions().unwrap().into_iter().flatten();
        let keys = records.map(|record| record.unwrap().key().unwrap().into()).collect();
        (entry.path_bytes().into(), keys)
    };
    archive.entries().unwrap().map(entry).collect()
}

#[test]
fn no_name_that_a_program_chooses_is_a_whiteout_elsewhere() {
    let scratch = Scratch::made_by("mkdir d; touch d/keep d/gone; tar -cf base.tar d");
    let job = scratch.job(&["base.tar"]);
    job.fs().remove_file("/d/gone").unwrap();
    job.fs().create_dir("/.wh.d").unwrap();
    for path in ["/d/.wh.keep", "/d/.wh.gone", "/d/.wh..wh..opq", "/d/%.wh.keep", "/d/%other", "/.wh.d/f"] {
        job.fs().write(path, path).unwrap();
    }
    job.fs().hard_link("/.wh.d/f", "/twin").unwrap();
    job.fs().symlink(".wh.d", "/.wh.link").unwrap();
    scratch.write("layer.tar", changes(&job));
    assert_eq!(
        scratch.sh("tar -tf layer.tar | LC_ALL=C sort | xargs"),
        "%.wh.d/ %.wh.d/f %.wh.link ./ d/ d/%%.wh.keep d/%.wh..wh..opq d/%.wh.gone d/%.wh.keep d/%other d/.wh.gone twin\n"
    );
    assert_eq!(describe(&scratch.job(&["base.tar", "layer.tar"])), describe(&job));
}

#[test]
fn another_tools_name_is_not_taken_for_an_escaped_one() {
    assert_eq!(names(&Scratch::made_by("touch %.wh.a; tar -cf a.tar %*").job(&["a.tar"])), "/%.wh.a");
}

#[test]
fn a_reader_without_sparse_files_overwrites_nothing_with_one() {
    let (job, long) = (job_over(&[]), "n".repeat(120));
    ["/a", "/b", "/c/GNUSparseFile.0"].iter().for_each(|path| job.fs().create_dir_all(path).unwrap());
    for path in ["/a/db", "/b/db", "/c/db", &format!("/a/{long}1"), &format!("/a/{long}2")] {
        job.fs().write(path, path).unwrap();
        job.calls().truncate(path.as_bytes(), 1 << 20).unwrap();
    }
    job.fs().write("/c/GNUSparseFile.0/db", "the program's own").unwrap();
    let scratch = Scratch::with(&[]);
    scratch.write("a.tar", saved(&job));
    let found = scratch.sh("mkdir out; cd out; busybox tar -xf ../a.tar; find * -type f | LC_ALL=C sort | xargs");
    assert_eq!(
        found.replace("GNUSparseFile", "S").replace(&long, "n"),
        "a/S.0/db a/S.0/n1 a/S.0/n2 b/S.0/db c/S.0/db c/S.1/db\n"
    );
    assert_eq!(describe(&scratch.job(&["a.tar"])), describe(&job));
    for list in ["tar -tf", "python3 -m tarfile -l"] {
        assert!(scratch.sh(&format!("{list} a.tar")).contains(&format!("\na/{long}2")), "{list}");
    }
}

#[test]
fn a_record_that_is_not_utf8_is_marked() {
    let (job, odd) = (job_over(&[]), [&[b'n'; 120][..], b"\xFF"].concat());
    job.fs().write(&odd, "").unwrap();
    job.fs().symlink(&odd, "link").unwrap();
    job.fs().create(b"\xFFsparse").unwrap().set_len(1 << 20).unwrap();
    job.fs().write("é".repeat(60), "").unwrap();
    let archive = saved(&job);
    let marked: Vec<_> = entries(&archive).iter().map(|(_, keys)| keys.contains(&"hdrcharset".into())).collect();
    assert_eq!(marked, [false, true, true, true, false]);
    assert_eq!(describe(&job_over(&[Image::from_bytes("a", archive).unwrap()])), describe(&job));
}

#[test]
fn only_files_and_directories_are_given_extended_attributes() {
    let job = job_over(&[]);
    job.set_locale("DE", "DEU").unwrap();
    job.calls().mkfifo(b"/.wh.fifo", 0o600).unwrap();
    job.calls().chlabel(b"/.wh.fifo", "SECRET").unwrap();
    job.calls().symlink(b"target", b"/link").unwrap();
    let archive = saved(&job);
    assert!(entries(&archive).iter().flat_map(|(_, keys)| keys).all(|key| !key.contains("xattr")));
    assert!(saved(&job_over(&[Image::from_bytes("a", &*archive).unwrap()])) == archive);
}
