//! `--diff`, `--save`, `--save-changes` and snapshots.

use std::io::{Seek, SeekFrom, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, UNIX_EPOCH};

use sandtree::calls::{AclEntry, OpenFlags, Principal};
use sandtree::{Error, Image, Job, JobBuilder};

use crate::support::{Scratch, command, program, source};
use crate::trees::{data_runs, describe, job_over, names, saved};

fn builder() -> JobBuilder {
    Job::builder().clock(UNIX_EPOCH + Duration::new(1_700_000_000, 500)).clone()
}

/// The tree of each `*-whole.tar` in `tests/saved`, with all that a save keeps.
fn fill(job: &Job) -> std::io::Result<()> {
    let (fs, calls) = (job.fs(), job.calls());
    fs.create_dir_all("/data/old")?;
    fs.write("/data/plain", "plain\n")?;
    fs.hard_link("/data/plain", "/data/twin")?;
    fs.symlink("/data/plain", "/data/link")?;
    fs.write(b"/data/\xFF\n", "not UTF-8")?;
    fs.write(format!("/data/{}", "long".repeat(40)), "long")?;
    fs.write("/data/.wh.literal", "")?;
    let mut sparse = fs.create("/data/sparse")?;
    sparse.seek(SeekFrom::Start(1 << 20))?;
    sparse.write_all(b"middle")?;
    sparse.set_len(2 << 20)?;
    fs.write("/data/guarded", "secret")?;
    fs.set_owner("/data/guarded", 3_000_000, 12)?;
    fs.set_mode("/data/guarded", 0o4700)?;
    fs.set_times("/data/guarded", UNIX_EPOCH, UNIX_EPOCH - Duration::from_millis(1500))?;
    calls.setfacl(b"/data/guarded", AclEntry { who: Principal::User(7), permissions: 4 }).unwrap();
    calls.chlabel(b"/data/guarded", "SECRET").unwrap();
    job.set_locale("DE", "DEU")?;
    calls.mkfifo(b"/data/fifo", 0o600).unwrap();
    Ok(())
}

/// What each `*-changes.tar` does to it.
fn change(job: &Job) -> sandtree::Result<()> {
    job.fs().remove_file("/data/link")?;
    job.fs().remove_dir("/data/old")?;
    job.fs().create_dir("/data/old")?;
    job.fs().write("/data/twin", "changed\n")
}

fn filled() -> Job {
    let job = builder().build().unwrap();
    fill(&job).unwrap();
    job
}

#[test]
fn what_each_version_saved_still_loads() {
    ["v1", "v2"].into_iter().for_each(loads_whole);
}

fn loads_whole(version: &str) {
    let load = |name| Image::open(source(&format!("tests/saved/{version}-{name}.tar"))).unwrap();
    let (expected, mut builder) = (filled(), builder());
    let job = builder.image(&load("whole"), "/").build().unwrap();
    assert_eq!(describe(&job), describe(&expected));
    assert_eq!(data_runs(&job, "/data/sparse"), [(1 << 20, (1 << 20) + 512)]);
    // Saving shows what `describe` cannot: access lists, labels, locales and the other times.
    assert!(saved(&job) == saved(&expected));
    job.set_user(7, 7, &[]).unwrap();
    assert_eq!(
        [OpenFlags::READ, OpenFlags::WRITE].map(|how| job.calls().open(b"/data/guarded", how, 0).is_ok()),
        [true, false]
    );

    change(&expected).unwrap();
    assert_eq!(describe(&builder.image(&load("changes"), "/").build().unwrap()), describe(&expected));
}

#[test]
fn gnu_tar_reads_a_save() {
    let scratch = Scratch::with(&[]);
    scratch.write("a.tar", saved(&filled()));
    let listing = scratch.sh("tar --acls --numeric-owner -tvvf a.tar data/guarded");
    assert!(["-rws------+", "3000000/12", "user:7:r--"].iter().all(|part| listing.contains(part)), "{listing}");

    scratch.sh("mkdir out; tar -C out -xpf a.tar");
    let extracted = job_over(&[Image::directory(scratch.path("out")).unwrap()]);
    extracted.fs().rename("/data/%.wh.literal", "/data/.wh.literal").unwrap();
    let essence = |job: &Job| {
        let files = describe(job).into_iter().filter(|(path, _)| path.starts_with("/data/"));
        files.map(|(path, file)| (path, file.file_type, file.same_as, file.mtime, file.contents)).collect::<Vec<_>>()
    };
    assert_eq!(essence(&extracted), essence(&filled()));
    assert_eq!(data_runs(&extracted, "/data/sparse").first().unwrap().0, 1 << 20);
}

