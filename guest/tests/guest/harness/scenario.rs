//! A job with a random setup, and random things that happen to it.

use std::thread;

use sandtree_guest::embedder_types::Caller;
use sandtree_guest::types::OpenFlags;
use sandtree_guest::{Job, Result, catalog};

use super::call::{Answer, Call};
use super::generate::{Generator, Manner, pick, wild_bytes};
use super::image::{Image, Shelf};
use super::{NOW, PROFILES, Recorder, Shorthand, job_with};

const PLACES: &[&str] = &["/a", "/b", "/a/b", "/c/a", "/tmp", "/QDLS"];

/// What has happened so far. It is printed if the test fails.
pub struct History {
    pub seed: u64,
    pub calls: Vec<(String, Call)>,
}

impl Drop for History {
    fn drop(&mut self) {
        if thread::panicking() {
            self.calls.iter().for_each(|(who, call)| eprintln!("{who}: {call:?}"));
            eprintln!("The seed was {}.", self.seed);
        }
    }
}

pub struct Scenario {
    pub job: Job,
    pub generator: Generator,
    recorder: Recorder,
    history: History,
}

impl Scenario {
    /// The same seed gives the same job.
    pub fn new(seed: u64, manner: Manner) -> Self {
        let mut generator = Generator::new(seed, manner);
        let rng = &mut generator.rng;
        let layers = pick(rng, &[0, 1, 2, 3]);
        let shelf = Shelf::new((0..layers).map(|_| Image::random(rng, &|rng, node| node.uid = pick(rng, &[0, 1001]))));
        let recorder = Recorder::default();
        let mut job = job_with(pick(rng, &PROFILES), &shelf, &recorder);
        for _ in 0..pick(rng, &[0, 0, 1, 2]) {
            let place = if rng.u8(..4) == 0 { "/" } else { pick(rng, PLACES) };
            // An earlier mount may have no room for such a name.
            _ = job.mount(place.as_bytes(), &pick(rng, &catalog().kinds));
        }
        for layer in 0..layers {
            // An earlier layer may have put a file in the way.
            shelf.attach(&mut job, if rng.bool() { "/" } else { pick(rng, PLACES) }.as_bytes(), layer);
        }
        if rng.u8(..3) == 0 {
            _ = job.protect(pick(rng, PLACES).as_bytes());
        }
        if rng.bool() {
            job.limit(|limits| {
                (limits.bytes, limits.inodes) = (pick(rng, &[0, 200, 6000, 100_000]), pick(rng, &[0, 3, 10, 1000]));
                limits.open = pick(rng, &[3, 6, 1024]);
            });
        }
        job.begin_thread(&[]).unwrap();
        generator.open.push(3);
        Self { job, generator, recorder, history: History { seed, calls: Vec::new() } }
    }

    /// Moves the clock on, perhaps changes a setting, and chooses the next call.
    pub fn prepare(&mut self) -> (Caller, Call) {
        self.job.set_clock(Some(NOW + 1 + self.history.calls.len() as i64));
        if self.generator.one_in(10) {
            self.change_a_setting();
        }
        let caller = self.generator.pick(&[Caller::Native, Caller::Native, Caller::Wasi, Caller::Embedder]);
        (caller, self.generator.call())
    }

    pub fn make(&mut self, caller: Caller, call: &Call) -> Result<Answer> {
        self.history.calls.push((format!("{caller:?}"), call.clone()));
        let answer = call.make(&mut self.job, caller);
        self.generator.learn(call, &answer);
        // The callers have separate descriptors, so the list may hold some that are not open.
        self.generator.open.drain(..self.generator.open.len().saturating_sub(9));
        for event in self.recorder.0.take() {
            assert!(!event.line.contains(char::is_control), "the trace has {:?}", event.line);
        }
        self.job.verify().unwrap();
        answer
    }

    fn change_a_setting(&mut self) {
        let Self { job, generator, .. } = self;
        let choice = generator.rng.u8(..if generator.manner == Manner::Wild { 14 } else { 6 });
        let (bytes, number) = (wild_bytes(&mut generator.rng), generator.rng.u64(..) >> generator.rng.u8(..64));
        // Settings that are out of range are refused, which is as good a way to go on.
        match choice {
            0..3 => job.set_user(generator.pick(&[0, 0, 1001, 1002]), generator.id(), vec![generator.id()]),
            3 => job.set_threads(generator.pick(&[1, 1, 2])).unwrap(),
            4 => job.set_ccsid(generator.pick(&[1208, 1208, 1208, 1208, 819, 1252])).unwrap(),
            5 if generator.rng.bool() => job.set_cached_readdir(generator.rng.bool()),
            5 => job.set_trace(generator.rng.bool()),
            6 => _ = job.set_ccsid(generator.pick(&[1208, 1208, 37, 1047, 65535, number as u16])),
            7 => _ = job.lock(generator.pick(&[&b"/a"[..], b"b", &bytes]), number, generator.pick(&[0, 9, u64::MAX])),
            8 => _ = job.unlock(&bytes),
            9 => {
                let (call, errno) = (generator.pick(&["*", "readv", "write"]), generator.pick(&catalog().errnos).name);
                _ = job.add_fault(call, generator.pick(&[&b"*"[..], &bytes]), &errno, Some(generator.rng.u32(..4)));
            }
            10 => job.clear_faults(),
            11 => _ = job.set_locale(&String::from_utf8_lossy(&bytes), generator.pick(&["DEU", "é", ""])),
            12 => _ = job.preopens(),
            _ if generator.rng.bool() => job.end_thread(),
            _ => _ = job.begin_thread(&[OpenFlags::empty(), OpenFlags::READ | OpenFlags::WRITE, OpenFlags::WRITE]),
        }
    }
}
