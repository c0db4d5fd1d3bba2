//! Random changes reach the host whole: by a commit, through a saved layer, and as a patch.

use std::collections::BTreeMap;

use fastrand::Rng;
use sandtree::calls::FileType;
use sandtree::{Image, Job};

use crate::support::Scratch;
use crate::trees::{Described, describe};

/// How many files there are for scripts to move about. The shell could not write their lines.
const POOL: usize = 60;

pub fn fill_pool(scratch: &Scratch, directory: &str, random: &mut Rng) {
    for number in 0..POOL {
        let lines = (0..random.u8(..40)).map(|line| match random.u8(..12) {
            0 => "\r\n".into(),
            1 => "same\n".into(),
            _ => format!("{line}\n"),
        });
        let text = lines.collect::<String>() + ["", "", "end", "\0é"][random.usize(..4)];
        scratch.write(&format!("{directory}/pool/{number}"), text);
    }
}

/// Lines for the shell, most of which succeed.
pub fn script(random: &mut Rng, length: usize) -> String {
    let line = |_| {
        let mut path = || {
            let names = (0..[1, 1, 2, 2, 3][random.usize(..5)]).map(|_| ["a", "b", "c c", "é"][random.usize(..4)]);
            format!("\"/w/{}\"", names.collect::<Vec<_>>().join("/"))
        };
        let (one, other) = (path(), path());
        match random.u8(..16) {
            0..=2 => format!("mkdir {one}"),
            3 => format!("put {one} {}", random.u8(..3)),
            4..=6 => format!("rename /w/pool/{} {one}", random.usize(..POOL)),
            7 | 8 => format!("rename {one} {other}"),
            9 => format!("unlink {one}"),
            10 => format!("rmdir {one}"),
            11 => format!("link {one} {other}"),
            12 => format!("symlink none/{} {one}", random.u8(..)),
            13 => format!("truncate {one} {}", random.u32(..9000)),
            14 if random.u8(..4) == 0 => format!("mkfifo {one}"),
            _ => format!("chmod {one} {}", ["700", "755", "750"][random.usize(..3)]),
        }
    };
    (0..length).map(line).collect::<Vec<_>>().join("\n")
}

/// A commit keeps no owner, and the host dates a directory whose entries change.
fn comparable(job: &Job) -> BTreeMap<String, Described> {
    let mut tree = describe(job);
    for file in tree.values_mut() {
        file.owner = (0, 0);
        file.mtime = if file.file_type == FileType::Directory { 0 } else { file.mtime };
    }
    tree
}

#[track_caller]
fn assert_same(found: &BTreeMap<String, Described>, expected: &BTreeMap<String, Described>, case: &str) {
    found
        .keys()
        .chain(expected.keys())
        .for_each(|path| assert_eq!(found.get(path), expected.get(path), "{path} in {case}"));
}

fn at(scratch: &Scratch, name: &str) -> Job {
    Job::builder().bare(true).image(&Image::directory(scratch.path(name)).unwrap(), "/w").build().unwrap()
}

fn tracked(tree: &BTreeMap<String, Described>) -> Vec<(&String, FileType, bool, &String)> {
    let files = tree.iter().filter(|(_, file)| matches!(file.file_type, FileType::File | FileType::Symlink));
    files.map(|(path, file)| (path, file.file_type, file.mode & 0o100 != 0, &file.contents)).collect()
}

