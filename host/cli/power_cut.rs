//! Naming one tree that a power cut could leave, as `test` prints it and `run --power-cut` takes it.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::ValueEnum;
use sandtree::power::Durability;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Model {
    /// Only what POSIX promises
    #[default]
    Posix,
    /// What ext4 does in ordered mode
    Ext4,
}

impl From<Model> for Durability {
    fn from(model: Model) -> Self {
        if model == Model::Ext4 { Self::Ext4 } else { Self::Posix }
    }
}

/// A model, and the indexes of the effects that reached the disk, as in `posix:0-6,9`.
#[derive(Clone, Debug)]
pub struct PowerCut {
    pub model: Model,
    kept: Vec<RangeInclusive<usize>>,
}

impl PowerCut {
    pub fn new(model: Model, kept: &[bool]) -> Self {
        let mut start = 0;
        let run = |run: &[bool]| {
            start += run.len();
            run[0].then(|| start - run.len()..=start - 1)
        };
        Self { model, kept: kept.chunk_by(|one, other| one == other).filter_map(run).collect() }
    }

    pub fn keeps(&self, index: usize) -> bool {
        self.kept.iter().any(|run| run.contains(&index))
    }
}

impl fmt::Display for PowerCut {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let runs: Vec<_> = self.kept.iter().map(|run| format!("{}-{}", run.start(), run.end())).collect();
        write!(out, "{}:{}", if self.model == Model::Ext4 { "ext4" } else { "posix" }, runs.join(","))
    }
}

impl FromStr for PowerCut {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let run =
            |run: &str| run.split_once('-').and_then(|(start, end)| Some(start.parse().ok()?..=end.parse().ok()?));
        let parse = |(model, runs): (&str, &str)| {
            Some(Self {
                model: Model::from_str(model, false).ok()?,
                kept: runs.split_terminator(',').map(run).collect::<Option<_>>()?,
            })
        };
        text.split_once(':').and_then(parse).ok_or("copy it from a finding of `sandtree test --power-cuts`")
    }
}
