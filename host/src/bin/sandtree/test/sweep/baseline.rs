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
    File(Vec<u8>, Aspect),
}

/// A file with a date in it can still be seen to be missing, or short.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// Whether it is there, and its type, mode and owner.
    Name,
    Size,
    Contents,
}

impl Part {
    pub fn is_name(&self) -> bool {
        matches!(self, Self::File(_, Aspect::Name))
    }
}

/// What is at a path. Times are left out: they differ with no fault at all.
#[derive(Clone)]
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
        for path in paths {
            let aspects = Entry::differences(self.entry(&path), Entry::at(&other.job, &path));
            parts.extend(aspects.into_iter().map(|aspect| Part::File(path.clone(), aspect)));
        }
        Ok(parts)
    }

    fn entry(&self, path: &[u8]) -> Option<Entry> {
        self.entries.get(path).cloned().unwrap_or_else(|| Entry::at(&self.clean.job, path))
    }

    /// Adds to `noise` whatever differs in another run without a fault.
    pub fn learn(&self, noise: &mut Noise, other: &Attempt) -> Result<()> {
        for part in self.differences(other)? {
            if let Some(path) = self.new_name(&part) {
                let name = path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1);
                if !noise.has_directory_above(path) {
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
        noise.parts.contains(part) || self.new_name(part).is_some_and(|path| noise.has_directory_above(path))
    }

    /// The path of a file that the clean run does not have.
    fn new_name<'a>(&self, part: &'a Part) -> Option<&'a [u8]> {
        match part {
            Part::File(path, Aspect::Name) if self.entry(path).is_none() => Some(path),
            _ => None,
        }
    }

    /// How a part of `other` differs, in a few words.
    pub fn describe(&self, part: &Part, other: &Attempt) -> String {
        let Part::File(path, _) = part else { return "stdout differs".into() };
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
    fn has_directory_above(&self, path: &[u8]) -> bool {
        self.directories.iter().any(|directory| path.starts_with(directory))
    }

    /// What varies, in a few words each.
    pub fn names(&self) -> Vec<String> {
        let parts = self.parts.iter().filter_map(|part| match part {
            Part::Line { number: LINES_APART, .. } => Some(format!("stdout after line {LINES_APART}")),
            Part::Line { number, .. } => Some(format!("line {} of stdout", number + 1)),
            Part::File(path, Aspect::Name) => (!self.has_directory_above(path)).then(|| clipped(path)),
            Part::File(path, _) => Some(format!("the contents of {}", clipped(path))),
        });
        let directories = self.directories.iter().map(|directory| format!("new names in {}", clipped(directory)));
        directories.chain(parts).collect::<BTreeSet<_>>().into_iter().collect()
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
    fn differences(one: Option<Self>, other: Option<Self>) -> Vec<Aspect> {
        let name = |entry: &Option<Self>| entry.as_ref().map(|entry| (entry.file_type, entry.mode, entry.owner));
        let both = one.as_ref().zip(other.as_ref());
        let aspects = [
            (name(&one) != name(&other)).then_some(Aspect::Name),
            both.filter(|(one, other)| one.size != other.size).map(|_| Aspect::Size),
            both.filter(|(one, other)| one.digest != other.digest).map(|_| Aspect::Contents),
        ];
        aspects.into_iter().flatten().collect()
    }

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
