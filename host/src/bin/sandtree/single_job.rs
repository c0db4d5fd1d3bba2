//! The options of the commands that make one job: `run`, `shell` and `compose`.

use anyhow::Result;
use clap::Args;
use sandtree::{Job, JobBuilder};

use crate::options::{JobOptions, Variant};
use crate::results::ResultOptions;

#[derive(Args, Clone)]
pub struct SingleJob {
    #[command(flatten)]
    pub variant: Variant,

    #[command(flatten)]
    pub options: JobOptions,

    #[command(flatten)]
    pub results: ResultOptions,
}

impl SingleJob {
    /// Opens the images and describes the job, unless its results could not be delivered.
    pub fn builder(&self) -> Result<JobBuilder> {
        self.results.check(&self.options.layers)?;
        self.options.builder(&self.variant)
    }

    /// See [`ResultOptions::deliver`].
    pub fn deliver(&self, job: &Job, first_words: impl FnOnce()) -> Result<()> {
        self.results.deliver(job, &self.options.layers, first_words)
    }
}
