//! `--commit`, `sandtree apply` and `Job::commit`.

use std::io::{Read, Seek, Write};

use rustix::fs::{XattrFlags, getxattr, setxattr};
use sandtree::{CommitOptions, Error, Image, Job, Program};

use crate::support::{Scratch, program};

fn job_in(scratch: &Scratch, name: &str) -> Job {
    Job::builder().image(&Image::directory(scratch.path(name)).unwrap(), "/w").build().unwrap()
}

#[test]
fn only_a_success_is_committed_unless_always_is_asked_for() {
    let scratch = Scratch::with(&[]);
    scratch.try_sh("run --dir . --commit $TOOL put a 1 exit 3").fails(3, &["nothing was committed"]);
    scratch.try_sh("run --dir . --commit=success $TOOL put a 1 trap").fails(134, &[]);
    scratch.try_sh("run --dir . --commit=always $TOOL put b 1 exit 3").fails(3, &[]);
    assert_eq!(scratch.sh("run --dir . --commit $TOOL put c 1; ls -A"), "b\nc\n");
    scratch.try_sh("run --commit $TOOL").fails(2, &["--dir"]);
}

#[test]
fn what_did_not_change_or_only_moved_keeps_its_inode_and_time() {
    let scratch =
        Scratch::made_by("mkdir d; for f in read moved d/below rewritten; do printf 1 > $f; touch -d @9 $f; done");
    let before = scratch.sh("stat -c '%i %Y' read moved d/below; stat -c %i rewritten");
    scratch.sh("run --dir . --commit $TOOL cat read mv moved there mv d e put rewritten 1");
    assert_eq!(scratch.sh("stat -c '%i %Y' read there e/below; stat -c %i rewritten"), before);
    assert_eq!(scratch.sh("ls -A; stat -c %h there"), "e\nread\nrewritten\nthere\n1\n");
}

#[test]
fn a_commit_lists_no_directory_that_the_job_did_not() {
    let scratch = Scratch::with(&[("d/sub/f", ""), ("d/g", "")]);
    let trace = scratch
        .sh("strace -fy -o trace -e getdents64 $SANDTREE --dir d --commit $TOOL put /d/g 1 rm /d/sub/f; cat trace");
    assert!(trace.contains(".sandtree-commit>") && !trace.contains("/d>") && !trace.contains("/sub>"), "{trace}");
}

/// What the job does, what the host then does, and the path that is named.
const CONFLICTS: [(&str, &str, &str); 11] = [
    ("put /w/f job", "echo host > f", "f"),
    ("put /w/f job", "printf ab > new; touch -r f new; cat new > f; touch -r new f; rm new", "f"),
    ("put /w/f job", "rm f", "f"),
    ("put /w/f job", "chmod +x f", "f"),
    ("rm /w/f", "echo host > f", "f"),
    ("mv /w/f /w/g", "echo host > f", "f"),
    ("put /w/new job", "echo host > new", "new"),
    ("rm /w/d/f rm /w/d", "echo host > d/new", "d/new"),
    ("rm /w/d/f rm /w/d", "mkdir d/new", "d/new"),
    ("rm /w/d/f rm /w/d mkdir /w/d", "echo host > d/f", "d/f"),
    ("put /w/d/new job", "rm -r d; ln -s .. d", "d"),
];

fn project() -> Scratch {
    // The pause lets the host's clock tick.
    Scratch::made_by("mkdir -p w/d; printf 12 > w/f; printf 34 > w/d/f; sleep 0.02")
}