#[test]
fn results_are_delivered_however_the_program_ends() {
    for (ending, status) in [("exit 3", 3), ("trap", 134), ("spin", 124)] {
        let scratch = Scratch::with(&[("in/gone", ""), ("in/old", "")]);
        let options = "--timeout 2s --dir in --diff --save a.tar --save-changes b.tar --export /in::out";
        let ran = scratch.try_sh(&format!("run {options} $TOOL put /in/new 1 put /in/old 2 rm /in/gone {ending}"));
        ran.fails(status, &["D /in/gone\nA /in/new\nM /in/old\n"]);
        assert_eq!(names(&scratch.job(&["a.tar"])), "/dev /in /in/new /in/old /tmp");
        assert_eq!(
            scratch.sh("tar -tf b.tar | sort; cat out/*; ls in"),
            "./\nin/\nin/.wh.gone\nin/new\nin/old\n12gone\nold\n"
        );
    }
}

#[test]
fn a_destination_that_cannot_be_written_is_refused_before_the_program_runs() {
    let scratch = Scratch::with(&[("file", ""), ("directory/x", "")]);
    for (options, status, cause) in [
        ("--save missing/a.tar", 125, "missing/a.tar"),
        ("--save-changes directory", 125, "Is a directory"),
        ("--save new/", 125, "new/"),
        ("--export /tmp::file/below", 125, "Not a directory"),
        ("--export /tmp", 2, "GUEST::HOST"),
        ("--save a.tar --save-changes ./a.tar", 2, "both name"),
    ] {
        let ran = scratch.try_sh(&format!("run {options} $TOOL say ran"));
        assert_eq!(ran.stdout, "");
        ran.fails(status, &[cause]);
    }
    assert_eq!(scratch.sh("ls -A"), "directory\nfile\n");
}

#[test]
fn one_result_that_fails_does_not_lose_the_others() {
    let scratch = Scratch::with(&[]);
    let ran = scratch
        .try_sh("run --save /dev/full --save-changes b.tar --export /none::x --export /tmp::out $TOOL put /tmp/f 1");
    ran.fails(125, &["/dev/full was not saved", "No space", "cannot export /none"]);
    assert_eq!(scratch.sh("tar -xOf b.tar tmp/f; cat out/f"), "11");
}

#[test]
fn a_full_disk_or_a_kill_leaves_the_earlier_file_whole() {
    let scratch = Scratch::made_by("mkdir in out; seq 900000 > in/big; echo earlier > out/a.tar; run $TOOL");
    // Past this limit a write fails, or else its signal kills.
    let save = "ulimit -c 0 -f 4096; run --dir in --save out/a.tar $TOOL || exit";
    scratch.try_sh(&format!("trap '' XFSZ; {save}")).fails(125, &["out/a.tar was not saved", "too large"]);
    assert_ne!(scratch.try_sh(save).status, 0);
    assert_eq!(scratch.sh("ls -A out; cat out/a.tar"), "a.tar\nearlier\n");
}

#[test]
fn a_save_may_replace_the_image_that_it_is_made_from() {
    for (name, unpack) in [("a.tar", "cat"), ("a.tar.gz", "gzip -dc"), ("a.tar.zst", "zstd -dc")] {
        let scratch =
            Scratch::made_by(&format!("printf 0 > f0; tar -caf {name} f0; chmod 600 {name}; ln -s {name} link-{name}"));
        scratch.sh(&format!(
            "for i in 1 2; do run --image {name} --save link-{name} --export /::out $TOOL put /f$i $i; done"
        ));
        assert_eq!(
            scratch.sh(&format!("{unpack} {name} | tar -xO f0 f1 f2; cat out/f?; stat -c %a {name}")),
            "012012600\n"
        );
    }
}

