use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Job, Target};
use crate::rules::calls::Call;
use crate::tree::{Body, InodeId, MountId};
use crate::types::Stat;

const DIRECTORY_SIZE: u64 = 4096;

impl Job {
    /// `stat`, `lstat` or `fstat`, by the form of the target. Needs no permission on the file.
    pub fn stat(&mut self, target: Target) -> Result<Stat> {
        let call = match target {
            Target::Path(_) => Call::Stat,
            Target::Link(_) => Call::Lstat,
            Target::Open(_) => Call::Fstat,
        };
        self.call(target.caller(), call, &[target.into()], |job| {
            let id = job.object(target)?;
            Ok(job.status(target.caller(), id))
        })
    }

    pub(super) fn status(&mut self, caller: Caller, id: InodeId) -> Stat {
        self.tree.settle_links(id);
        let (inode, stream) = (&self.tree[id], self.stream_status(id));
        let (size, blocks) = match &inode.body {
            Body::File(contents) => (contents.size(), contents.blocks()),
            Body::Symlink(target) => (self.charset(caller).length(target) as u64, 0),
            Body::Directory(_) => (DIRECTORY_SIZE, 0),
            _ => stream.map_or((0, 0), |stream| (stream.size, stream.size.div_ceil(512))),
        };
        Stat {
            file_type: stream.map_or(inode.file_type(), |stream| stream.file_type),
            mode: inode.mode,
            // As on Linux, what never had a name counts one link.
            nlink: if inode.mount == MountId::NONE { 1 } else { inode.links },
            uid: inode.uid,
            gid: inode.gid,
            dev: inode.mount.number(),
            ino: id.number(),
            generation: self.tree.identity(id).generation,
            size,
            blocks,
            atime: inode.times.access,
            mtime: stream.map_or(inode.times.modification, |stream| stream.mtime),
            ctime: inode.times.change,
            birthtime: inode.times.birth,
        }
    }
}
