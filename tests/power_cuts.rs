//! `sandtree test --power-cuts`, and the model of a disk behind it.

use std::collections::BTreeSet;

use sandtree::Image;
use sandtree::calls::OpenFlags;
use sandtree::power::Durability;
use serde_json::json;

use crate::support::{Ran, Scratch, built, program};
use crate::trees::{describe, job_over, names};

/// Tests a program that is its own check.
fn test(name: &str, options: &str, args: &[&str]) -> (Ran, Scratch) {
    let scratch = Scratch::made_by(&format!("cp {0} app.wasm; cp {0} check.wasm", program(name)));
    scratch.write("app.json", json!({ "args": args }).to_string());
    (scratch.try_sh(&format!("$SANDTREE test --power-cuts check.wasm {options} app.wasm")), scratch)
}

fn durable(options: &str, args: &str) -> Ran {
    test("fixtures/durable", options, &args.split(' ').collect::<Vec<_>>()).0
}

#[track_caller]
fn finds(ran: Ran, words: &[&str]) {
    assert!(ran.status == 1 && words.iter().all(|word| ran.stdout.contains(word)), "{}", ran.stdout);
}

#[track_caller]
fn passes_all(ran: Ran) {
    assert!(ran.status == 0 && ran.stdout.contains("all that a cut can leave"), "{}", ran.stdout);
}

#[test]
fn a_save_must_sync_its_file_and_its_directory() {
    finds(durable("", "save 2 no-file-sync"), &["a record is torn", "write(4</tmp/new>, 1200)"]);
    finds(durable("", "save 2 no-directory-sync"), &["a record was lost", "LOST  rename("]);
    for careful in
        ["save 2", "save 2 no-file-sync o-sync", "save 2 no-file-sync o-dsync", "save 2 no-directory-sync quiet"]
    {
        passes_all(durable("", careful));
    }
}

#[test]
fn a_log_must_expect_a_torn_last_record() {
    for careless in ["log 2 trusting", "log 2 trusting no-file-sync o-sync"] {
        finds(durable("", careless), &["a record is torn", "PART  write(4</tmp/data>, 1200)"]);
    }
    passes_all(durable("", "log 3"));
}

#[test]
fn ext4_forgives_what_it_orders() {
    finds(durable("", "log 2 no-directory-sync"), &["a record was lost"]);
    passes_all(durable("--power-cuts-model ext4", "log 2 no-directory-sync"));
    finds(durable("--power-cuts-model ext4", "save 2 no-directory-sync"), &["a record was lost"]);
}

#[test]
fn sqlite_survives_with_synchronous_extra_and_not_without() {
    let sqlite = |mode: &str, options| {
        let [create, insert] = [
            "create table t(v); create index i on t(v)",
            "insert into t values (hex(zeroblob(900))); select count(*) from t",
        ];
        let args = [
            "/tmp/db",
            &format!("pragma synchronous={mode}; {create}"),
            &format!("4*pragma synchronous={mode}; {insert}"),
        ];
        test("real/sql", options, &args).0
    };
    assert!(sqlite("extra", "--power-cuts-max 1500").success().contains("checked 1500 trees"));
    finds(sqlite("off", ""), &["LOST"]);
    // Only EXTRA syncs the directory after it removes the journal.
    finds(sqlite("full", ""), &["LOST  unlink(", "rows of"]);
}