#[test]
fn a_save_into_a_shown_directory_holds_that_directory_as_it_was() {
    let scratch = Scratch::with(&[("a.tar", "earlier"), ("f", "")]);
    scratch.sh("run --bare --dir .::/ --save a.tar --save-changes b.tar $TOOL mv /a.tar /moved");
    assert_eq!(names(&scratch.job(&["a.tar"])), "/f /moved");
    assert_eq!(scratch.sh("tar -xOf b.tar moved; ls -A"), "earliera.tar\nb.tar\nf\n");
}

#[test]
fn a_save_can_go_to_a_pipe() {
    let script = "run --save /dev/stdout $TOOL put /f 1 | tar -xO f; mkfifo p; tar -xO f < p & run --save p $TOOL put /f 2; wait";
    assert_eq!(Scratch::with(&[]).sh(script), "12");
}

#[test]
fn an_image_and_a_save_can_pass_through_standard_streams_that_are_sockets() {
    let scratch = Scratch::made_by("printf text > f; tar -cf in.tar f");
    let ((mut input, stdin), (mut output, stdout)) = (UnixStream::pair().unwrap(), UnixStream::pair().unwrap());
    let mut child = command()
        .args(["run", "--image", "/dev/stdin", "--save", "/dev/stdout", &program("fixtures/tool")])
        .stdin(OwnedFd::from(stdin))
        .stdout(OwnedFd::from(stdout))
        .spawn()
        .unwrap();
    input.write_all(&scratch.read("in.tar")).unwrap();
    drop(input);
    std::io::copy(&mut output, &mut std::fs::File::create(scratch.path("out.tar")).unwrap()).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(scratch.sh("tar -xOf out.tar f"), "text");
}

#[test]
fn a_path_too_long_to_save_does_not_cost_the_rest_and_the_longest_that_fits_loads() {
    let (scratch, deepest) = (Scratch::with(&[("a.tar", "earlier")]), format!("tmp{}", "/d".repeat(8190)));
    for option in ["--save", "--save-changes"] {
        let ran = scratch.try_sh(&format!("run {option} a.tar $TOOL nest 100000 put /later kept"));
        ran.fails(125, &["ENAMETOOLONG", "the rest is in", "a.tar.partial"]);
        assert_eq!(scratch.read("a.tar"), b"earlier");
        let rest = scratch.job(&["a.tar.partial"]).fs();
        assert!(rest.exists(&deepest).unwrap() && rest.read("/later").unwrap() == b"kept", "{option}");
    }
    scratch.sh("run --save a.tar $TOOL nest 8190");
    assert!(scratch.job(&["a.tar"]).fs().exists(deepest).unwrap());
}

#[test]
fn a_terminal_is_told_of_unsaved_changes_under_a_directory() {
    let scratch = Scratch::with(&[("in/f", "")]);
    let at_terminal =
        |rest: &str| scratch.sh(&format!("NO_COLOR=1 script -qec '$SANDTREE run --dir in {rest}' /dev/null"));
    let hint = "sandtree: 1 change under --dir was not saved: see --diff, --patch, --commit and --save-changes\r\n";
    assert_eq!(at_terminal("$TOOL put /in/f new"), hint);
    assert_eq!(at_terminal("$TOOL cat /in/f put /inner x"), "");
    assert!(!at_terminal("--save a.tar $TOOL put /in/f new").contains("not saved"));
    assert_eq!(scratch.sh("run --dir in $TOOL put /in/f new 2>&1"), "");
}

#[test]
fn removing_a_name_whose_whiteout_looks_opaque_hides_nothing_else() {
    let base = job_over(&[]);
    ["/.wh..opq", "/kept"].iter().for_each(|path| base.fs().write(path, "").unwrap());
    let job = job_over(&[base.snapshot().unwrap()]);
    job.fs().remove_file("/.wh..opq").unwrap();
    assert_eq!(names(&job_over(&[job.snapshot().unwrap()])), "/kept");
}

#[test]
fn a_hard_link_that_moves_with_its_directory_stays_one_file() {
    let job = Scratch::made_by("mkdir a b; echo > a/f; ln a/f b/f; tar -cf base.tar a b").job(&["base.tar"]);
    job.fs().rename("/a", "/moved").unwrap();
    assert_eq!(describe(&job_over(&[job.snapshot().unwrap()]))["/moved/f"].same_as, "/b/f");
    assert!(job.changes().unwrap().iter().all(|change| !change.path.starts_with(b"/b")));
}

