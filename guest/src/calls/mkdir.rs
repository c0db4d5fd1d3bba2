use crate::Result;
use crate::calls::create::DEFAULT_DIRECTORY_MODE;
use crate::job::{Arg, At, Job};
use crate::rules::calls::Call;
use crate::tree::mode;

impl Job {
    /// Makes a directory. As on Linux, `mode` cannot set its set-ID bits.
    pub fn mkdir(&mut self, at: At, mode: Option<u16>) -> Result<()> {
        let mode = mode.unwrap_or(DEFAULT_DIRECTORY_MODE);
        self.call(at.caller, Call::Mkdir, &[Arg::Path(at), Arg::Mode(mode)], |job| {
            let place = job.walk_to_new(at, true)?;
            let body = job.tree.new_directory(place.parent).into();
            job.create(at.caller, &place, body, mode & !(mode::SET_UID | mode::SET_GID)).map(drop)
        })
    }
}
