use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Arg, At, Fd, Job, OpenFile, Spelling};
use crate::rules::PIPE_PATH;
use crate::rules::calls::Call;
use crate::tree::Body;
use crate::types::OpenFlags;

impl Job {
    /// Makes a pipe, and returns its reading end, then its writing end.
    pub fn pipe(&mut self, caller: Caller) -> Result<(Fd, Fd)> {
        self.call(caller, Call::Pipe, &[Arg::Unnamed(PIPE_PATH)], |job| {
            job.require_descriptors(caller, 2)?;
            job.tree.quota.require(0, 1)?;
            let id = job.tree.insert(job.new_inode(Body::Fifo(Box::default()), 0o600));
            Ok([OpenFlags::READ, OpenFlags::WRITE]
                .map(|how| job.install(caller, OpenFile::new(id, how, Spelling::of(PIPE_PATH))))
                .into())
        })
    }

    /// Makes a FIFO.
    pub fn mkfifo(&mut self, at: At, mode: u16) -> Result<()> {
        self.call(at.caller, Call::Mkfifo, &[Arg::Path(at), Arg::Mode(mode)], |job| {
            let place = job.walk_to_new(at, false)?;
            job.create(at.caller, &place, Body::Fifo(Box::default()), mode).map(drop)
        })
    }
}