#[test]
fn a_conflict_commits_nothing_names_the_path_and_saves_the_work() {
    for (job, host, path) in CONFLICTS {
        let scratch = project();
        let host = format!("read < said; (cd w; {host}); cp -a w as-host-left-it");
        let job = format!("run --dir w --commit $TOOL {job} put /w/other 1 say done echo");
        let ran = scratch.try_sh(&format!("mkfifo said; {{ {host}; }} | TMPDIR=. {job} > said"));
        let advice = ran.stderr.split("what is there: sandtree").nth(1).unwrap_or_default().to_owned();
        ran.fails(125, &[&format!("changed: w/{path}\n")]);
        assert_eq!(
            scratch.sh(&format!("diff -r --no-dereference w as-host-left-it; $SANDTREE {advice} cat w/other")),
            "1",
            "{job}"
        );
    }
}

#[test]
fn apply_finds_the_same_conflicts_unless_it_is_forced() {
    for (job, host, path) in CONFLICTS {
        let scratch = project();
        scratch.sh(&format!("run --dir w --save-changes l.tgz $TOOL {job} put /w/other 1; cp -r w copy; cd w; {host}"));
        for options in ["", "--dry-run"] {
            scratch
                .try_sh(&format!("$SANDTREE apply {options} --dir w l.tgz"))
                .fails(125, &[&format!("w/{path}"), "--force"]);
        }
        scratch.sh("test ! -e w/other; $SANDTREE apply --force --dir w l.tgz; test -e w/other");
        // It takes any copy of what the job had, and the second time finds nothing to do.
        assert_eq!(
            scratch.sh("for o in '' '' --dry-run; do $SANDTREE apply $o --dir copy::/w l.tgz; done; cat copy/other"),
            "1",
            "{job}"
        );
    }
}

#[test]
fn a_chain_of_runs_remembers_what_its_first_run_started_from() {
    let scratch = project();
    scratch.sh("run --dir w --save-changes l.tar $TOOL put /w/f 1; run --dir w --changes l.tar --save-changes l.tar $TOOL rm /w/d/f");
    scratch
        .try_sh("cp -r w copy; echo host > w/f; TMPDIR=. run --dir w --changes l.tar --commit $TOOL")
        .fails(125, &["w/f"]);
    assert_eq!(scratch.sh("run --dir copy::/w --changes l.tar --commit $TOOL; cat copy/f; ls copy/d"), "1");
}

#[test]
fn what_the_host_did_elsewhere_or_did_too_is_no_conflict() {
    let scratch = project();
    let job = job_in(&scratch, "w");
    job.fs().write("/w/d/new", "job").unwrap();
    job.fs().write("/w/same", "both").unwrap();
    job.fs().remove_file("/w/f").unwrap();
    scratch.sh("cd w; echo host > d/f; echo host > other; printf both > same; rm f");
    assert_eq!(job.commit().unwrap().iter().map(ToString::to_string).collect::<Vec<_>>(), ["A /w/d/new"]);
    assert_eq!(scratch.sh("cd w; cat d/f d/new other"), "host\njobhost\n");
}

#[test]
fn an_edit_is_a_conflict_unless_the_job_read_it() {
    let scratch = project();
    let blind = job_in(&scratch, "w");
    let job = job_in(&scratch, "w");
    let text = job.fs().read("/w/f").unwrap();
    scratch.sh("sleep 0.02; echo host > w/f; echo host > w/d/f; sleep 1");
    blind.fs().write("/w/d/f", "job").unwrap();
    assert!(matches!(blind.commit(), Err(Error::Conflict { .. })));
    let informed = job_in(&scratch, "w");
    scratch.sh("sleep 0.02; echo later > w/d/f");
    informed
        .fs()
        .write("/w/d/f", informed.fs().read("/w/d/f").unwrap().repeat(2))
        .and_then(|()| informed.commit())
        .unwrap();
    job.fs().write("/w/f", text).unwrap();
    assert!(matches!(job.commit(), Err(Error::Conflict { paths, .. }) if paths[0].ends_with("w/f")));
    CommitOptions::new().force(true).commit(&job).unwrap();
    assert_eq!(scratch.read("w/f"), b"12");
}