#[test]
fn the_host_after_a_commit_an_apply_or_a_patch_is_the_jobs_tree() {
    for seed in 0..60 {
        let (mut random, scratch) = (Rng::with_seed(seed), Scratch::with(&[]));
        // Git would not replace a FIFO, or an empty directory that it was not told of.
        scratch.write("before", script(&mut random, 60).replace("mkfifo", "mkdir"));
        fill_pool(&scratch, "committed", &mut random);
        scratch.write("changes", script(&mut random, 40));
        scratch.sh("$SANDTREE shell --dir committed::/w --commit before > /dev/null
            cp -a committed applied; mkdir patched; cp -a committed patched/w; find patched/w -mindepth 1 -type d -empty -delete
            $SANDTREE shell --bare --dir committed::/w --save whole.tar --save-changes layer.tar --patch diff --commit changes > /dev/null
            $SANDTREE apply --dir applied::/w layer.tar
            cd patched; git apply --allow-empty ../diff; mkdir -p w");
        let expected = comparable(&scratch.job(&["whole.tar"]));
        assert_same(&comparable(&at(&scratch, "committed")), &expected, &format!("seed {seed}"));
        assert_same(&comparable(&at(&scratch, "applied")), &expected, &format!("seed {seed}"));
        assert_eq!(tracked(&describe(&at(&scratch, "patched/w"))), tracked(&expected), "seed {seed}");
        assert_eq!(scratch.sh("find . -name '.sandtree*'"), "");
    }
}

/// Does what the lines say, through the library.
pub fn perform(job: &Job, script: &str) {
    let fs = job.fs();
    for words in script.lines().map(|line| shlex::split(line).unwrap()) {
        _ = match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["mkdir" | "mkfifo", path] => fs.create_dir(path),
            ["put", path, text] => fs.write(path, text),
            ["rename", from, to] => fs.rename(from, to),
            ["unlink", path] => fs.remove_file(path),
            ["rmdir", path] => fs.remove_dir_all(path),
            ["link", from, to] => fs.hard_link(from, to),
            ["symlink", target, path] => fs.symlink(target, path),
            ["truncate", path, size] => fs
                .open_with(path, sandtree::calls::OpenFlags::WRITE)
                .and_then(|file| file.set_len(size.parse().unwrap())),
            ["chmod", path, mode] => fs.set_mode(path, u16::from_str_radix(mode, 8).unwrap()),
            other => panic!("{other:?}"),
        };
    }
}

#[test]
fn a_job_goes_on_from_each_commit() {
    for seed in 0..30 {
        let (mut random, scratch) = (Rng::with_seed(seed), Scratch::with(&[]));
        fill_pool(&scratch, ".", &mut random);
        let job = at(&scratch, "");
        for round in 0..8 {
            perform(&job, &script(&mut random, 25));
            let expected = comparable(&job);
            job.commit().unwrap_or_else(|error| panic!("round {round} of seed {seed}: {error}"));
            assert_same(&comparable(&at(&scratch, "")), &expected, &format!("round {round} of seed {seed}"));
            assert_same(&comparable(&job), &expected, &format!("round {round} of seed {seed}"));
            assert_eq!(
                (job.changes().unwrap(), job.usage().unwrap().inodes),
                (vec![], 0),
                "round {round} of seed {seed}"
            );
            job.verify().unwrap();
        }
    }
}

#[test]
fn a_chain_of_runs_needs_only_its_last_layer() {
    for seed in 0..10 {
        let (mut random, scratch) = (Rng::with_seed(seed), Scratch::with(&[]));
        fill_pool(&scratch, ".", &mut random);
        let whole = at(&scratch, "");
        perform(&whole, &script(&mut random, 60));
        let mut builder = Job::builder();
        builder.bare(true).clock(std::time::UNIX_EPOCH).image(&whole.snapshot().unwrap(), "/");
        let unbroken = builder.build().unwrap();
        for run in 0..20 {
            let (job, script, mut layer) = (builder.build().unwrap(), script(&mut random, 10), Vec::new());
            [&job, &unbroken].iter().for_each(|job| perform(job, &script));
            assert_same(&describe(&job), &describe(&unbroken), &format!("run {run} of seed {seed}"));
            job.save_changes(&mut layer).unwrap();
            job.verify().unwrap();
            builder.changes(&Image::from_bytes("layer", layer).unwrap());
        }
    }
}

#[test]
fn the_layer_of_a_long_chain_is_as_small_as_its_state() {
    let (mut builder, mut sizes) = (Job::builder(), Vec::new());
    for run in 1..=1000 {
        let (job, mut layer) = (builder.clock(std::time::UNIX_EPOCH).build().unwrap(), Vec::new());
        job.fs().write(format!("/tmp/{run:04}"), "state").unwrap();
        assert_eq!(job.fs().remove_file(format!("/tmp/{:04}", run - 1)).is_ok(), run > 1);
        job.save_changes(&mut layer).unwrap();
        sizes.push(layer.len());
        builder.changes(&Image::from_bytes("layer", layer).unwrap());
    }
    assert!(sizes.iter().all(|size| *size == sizes[0]), "{sizes:?}");
}
