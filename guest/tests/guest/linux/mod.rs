//! The same random calls on sandtree and on a real directory. `CONTRIBUTING.md` has the method.

mod arena;
mod kernel;
mod tree;

use std::collections::BTreeMap;

use sandtree_guest::embedder_types::{Caller, NodeBody, Profile};
use sandtree_guest::types::Errno;

use crate::harness::call::{Answer, Call};
use crate::harness::generate::{Generator, Manner, pick};
use crate::harness::image::{Image, Shelf};
use crate::harness::picture::picture;
use crate::harness::scenario::History;
use crate::harness::{Recorder, at, job_with, setting};
use arena::Arena;
use kernel::{Kernel, User};

const CALLS_PER_SEED: usize = 250;

/// How often each call succeeded and failed.
#[derive(Default)]
struct Tally(BTreeMap<String, [u64; 2]>);

impl Tally {
    fn total(&self, outcome: usize) -> u64 {
        self.0.values().map(|counts| counts[outcome]).sum()
    }
}

#[test]
fn an_empty_tree_answers_as_linux_does() {
    compare_until_enough(|_| 0);
}

#[test]
fn copy_on_write_over_images_is_invisible() {
    compare_until_enough(|seed| 1 + seed % 3);
}

fn compare_until_enough(layers: fn(u64) -> u64) {
    let wanted = setting("SANDTREE_LINUX_CALLS").unwrap_or(100_000).div_ceil(2);
    let (mut tally, mut seed) = (Tally::default(), setting("SANDTREE_LINUX_SEED").unwrap_or(0));
    while tally.total(0) + tally.total(1) < wanted {
        compare(seed, layers(seed), &mut tally);
        seed += 1;
    }
    println!("Compared {} calls, of which {} succeeded.", tally.total(0) + tally.total(1), tally.total(0));
    for (call, counts) in tally.0 {
        assert!(!counts.contains(&0), "{call} succeeded and failed {counts:?} times, which proves too little");
    }
}

fn compare(seed: u64, layers: u64, tally: &mut Tally) {
    let mut history = History { seed, calls: Vec::new() };
    let (arena, me) = (Arena::new(), User::current());
    let mut generator = Generator::new(seed, Manner::Portable);
    generator.top = arena.top();
    if me.uid != 0 {
        generator.ids = vec![me.uid, me.gid];
    } else if kernel::protects_sticky_directories() {
        generator.sticky_mask = 0o7755;
    }

    let random_layer = |generator: &mut Generator| {
        let mode = generator.mode();
        Image::random(&mut generator.rng, &|rng, node| {
            let ids = [0, 1001, 1002];
            (node.uid, node.gid) = if me.uid == 0 { (pick(rng, &ids), pick(rng, &ids)) } else { (me.uid, me.gid) };
            if !matches!(node.body, NodeBody::Symlink(_)) {
                node.mode = pick(rng, &[0o777, 0o777, 0o755, mode]);
            }
        })
    };
    let shelf = Shelf::new((0..layers).map(|_| random_layer(&mut generator)).collect::<Vec<_>>());
    let mut job = job_with(Profile::Posix, &shelf, &Recorder::default());
    job.set_user(me.uid, me.gid, me.groups.clone());
    arena.mirror(&mut job);
    shelf.attach_all(&mut job, &arena.top());
    job.chdir(at(&arena.top())).unwrap();
    tree::extract(&shelf.images, arena.path());

    let mut kernel = Kernel::new(&arena);
    let mut user = me.clone();
    for _ in 0..CALLS_PER_SEED {
        if me.uid == 0 && generator.one_in(8) {
            user = User { uid: generator.id(), gid: generator.id(), groups: vec![generator.id()] };
            job.set_user(user.uid, user.gid, user.groups.clone());
        }
        let call = generator.call();
        if !kernel.can_compare(&call, &user) {
            continue;
        }
        history.calls.push((format!("{user:?}"), call.clone()));
        let expected = kernel.make(&call, &user);
        let answer = call.make(&mut job, Caller::Native);
        generator.learn(&call, &answer);
        tally.0.entry(call.name()).or_default()[usize::from(answer.is_err())] += 1;
        assert_agree(&call, answer, expected);
    }

    job.verify().unwrap();
    let (found, expected) = (tree::outline(picture(&mut job, &arena.outside())), tree::survey(&arena.outside()));
    for path in found.keys().chain(expected.keys()) {
        assert_eq!(found.get(path), expected.get(path), "sandtree (left) and Linux differ at {path:?}");
    }
}

fn assert_agree(call: &Call, answer: Result<Answer, Errno>, expected: rustix::io::Result<Answer>) {
    let expected = expected.map_err(kernel::errno);
    assert_eq!(answer, expected, "sandtree (left) and Linux differ on {call:?}");
}
