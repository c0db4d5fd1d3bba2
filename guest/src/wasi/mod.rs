//! WASI 0.1 and the C SDK's imports: the `preview1` and `sdk` interfaces of `wit/`. They decode a call's
//! arguments from the program's memory, make the call, and encode its answer there.
#![expect(missing_docs, clippy::too_many_arguments, reason = "the functions are WASI's")]

mod abi;
mod descriptors;
mod paths;
mod poll;
mod process;
mod sdk;
mod transfer;
mod unstable;

use crate::Result;
use crate::embedder_types::{Caller, Span, Status, Step};
use crate::job::{Handle, Job};
use crate::platform::Host;
use crate::types::Errno;
use crate::waits::{Progress, Waits, finally};

/// Paths are cut to this, which is still too long.
const PATH_CUT: u32 = 32 << 10;

/// One call of a program. Its methods are the imports.
pub struct Call<'a> {
    pub job: &'a mut Job,
    pub host: &'a dyn Host,
    /// The program's memory has at least this many bytes.
    pub extent: u32,
}

/// What an import returns, now or through `waits`.
#[inline]
pub fn status(outcome: Result<impl Into<Progress>>, host: &dyn Host, waits: &mut Waits) -> Status {
    let number = |_: &dyn Host, result: Result<u32>| Ok(result.map_or_else(abi::errno, |_| 0));
    match finally(outcome.map(Into::into), host, number).map(|progress| waits.keep(progress)) {
        Ok(Step::Done(status) | Step::Unfinished(status)) => status,
        Err(errno) => abi::errno(errno),
    }
}

fn handle(fd: u32) -> Handle {
    Handle { caller: Caller::Wasi, fd }
}

impl Call<'_> {
    fn require(&self, address: u32, length: u32) -> Result<Span> {
        let span = Span { address, length };
        let is_inside = address.checked_add(length).is_some_and(|end| end <= self.extent);
        if is_inside || self.host.contains(span) { Ok(span) } else { Err(Errno::Efault) }
    }

    fn path(&self, address: u32, length: u32) -> Result<Vec<u8>> {
        self.load_cut(address, length, PATH_CUT)
    }

    /// Loads at most `limit` bytes, of what must all lie in the memory.
    fn load_cut(&self, address: u32, length: u32, limit: u32) -> Result<Vec<u8>> {
        if length > limit {
            self.require(address, length)?;
        }
        self.host.load(Span { address, length: length.min(limit) })
    }

    /// Stores a call's answer at `out`. That is checked first, so that EFAULT changes nothing.
    #[inline]
    fn answer<const N: usize>(&mut self, out: u32, call: impl FnOnce(&mut Self) -> Result<[u8; N]>) -> Result<()> {
        self.require(out, N as u32)?;
        let answer = call(self)?;
        self.host.store(out, &answer)
    }

    /// The same, for a call that may need the host before it has its answer.
    #[inline]
    fn answer_later(&mut self, out: u32, call: impl FnOnce(&mut Self) -> Result<Progress>) -> Result<Progress> {
        self.require(out, 4)?;
        finally(call(self), self.host, move |host, result| host.store(out, &result?.to_le_bytes()).map(|()| 0))
    }
}
