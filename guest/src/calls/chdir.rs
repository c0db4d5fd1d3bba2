use crate::Result;
use crate::job::{Access, Arg, At, Job, Target, WorkingDirectory};
use crate::rules::calls::Call;

impl Job {
    /// Sets the working directory of the whole job.
    pub fn chdir(&mut self, at: At) -> Result<()> {
        self.call(at.caller, Call::Chdir, &[Arg::Path(at)], |job| {
            let inode = job.object(Target::Path(at))?;
            job.tree.directory(inode)?;
            job.require_access(at.caller, Access::SEARCH, inode)?;
            job.tree.hold(inode);
            let new = WorkingDirectory { inode, path: job.spelling(at) };
            let old = std::mem::replace(&mut job.working_directory, new);
            job.tree.release(old.inode);
            Ok(())
        })
    }
}