#[test]
fn a_commit_changes_nothing_outside_and_makes_nothing_privileged() {
    let scratch = Scratch::made_by(
        "mkdir w; cd w; for f in a b c; do echo old > ../$f; ln ../$f; done; ln -s ../a link; touch s; chmod 4755 s",
    );
    let script =
        "put /w/a new\nchmod /w/b 600\nunlink /w/c\nunlink /w/link\nput /w/link new\nput /w/x 1\nchmod /w/x 6755
        link /w/s /w/t\nrename /dev/zero /w/zero\nmkdir /w/d\nchmod /w/d 6755\n";
    scratch.write("script", script);
    scratch.sh("$SANDTREE shell --dir w --commit script");
    assert_eq!(
        scratch.sh("cat a b c w/a; stat -c %a b w/b w/x w/t w/d; ls w | xargs"),
        "old\nold\nold\nnew644\n600\n755\n755\n755\na b d link s t x\n"
    );
}

#[test]
fn a_refused_permission_or_a_full_disk_leaves_the_host_as_it_was() {
    let scratch = Scratch::made_by("mkdir -p w/sealed; echo old > w/a; chmod 555 w/sealed; cp -a w old; run $TOOL");
    let drop = "$([ $(id -u) != 0 ] || echo setpriv --bounding-set -dac_override)";
    let ran =
        scratch.try_sh(&format!("TMPDIR=. {drop} $SANDTREE --dir w --commit $TOOL put /w/a new put /w/sealed/f 1"));
    ran.fails(125, &["sealed/f", "Permission denied", "work is saved"]);
    let large = "x".repeat(5000);
    let ran = scratch.try_sh(&format!(
        "trap '' XFSZ; ulimit -f 2; TMPDIR=. run --dir w --commit $TOOL put /w/a new put /w/z {large}"
    ));
    ran.fails(125, &["z: File too large"]);
    scratch.sh("diff -r w old");
}

#[test]
fn each_directory_and_file_gets_its_own_changes() {
    let scratch =
        Scratch::with(&[("outer/a", "1"), ("inner/a", "2"), ("one.conf", "3"), ("two.conf", "4"), ("gone.conf", "")]);
    let dirs = "--dir outer::/w --dir inner::/w/x/y --dir one.conf::/etc/1 --dir two.conf::/tmp/2 --dir gone.conf";
    let steps = "put /w/x/y/a 5 mv /w/a /w/x/y/b put /w/x/c 6 put /etc/new 7 mv /etc/new /etc/1 put /tmp/2 8 put /etc/stray 9 rm /gone.conf";
    scratch.sh(&format!("run {dirs} --commit $TOOL {steps}"));
    assert_eq!(scratch.sh("grep -r . | sort | xargs"), "inner/a:5 inner/b:1 one.conf:7 outer/x/c:6 two.conf:8\n");
    assert_eq!(
        scratch.sh("find outer -mindepth 1 | sort | xargs; ls -A | xargs"),
        "outer/x outer/x/c\ninner one.conf outer two.conf\n"
    );
}

#[test]
fn a_directory_that_the_job_made_anew_is_emptied_and_refilled() {
    let scratch = project();
    assert_eq!(
        scratch.sh("run --dir w --commit $TOOL rm /w/d/f rm /w/d rm /w/f rm /w mkdir /w put /w/new 1; find w"),
        "w\nw/new\n"
    );
}

#[test]
fn a_directory_that_is_reached_through_a_link_of_an_image_is_committed() {
    let scratch = Scratch::made_by("mkdir -p w usr/lib; ln -s usr/lib lib; tar -cf base.tar usr lib");
    assert_eq!(scratch.sh("run --image base.tar --dir w::/lib/w --commit $TOOL put /lib/w/f 1; cat w/f"), "1");
}

