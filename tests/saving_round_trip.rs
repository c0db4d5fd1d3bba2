//! Saving and loading again, here or with umoci, gives an equal tree, whatever was done to it.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Seek, SeekFrom, Write};
use std::time::{Duration, UNIX_EPOCH};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use sandtree::calls::{AclEntry, FileType, OpenFlags, Principal};
use sandtree::{Image, Job};

use crate::support::Scratch;
use crate::trees::{self, Described, describe, paths, saved};

/// Among them are the starting tree's, and those that look like whiteouts.
const NAMES: [&[u8]; 11] = [
    b"a",
    b"b",
    b"tmp",
    b"dev",
    b".wh.a",
    b".wh..wh..opq",
    b".wh..opq",
    b"%.wh.a",
    b"GNUSparseFile.0",
    b"\xFF\n=",
    &[b'n'; 120],
];

#[derive(Clone, Copy, Debug)]
enum Action {
    Write { offset: u64, length: usize },
    Resize(u64),
    MakeDirectory,
    MakeFifo,
    Symlink,
    Link,
    Rename,
    Remove,
    SetMode(u16),
    SetOwner(u32, u32),
    SetTime(i64),
    Grant(u8),
    Label,
}

/// An action, and the choices of what it is done to: something that exists, and a name in a directory.
type Step = (Action, prop::sample::Index, prop::sample::Index, usize);

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let action = prop_oneof![
        4 => (prop_oneof![Just(0), 0..20_000u64], 0..1500usize).prop_map(|(offset, length)| Action::Write { offset, length }),
        1 => (0..30_000u64).prop_map(Action::Resize),
        9 => prop::sample::select(&[Action::MakeDirectory, Action::Link, Action::Rename, Action::Remove][..]),
        2 => prop::sample::select(&[Action::MakeFifo, Action::Symlink, Action::Label][..]),
        1 => (0..0o10000u16).prop_map(Action::SetMode),
        1 => (0..u32::MAX, 0..100u32).prop_map(|(uid, gid)| Action::SetOwner(uid, gid)),
        1 => any::<i64>().prop_map(Action::SetTime),
        1 => (0..8u8).prop_map(Action::Grant),
    ];
    prop::collection::vec((action, any::<prop::sample::Index>(), any::<prop::sample::Index>(), 0..NAMES.len()), 0..30)
}

/// A step that cannot be taken is passed over.
fn take(job: &Job, &(action, one, parent, name): &Step) -> Option<()> {
    let (fs, calls) = (job.fs(), job.calls());
    let is = |path: &[u8], file_type| fs.symlink_metadata(path).is_ok_and(|stat| stat.file_type == file_type);
    let all = [paths(job), vec![b"/.".into()]].concat();
    let directories: Vec<_> = all.iter().filter(|path| is(path, FileType::Directory)).collect();
    let (old, new) = (one.get(&all), [parent.get(&directories), &b"/"[..], NAMES[name]].concat());
    match action {
        Action::Write { offset, length } => {
            let path = if is(old, FileType::File) { old } else { &new };
            let mut file = fs.open_with(path, OpenFlags::WRITE | OpenFlags::CREATE | OpenFlags::NONBLOCK).ok()?;
            file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(&vec![length as u8; length])).ok()
        }
        Action::Resize(size) => calls.truncate(old, size).ok(),
        Action::MakeDirectory => fs.create_dir(new).ok(),
        Action::MakeFifo => calls.mkfifo(&new, 0o640).ok(),
        Action::Symlink => fs.symlink(old, new).ok(),
        Action::Link => fs.hard_link(old, new).ok(),
        Action::Rename => fs.rename(old, new).ok(),
        Action::Remove => fs.remove_file(old).or_else(|_| fs.remove_dir_all(old)).ok(),
        Action::SetMode(mode) => fs.set_mode(old, mode).ok(),
        Action::SetOwner(uid, gid) => fs.set_owner(old, uid, gid).ok(),
        Action::SetTime(time) => {
            let distance = Duration::from_nanos(time.unsigned_abs());
            fs.set_times(old, UNIX_EPOCH, if time < 0 { UNIX_EPOCH - distance } else { UNIX_EPOCH + distance }).ok()
        }
        Action::Grant(permissions) => calls.setfacl(old, AclEntry { who: Principal::User(7), permissions }).ok(),
        Action::Label => calls.chlabel(old, "LABEL").ok(),
    }
}

fn job_over(images: &[&Image]) -> Job {
    let mut builder = Job::builder();
    builder.clock(UNIX_EPOCH + Duration::from_secs(1000));
    images.iter().fold(&mut builder, |builder, image| builder.image(image, "/")).build().unwrap()
}

