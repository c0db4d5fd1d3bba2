use crate::Result;
use crate::disk::Event;
use crate::embedder_types::StreamAction;
use crate::job::{Arg, Handle, Job, Target};
use crate::rules::calls::Call;
use crate::tree::Body;
use crate::types::Errno;

impl Job {
    /// There is no disk, so this only meets faults, and counts in a recording.
    pub fn sync(&mut self, handle: Handle) -> Result<()> {
        self.call(handle.caller, Call::Fsync, &[Arg::Fd(handle)], |job| {
            let id = job.object(Target::Open(handle))?;
            if let Some(synced) = job.act_on_stream(id, StreamAction::Sync) {
                return synced.map(drop);
            }
            job.record(Event::Sync(id));
            if matches!(job.tree[id].body, Body::File(_) | Body::Directory(_)) { Ok(()) } else { Err(Errno::Einval) }
        })
    }
}
