//! What a program leaves when nothing fails, and how another run's results differ from that.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};

use anyhow::Result;
use sandtree::Job;
use sandtree::calls::FileType;

use crate::test::attempt::Attempt;
use crate::test::text::{clipped, counted};

/// Later lines of output are compared as one.
const LINES_APART: usize = 1000;
/// A sparse file is read no further than its data and this much more.
const HOLES_READ: u64 = 64 << 20;

/// A piece of a run's results, which may vary without the others.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// A line of a thread's standard output.
    Line {
        thread: usize,
        number: usize,
    },
    File(Vec<u8>),
}

/// What is at a path. Times are left out: they differ with no fault at all.
#[derive(Clone, PartialEq)]
struct Entry {
    file_type: FileType,
    mode: u16,
    owner: (u32, u32),
    size: u64,
    digest: u64,
}

pub struct Baseline {
    pub clean: Attempt,
    lines: BTreeMap<Part, u64>,
    /// At each path that the clean run changed.
    entries: BTreeMap<Vec<u8>, Option<Entry>>,
}

/// The parts that differ between runs without a fault.
#[derive(Default)]
pub struct Noise {
    parts: BTreeSet<Part>,
    /// Directories in which the names themselves vary, each with a slash at its end.
    directories: BTreeSet<Vec<u8>>,
}

impl Baseline {
    pub fn new(clean: Attempt) -> Result<Self> {
        let changes = clean.job.changes()?.into_iter();
        let entries = changes.map(|change| (change.path.clone(), Entry::at(&clean.job, &change.path))).collect();
        Ok(Self { lines: lines_of(&clean), entries, clean })
    }

    pub fn differences(&self, other: &Attempt) -> Result<BTreeSet<Part>> {
        let lines = lines_of(other);
        let all_lines = self.lines.keys().chain(lines.keys());
        let mut parts: BTreeSet<_> =
            all_lines.filter(|line| self.lines.get(line) != lines.get(line)).cloned().collect();
        let changed = other.job.changes()?.into_iter().map(|change| change.path);
        let paths: BTreeSet<_> = changed.chain(self.entries.keys().cloned()).collect();
        parts.extend(paths.into_iter().filter(|path| self.entry(path) != Entry::at(&other.job, path)).map(Part::File));
        Ok(parts)
    }

    fn entry(&self, path: &[u8]) -> Option<Entry> {
        self.entries.get(path).cloned().unwrap_or_else(|| Entry::at(&self.clean.job, path))
    }

    /// Adds to `noise` whatever differs in another run without a fault.
    pub fn learn(&self, noise: &mut Noise, other: &Attempt) -> Result<()> {
        for part in self.differences(other)? {
            if let Part::File(path) = &part
                && self.entry(path).is_none()
            {
                let name = path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1);
                if !noise.directories.iter().any(|directory| path.starts_with(directory)) {
                    noise.directories.insert(path[..name].into());
                }
            } else {
                noise.parts.insert(part);
            }
        }
        Ok(())
    }

    /// Whether a difference in this part needs no fault to explain it.
    pub fn is_noise(&self, noise: &Noise, part: &Part) -> bool {
        noise.parts.contains(part)
            || matches!(part, Part::File(path) if noise.directories.iter().any(|directory| path.starts_with(directory))
                && self.entry(path).is_none())
    }

    /// How a part of `other` differs, in a few words.
    pub fn describe(&self, part: &Part, other: &Attempt) -> String {
        let Part::File(path) = part else { return "stdout differs".into() };
        let how = match (self.entry(path), Entry::at(&other.job, path)) {
            (None, _) => "is left over".into(),
            (_, None) => "is missing".into(),
            (Some(clean), Some(found)) if clean.file_type != found.file_type => "is of another type".into(),
            (Some(clean), Some(found)) if clean.size != found.size => {
                format!("has {}, not {}", counted(found.size, "byte"), clean.size)
            }
            (Some(clean), Some(found)) if clean.digest != found.digest => "has other contents".into(),
            _ => "has another mode or owner".into(),
        };
        format!("{} {how}", clipped(path))
    }
}

impl Noise {
    /// What varies, in a few words each.
    pub fn names(&self) -> Vec<String> {
        let parts = self.parts.iter().map(|part| match part {
            Part::Line { number: LINES_APART, .. } => format!("stdout after line {LINES_APART}"),
            Part::Line { number, .. } => format!("line {} of stdout", number + 1),
            Part::File(path) => clipped(path),
        });
        self.directories.iter().map(|directory| format!("new names in {}", clipped(directory))).chain(parts).collect()
    }
}

fn lines_of(attempt: &Attempt) -> BTreeMap<Part, u64> {
    let mut digests = BTreeMap::<_, DefaultHasher>::new();
    for (thread, printed) in attempt.stdout.iter().enumerate() {
        let mut add = |number: usize, bytes: &[u8]| {
            digests.entry(Part::Line { thread, number: number.min(LINES_APART) }).or_default().write(bytes);
        };
        let mut rest = &printed.kept[..];
        for (number, line) in rest.split_inclusive(|&byte| byte == b'\n').take(LINES_APART).enumerate() {
            add(number, line);
            rest = &rest[line.len()..];
        }
        if !rest.is_empty() || printed.dropped > 0 {
            add(LINES_APART, rest);
            add(LINES_APART, &printed.dropped_digest.finish().to_le_bytes());
        }
    }
    digests.into_iter().map(|(line, digest)| (line, digest.finish())).collect()
}

impl Entry {
    fn at(job: &Job, path: &[u8]) -> Option<Self> {
        let (fs, mut digest) = (job.fs(), Digest::default());
        let stat = fs.symlink_metadata(path).ok()?;
        let size = match stat.file_type {
            FileType::File => {
                let limit = stat.blocks.saturating_mul(512).saturating_add(HOLES_READ);
                let read = fs.open(path).map_err(io::Error::from).and_then(|file| {
                    io::copy(&mut io::BufReader::with_capacity(1 << 16, file.take(limit)), &mut digest)
                });
                read.map_err(|error| error.kind()).hash(&mut digest.0);
                stat.size
            }
            FileType::Symlink => {
                fs.read_link(path).ok().hash(&mut digest.0);
                0
            }
            _ => 0,
        };
        Some(Self {
            file_type: stat.file_type,
            mode: stat.mode,
            owner: (stat.uid, stat.gid),
            size,
            digest: digest.0.finish(),
        })
    }
}

#[derive(Default)]
struct Digest(DefaultHasher);

impl io::Write for Digest {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.write(data);
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
