//! Copying a part of the tree into a host's directory.
//!
//! The job may be showing that very directory, so it takes three steps: list everything, copy
//! everything into a staging directory, and only then move it into place.

mod compare;
mod cursor;
mod place;
mod plan;
mod stage;

use std::io;
use std::path::Path;

use self::plan::Plan;
use crate::calls::{FileType, Stat};
use crate::image::Layer;
use crate::os::Open;
use crate::{Destination, Error, Escaped, Job, Result};

impl Job {
    /// Copies what is in the job's directory `from`, or that one file, into the host's directory `to`,
    /// which is made if need be.
    ///
    /// Symbolic and hard links, holes, FIFOs, modes and times are kept; owners, access lists, devices,
    /// and the set-user-ID and set-group-ID bits are not. What `to` has under the same names is
    /// replaced, but no directory that holds anything, and nothing that the job showed from there and
    /// did not change. No link in it is ever followed. An entry that cannot be copied is an error,
    /// after all the others have been.
    ///
    /// Links on the way to `to` are followed. If it may lie inside an earlier export, use
    /// [`export_to`](Self::export_to).
    ///
    /// ```
    /// let job = sandtree::Job::builder().build()?;
    /// job.fs().write("/tmp/report.txt", "done")?;
    ///
    /// let out = tempfile::tempdir()?;
    /// job.export("/tmp", &out)?;
    /// assert_eq!(std::fs::read_to_string(out.path().join("report.txt"))?, "done");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn export(&self, from: impl AsRef<[u8]>, to: impl AsRef<Path>) -> Result<()> {
        self.export_to(from, &Destination::open(to)?)
    }

    /// As [`export`](Self::export), to a directory that was opened earlier.
    pub fn export_to(&self, from: impl AsRef<[u8]>, to: &Destination) -> Result<()> {
        let (fs, from) = (self.fs(), from.as_ref());
        let top = fs.gate().stat(None, from, true).map_err(Error::call("export", from))?;
        let copy = || {
            let mut plan = Plan::new(&fs, from, &top)?;
            let destination = to.enter()?.enter(b".")?;

            let staging = stage::Staging::new(&destination, plan.entries.len())?;
            staging.fill(&fs, &mut plan)?;
            let shown = self.layers().iter().flat_map(Layer::shown).collect();
            place::place(&mut plan, &staging, &destination, &shown)?;
            drop(staging);
            if to.is_new && top.file_type == FileType::Directory {
                // Exporting `/tmp` is no reason to let everybody write there.
                copy_attributes(&destination, &Stat { mode: top.mode & 0o755, ..top })?;
            }
            plan.outcome()
        };
        copy().map_err(Error::host("export to", &to.path))
    }
}

/// Never sets the set-user-ID or set-group-ID bit, though a directory that is already right keeps its own.
fn copy_attributes(to: &impl Open, stat: &Stat) -> io::Result<()> {
    if to.status()?.mode != stat.mode {
        to.set_mode(stat.mode & if stat.file_type == FileType::Directory { 0o1777 } else { 0o777 })?;
    }
    to.set_times(stat.atime, stat.mtime)
}

/// An errno of the job's.
fn job_error(errno: crate::Errno) -> io::Error {
    io::Error::other(format!("{} ({errno})", errno.message()))
}

/// Says which entry an error is about, and how many more failed.
fn about(path: &[u8], error: &io::Error, others: usize) -> io::Error {
    let others = if others == 0 { String::new() } else { format!(", and {others} more entries failed") };
    io::Error::new(error.kind(), format!("{}: {error}{others}", Escaped::abridged(path)))
}
