//! The calls on a path.
#![expect(clippy::too_many_arguments, reason = "the signatures are WASI's")]

use smallvec::SmallVec;

use crate::component::Caller;
use crate::preview1::{Call, Outcome, abi};

impl Call<'_> {
    pub async fn path_open(
        mut self,
        dir: u32,
        lookup: u32,
        path: u32,
        length: u32,
        oflags: u32,
        rights: u64,
        _inherited: u64,
        flags: u32,
        out: u32,
    ) -> Outcome {
        self.memory.bytes(out, 4)?;
        let (path, how) = (self.memory.bytes(path, length)?, abi::open_flags(lookup, oflags, rights, flags)?);
        let fd = self.context.open(self.waiting, Caller::Wasi, (Some(dir), path), how, None).await?;
        Ok(self.memory.put(out, &fd.to_le_bytes())?)
    }

    pub fn path_create_directory(self, dir: u32, path: u32, length: u32) -> Outcome {
        Ok(self.gate().mkdir(Some(dir), self.memory.bytes(path, length)?, None)?)
    }

    pub fn path_filestat_get(mut self, dir: u32, lookup: u32, path: u32, length: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            Ok(abi::filestat(&call.gate().stat(Some(dir), call.memory.bytes(path, length)?, abi::follows(lookup)?)?))
        })
    }

    pub fn path_filestat_set_times(
        self,
        dir: u32,
        lookup: u32,
        path: u32,
        length: u32,
        atime: u64,
        mtime: u64,
        flags: u32,
    ) -> Outcome {
        let (atime, mtime) = abi::new_times(atime, mtime, flags)?;
        Ok(self.gate().utime(Some(dir), self.memory.bytes(path, length)?, abi::follows(lookup)?, atime, mtime)?)
    }

    pub fn path_link(
        self,
        old_dir: u32,
        lookup: u32,
        old: u32,
        old_length: u32,
        dir: u32,
        new: u32,
        length: u32,
    ) -> Outcome {
        let (old, new) = (self.memory.bytes(old, old_length)?, self.memory.bytes(new, length)?);
        Ok(self.gate().link(Some(old_dir), old, abi::follows(lookup)?, Some(dir), new)?)
    }

    pub fn path_readlink(mut self, dir: u32, path: u32, length: u32, buffer: u32, size: u32, out: u32) -> Outcome {
        self.answer(out, |call| {
            call.memory.bytes(buffer, size)?;
            // The buffer may be the path's own, so the target cannot go straight into it.
            let mut target = SmallVec::<[u8; 256]>::new();
            let count = call
                .gate()
                .readlink(Some(dir), call.memory.bytes(path, length)?, size, |bytes| target.extend_from_slice(bytes))?;
            call.memory.put(buffer, &target)?;
            Ok(count.to_le_bytes())
        })
    }

    pub fn path_remove_directory(self, dir: u32, path: u32, length: u32) -> Outcome {
        Ok(self.gate().rmdir(Some(dir), self.memory.bytes(path, length)?)?)
    }

    pub fn path_rename(self, old_dir: u32, old: u32, old_length: u32, dir: u32, new: u32, length: u32) -> Outcome {
        Ok(self.gate().rename(
            Some(old_dir),
            self.memory.bytes(old, old_length)?,
            Some(dir),
            self.memory.bytes(new, length)?,
        )?)
    }

    pub fn path_symlink(self, target: u32, target_length: u32, dir: u32, path: u32, length: u32) -> Outcome {
        Ok(self.gate().symlink(
            self.memory.bytes(target, target_length)?,
            Some(dir),
            self.memory.bytes(path, length)?,
        )?)
    }

    pub fn path_unlink_file(self, dir: u32, path: u32, length: u32) -> Outcome {
        Ok(self.gate().unlink(Some(dir), self.memory.bytes(path, length)?)?)
    }
}
