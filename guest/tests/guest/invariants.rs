//! What holds after any sequence of calls, under any setup. `Scenario::make` also has the job
//! recount its links and usage after every call.

use std::collections::{BTreeMap, BTreeSet};

use sandtree_guest::embedder_types::{Caller, ChangeKind, Interest, Scope};
use sandtree_guest::types::{Errno, FileType, Stat, Whence};
use sandtree_guest::{DEFAULT_LIMITS, Handle, Job, Target};

use crate::harness::call::{Bytes, Call};
use crate::harness::generate::Manner;
use crate::harness::picture::{Picture, Seen, embedder, picture};
use crate::harness::scenario::Scenario;
use crate::harness::{Shorthand, setting};

const CALLS: usize = 150;

fn seeds(usual: u64) -> impl Iterator<Item = u64> {
    0..setting("SANDTREE_SEEDS").unwrap_or(usual)
}

fn after_random_calls(seed: u64) -> Scenario {
    let mut scenario = Scenario::new(seed, Manner::Tame);
    for _ in 0..CALLS {
        let (caller, call) = scenario.prepare();
        _ = scenario.make(caller, &call);
    }
    scenario
}

fn handles() -> impl Iterator<Item = Handle> {
    [Caller::Native, Caller::Embedder].into_iter().flat_map(|caller| (0..64).map(move |fd| Handle { caller, fd }))
}

#[test]
fn a_link_count_is_the_number_of_names() {
    for seed in seeds(300) {
        let mut scenario = after_random_calls(seed);
        let picture = picture(&mut scenario.job, b"");
        let mut counted = BTreeMap::new();
        for (Bytes(path), Seen { stat, .. }) in &picture {
            let is_directory = stat.file_type == FileType::Directory;
            *counted.entry(stat.ino).or_insert(0) += 1 + u32::from(is_directory);
            if let Some(slash) = path.iter().rposition(|&byte| byte == b'/').filter(|_| is_directory) {
                *counted.entry(picture[&Bytes(path[..slash].into())].stat.ino).or_insert(0) += 1;
            }
        }
        for (path, Seen { stat, .. }) in &picture {
            assert_eq!(stat.nlink, counted[&stat.ino], "{path:?}: {stat:?}");
        }
    }
}

#[test]
fn usage_never_passes_the_limits() {
    for seed in seeds(300) {
        let mut scenario = Scenario::new(seed, Manner::Tame);
        for _ in 0..CALLS {
            let (caller, call) = scenario.prepare();
            _ = scenario.make(caller, &call);
            let (usage, limits) = (scenario.job.usage(), scenario.job.limits());
            // The preopen is given whatever the limit.
            let fits = usage.bytes <= limits.bytes && usage.inodes <= limits.inodes && usage.open <= limits.open.max(4);
            assert!(fits, "{usage:?} is over {limits:?}");
        }
    }
}

#[test]
fn usage_returns_to_nothing_when_all_is_removed() {
    for seed in seeds(300) {
        let mut scenario = after_random_calls(seed);
        let job = &mut scenario.job;
        handles().for_each(|handle| job.discard(handle));
        job.chdir(embedder(b"/")).unwrap();
        job.set_limits(DEFAULT_LIMITS).unwrap();
        let mut stays = 0;
        for (Bytes(path), seen) in picture(job, b"").iter().rev() {
            let at = embedder(path);
            let removed = if seen.stat.file_type == FileType::Directory { job.rmdir(at) } else { job.unlink(at) };
            assert!(matches!(removed, Ok(()) | Err(Errno::Ebusy | Errno::Enotempty | Errno::Erofs)), "{removed:?}");
            stays += u64::from(removed.is_err());
        }
        job.verify().unwrap();
        // Mounts and read-only places stay, with the directories above them, which the job may have
        // made, renamed or given an access list.
        let has_own = |change: &ChangeKind| *change != ChangeKind::Deleted;
        let own = job.changes().unwrap().into_iter().map(|change| change.kind).filter(has_own).count() as u64;
        let usage = job.usage();
        assert!(own <= stays && u64::from(usage.inodes) <= own && usage.bytes <= own * 512, "{usage:?}, {own} left");
    }
}

/// All that a call could change.
fn state(job: &mut Job) -> impl PartialEq + use<> {
    let mut descriptors = Vec::new();
    // So that no descriptor is out of reach. The caller sets the count again.
    job.set_threads(1).unwrap();
    for handle in handles().filter(|&handle| job.describe(handle).is_ok()).collect::<Vec<_>>() {
        let queues = [Interest::Read, Interest::Write].map(|interest| job.poll(handle, interest));
        let offset = job.lseek(handle, 0, Whence::Current);
        descriptors.push((handle.fd, job.describe(handle), job.stat(Target::Open(handle)), offset, queues));
    }
    let working_directory = job.stat(Target::Path(crate::harness::at(".")));
    (job.saved(Scope::Whole), job.saved(Scope::Changes), job.usage(), descriptors, working_directory)
}

