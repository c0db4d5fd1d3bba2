use crate::Result;
use crate::job::{Arg, At, Job, Target};
use crate::rules::calls::Call;
use crate::tree::Body;
use crate::types::Errno;

impl Job {
    /// Makes a symbolic link.
    pub fn symlink(&mut self, target: &[u8], at: At) -> Result<()> {
        self.call(at.caller, Call::Symlink, &[Arg::Text(target), Arg::Path(at)], |job| {
            let target = job.import_path(at.caller, target)?;
            if target.starts_with(b"/") && job.is_fenced(at) {
                return Err(Errno::Eperm);
            }
            let place = match job.walk_to_new(at, false) {
                // WASI wants ENOTDIR for `file/`, where Linux has EEXIST.
                Err(Errno::Eexist) if at.caller.is_wasi() && job.find(Target::Link(at)) == Err(Errno::Enotdir) => {
                    return Err(Errno::Enotdir);
                }
                place => place?,
            };
            if !job.tree.kind(place.parent).symlinks {
                return Err(Errno::Enotsup);
            }
            job.create(at.caller, &place, Body::Symlink(target.into()), 0o777).map(drop)
        })
    }
}
