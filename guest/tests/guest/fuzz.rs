//! Whatever a program passes, nothing panics and the books stay right. Each test runs its first
//! seeds, or as many as fit in `SANDTREE_FUZZ_SECONDS`.

use std::time::Instant;

use fastrand::Rng;
use sandtree_guest::embedder_types::{Caller, Scope};
use sandtree_guest::types::Errno;
use sandtree_guest::{Target, catalog};

use crate::harness::call::{Bytes, Call, Object, Path};
use crate::harness::generate::{Manner, pick, wild_bytes};
use crate::harness::scenario::Scenario;
use crate::harness::{Shorthand, at, job, setting};

const INPUTS_PER_SEED: u64 = 300;

fn fuzz(what: &str, run: impl Fn(u64)) {
    let (start, seconds) = (Instant::now(), setting("SANDTREE_FUZZ_SECONDS"));
    let goes_on = |&seed: &u64| seconds.map_or(seed < 100, |seconds| start.elapsed().as_secs() < seconds);
    let seeds = (0..).take_while(goes_on).map(run).count() as u64;
    println!("Tried {} {what}.", seeds * INPUTS_PER_SEED);
}

fn finish(mut scenario: Scenario) {
    scenario.job.changes().unwrap();
    for scope in [Scope::Changes, Scope::Whole] {
        assert_eq!(scenario.job.saved(scope).len() % 512, 0);
    }
    scenario.job.verify().unwrap();
}

#[test]
fn every_call_takes_any_arguments() {
    fuzz("calls", |seed| {
        let mut scenario = Scenario::new(seed, Manner::Wild);
        for _ in 0..INPUTS_PER_SEED {
            let (caller, call) = scenario.prepare();
            _ = scenario.make(caller, &call);
        }
        finish(scenario);
    });
}

#[test]
fn what_is_made_at_any_path_is_found_there() {
    fuzz("paths", |seed| {
        let mut scenario = Scenario::new(seed, Manner::Wild);
        let rng = &mut Rng::with_seed(seed);
        scenario.job.set_ccsid(pick(rng, &[1208, 1208, 37, 1252])).unwrap();
        let mut earlier = Path(None, Bytes("a".into()));
        for _ in 0..INPUTS_PER_SEED {
            let caller = pick(rng, &[Caller::Native, Caller::Wasi, Caller::Embedder]);
            let path = Path((caller == Caller::Wasi).then_some(3), Bytes(wild_bytes(rng)));
            let call = match rng.u8(..7) {
                0 | 1 => Call::Mkdir(path.clone(), 0o777),
                2 => Call::Symlink(Bytes(wild_bytes(rng)), path.clone()),
                3 => Call::Link(earlier.clone(), false, path.clone()),
                4 => Call::Rename(earlier.clone(), path.clone()),
                5 => Call::Unlink(path.clone()),
                _ => Call::Rmdir(path.clone()),
            };
            if scenario.make(caller, &call).is_err() {
                continue;
            }
            // After a rename, the new path may have led through the old name.
            if matches!(call, Call::Mkdir(..) | Call::Symlink(..) | Call::Link(..)) {
                scenario.job.stat(Object::Link(path.clone()).target(caller)).unwrap();
            }
            earlier = path;
        }
        finish(scenario);
    });
}

#[test]
fn conversion_either_refuses_or_can_be_undone() {
    let ccsids = catalog().ccsids;
    fuzz("conversions", |seed| {
        let (mut job, rng) = (job(), &mut Rng::with_seed(seed));
        for _ in 0..INPUTS_PER_SEED {
            let (ccsid, bytes) = (pick(rng, &ccsids), wild_bytes(rng));
            job.set_ccsid(ccsid).unwrap();
            let text = job.decode(&bytes, None).unwrap();
            if !text.contains(char::REPLACEMENT_CHARACTER) {
                assert_eq!(job.encode(text.as_bytes()), Ok(bytes.clone()), "seed {seed}");
            }
            match job.encode(&bytes) {
                Ok(encoded) => assert_eq!(job.decode(&encoded, None).unwrap(), String::from_utf8_lossy(&bytes)),
                Err(errno) => assert!(errno == Errno::Econvert && ccsid != 1208, "seed {seed}"),
            }

            let link = job.encode(b"/link").unwrap();
            if job.symlink(&bytes, at(&link)).is_ok() {
                assert_eq!(job.readlink(at(&link), u32::MAX).unwrap().bytes, bytes, "seed {seed}");
                job.set_ccsid(pick(rng, &ccsids)).unwrap();
                let link = job.encode(b"/link").unwrap();
                let size = job.stat(Target::Link(at(&link))).unwrap().size;
                match job.readlink(at(&link), 0) {
                    Ok(target) => assert_eq!(u64::from(target.length), size, "seed {seed}"),
                    Err(errno) => assert_eq!(errno, Errno::Econvert, "seed {seed}"),
                }
                job.unlink(at(&link)).unwrap();
            }
        }
        assert_eq!((job.verify(), job.usage().bytes), (Ok(()), 0));
    });
}
