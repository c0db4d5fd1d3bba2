use crate::Result;
use crate::job::{Arg, Fd, Handle, Job, Target};
use crate::rules::calls::Call;

impl Job {
    /// Closes a descriptor.
    pub fn close(&mut self, handle: Handle) -> Result<()> {
        self.call(handle.caller, Call::Close, &[Arg::Fd(handle)], |job| {
            job.object(Target::Open(handle))?;
            job.discard(handle);
            Ok(())
        })
    }

    /// Moves a descriptor to the number of another, which it closes.
    pub fn renumber(&mut self, handle: Handle, to: Fd) -> Result<()> {
        let to = Handle { fd: to, ..handle };
        self.call(handle.caller, Call::Renumber, &[Arg::Fd(handle), Arg::Fd(to)], |job| {
            job.object(Target::Open(handle))?;
            job.object(Target::Open(to))?;
            if handle.fd != to.fd {
                job.descriptors.swap(handle, to)?;
                job.discard(handle);
            }
            Ok(())
        })
    }
}
