use crate::Result;
use crate::disk::Event;
use crate::embedder_types::{Caller, StreamAction};
use crate::job::{Access, Arg, Job, Target};
use crate::rules::LARGE_FILE_MAX;
use crate::rules::calls::Call;
use crate::tree::{Body, InodeId};
use crate::types::{Errno, OpenFlags};

impl Job {
    /// `truncate` or `ftruncate`, by the form of the target. What is added is a hole.
    pub fn truncate(&mut self, target: Target, size: u64) -> Result<()> {
        let caller = target.caller();
        let call = if matches!(target, Target::Open(_)) { Call::Ftruncate } else { Call::Truncate };
        self.call(caller, call, &[target.into(), Arg::Number(size.into())], |job| {
            if size > LARGE_FILE_MAX {
                return Err(Errno::Einval);
            }
            let id = job.object_to_change(target)?;
            if let Some(resized) = job.act_on_stream(id, StreamAction::Resize(size)) {
                return resized.map(drop);
            }
            let how = match (target, &job.tree[id].body) {
                (Target::Open(handle), Body::File(_)) => job.descriptors.get(handle)?.how,
                (Target::Open(_), _) => return Err(Errno::Einval),
                (_, Body::File(_)) => {
                    job.require_writable(id)?;
                    job.require_access(caller, Access::WRITE, id)?;
                    OpenFlags::WRITE | OpenFlags::LARGE_FILE
                }
                (_, Body::Directory(_)) => return Err(Errno::Eisdir),
                _ => return Err(Errno::Einval),
            };
            if !how.contains(OpenFlags::WRITE) {
                return Err(Errno::Einval);
            }
            job.resize(caller, id, size, how)
        })
    }

    /// Sets the size of a regular file that the caller may write, as if opened with `how`.
    pub(super) fn resize(&mut self, caller: Caller, id: InodeId, size: u64, how: OpenFlags) -> Result<()> {
        self.require_writable(id)?;
        if size > self.size_max(id, how) {
            return Err(Errno::Efbig);
        }
        let (inode, quota) = self.tree.with_quota(id);
        let Body::File(contents) = &mut inode.body else { return Err(Errno::Einval) };
        let differs = contents.size() != size;
        contents.resize(size, quota);
        differs.then(|| self.record(Event::Resize(id, size)));
        self.note_write(caller, id);
        Ok(())
    }
}
