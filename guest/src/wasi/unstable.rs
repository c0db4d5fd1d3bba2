//! The calls whose numbers or layouts differ in `wasi_unstable`, WASI's name before 0.1.

use super::paths::at;
use super::{Call, abi, handle};
use crate::Result;
use crate::job::Target;
use crate::types::Stat;
use crate::waits::Progress;

impl Call<'_> {
    /// `whence` counts from the offset, the end and the start, in that order.
    pub fn unstable_fd_seek(&mut self, fd: u32, offset: i64, whence: u32, out: u32) -> Result<()> {
        self.fd_seek(fd, offset, if whence < 3 { (whence + 1) % 3 } else { whence }, out)
    }

    pub fn unstable_fd_filestat_get(&mut self, fd: u32, out: u32) -> Result<()> {
        self.answer(out, |call| call.job.stat(Target::Open(handle(fd))).map(filestat))
    }

    pub fn unstable_path_filestat_get(
        &mut self,
        dir: u32,
        lookup: u32,
        path: u32,
        length: u32,
        out: u32,
    ) -> Result<()> {
        self.answer(out, |call| {
            let path = call.path(path, length)?;
            call.job.stat(Target::of(at(dir, &path), abi::follows(lookup)?)).map(filestat)
        })
    }

    /// A clock's subscription starts with an identifier that nothing uses.
    pub fn unstable_poll_oneoff(&mut self, subscriptions: u32, events: u32, count: u32, out: u32) -> Result<Progress> {
        self.poll(subscriptions, 1, events, count, out)
    }
}

/// The count of links has 32 bits, and shares a word with the type.
fn filestat(stat: Stat) -> [u8; 56] {
    let (new, mut old) = (abi::filestat(&stat), [0; 56]);
    old[..20].copy_from_slice(&new[..20]);
    old[20..24].copy_from_slice(&new[24..28]);
    old[24..].copy_from_slice(&new[32..]);
    old
}
