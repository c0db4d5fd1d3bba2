//! The options that get results out of a job when it ends.

use anyhow::Result;
use clap::Args;
use sandtree::Job;

use crate::messages;
use crate::options::JobOptions;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Results")]
pub struct ResultOptions {
    /// At the end, list what changed on standard error: A added, M modified, D deleted
    #[arg(long)]
    pub diff: bool,
}

impl ResultOptions {
    /// Fails if a result could not be delivered, before any work is done that would then be lost.
    pub fn check(&self) -> Result<()> {
        Ok(())
    }

    /// Delivers the results, however the job's threads ended.
    pub fn deliver(&self, job: &Job, _options: &JobOptions) -> Result<()> {
        if self.diff {
            job.changes()?.iter().for_each(messages::line);
        }
        Ok(())
    }
}
