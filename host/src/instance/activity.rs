//! How threads wait, without the job's lock, for something to happen in it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use event_listener::{Event, EventListener};

#[derive(Default)]
pub struct Activity {
    event: Event,
    /// Spares every call the event's own lock while nobody waits.
    waiters: AtomicUsize,
}

/// A thread that is waiting.
pub struct Waiter<'a>(&'a Activity);

impl Activity {
    /// Wakes every waiter, to look again at what it waits for.
    #[inline]
    pub fn announce(&self) {
        if self.waiters.load(Ordering::SeqCst) > 0 {
            self.event.notify(usize::MAX);
        }
    }

    /// Adds itself to those that are to be announced later.
    pub fn join(self: &Arc<Self>, others: &mut Vec<Arc<Self>>) {
        if !others.iter().any(|other| Arc::ptr_eq(other, self)) {
            others.push(self.clone());
        }
    }

    pub fn enlist(&self) -> Waiter<'_> {
        self.waiters.fetch_add(1, Ordering::SeqCst);
        Waiter(self)
    }
}

impl Waiter<'_> {
    /// Listen first, then look, then wait: in that order no announcement is missed.
    pub fn listen(&self) -> EventListener {
        self.0.event.listen()
    }
}

impl Drop for Waiter<'_> {
    fn drop(&mut self) {
        self.0.waiters.fetch_sub(1, Ordering::SeqCst);
    }
}
