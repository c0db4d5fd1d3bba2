//! The calls that can need the host: to wait, or to use its streams.
//!
//! Such a call returns what it needs, with a closure that goes on from there. [`Waits`] keeps that under a ticket.

mod buffers;
mod open;
mod read;
mod write;

use slab::Slab;

pub use buffers::Buffers;
pub use open::open;
pub use read::Reading;
pub use write::Writing;

use crate::Result;
use crate::embedder_types::{Need, Step, Ticket, Wait};
use crate::job::{Handle, Job};
use crate::platform::Host;
use crate::types::{Errno, OpenFlags};

/// Above every errno's number, so that one integer can be either.
const FIRST_TICKET: Ticket = 1 << 16;

/// How far a call has come.
pub enum Progress {
    /// It has ended, with this result.
    Done(u32),
    /// It needs the host.
    Unfinished(Box<Unfinished>),
}

/// What a call needs, and the rest of it.
pub struct Unfinished {
    need: Need,
    rest: Box<Rest>,
}

type Rest = dyn FnOnce(&mut Job, &dyn Host, Result<u32>) -> Result<Progress>;

impl From<()> for Progress {
    fn from((): ()) -> Self {
        Self::Done(0)
    }
}

impl Progress {
    /// `rest` gets the host's answer.
    #[cold]
    pub(crate) fn needs(
        need: Need,
        rest: impl FnOnce(&mut Job, &dyn Host, Result<u32>) -> Result<Self> + 'static,
    ) -> Self {
        Self::Unfinished(Box::new(Unfinished { need, rest: Box::new(rest) }))
    }

    /// A call whose result is the host's answer.
    pub(crate) fn left_to_host(need: Need) -> Self {
        Self::needs(need, |_, _, answer| answer.map(Self::Done))
    }

    /// Waits for another call to end. Another thread may close the descriptor meanwhile, and the rest must not
    /// go to whatever gets its number: `rest` then gets EBADF.
    #[cold]
    fn waits_on(
        job: &Job,
        handle: Handle,
        moved: bool,
        rest: impl FnOnce(&mut Job, &dyn Host, Result<()>) -> Result<Self> + 'static,
    ) -> Self {
        Self::waits_until(job, handle, moved, None, rest)
    }

    /// The same, but at most until a time on the monotonic clock.
    #[cold]
    fn waits_until(
        job: &Job,
        handle: Handle,
        moved: bool,
        deadline: Option<u64>,
        rest: impl FnOnce(&mut Job, &dyn Host, Result<()>) -> Result<Self> + 'static,
    ) -> Self {
        let serial = serial(job, handle);
        Self::needs(Need::Wait(Wait { watches: true, deadline, moved }), move |job, host, answer| {
            let answer = answer.and_then(|_| require_same(job, handle, serial));
            rest(job, host, answer)
        })
    }

    /// Leaves a transfer to the host. `rest` gets how many bytes moved: none after a wait for the stream, which
    /// the descriptor's own flags decide on, whatever the host's are.
    fn through_host(
        job: &Job,
        handle: Handle,
        need: Need,
        rest: impl FnOnce(&mut Job, &dyn Host, Result<Option<u32>>) -> Result<Self> + 'static,
    ) -> Self {
        let earlier = serial(job, handle);
        Self::needs(need, move |job, host, answer| {
            let waits = || job.descriptors.get(handle).is_ok_and(|file| !file.how.contains(OpenFlags::NONBLOCK));
            match answer {
                Err(Errno::Eagain) if serial(job, handle) != earlier => rest(job, host, Err(Errno::Ebadf)),
                Err(Errno::Eagain) if waits() => {
                    Ok(Self::waits_on(job, handle, false, |job, host, answer| rest(job, host, answer.map(|()| None))))
                }
                answer => rest(job, host, answer.map(Some)),
            }
        })
    }
}

fn serial(job: &Job, handle: Handle) -> Option<u64> {
    job.descriptors.get(handle).ok().map(|file| file.serial)
}

fn require_same(job: &Job, handle: Handle, earlier: Option<u64>) -> Result<()> {
    if serial(job, handle) == earlier { Ok(()) } else { Err(Errno::Ebadf) }
}

/// Hands a call's result to `last`, whenever the call ends.
#[inline]
pub(crate) fn finally<F>(progress: Result<Progress>, host: &dyn Host, last: F) -> Result<Progress>
where
    F: FnOnce(&dyn Host, Result<u32>) -> Result<u32> + 'static,
{
    match progress {
        Ok(Progress::Done(value)) => last(host, Ok(value)).map(Progress::Done),
        Ok(Progress::Unfinished(call)) => {
            let Unfinished { need, rest } = *call;
            Ok(Progress::needs(need, |job, host, answer| finally(rest(job, host, answer), host, last)))
        }
        Err(errno) => last(host, Err(errno)).map(Progress::Done),
    }
}

/// A transfer that has moved bytes succeeds, whatever stopped it.
fn cut_short(done: u32, errno: Errno) -> Result<Progress> {
    if done > 0 { Ok(Progress::Done(done)) } else { Err(errno) }
}

/// A job's unfinished calls: the `waits` interface of `wit/`.
#[derive(Default)]
pub struct Waits(Slab<Box<Unfinished>>);

impl Waits {
    /// Gives a call a ticket, unless it is done.
    #[inline]
    pub fn keep(&mut self, progress: Progress) -> Step {
        match progress {
            Progress::Done(value) => Step::Done(value),
            Progress::Unfinished(call) => Step::Unfinished(FIRST_TICKET + self.0.insert(call) as Ticket),
        }
    }

    /// What a call needs next.
    pub fn need(&self, ticket: Ticket) -> Result<Need> {
        self.0.get(key(ticket)).map(|call| call.need.clone()).ok_or(Errno::Einval)
    }

    /// Goes on with a call. It keeps its ticket, since the key that was freed last is taken first.
    pub fn resume(&mut self, job: &mut Job, host: &dyn Host, ticket: Ticket, answer: Result<u32>) -> Result<Step> {
        let call = self.0.try_remove(key(ticket)).ok_or(Errno::Einval)?;
        Ok(self.keep((call.rest)(job, host, answer)?))
    }
}

fn key(ticket: Ticket) -> usize {
    ticket.wrapping_sub(FIRST_TICKET) as usize
}
