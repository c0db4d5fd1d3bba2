//! An `open` that waits for a FIFO's other end.

use super::Progress;
use crate::Result;
use crate::embedder_types::{Caller, Interest, Readiness};
use crate::job::{At, Handle, Job};
use crate::types::{Errno, OpenFlags};

/// Opens a file, and gives its descriptor. Only a program waits.
#[inline]
pub fn open(job: &mut Job, at: At, how: OpenFlags, mode: Option<u16>) -> Result<Progress> {
    let opened = job.open(at, how, mode)?;
    let waits = opened.waits && at.caller != Caller::Embedder;
    Ok(if waits { await_partner(job, Handle { caller: at.caller, fd: opened.fd }) } else { Progress::Done(opened.fd) })
}

fn await_partner(job: &Job, handle: Handle) -> Progress {
    Progress::waits_on(job, handle, false, move |job, _, answer| match answer {
        Ok(()) if job.poll(handle, Interest::Partner)? == Readiness::Waiting => Ok(await_partner(job, handle)),
        Ok(()) => Ok(Progress::Done(handle.fd)),
        Err(Errno::Ebadf) => Err(Errno::Ebadf),
        Err(errno) => {
            job.discard(handle);
            Err(errno)
        }
    })
}
