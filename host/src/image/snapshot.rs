//! A job's tree as an image.

use std::path::Path;

use super::storage::Spool;
use super::{ArchiveOptions, Image};
use crate::{Job, Result};

impl Job {
    /// The tree as it is now, for new jobs to start from: this job's images, with a copy of its
    /// changes over them. Mounts, read-only places and other settings are not part of it.
    ///
    /// ```
    /// use sandtree::Job;
    ///
    /// let prepared = Job::builder().build()?;
    /// prepared.fs().write("/tmp/cache", "warm")?;
    /// let snapshot = prepared.snapshot()?;
    /// prepared.fs().remove_file("/tmp/cache")?;
    ///
    /// let job = Job::builder().image(&snapshot, "/").build()?;
    /// assert_eq!(job.fs().read_to_string("/tmp/cache")?, "warm");
    /// assert!(job.changes()?.is_empty());
    /// # Ok::<(), sandtree::Error>(())
    /// ```
    pub fn snapshot(&self) -> Result<Image> {
        let mut spool = Spool::new(Spool::HEAD_MAX);
        self.save_changes(&mut spool)?;
        // The job's own limits have bounded it.
        let changes = ArchiveOptions::new()
            .max_entries(u32::MAX)
            .load(Path::new("the snapshot"), |unpacker| Ok(vec![unpacker.index(Box::new(spool))?.into()]))?;
        Ok(Image { layers: self.layers().iter().chain(&*changes.layers).cloned().collect() })
    }
}