#[test]
fn open_files_and_running_programs_go_on_after_a_commit() {
    let scratch = project();
    let job = job_in(&scratch, "w");
    let mut log = job.fs().create("/w/log").unwrap();
    let steps = (0..300).flat_map(|step| {
        ["put".into(), "/w/next".into(), format!("{step:03}"), "mv".into(), "/w/next".into(), "/w/f".into()]
    });
    let running =
        job.thread().args(["tool"]).args(steps).spawn(&Program::from_file(program("fixtures/tool")).unwrap()).unwrap();
    for round in 1..=20 {
        log.write_all(b"x").unwrap();
        job.commit().unwrap();
        assert_eq!(scratch.read("w/log").len(), round);
        assert!(matches!(scratch.read("w/f").len(), 2 | 3));
    }
    assert!(running.join().unwrap().is_success());
    job.commit().unwrap();
    log.rewind().unwrap();
    assert_eq!((log.read(&mut [0; 99]).unwrap(), scratch.read("w/f")), (20, b"299".into()));
}

#[test]
fn commits_at_once_do_not_mix() {
    for _ in 0..10 {
        let scratch = Scratch::made_by("mkdir -p w/sub");
        let jobs = [("w", "/w/sub"), ("w", "/w/sub"), ("w/sub", "/w")].map(|(top, sub)| (job_in(&scratch, top), sub));
        for (number, (job, sub)) in jobs.iter().enumerate() {
            (0..20).for_each(|name| job.fs().write(format!("{sub}/{name}"), number.to_string()).unwrap());
        }
        let results = std::thread::scope(|scope| {
            jobs.each_ref().map(|(job, _)| scope.spawn(|| job.commit())).map(|it| it.join().unwrap())
        });
        assert_eq!(
            results.iter().filter(|result| matches!(result, Err(Error::Conflict { .. }))).count(),
            2,
            "{results:?}"
        );
        let winner = results.iter().position(Result::is_ok).unwrap();
        assert_eq!(scratch.sh("cat w/sub/*; ls -A w"), winner.to_string().repeat(20) + "sub\n");
    }
}

const RISKY: &str = "put /w/plain 1\nput /w/run 1\nchmod /w/run 755\nsymlink ../f /w/d/inside\nsymlink /w/f /w/absolute
    symlink .. /w/d/up\nsymlink d/up/.. /w/through\nmkdir /w/.git\nput /w/.git/config 1\n";

#[test]
fn a_dry_run_changes_nothing_and_points_out_what_can_act_later() {
    let scratch = project();
    scratch.write("script", RISKY);
    scratch.sh("$SANDTREE shell --dir w --save-changes l.tar script");
    let before = scratch.fingerprint();
    let listed = "A /w/.git  <- warning: under .git
A /w/.git/config  <- warning: under .git
A /w/absolute  <- warning: a link that leads outside, to /w/f
A /w/d/inside
A /w/d/up
A /w/plain
A /w/run  <- warning: a new executable
A /w/through  <- warning: a link that leads outside, to d/up/..
";
    assert_eq!(scratch.sh("$SANDTREE apply --dry-run --dir w l.tar"), listed);
    assert_eq!(scratch.fingerprint(), before);
    scratch.try_sh("$SANDTREE apply --dir w::/elsewhere l.tar").fails(125, &["outside every --dir"]);
}

#[test]
fn ask_shows_the_changes_at_the_terminal_and_takes_an_answer() {
    let scratch = project();
    scratch.write("script", RISKY);
    let ask = |answers| {
        scratch.sh(&format!(
            "printf '{answers}' | script -qec '$SANDTREE shell --dir w --commit=ask script' /dev/null; ls w"
        ))
    };
    let declined = ask("what\\nd\\nn\\n");
    assert!(
        ["a new executable", "Commit 8 changes?", "new file mode 100755"].iter().all(|it| declined.contains(it)),
        "{declined}"
    );
    assert!(declined.ends_with("d\nf\n") && ask("y\\n").ends_with("run\nthrough\n"));
    scratch.try_sh("setsid -w $SANDTREE --dir w --commit=ask $TOOL").fails(2, &["needs a terminal"]);
}

