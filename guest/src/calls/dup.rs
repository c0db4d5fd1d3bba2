use crate::Result;
use crate::job::{Arg, Fd, Handle, Job, Target};
use crate::rules::calls::Call;

impl Job {
    /// Makes another descriptor with the same offset and flags.
    pub fn dup(&mut self, handle: Handle) -> Result<Fd> {
        self.call(handle.caller, Call::Dup, &[Arg::Fd(handle)], |job| {
            job.object(Target::Open(handle))?;
            job.require_descriptors(handle.caller, 1)?;
            job.descriptors.duplicate(handle)
        })
    }
}
