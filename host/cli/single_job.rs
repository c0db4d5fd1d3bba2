//! The options of the commands that make one job: `run`, `shell` and `compose`.

use anyhow::Result;
use clap::Args;
use sandtree::JobBuilder;

use crate::options::{JobOptions, Variant};
use crate::results::{ResultOptions, Results};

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
    /// Opens the results' destinations and the images, and describes the job.
    pub fn open(&self) -> Result<(JobBuilder, Results)> {
        let results = self.results.open(&self.options.layers)?;
        Ok((self.options.builder(&self.variant)?, results))
    }
}