#[test]
fn a_failed_call_changes_nothing() {
    for seed in seeds(60) {
        let mut scenario = Scenario::new(seed, Manner::Tame);
        for _ in 0..CALLS {
            let (caller, call) = scenario.prepare();
            let threads = scenario.job.usage().threads;
            let before = state(&mut scenario.job);
            scenario.job.set_threads(threads).unwrap();
            if let Err(errno) = scenario.make(caller, &call) {
                assert!(state(&mut scenario.job) == before, "{call:?} failed with {errno:?}, and changed something");
                scenario.job.set_threads(threads).unwrap();
            }
        }
    }
}

#[test]
fn looking_at_a_tree_changes_no_later_answer() {
    for seed in seeds(100) {
        let [mut lazy, mut watched] = [(); 2].map(|()| Scenario::new(seed, Manner::Tame));
        picture(&mut watched.job, b"");
        for _ in 0..CALLS {
            let [lazy, watched] = [&mut lazy, &mut watched].map(|scenario| {
                let (caller, call) = scenario.prepare();
                // Files get their numbers, and entries their cookies, in the order in which they are looked at.
                let answer = scenario.make(caller, &call).map(|answer| {
                    (!matches!(call, Call::Bpx1lst(..) | Call::ReadEntries(_, 3.., _))).then_some(answer)
                });
                (answer, scenario.job.usage())
            });
            assert_eq!(lazy, watched);
        }
        assert_eq!(lazy.job.changes(), watched.job.changes());
        assert!(lazy.job.saved(Scope::Whole) == watched.job.saved(Scope::Whole), "the saves differ");
    }
}

type Identity = (u32, u32);

fn identity(stat: &Stat) -> Identity {
    (stat.ino, stat.generation)
}

/// The files that a call changed, found by comparing the trees before and after it.
fn modified(before: &Picture, after: &Picture, call: &Call) -> Vec<Identity> {
    let before: BTreeMap<_, _> = before.values().map(|seen| (identity(&seen.stat), seen)).collect();
    let differs = |new: &&Seen| {
        // A directory's time also follows its entries, which do not count.
        let time_counts = new.stat.file_type != FileType::Directory || matches!(call, Call::Utime(..));
        let key = |Seen { stat, .. }: &Seen| (stat.mode, stat.uid, stat.gid, time_counts.then_some(stat.mtime));
        before.get(&identity(&new.stat)).is_some_and(|old| key(old) != key(new) || old.contents != new.contents)
    };
    after.values().filter(differs).map(|seen| identity(&seen.stat)).collect()
}

fn naive_changes(start: &Picture, end: &Picture, modified: &BTreeSet<Identity>) -> Vec<(Bytes, ChangeKind)> {
    let is_kept = |path: &[u8]| {
        let [old, new] = [start, end].map(|tree| tree.get(&Bytes(path.into())).map(|seen| identity(&seen.stat)));
        old.is_some() && old == new
    };
    let mut changes = Vec::new();
    for path in start.keys().chain(end.keys()).collect::<BTreeSet<_>>() {
        let in_kept_directories =
            (0..path.0.len()).filter(|&end| path.0[end] == b'/').all(|end| is_kept(&path.0[..end]));
        let old = start.get(path).filter(|_| in_kept_directories);
        let kinds: &[_] = match (old.map(|seen| seen.stat), end.get(path).map(|seen| seen.stat)) {
            (None, None) => &[],
            (None, Some(_)) => &[ChangeKind::Added],
            (Some(_), None) => &[ChangeKind::Deleted],
            (Some(old), _) if is_kept(&path.0) && !modified.contains(&identity(&old)) => &[],
            (Some(old), Some(new))
                if !is_kept(&path.0) && [old, new].iter().any(|stat| stat.file_type == FileType::Directory) =>
            {
                &[ChangeKind::Deleted, ChangeKind::Added]
            }
            _ => &[ChangeKind::Modified],
        };
        let shown = if path.0.is_empty() { Bytes("/".into()) } else { path.clone() };
        changes.extend(kinds.iter().map(|&kind| (shown.clone(), kind)));
    }
    changes
}

#[test]
fn the_list_of_changes_agrees_with_a_comparison_of_the_trees() {
    for seed in seeds(100) {
        let mut scenario = Scenario::new(seed, Manner::Tame);
        let start = picture(&mut scenario.job, b"");
        let (mut latest, mut touched) = (start.clone(), BTreeSet::new());
        for _ in 0..CALLS {
            let (caller, call) = scenario.prepare();
            // A picture shows neither access lists nor labels.
            if !matches!(call, Call::Setfacl(..) | Call::Chlabel(..)) && scenario.make(caller, &call).is_ok() {
                let before = std::mem::replace(&mut latest, picture(&mut scenario.job, b""));
                touched.extend(modified(&before, &latest, &call));
            }
        }
        let listed = scenario.job.changes().unwrap().into_iter().map(|change| (Bytes(change.path), change.kind));
        assert_eq!(listed.collect::<Vec<_>>(), naive_changes(&start, &latest, &touched));
    }
}
