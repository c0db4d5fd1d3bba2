//! `--export`.

use std::io::{Seek, SeekFrom, Write};
use std::time::{Duration, UNIX_EPOCH};

use sandtree::{Image, Job};

use crate::support::Scratch;
use crate::trees::{describe, job_over};

#[test]
fn an_export_keeps_links_holes_modes_and_times() -> std::io::Result<()> {
    let (job, scratch) = (job_over(&[]), Scratch::with(&[]));
    let fs = job.fs();
    fs.create_dir_all("/sealed/deep")?;
    fs.write(b"/sealed/deep/\xFF", "bytes")?;
    fs.hard_link(b"/sealed/deep/\xFF", "/twin")?;
    fs.symlink("/etc/passwd", "/link")?;
    job.calls().mkfifo(b"/fifo", 0o640).unwrap();
    let mut sparse = fs.create("/sparse")?;
    sparse.seek(SeekFrom::Start(5 << 20))?;
    sparse.write_all(b"middle")?;
    sparse.set_len(10 << 20)?;
    fs.set_mode("/twin", 0o471)?;
    fs.set_mode("/sealed", 0o555)?;
    fs.set_times("/sealed", UNIX_EPOCH, UNIX_EPOCH + Duration::new(1_000_000, 7))?;

    // The second time, everything is in the way.
    for _ in 0..2 {
        job.export("/", scratch.path("new/out"))?;
        let mut exported = describe(&job_over(&[Image::directory(scratch.path("new/out"))?]));
        exported.values_mut().for_each(|file| file.owner = (0, 0));
        assert_eq!(exported, describe(&job));
    }
    assert!(scratch.sh("chmod -R u+w .; stat -c %b new/out/sparse").trim().parse::<u32>().unwrap() < 1000);
    Ok(())
}

#[test]
fn an_export_makes_no_set_id_file_and_no_device() {
    let scratch = Scratch::made_by("mkdir d; echo > d/f; tar --mode=6755 -cf a.tar d; mkdir -m 700 out");
    let script = "run --image a.tar --export /::out $TOOL; cd out; stat -c '%a %n' . d d/f; ls -A dev";
    assert_eq!(scratch.sh(script), "700 .\n755 d\n755 d/f\n");
}

#[test]
fn an_export_follows_no_link_in_its_destination() {
    let outside = Scratch::with(&[("file", "untouched"), ("shared", "untouched"), ("directory/f", "untouched")]);
    let scratch = Scratch::made_by(&format!(
        "mkdir out; ln {0}/shared out; ln -s {0}/{{file,directory,missing}} out",
        outside.path("")
    ));
    let steps = "put /tmp/file 1 put /tmp/shared 2 put /tmp/missing 3 mkdir /tmp/directory put /tmp/directory/f 4";
    let script =
        format!("run --export /tmp::out $TOOL {steps}; cd out; cat file shared missing directory/f; find -type l");
    assert_eq!(scratch.sh(&script), "1234");
    assert_eq!(outside.sh("cat file shared directory/f; ls"), "untouched".repeat(3) + "directory\nfile\nshared\n");
}

#[test]
fn a_link_from_one_export_does_not_lead_the_next_outside() {
    let scratch =
        Scratch::made_by("mkdir outside; run --export /tmp::out $TOOL symlink ../outside /tmp/d; test -L out/d");
    assert_eq!(scratch.sh("run --export /tmp::out $TOOL mkdir /tmp/d put /tmp/d/f 1; ls -A outside; cat out/d/f"), "1");
}

#[test]
fn a_link_from_one_export_moves_no_other_destination() {
    let job = "$TOOL mkdir /a mkdir /b symlink ../elsewhere /a/logs put /b/f 1";
    for before in ["true", "mkdir out", "mkdir -p out/logs"] {
        let scratch = Scratch::made_by(&format!("mkdir elsewhere; {before}"));
        let script = format!("run --export /a::out --export /b::out/logs/deep {job}; cat out/logs/deep/f");
        assert_eq!(scratch.sh(&format!("{script}; ls -A elsewhere")), "1", "{before}");
    }
    for save in ["--save", "--save-changes"] {
        let scratch = Scratch::made_by("mkdir -p elsewhere out/logs");
        let script = format!("run --export /a::out {save} out/logs/tree.tar {job}; tar -xOf out/logs/tree.tar b/f");
        assert_eq!(scratch.sh(&format!("{script}; ls -A elsewhere")), "1", "{save}");
    }
}

#[test]
fn a_link_from_an_export_in_place_of_a_save_is_replaced_and_lends_it_no_mode() {
    let scratch = Scratch::made_by("mkdir out; echo kept > private; chmod 600 private");
    scratch.sh("run --export /tmp::out --save out/tree.tar $TOOL symlink ../private /tmp/tree.tar");
    assert_eq!(scratch.sh("cat private; stat -c '%a %F' out/tree.tar"), "kept\n644 regular file\n");
}

#[test]
fn a_pipe_that_an_export_replaced_is_not_written_through() {
    let scratch = Scratch::made_by("mkfifo pipe; echo kept > other");
    let mut file = sandtree::AtomicFile::create(scratch.path("pipe")).unwrap();
    let job = job_over(&[]);
    job.fs().symlink("other", "/pipe").unwrap();
    job.export("/", scratch.path("")).unwrap();
    assert!(file.write_all(b"archive").is_err());
    assert_eq!(scratch.read("other"), b"kept\n");
}

