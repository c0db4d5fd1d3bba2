//! A program's `Store`, which keeps to the thread's limits on memory and time.

use std::sync::Arc;

use wasmtime::{Engine, ResourceLimiter, Result, Store, UpdateDeadline};

use crate::thread::{Context, Waiting};

/// A program whose `turns` are `Yields` shares its OS thread, and lets other tasks run at every tick.
pub fn new_store<T>(
    engine: &Engine,
    context: Arc<Context>,
    turns: Waiting,
    data: T,
    limiter: fn(&mut T) -> &mut Limiter,
) -> Store<T> {
    let mut store = Store::new(engine, data);
    store.limiter(move |data| limiter(data));
    store.set_epoch_deadline(1);
    store.epoch_deadline_callback(move |_| {
        context.require_time()?;
        Ok(match turns {
            Waiting::Blocks => UpdateDeadline::Continue(1),
            Waiting::Yields => UpdateDeadline::YieldCustom(1, Box::pin(tokio::task::yield_now())),
        })
    });
    store
}

/// Counts all of a `Store`'s memories and tables together, since a component may have several.
pub struct Limiter {
    room: u64,
}

impl Limiter {
    pub fn new(bytes: u64) -> Self {
        Self { room: bytes }
    }

    fn grant(&mut self, current: usize, desired: usize, maximum: Option<usize>, unit: usize) -> bool {
        let bytes = (desired.saturating_sub(current) as u64).saturating_mul(unit as u64);
        let fits = bytes <= self.room && maximum.is_none_or(|maximum| desired <= maximum);
        self.room -= if fits { bytes } else { 0 };
        fits
    }
}

impl ResourceLimiter for Limiter {
    fn memory_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> Result<bool> {
        Ok(self.grant(current, desired, maximum, 1))
    }

    fn table_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> Result<bool> {
        Ok(self.grant(current, desired, maximum, size_of::<usize>()))
    }

    /// Each memory reserves 4 GiB of address space, however small it is.
    fn memories(&self) -> usize {
        32
    }
}