#[test]
fn nothing_is_committed_if_the_directory_itself_was_moved_or_another_result_failed() {
    let scratch = project();
    scratch.try_sh("TMPDIR=. run --dir w --commit $TOOL mv /w /x").fails(125, &["moved the directory itself, to /x"]);
    for result in ["--patch /dev/full", "--export /none::out"] {
        scratch
            .try_sh(&format!("TMPDIR=. run --dir w --commit {result} $TOOL put /w/f new"))
            .fails(125, &["another result"]);
    }
    assert_eq!(scratch.read("w/f"), b"12");
    let refused = "rm sandtree-*.tar; ! TMPDIR=. run --dir w --commit $TOOL mv /w /x mkdir /w put /w/f new";
    assert_eq!(scratch.sh(&format!("{refused}; $SANDTREE apply --dir w sandtree-*.tar; cat w/f")), "new");
}

#[test]
fn a_file_that_one_run_of_a_chain_left_alike_is_no_conflict_for_the_next() {
    let script = "run --dir w --save-changes l.tar $TOOL put /w/f 12; run --dir w --changes l.tar --commit $TOOL put /w/f 3; cat w/f";
    assert_eq!(project().sh(script), "3");
}

#[test]
fn a_file_that_was_moved_out_of_every_directory_is_not_dropped_without_a_word() {
    let scratch = project();
    assert_eq!(scratch.sh("run --dir w --commit $TOOL mv /w/f /w/g put /tmp/scratch 1 2>&1"), "");
    assert_eq!(scratch.sh("echo link /w/g /tmp/g | $SANDTREE shell --dir w --commit 2>&1 > /dev/null"), "");
    let said = scratch.sh("run --dir w --commit $TOOL mv /w/d /kept 2>&1");
    assert!(said.contains("/kept was not committed"), "{said}");
}

#[test]
fn the_layer_of_a_failed_commit_does_not_undo_what_the_host_does_later() {
    let scratch = project();
    let ran = scratch.try_sh("TMPDIR=. run --dir w --commit --patch /dev/full $TOOL put /w/f new");
    ran.fails(125, &["work is saved"]);
    scratch.try_sh("cp -r w copy; echo later > w/f; $SANDTREE apply --dir w sandtree-*.tar").fails(125, &["w/f"]);
    assert_eq!(scratch.sh("$SANDTREE apply --dir copy::/w sandtree-*.tar; cat copy/f w/f"), "newlater\n");
}

#[test]
fn a_changed_file_keeps_its_extended_attributes_and_its_access_list() {
    // Linux's form of `user::rw- user:7:rw- group::--- mask::rw- other::---`. Without it, mode 660 would let the group in.
    let entries = [(1, 6, u32::MAX), (2, 6, 7), (4, 0, u32::MAX), (16, 6, u32::MAX), (32, 0, u32::MAX)];
    let entries = entries.map(|(tag, rights, id)| [[tag, 0, rights, 0], id.to_le_bytes()].concat());
    let attributes =
        [("user.note", b"kept".into()), ("system.posix_acl_access", [vec![2, 0, 0, 0], entries.concat()].concat())];
    let scratch = project();
    for (name, value) in &attributes {
        setxattr(scratch.path("w/f"), *name, value, XattrFlags::empty()).unwrap();
    }
    setxattr(scratch.path("w"), "system.posix_acl_default", &attributes[1].1, XattrFlags::empty()).unwrap();
    assert_eq!(scratch.sh("run --dir w --commit $TOOL put /w/f new put /w/d/f 1; cat w/f; stat -c %a w/f"), "new660\n");
    assert_eq!(getxattr(scratch.path("w/d/f"), attributes[1].0, &mut [0; 64]), Err(rustix::io::Errno::NODATA));
    for (name, value) in attributes {
        let mut found = [0; 64];
        let length = getxattr(scratch.path("w/f"), name, &mut found).unwrap();
        assert_eq!(found[..length], value, "{name}");
    }
}
