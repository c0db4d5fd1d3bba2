//! `poll_oneoff`: sleeping, and waiting for descriptors.

use std::time::{Duration, Instant};

use crate::Errno;
use crate::component::{Caller, Interest, Readiness};
use crate::preview1::process::read_clock;
use crate::preview1::{Call, Outcome, abi};
use crate::thread::Context;

const SUBSCRIPTION_SIZE: usize = 48;
const EVENT_SIZE: usize = 32;

/// Two for each descriptor that a job can have, and then some.
const SUBSCRIPTIONS_MAX: u32 = 1 << 18;

struct Subscription {
    user_data: u64,
    event_type: u8,
    awaited: Result<Awaited, Errno>,
}

#[derive(Clone, Copy)]
enum Awaited {
    /// None is further off than the host's clock can count.
    Time(Option<Instant>),
    Descriptor(u32, Interest),
}

impl Call<'_> {
    pub async fn poll_oneoff(mut self, subscriptions: u32, events: u32, count: u32, out: u32) -> Outcome {
        if count == 0 || count > SUBSCRIPTIONS_MAX {
            return Err(Errno::Einval.into());
        }
        self.memory.bytes(out, 4)?;
        self.memory.bytes(events, count * EVENT_SIZE as u32)?;
        let (subscriptions, _) = self.memory.bytes(subscriptions, count * SUBSCRIPTION_SIZE as u32)?.as_chunks();
        let subscriptions = subscriptions.iter().map(Subscription::parse).collect::<Result<Vec<_>, _>>()?;

        let context = self.context;
        let alarm = subscriptions.iter().filter_map(Subscription::time).min();
        // A thread that only sleeps need not be woken by other threads' calls.
        let watches =
            subscriptions.iter().any(|subscription| matches!(subscription.awaited, Ok(Awaited::Descriptor(..))));
        let activity = if watches { context.job.activity() } else { context.job.endings() };
        let happened = || {
            let events: Vec<_> = subscriptions.iter().filter_map(|subscription| subscription.event(context)).collect();
            Ok((!events.is_empty()).then_some(events))
        };
        let happened = context.wait_on(activity, self.waiting, alarm, happened).await?;
        self.memory.put(events, happened.as_flattened())?;
        Ok(self.memory.put(out, &(happened.len() as u32).to_le_bytes())?)
    }
}

impl Subscription {
    fn parse(bytes: &[u8; SUBSCRIPTION_SIZE]) -> Result<Self, Errno> {
        let word = |index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
        let (event_type, subject) = (bytes[8], word(2) as u32);
        let awaited = match event_type {
            0 => read_clock(subject).map(|now| {
                let (timeout, is_absolute) = (Duration::from_nanos(word(3)), word(5) & 1 == 1);
                Awaited::Time(Instant::now().checked_add(if is_absolute {
                    timeout.saturating_sub(now)
                } else {
                    timeout
                }))
            }),
            1 => Ok(Awaited::Descriptor(subject, Interest::Read)),
            2 => Ok(Awaited::Descriptor(subject, Interest::Write)),
            _ => return Err(Errno::Einval),
        };
        Ok(Self { user_data: word(0), event_type, awaited })
    }

    fn time(&self) -> Option<Instant> {
        if let Ok(Awaited::Time(time)) = self.awaited { time } else { None }
    }

    /// Its event, if that has happened. An error is an event too.
    fn event(&self, context: &Context) -> Option<[u8; EVENT_SIZE]> {
        let readiness = self.awaited.and_then(|awaited| match awaited {
            Awaited::Time(time) if time.is_some_and(|time| time <= Instant::now()) => Ok(Readiness::Ready(0)),
            Awaited::Time(_) => Ok(Readiness::Waiting),
            Awaited::Descriptor(fd, interest) => context.poll(Caller::Wasi, fd, interest),
        });
        let (errno, bytes, hung_up) = match readiness {
            Ok(Readiness::Waiting | Readiness::Host(_)) => return None,
            Ok(Readiness::Ready(bytes)) => (0, bytes, false),
            Ok(Readiness::HungUp(bytes)) => (0, bytes, true),
            Err(errno) => (abi::errno(errno), 0, false),
        };
        Some(abi::pack(&[self.user_data, u64::from(errno) | u64::from(self.event_type) << 16, bytes, hung_up.into()]))
    }
}
