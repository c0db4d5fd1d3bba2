//! Doing several things at a time.

use std::sync::Mutex;

use super::cancel;
use crate::locks::lock;

/// Does `work` on each item, in order and `count` at a time, until the run is cancelled.
pub fn for_each<T>(count: usize, items: impl IntoIterator<Item = T, IntoIter: Send>, work: impl Fn(T) + Sync) {
    let items = items.into_iter();
    let count = count.min(items.size_hint().1.unwrap_or(usize::MAX));
    let items = Mutex::new(items);
    let next = || lock(&items).next().filter(|_| !cancel::is_requested());
    let worker = || std::iter::from_fn(&next).for_each(&work);
    std::thread::scope(|scope| {
        // Fewer workers than were asked for only take longer.
        (1..count).for_each(|_| _ = std::thread::Builder::new().spawn_scoped(scope, worker));
        worker();
    });
}
