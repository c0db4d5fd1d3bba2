//! What a program leaves when nothing fails, and how another run's results differ from that.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hasher};

use anyhow::Result;

use super::entry::{Aspect, Entry};
use crate::test::attempt::Attempt;
use crate::test::text::{clipped, counted};

/// Later lines of output are compared as one.
const LINES_APART: usize = 1000;

/// A piece of a run's results, which may vary without the others.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// A line of a thread's standard output.
    Line {
        thread: usize,
        number: usize,
    },
    File(Vec<u8>, Aspect),
    /// All that has a varying name in this directory, as one group.
    Unnamed(Vec<u8>, Aspect),
}

impl Part {
    pub fn is_name(&self) -> bool {
        matches!(self, Self::File(_, Aspect::Name))
    }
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

    /// The parts of `other` that differ, and that need a fault to explain it.
    pub fn unexplained(&self, noise: &Noise, other: &Attempt) -> Result<BTreeSet<Part>> {
        let mut parts = self.differences(other)?;
        parts.extend(self.unnamed_differences(noise, &parts, other));
        parts.retain(|part| !self.is_noise(noise, part));
        Ok(parts)
    }

    /// Line by line, and path by path.
    fn differences(&self, other: &Attempt) -> Result<BTreeSet<Part>> {
        let lines = lines_of(other);
        let all_lines = self.lines.keys().chain(lines.keys());
        let mut parts: BTreeSet<_> =
            all_lines.filter(|line| self.lines.get(line) != lines.get(line)).cloned().collect();
        let changed = other.job.changes()?.into_iter().map(|change| change.path);
        let paths: BTreeSet<_> = changed.chain(self.entries.keys().cloned()).collect();
        for path in paths {
            let aspects = Entry::differences(self.entry(&path).as_slice(), Entry::at(&other.job, &path).as_slice());
            parts.extend(aspects.into_iter().map(|aspect| Part::File(path.clone(), aspect)));
        }
        Ok(parts)
    }

    /// Files whose names vary cannot be paired with the clean run's, but together they must hold the same.
    fn unnamed_differences(&self, noise: &Noise, differences: &BTreeSet<Part>, other: &Attempt) -> Vec<Part> {
        let mut parts = Vec::new();
        for directory in &noise.directories {
            let (mut clean, mut found) = (Vec::new(), Vec::new());
            for part in differences {
                if let Part::File(path, Aspect::Name) = part
                    && path.starts_with(directory)
                    && self.is_noise(noise, part)
                {
                    clean.extend(self.entry(path));
                    found.extend(Entry::at(&other.job, path));
                }
            }
            let aspects = Entry::differences(&clean, &found);
            parts.extend(aspects.into_iter().map(|aspect| Part::Unnamed(directory.clone(), aspect)));
        }
        parts
    }

    fn entry(&self, path: &[u8]) -> Option<Entry> {
        self.entries.get(path).cloned().unwrap_or_else(|| Entry::at(&self.clean.job, path))
    }

    /// Adds to `noise` whatever differs in another run without a fault.
    pub fn learn(&self, noise: &mut Noise, other: &Attempt) -> Result<()> {
        let differences = self.differences(other)?;
        for part in &differences {
            if let Some(path) = self.new_name(part) {
                let name = path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1);
                if !noise.has_directory_above(path) {
                    noise.directories.insert(path[..name].into());
                }
            } else {
                noise.parts.insert(part.clone());
            }
        }
        for part in self.unnamed_differences(noise, &differences, other) {
            // Groups that differ in number say nothing of how their sizes and contents vary.
            if let Part::Unnamed(directory, Aspect::Name) = &part {
                noise.parts.extend([Aspect::Size, Aspect::Contents].map(|it| Part::Unnamed(directory.clone(), it)));
            }
            noise.parts.insert(part);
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
        let path = match part {
            Part::Line { .. } => return "stdout differs".into(),
            Part::File(path, _) => path,
            Part::Unnamed(directory, aspect) => {
                let how = if *aspect == Aspect::Name { "number, type, mode or owner" } else { "contents" };
                return format!("the files with varying names in {} differ in {how}", clipped(directory));
            }
        };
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
            Part::Unnamed(directory, _) => Some(format!("the contents of new files in {}", clipped(directory))),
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