#[test]
fn the_users_own_links_on_the_way_to_a_destination_are_followed() {
    let scratch = Scratch::made_by("mkdir real; ln -s real link");
    assert_eq!(
        scratch.sh("run --export /tmp::none/../link/out $TOOL put /tmp/f 1; cat real/out/f; ls"),
        "1link\nreal\n"
    );
}

#[test]
fn an_export_may_go_into_the_directory_that_the_job_shows() {
    let scratch = Scratch::with(&[("a", "1"), ("b", "2"), ("gone", "3")]);
    scratch.sh("run --dir .::/w --export /w::. $TOOL mv /w/a /w/t mv /w/b /w/a mv /w/t /w/b rm /w/gone");
    assert_eq!(scratch.sh("cat a b gone; ls -A"), "213a\nb\ngone\n");
    assert_eq!(scratch.sh("run --dir .::/w --export /w::copy $TOOL; ls -A copy"), "a\nb\ngone\n");
}

#[test]
fn one_file_is_exported_under_its_name() {
    assert_eq!(
        Scratch::with(&[]).sh("run --export /tmp/f::out $TOOL put /tmp/f 1 put /tmp/g 2; ls -A out; cat out/f"),
        "f\n1"
    );
}

#[test]
fn a_link_to_one_file_is_followed() {
    let steps = "mkdir /tmp/v put /tmp/v/f 1 symlink v/f /tmp/latest symlink /tmp/v/f /tmp/v/absolute";
    let script = format!("run --export /tmp/latest::out --export /tmp/v/absolute::out $TOOL {steps}; cat out/*");
    assert_eq!(Scratch::with(&[]).sh(&script), "11");
}

#[test]
fn an_entry_that_cannot_be_exported_is_named_and_the_others_still_are() {
    let scratch = Scratch::with(&[("out/full/precious", "kept")]);
    let ran = scratch.try_sh("run --export /tmp::out $TOOL put /tmp/a 1 put /tmp/full 2 put /tmp/z 3");
    ran.fails(125, &["cannot export to out: full: ", "not empty"]);
    assert_eq!(scratch.sh("cd out; cat a full/precious z; ls -A"), "1kept3a\nfull\nz\n");
}

#[test]
fn an_export_takes_few_descriptors_and_stops_at_the_depth_of_a_save() {
    let scratch = Scratch::with(&[]);
    let ran = scratch.try_sh("ulimit -n 40; run --export /tmp::out $TOOL nest 100000 put /tmp/z 1");
    let left = scratch.sh("find out -mindepth 1 -type d -printf . | wc -c; cat out/z; rm -rf out");
    ran.fails(125, &["ENAMETOOLONG"]);
    assert_eq!(left, "8192\n1");
}

#[test]
fn exporting_what_is_not_there_makes_nothing() {
    let scratch = Scratch::with(&[]);
    let error = Job::builder().build().unwrap().export("/none", scratch.path("out")).unwrap_err();
    assert_eq!((error.errno(), scratch.sh("ls -A")), (Some(sandtree::Errno::Enoent), String::new()));
}

#[test]
fn an_export_onto_the_jobs_own_directory_leaves_unchanged_files_alone() {
    let scratch = Scratch::with(&[("in/sub/same", "1"), ("in/changed", "2")]);
    scratch.sh("ln in/sub/same outside; chmod 2775 in/sub; run --dir in --export /in::in $TOOL put /in/changed 3");
    assert_eq!(scratch.sh("stat -c %h outside; stat -c %a in/sub; cat in/changed"), "2\n2775\n3");
}

#[test]
fn a_file_with_the_same_times_and_size_is_still_replaced() {
    // Files that were written at one moment share their times. The new text keeps a header's checksum.
    let scratch = Scratch::made_by(
        "mkdir out; cd out; printf @old > small; truncate -s 100G sparse; printf @old >> sparse; ln -s @old link
         tar -H pax --sparse -c * | LC_ALL=C sed s/@old/@lod/g > ../a.tar",
    );
    let script = "run --bare --image a.tar --export /::out $TOOL; cd out; cat small; tail -c 4 sparse; readlink link";
    assert_eq!(scratch.sh(script), "@lod@lod@lod\n");
}

#[test]
fn an_export_undoes_nothing_that_the_host_did_to_what_the_job_left_alone() {
    // The pause lets the host's clock tick.
    let scratch = Scratch::made_by("mkdir d; echo secret > key; touch log lock; ln -s v1 current; sleep 0.05");
    let job = job_over(&[Image::directory(scratch.path("")).unwrap()]);
    job.fs().read_dir("/").unwrap();
    job.fs().write("/new", "job").unwrap();
    scratch.sh("chmod 700 d; chmod 600 key; echo host > log; rm lock; ln -sfn v2 current");
    job.export("/", scratch.path("")).unwrap();
    let left = scratch.sh("stat -c %a d key; readlink current; ls; cat log new");
    assert_eq!(left, "700\n600\nv2\ncurrent\nd\nkey\nlog\nnew\nhost\njob");
}

#[test]
fn an_export_onto_the_jobs_own_directory_does_not_spoil_another() {
    let scratch = Scratch::with(&[("in/a", "1"), ("in/b", "22")]);
    scratch.sh("run --dir in --export /in::in --export /in::out $TOOL mv /in/a /in/t mv /in/b /in/a mv /in/t /in/b");
    assert_eq!(scratch.sh("cat in/a in/b out/a out/b"), "221221");
}