#[test]
fn a_snapshot_keeps_the_images_and_the_changes_wherever_it_is_shown() {
    let scratch = Scratch::with(&[("kept", "1"), ("gone", "")]);
    let job = Job::builder().bare(true).image(&Image::directory(scratch.path("")).unwrap(), "/in").build().unwrap();
    job.fs().remove_file("/in/gone").unwrap();
    job.fs().write("/large", vec![7; 20 << 20]).unwrap();
    let (snapshot, expected) = (job.snapshot().unwrap(), describe(&job));
    job.fs().write("/later", "").unwrap();
    drop(job);

    assert_eq!(describe(&job_over(std::slice::from_ref(&snapshot))), expected);
    let moved = Job::builder().bare(true).image(&snapshot, "/at").build().unwrap();
    assert_eq!(names(&moved), "/at /at/in /at/in/kept /at/large");
    assert_eq!(moved.usage().unwrap().bytes, 0);
}

#[test]
fn what_cannot_be_read_does_not_cost_the_rest_of_a_save_or_the_earlier_file() {
    let scratch = Scratch::with(&[("in/kept", "old"), ("in/d/lost", ""), ("a.tar", "earlier")]);
    // The host removes the directory once the job has moved it.
    let job = "run --bare --dir in::/ --save a.tar $TOOL mv /d /moved put /result precious say done echo";
    let script = format!("mkfifo said; {{ read < said; rm -r in/d; }} | {job} > said");
    scratch.try_sh(&script).fails(125, &["/moved", "ESTALE", "a.tar.partial"]);
    assert_eq!(scratch.read("a.tar"), b"earlier");
    assert_eq!(scratch.sh("tar -tf a.tar.partial; tar -xOf a.tar.partial"), "./\nkept\nmoved/\nresult\noldprecious");
}

#[test]
fn a_moved_directory_that_cannot_be_listed_does_not_cost_the_other_changes() {
    let scratch = Scratch::with(&[("build/gone/file", "")]);
    let job = job_over(&[Image::directory(scratch.path("")).unwrap()]);
    job.fs().rename("/build", "/out").unwrap();
    job.fs().write("/result", "kept").unwrap();
    scratch.sh("rm -r build");
    let mut layer = Vec::new();
    assert!(matches!(job.save_changes(&mut layer), Err(Error::Incomplete(message)) if message.contains("/out")));
    assert_eq!(job_over(&[Image::from_bytes("layer", layer).unwrap()]).fs().read("/result").unwrap(), b"kept");
}

#[test]
fn a_save_that_would_lose_a_layer_or_belie_its_name_is_refused() {
    let scratch = Scratch::with(&[]);
    scratch.sh("run --save-changes a.tar $TOOL put /day1 1");
    scratch.try_sh("run --image a.tar --save-changes ./a.tar $TOOL put /day2 2").fails(2, &["a.tar", "would lose"]);
    scratch.sh("mkdir d; ln -s new.tar link");
    for other in ["new.tar", "d/../new.tar", "link"] {
        scratch.try_sh(&format!("run --save new.tar --save-changes {other} $TOOL")).fails(2, &["both name new.tar"]);
    }
    scratch.sh("run --save /dev/null --save-changes /dev/stdout $TOOL > /dev/null");
    scratch.try_sh("run --save a.zip $TOOL").fails(2, &["a.zip", "tar file"]);
    scratch.try_sh("run --save - $TOOL").fails(2, &["/dev/stdout"]);
}

#[test]
fn with_a_fixed_clock_each_run_over_a_directory_saves_the_same_bytes() {
    let scratch = Scratch::with(&[("in/sub/file", "text")]);
    scratch.sh("touch -a -d @1 in/sub/file; for n in 1 2; do run --clock 1 --dir in --save $n.tar $TOOL; done");
    assert!(scratch.read("1.tar") == scratch.read("2.tar"));
}

#[test]
fn a_mount_does_not_silently_replace_a_layers_link() {
    let scratch = Scratch::with(&[("in/usr/lib/file", "")]);
    scratch.try_sh("ln -s usr/lib in/lib; run --dir in::/ --mount /lib::nfs $TOOL").fails(125, &["a link", "mount"]);
}
