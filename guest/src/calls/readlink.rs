use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Arg, At, Job, Target};
use crate::rules::calls::Call;
use crate::tree::Body;
use crate::types::{Errno, LinkTarget};

impl Job {
    /// Reads a link's target, cut to `size` bytes. Size 0 asks for the length and leaves the access time.
    pub fn readlink(&mut self, at: At, size: u32) -> Result<LinkTarget> {
        self.call(at.caller, Call::Readlink, &[Arg::Path(at), Arg::Number(size.into())], |job| {
            let id = job.find(Target::Link(at))?;
            let kind = job.tree.kind(id);
            if job.is_one_of_several(at.caller) && !kind.readlink_thread_safe {
                return Err(Errno::Enotsafe);
            }
            // An image can put a link anywhere, and the embedder must be able to copy it out.
            if !kind.symlinks && at.caller != Caller::Embedder {
                return Err(Errno::Enotsup);
            }
            let Body::Symlink(target) = &job.tree[id].body else {
                return Err(Errno::Einval);
            };
            let target = job.charset(at.caller).encode(target)?;

            if size == 0 {
                let measures = !at.caller.is_wasi() || job.profile.wasi_readlink_measures;
                return Ok(LinkTarget { length: if measures { target.len() as u32 } else { 0 }, bytes: Vec::new() });
            }
            let bytes = target[..target.len().min(size as usize)].to_vec();
            job.note_access(at.caller, id);
            Ok(LinkTarget { length: bytes.len() as u32, bytes })
        })
    }
}
