//! Running `sandtree` under limits, and holding the peak of its process's memory to what they allow.

use std::process::Command;

use crate::support::{Ran, SANDTREE, Scratch, finish};

const KIB: u64 = 1 << 10;
pub const MIB: u64 = 1 << 20;

/// The values of `--max-bytes` and its like.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub bytes: u64,
    pub inodes: u64,
    pub open: u64,
    pub threads: u64,
    pub memory: u64,
}

impl Limits {
    pub const SMALL: Self = Self { bytes: 4 * MIB, inodes: 2000, open: 200, threads: 1, memory: 2 * MIB };

    /// What a program may add to the process, by the table in `docs/security.md`.
    pub fn allowance(self) -> u64 {
        2 * self.bytes + self.inodes * KIB + self.open * 64 * KIB + self.threads * (3 * self.memory + 16 * MIB)
    }

    /// Runs a program, given with its arguments, and fails if the process took more than the allowance.
    #[track_caller]
    pub fn run(self, options: &[&str], program: &[&str]) -> Ran {
        self.drive(options, program, |command| finish(command, ""))
    }

    /// The same, with `to_end` running the command.
    #[track_caller]
    pub fn drive(self, options: &[&str], program: &[&str], to_end: impl FnOnce(&mut Command) -> Ran) -> Ran {
        let (ran, growth) = self.growth(options, program, to_end);
        println!("{program:?} added {} KiB of the {} allowed", growth / KIB, self.allowance() / KIB);
        assert!(growth <= self.allowance(), "{program:?} added {} MiB under {self:?}: {ran:?}", growth / MIB);
        ran
    }

    /// How far the peak lies above that of the same program without arguments, which does nothing.
    pub fn growth(self, options: &[&str], program: &[&str], to_end: impl FnOnce(&mut Command) -> Ran) -> (Ran, u64) {
        // The first run may have to compile, and the others then load the code from the cache.
        let idle = [(); 2].map(|()| self.peak(&[], &program[..1], |command| finish(command, "")).1);
        let (ran, peak) = self.peak(options, program, to_end);
        (ran, peak.saturating_sub(idle[0].min(idle[1])))
    }

    /// GNU time measures it, because Linux would charge a child of this process with this one's peak.
    fn peak(self, options: &[&str], program: &[&str], to_end: impl FnOnce(&mut Command) -> Ran) -> (Ran, u64) {
        let (Self { bytes, inodes, open, threads, memory }, scratch) = (self, Scratch::with(&[]));
        let limits = [("bytes", bytes), ("inodes", inodes), ("open", open), ("threads", threads), ("memory", memory)];
        let mut time = Command::new("time");
        time.env("SANDTREE_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"));
        time.args(["--quiet", "--format=%M", "--output", &scratch.path("peak"), SANDTREE, "run"]);
        let ran =
            to_end(time.args(limits.map(|(name, value)| format!("--max-{name}={value}"))).args(options).args(program));
        (ran, std::fs::read_to_string(scratch.path("peak")).unwrap().trim().parse::<u64>().unwrap() * KIB)
    }
}
