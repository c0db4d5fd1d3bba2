//! The calls on a path.

use super::{Call, abi};
use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{At, Target};
use crate::waits::{self, Progress};

/// In place of a directory's descriptor, the job's working directory. With it the SDK sends libc's relative paths there.
pub const WORKING_DIRECTORY: u32 = -100_i32 as u32;

pub(super) fn at(dir: u32, path: &[u8]) -> At<'_> {
    At { caller: Caller::Wasi, dir: (dir != WORKING_DIRECTORY).then_some(dir), path }
}

impl Call<'_> {
    pub fn path_open(
        &mut self,
        dir: u32,
        lookup: u32,
        path: u32,
        length: u32,
        oflags: u32,
        rights: u64,
        _inherited: u64,
        fdflags: u32,
        out: u32,
    ) -> Result<Progress> {
        self.answer_later(out, |call| {
            let (path, how) = (call.path(path, length)?, abi::open_flags(lookup, oflags, rights, fdflags)?);
            waits::open(call.job, at(dir, &path), how, None)
        })
    }

    pub fn path_create_directory(&mut self, dir: u32, path: u32, length: u32) -> Result<()> {
        let path = self.path(path, length)?;
        self.job.mkdir(at(dir, &path), None)
    }

    pub fn path_filestat_get(&mut self, dir: u32, lookup: u32, path: u32, length: u32, out: u32) -> Result<()> {
        self.answer(out, |call| {
            let path = call.path(path, length)?;
            Ok(abi::filestat(&call.job.stat(Target::of(at(dir, &path), abi::follows(lookup)?))?))
        })
    }

    pub fn path_filestat_set_times(
        &mut self,
        dir: u32,
        lookup: u32,
        path: u32,
        length: u32,
        atime: u64,
        mtime: u64,
        fstflags: u32,
    ) -> Result<()> {
        let ((atime, mtime), path) = (abi::new_times(atime, mtime, fstflags)?, self.path(path, length)?);
        self.job.utime(Target::of(at(dir, &path), abi::follows(lookup)?), atime, mtime)
    }

    pub fn path_link(
        &mut self,
        old_dir: u32,
        lookup: u32,
        old: u32,
        old_length: u32,
        dir: u32,
        path: u32,
        length: u32,
    ) -> Result<()> {
        let (old, path) = (self.path(old, old_length)?, self.path(path, length)?);
        self.job.link(at(old_dir, &old), abi::follows(lookup)?, at(dir, &path))
    }

    pub fn path_readlink(&mut self, dir: u32, path: u32, length: u32, buffer: u32, size: u32, out: u32) -> Result<()> {
        self.read_link(Caller::Wasi, at(dir, b"").dir, (path, length), (buffer, size), out)
    }

    pub(super) fn read_link(
        &mut self,
        caller: Caller,
        dir: Option<u32>,
        (path, length): (u32, u32),
        (buffer, size): (u32, u32),
        out: u32,
    ) -> Result<()> {
        self.answer(out, |call| {
            call.require(buffer, size)?;
            let path = call.path(path, length)?;
            let target = call.job.readlink(At { caller, dir, path: &path }, size)?;
            call.host.store(buffer, &target.bytes)?;
            Ok(target.length.to_le_bytes())
        })
    }

    pub fn path_remove_directory(&mut self, dir: u32, path: u32, length: u32) -> Result<()> {
        let path = self.path(path, length)?;
        self.job.rmdir(at(dir, &path))
    }

    pub fn path_rename(
        &mut self,
        old_dir: u32,
        old: u32,
        old_length: u32,
        dir: u32,
        path: u32,
        length: u32,
    ) -> Result<()> {
        let (old, path) = (self.path(old, old_length)?, self.path(path, length)?);
        self.job.rename(at(old_dir, &old), at(dir, &path))
    }

    pub fn path_symlink(&mut self, target: u32, target_length: u32, dir: u32, path: u32, length: u32) -> Result<()> {
        let (target, path) = (self.path(target, target_length)?, self.path(path, length)?);
        self.job.symlink(&target, at(dir, &path))
    }

    pub fn path_unlink_file(&mut self, dir: u32, path: u32, length: u32) -> Result<()> {
        let path = self.path(path, length)?;
        self.job.unlink(at(dir, &path))
    }
}
