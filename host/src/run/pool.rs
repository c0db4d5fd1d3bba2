//! Memories that are used again, for a module that runs more than once. Mapping a memory, faulting it in and
//! unmapping it was half of the cost of a small job.
//!
//! A pool has a fixed size, and belongs to an engine. So it is a second engine, and what does not fit runs without it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use wasmtime::{Engine, PoolingAllocationConfig};

use crate::engines;

const SEATS: u32 = 16;

/// A thread whose limit on memory is no more than this cannot tell that it is pooled.
const MEMORY_MAX: usize = 2 << 30;

/// How much of a memory or table is cleared in place, rather than given back to the system.
const KEPT: usize = 256 << 10;

static TAKEN: AtomicU32 = AtomicU32::new(0);

static ENGINE: OnceLock<Option<Engine>> = OnceLock::new();

/// None if the process has too little address space.
pub fn engine() -> Option<&'static Engine> {
    let start = || {
        let mut pool = PoolingAllocationConfig::new();
        // A heap for garbage collection takes a memory's place.
        pool.total_core_instances(SEATS).total_memories(2 * SEATS).total_gc_heaps(SEATS).total_tables(SEATS);
        pool.total_stacks(0).table_elements(MEMORY_MAX / size_of::<usize>());
        pool.linear_memory_keep_resident(KEPT).table_keep_resident(KEPT);
        Engine::new(engines::for_programs().allocation_strategy(pool)).ok()
    };
    ENGINE.get_or_init(start).as_ref()
}

/// The engine, unless nothing has needed it yet.
pub fn started() -> Option<&'static Engine> {
    ENGINE.get()?.as_ref()
}

/// Room in the pool for one instance, which must be dropped first.
pub struct Seat(());

impl Seat {
    pub fn take(memory_limit: u64) -> Option<Self> {
        let take = |taken| (taken < SEATS && memory_limit <= MEMORY_MAX as u64).then_some(taken + 1);
        TAKEN.fetch_update(Ordering::AcqRel, Ordering::Acquire, take).ok().map(|_| Self(()))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        TAKEN.fetch_sub(1, Ordering::AcqRel);
    }
}
