//! A real directory that no random call can leave.
//!
//! It lies at the bottom of a well of directories, which is deeper than one path can climb: a path
//! passes at most 40 links, and each has at most one `..`. Absolute paths start at the bottom, and
//! `Kernel::can_compare` lets a relative one start only there or below. The job has the same
//! directories at the same path, so what does climb is compared too.

use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use sandtree_guest::Job;
use tempfile::TempDir;

use crate::harness::generate::CLIMB_MAX;
use crate::harness::picture::embedder;

const DEPTH: usize = 40 + CLIMB_MAX + 2;

pub struct Arena {
    well: TempDir,
    path: PathBuf,
}

impl Arena {
    pub fn new() -> Self {
        // Memory is much the quicker, where there is a choice.
        let shared_memory = || TempDir::new_in("/dev/shm").ok().filter(|_| std::env::var_os("TMPDIR").is_none());
        let well = shared_memory().unwrap_or_else(|| TempDir::new().unwrap());
        fs::set_permissions(&well, Permissions::from_mode(0o755)).unwrap();
        rustix::process::umask(rustix::fs::Mode::empty());
        let path = well.path().canonicalize().unwrap().join(["w"; DEPTH].join("/"));
        fs::create_dir_all(&path).unwrap();
        Self { well, path }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn top(&self) -> Vec<u8> {
        self.path.as_os_str().as_bytes().into()
    }

    /// The highest directory of the well.
    pub fn outside(&self) -> Vec<u8> {
        self.path.ancestors().nth(DEPTH - 1).unwrap().as_os_str().as_bytes().into()
    }

    /// Makes the same directories in a job.
    pub fn mirror(&self, job: &mut Job) {
        for directory in self.path.ancestors().collect::<Vec<_>>().into_iter().rev() {
            let at = embedder(directory.as_os_str().as_bytes());
            if job.stat(sandtree_guest::Target::Path(at)).is_err() {
                job.mkdir(at, Some(0o777)).unwrap();
            }
        }
    }
}

impl Drop for Arena {
    /// Lets an ordinary user remove it.
    fn drop(&mut self) {
        let mut pending = vec![self.well.path().to_owned()];
        while let Some(directory) = pending.pop() {
            _ = fs::set_permissions(&directory, Permissions::from_mode(0o700));
            let entries = fs::read_dir(directory).into_iter().flatten().flatten();
            pending.extend(entries.filter(|entry| entry.file_type().is_ok_and(|it| it.is_dir())).map(|it| it.path()));
        }
    }
}