fn changed(job: Job, steps: &[Step]) -> Job {
    job.set_clock(Some(UNIX_EPOCH + Duration::new(2000, steps.len() as u32))).unwrap();
    steps.iter().for_each(|step| _ = take(&job, step));
    job
}

/// The tree, and for each path its label and what the user of the access lists may do.
fn observe(job: &Job) -> impl PartialEq + std::fmt::Debug + use<> {
    const LABEL: std::ops::Range<usize> = 0x88..0x90;
    let (calls, tree) = (job.calls(), describe(job));
    let label = |path: &Vec<u8>| calls.bpx1lst(path, 256).unwrap()[LABEL].to_vec();
    let labels: Vec<_> = paths(job).iter().map(label).collect();
    job.set_user(7, 7, &[]).unwrap();
    let open = |path: &[u8], how| calls.open(path, how | OpenFlags::NONBLOCK, 0).and_then(|fd| calls.close(fd));
    let access: Vec<_> =
        paths(job).iter().map(|path| [OpenFlags::READ, OpenFlags::WRITE].map(|how| open(path, how))).collect();
    (tree, labels, access)
}

#[test]
fn a_whole_save_the_changes_over_their_base_and_a_snapshot_each_give_an_equal_tree() {
    let config = Config { failure_persistence: None, max_shrink_time: 20_000, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let outcome = runner.run(&(steps(), steps()), |(first, second)| {
        let base = Image::from_bytes("base", saved(&changed(job_over(&[]), &first)))?;
        let job = changed(job_over(&[&base]), &second);
        let mut changes = Vec::new();
        job.save_changes(&mut changes)?;
        let (changes, snapshot) = (Image::from_bytes("changes", changes)?, job.snapshot()?);
        let whole = Image::from_bytes("whole", saved(&job))?;

        let expected = observe(&job);
        for (what, images) in [("whole", &[&whole][..]), ("changes", &[&base, &changes]), ("snapshot", &[&snapshot])] {
            let loaded = job_over(images);
            prop_assert_eq!(&observe(&loaded), &expected, "{}", what);
            loaded.verify()?;
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// What a user who is not root can unpack and read, on a filesystem with a narrow range of times.
fn tamed(mut steps: Vec<Step>) -> Vec<Step> {
    for (action, ..) in &mut steps {
        match action {
            Action::SetMode(mode) => *mode = *mode & 0o1777 | 0o700,
            Action::SetTime(time) => *time = time.rem_euclid(1 << 60),
            // Linux would show the list's mask as the group's bits.
            Action::Grant(_) => *action = Action::Label,
            _ => {}
        }
    }
    steps
}

/// Each file without its owner, and with all its names as `spell` gives them.
fn files(job: &Job, spell: impl Fn(&str) -> String) -> BTreeMap<BTreeSet<String>, Described> {
    let tree = describe(job);
    let file = |file: &Described| {
        let names = tree.iter().filter(|(_, other)| other.same_as == file.same_as).map(|(path, _)| spell(path));
        // Linux's links have no mode of their own, and not all its filesystems count subdirectories.
        let mode = if file.file_type == FileType::Symlink { 0 } else { file.mode };
        let links = if file.file_type == FileType::Directory { 0 } else { file.links };
        (names.collect(), Described { owner: (0, 0), same_as: String::new(), mode, links, ..file.clone() })
    };
    tree.values().map(file).collect()
}

#[test]
fn umoci_applying_the_layers_gets_the_tree_that_the_job_had() {
    let config = Config { cases: 64, failure_persistence: None, max_shrink_time: 20_000, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let outcome = runner.run(&prop::collection::vec(steps().prop_map(tamed), 3), |rounds| {
        let scratch = Scratch::made_by("umoci init --layout oci; umoci new --image oci:x");
        let (mut images, mut job) = (Vec::new(), trees::job_over(&[]));
        for steps in &rounds {
            job = changed(trees::job_over(&images), steps);
            let mut layer = Vec::new();
            if images.is_empty() { job.save(&mut layer) } else { job.save_changes(&mut layer) }?;
            let listing = scratch.sh(&format!("tar -tf {}", scratch.write("layer.tar", &layer)));
            let listed: Vec<_> = listing.lines().map(|line| line.trim_end_matches('/')).collect();
            prop_assert_eq!(listed.len(), BTreeSet::from_iter(&listed).len(), "a path is twice in {}", listing);
            scratch.sh("umoci raw add-layer --image oci:x layer.tar");
            images.push(Image::from_bytes("layer", layer)?);
        }
        scratch.sh("umoci raw unpack --rootless --image oci:x out");
        let unpacked = trees::job_over(&[Image::directory(scratch.path("out"))?]);
        let escape = |path: &str| path.replace("/%.wh.", "/%%.wh.").replace("/.wh.", "/%.wh.");
        prop_assert_eq!(files(&unpacked, str::to_owned), files(&job, escape));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