#[test]
fn a_finding_gives_a_command_that_saves_its_tree() {
    let (ran, scratch) = test("fixtures/durable", "--junit out.xml", &["save", "2", "no-file-sync"]);
    let command = ran.stdout.lines().find(|line| line.contains("--power-cut ")).unwrap();
    let checked = scratch.try_sh(&format!("{command}; run --image power-cut.tar check.wasm save 2"));
    checked.fails(1, &["a record is torn"]);
    assert!(scratch.sh("cat out.xml").contains(r#"type="power cut""#));
}

#[test]
fn a_sample_is_said_to_be_one_and_the_seed_repeats_it() {
    let note = |seed| {
        let report =
            durable(&format!("--power-cuts-max 300 --power-cuts-seed {seed}"), "log 40 no-file-sync quiet").success();
        report.lines().find(|line| line.contains("note")).unwrap().to_owned()
    };
    assert!(note(1).contains("checked 300 trees") && note(1).contains("a sample"), "{}", note(1));
    assert!(note(1) == note(1) && (2..6).any(|seed| note(seed) != note(1)));
}

#[test]
fn a_tests_file_can_name_its_check_which_is_then_no_test() {
    let ran = crate::support::sandtree(&["test", &built("programs/power-cuts")]);
    let line =
        |start: &str, end: &str| ran.stdout.lines().any(|line| line.trim().starts_with(start) && line.ends_with(end));
    assert!(
        line("FAIL", "save (careless)") && line("PASS", "save (careful)") && line("Starting", "2 tests"),
        "{}",
        ran.stdout
    );
}

/// Every tree that a cut after `calls` can leave, as its names and their contents.
fn outcomes(durability: Durability, calls: &str) -> BTreeSet<String> {
    let base = job_over(&[]);
    base.fs().create_dir("/d").and_then(|()| base.fs().write("/f", "old")).unwrap();
    let image = base.snapshot().unwrap();
    let job = job_over(std::slice::from_ref(&image));
    job.start_recording(durability).unwrap();
    let fs = job.fs();
    for call in calls.split("; ") {
        match call.split(' ').collect::<Vec<_>>()[..] {
            ["put", path, text] => fs.write(path, text),
            ["mv", from, to] => fs.rename(from, to),
            ["ln", from, to] => fs.hard_link(from, to),
            ["rm", path] => fs.remove_file(path).or_else(|_| fs.remove_dir(path)),
            ["sync", path] => fs.open_with(path, OpenFlags::READ).and_then(|file| file.sync()),
            _ => panic!("{call}"),
        }
        .unwrap();
    }
    let recording = job.end_recording().unwrap();
    let outcome = |mask: u32| {
        let after = job_over(std::slice::from_ref(&image));
        recording
            .replay(&after, |index| recording.effects()[index].synced_by.is_some() || mask >> index & 1 == 1)
            .unwrap();
        let files =
            describe(&after).into_iter().map(|(path, file)| format!("{path}={}", file.contents.replace("\\u{0}", "0")));
        files.filter(|file| file != "/d=").collect::<Vec<_>>().join(" ")
    };
    (0..1 << recording.effects().len()).map(outcome).collect()
}

#[track_caller]
fn assert_outcomes(durability: Durability, calls: &str, expected: &[&str]) {
    assert_eq!(outcomes(durability, calls), expected.iter().map(ToString::to_string).collect(), "{calls}");
}

#[test]
fn the_models_allow_what_the_docs_say_and_no_more() {
    use Durability::{Ext4, Posix};
    assert_outcomes(Posix, "mv /f /d/f", &["/f=old", "/d/f=old"]);
    assert_outcomes(Posix, "mv /f /d/f; sync /d", &["/d/f=old"]);
    assert_outcomes(Posix, "mv /f /d/f; sync /d/f", &["/f=old", "/d/f=old"]);
    assert_outcomes(Ext4, "mv /f /d/f; sync /d/f", &["/d/f=old"]);
    assert_outcomes(Posix, "ln /f /g; rm /f", &["/f=old", "/f=old /g=old", "/g=old", ""]);
    assert_outcomes(Posix, "put /f n", &["/f=old", "/f=", "/f=0", "/f=n", "/f=nld"]);
    assert_outcomes(Ext4, "put /f n", &["/f=old", "/f=", "/f=n"]);
    assert_outcomes(Posix, "put /g n; sync /g", &["/f=old", "/f=old /g=n"]);
    assert_outcomes(Posix, "put /g n; mv /g /f; sync /", &["/f=", "/f=0", "/f=n"]);
    assert_outcomes(Ext4, "put /g n; mv /g /f; sync /", &["/f=n"]);
    assert_outcomes(Ext4, "put /g n; mv /g /h; sync /", &["/f=old /h=", "/f=old /h=n"]);
    assert_outcomes(Posix, "put /g n; sync /g; rm /f", &["/f=old", "/f=old /g=n", "/g=n", ""]);
    assert_outcomes(Ext4, "put /g ; rm /f", &["/f=old", "/f=old /g=", "/g="]);
}

#[test]
fn replaying_every_effect_gives_the_jobs_tree_and_any_others_a_sound_one() {
    for seed in 0..40 {
        let (mut random, scratch) = (fastrand::Rng::with_seed(seed), Scratch::with(&[]));
        crate::commit_random::fill_pool(&scratch, "w", &mut random);
        let images = [Image::directory(scratch.path("")).unwrap()];
        let job = job_over(&images);
        job.start_recording(if seed % 2 == 0 { Durability::Posix } else { Durability::Ext4 }).unwrap();
        crate::commit_random::perform(&job, &crate::commit_random::script(&mut random, 80));
        let (recording, after) = (job.end_recording().unwrap(), job_over(&images));
        recording.replay(&after, |_| true).unwrap();
        let timeless = |job| {
            describe(job)
                .into_iter()
                .map(|(path, file)| (path, crate::trees::Described { mtime: 0, ..file }))
                .collect::<Vec<_>>()
        };
        assert_eq!(timeless(&after), timeless(&job), "seed {seed}");
        after.verify().unwrap();
        for _ in 0..20 {
            let after = job_over(&images);
            recording.replay(&after, |_| random.u8(..8) > 0).unwrap();
            assert_eq!(names(&after), names(&job_over(&[after.snapshot().unwrap()])), "seed {seed}");
        }
    }
}

#[test]
fn a_synchronous_write_makes_only_itself_last_and_a_time_that_is_set_is_kept() {
    use std::io::Write;
    let (job, after, time) = (job_over(&[]), job_over(&[]), std::time::UNIX_EPOCH);
    job.start_recording(Durability::Posix).unwrap();
    job.fs().write("/f", [1; 512]).and_then(|()| job.fs().open("/")?.sync()).unwrap();
    let mut synchronous =
        job.fs().open_with("/f", OpenFlags::WRITE | OpenFlags::APPEND | OpenFlags::DATA_SYNC).unwrap();
    synchronous.write_all(&[2]).unwrap();
    job.fs().set_times("/f", time, time).unwrap();
    let recording = job.end_recording().unwrap();
    let effects = recording.effects();
    recording.replay(&after, |index| effects[index].synced_by.is_some() || index == effects.len() - 1).unwrap();
    assert_eq!(after.fs().read("/f").unwrap()[511..], [0, 2]);
    assert_eq!(after.fs().metadata("/f").unwrap().mtime, 0);
}
