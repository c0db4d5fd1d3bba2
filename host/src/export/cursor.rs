//! A place in a tree of any depth, the job's or the host's, held with one descriptor.

use std::io;

use super::job_error;
use crate::calls::OpenFlags;
use crate::fs::File;
use crate::os::{Directory, Open};

pub trait OpenDirectory: Sized {
    /// Follows no link.
    fn enter(&self, name: &[u8]) -> io::Result<Self>;

    fn identity(&self) -> io::Result<(u64, u64)>;
}

pub struct Cursor<D> {
    pub here: D,
    above: Vec<(u64, u64)>,
}

impl<D: OpenDirectory> Cursor<D> {
    pub fn new(top: D) -> Self {
        Self { here: top, above: Vec::new() }
    }

    pub fn depth(&self) -> usize {
        self.above.len()
    }

    pub fn descend(&mut self, name: &[u8]) -> io::Result<()> {
        let below = self.here.enter(name)?;
        self.above.push(self.here.identity()?);
        self.here = below;
        Ok(())
    }

    /// Returns the directory that it leaves.
    pub fn ascend(&mut self) -> io::Result<D> {
        let parent = self.here.enter(b"..")?;
        if self.above.pop() != Some(parent.identity()?) {
            return Err(io::Error::other("a directory was moved meanwhile"));
        }
        Ok(std::mem::replace(&mut self.here, parent))
    }

    pub fn ascend_to(&mut self, depth: usize) -> io::Result<()> {
        (depth..self.depth()).try_for_each(|_| self.ascend().map(drop))
    }
}

impl OpenDirectory for File {
    fn enter(&self, name: &[u8]) -> io::Result<Self> {
        self.open_beneath(name, OpenFlags::READ | OpenFlags::DIRECTORY | OpenFlags::NO_FOLLOW).map_err(job_error)
    }

    fn identity(&self) -> io::Result<(u64, u64)> {
        Ok(self.metadata().map(|stat| (stat.ino.into(), stat.generation.into()))?)
    }
}

impl OpenDirectory for Directory {
    fn enter(&self, name: &[u8]) -> io::Result<Self> {
        Directory::enter(self, name)
    }

    fn identity(&self) -> io::Result<(u64, u64)> {
        Ok(self.status()?.identity)
    }
}
