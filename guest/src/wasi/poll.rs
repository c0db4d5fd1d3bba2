//! `poll_oneoff`: sleeping, and waiting for descriptors.

use super::{Call, abi, handle};
use crate::Result;
use crate::embedder_types::{Interest, Need, Readiness, Span, Wait};
use crate::job::Job;
use crate::platform::Host;
use crate::types::Errno;
use crate::waits::Progress;

const SUBSCRIPTION_SIZE: usize = 48;
const EVENT_SIZE: u32 = 32;

/// Two for each descriptor that a job can have, and then some.
const SUBSCRIPTIONS_MAX: u32 = 1 << 18;

/// The subscriptions stay in the program's memory, so that a thread which waits takes none of the job's.
struct Polling {
    subscriptions: Span,
    /// How many words a clock's subscription has before its ID, beyond WASI 0.1's.
    padding: usize,
    events: u32,
    /// What the time of day and the monotonic clock read when the call began.
    began: [u64; 2],
}

impl Call<'_> {
    pub fn poll_oneoff(&mut self, subscriptions: u32, events: u32, count: u32, out: u32) -> Result<Progress> {
        self.poll(subscriptions, 0, events, count, out)
    }

    pub(super) fn poll(
        &mut self,
        subscriptions: u32,
        padding: usize,
        events: u32,
        count: u32,
        out: u32,
    ) -> Result<Progress> {
        if count == 0 || count > SUBSCRIPTIONS_MAX {
            return Err(Errno::Einval);
        }
        self.answer_later(out, |call| {
            call.require(events, count * EVENT_SIZE)?;
            let subscriptions =
                Span { address: subscriptions, length: count * (SUBSCRIPTION_SIZE + 8 * padding) as u32 };
            let began = [false, true].map(|monotonic| call.host.read_clock(monotonic));
            Polling { subscriptions, padding, events, began }.run(call.job, call.host)
        })
    }
}

impl Polling {
    /// Stores the events that have happened, and gives how many. An error is an event too.
    fn run(self, job: &Job, host: &dyn Host) -> Result<Progress> {
        let (mut events, now) = (Vec::new(), host.read_clock(true));
        // A thread that only sleeps need not be woken by other threads' calls.
        let mut wait = Wait { watches: false, deadline: None, moved: false };
        for subscription in host.load(self.subscriptions)?.chunks_exact(SUBSCRIPTION_SIZE + 8 * self.padding) {
            let word = |index: usize| u64::from_le_bytes(subscription.as_chunks().0[index]);
            let (event_type, clock) = (word(1) as u8, |index| word(index + self.padding));
            let readiness = match event_type {
                0 => self.deadline(clock(2) as u32, clock(3), clock(5) & 1 == 1).map(|deadline| {
                    wait.deadline = Some(deadline.min(wait.deadline.unwrap_or(deadline)));
                    if deadline <= now { Readiness::Ready(0) } else { Readiness::Waiting }
                }),
                1 | 2 => {
                    wait.watches = true;
                    readiness(job, host, word(2) as u32, if event_type == 1 { Interest::Read } else { Interest::Write })
                }
                _ => return Err(Errno::Einval),
            };
            let (errno, bytes, hung_up) = match readiness {
                Ok(Readiness::Waiting | Readiness::Host(_)) => continue,
                Ok(Readiness::Ready(bytes)) => (0, bytes, false),
                Ok(Readiness::HungUp(bytes)) => (0, bytes, true),
                Err(errno) => (abi::errno(errno), 0, false),
            };
            let event = [word(0), u64::from(errno) | u64::from(event_type) << 16, bytes, hung_up.into()];
            events.extend(abi::pack::<{ EVENT_SIZE as usize }>(&event));
        }
        if events.is_empty() {
            return Ok(Progress::needs(Need::Wait(wait), |job, host, answer| answer.and_then(|_| self.run(job, host))));
        }
        host.store(self.events, &events)?;
        Ok(Progress::Done(events.len() as u32 / EVENT_SIZE))
    }

    /// On the monotonic clock.
    fn deadline(&self, clock: u32, timeout: u64, is_absolute: bool) -> Result<u64> {
        let began = self.began[usize::from(abi::is_monotonic(clock)?)];
        Ok(self.began[1].saturating_add(if is_absolute { timeout.saturating_sub(began) } else { timeout }))
    }
}

fn readiness(job: &Job, host: &dyn Host, fd: u32, interest: Interest) -> Result<Readiness> {
    Ok(match job.poll(handle(fd), interest)? {
        Readiness::Host(which) => host.poll_stream(which, interest),
        readiness => readiness,
    })
}
