//! Memories that are used again, for code that runs more than once. Mapping a memory, faulting it in and
//! unmapping it was half of the cost of a small job.
//!
//! A pool has a fixed size, and belongs to an engine. So it is a second engine, and what does not fit runs without it.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{LazyLock, OnceLock};

use wasmtime::{Enabled, Engine, PoolingAllocationConfig};

use crate::engines;

const SEATS: u32 = 16;

/// The core instances, memories and tables that a component may have.
const INSTANCES: u32 = 32;
const MEMORIES: u32 = 2;
const TABLES: u32 = 4;

/// A thread whose limit on memory is no more than this cannot tell that it is pooled.
const MEMORY_MAX: usize = 2 << 30;

/// How much of a memory or table is cleared in place, rather than given back to the system.
const KEPT: usize = 256 << 10;

/// A larger program is not copied for the pool, which would save it little.
const CODE_MAX: usize = 4 << 20;

struct Pool {
    /// None if the process has too little address space.
    engine: LazyLock<Option<Engine>>,
    taken: AtomicU32,
}

static PROGRAMS: Pool = Pool::new(|| {
    let mut pool = settings();
    pool.max_core_instances_per_component(INSTANCES).total_core_instances(INSTANCES * SEATS).total_stacks(SEATS);
    // A heap for garbage collection takes a memory's place.
    pool.max_memories_per_component(MEMORIES).total_memories((MEMORIES + 1) * SEATS);
    pool.max_tables_per_component(TABLES).total_tables(TABLES * SEATS).table_elements(MEMORY_MAX / size_of::<usize>());
    engines::start_for_programs(|config| config.allocation_strategy(pool)).ok()
});

static FILESYSTEMS: Pool = Pool::new(|| Engine::new(engines::for_filesystem().allocation_strategy(settings())).ok());

fn settings() -> PoolingAllocationConfig {
    let mut pool = PoolingAllocationConfig::new();
    pool.total_core_instances(SEATS).total_memories(SEATS).total_gc_heaps(SEATS).total_tables(SEATS).total_stacks(0);
    pool.linear_memory_keep_resident(KEPT).table_keep_resident(KEPT).pagemap_scan(Enabled::Auto);
    pool
}

impl Pool {
    const fn new(start: fn() -> Option<Engine>) -> Self {
        Self { engine: LazyLock::new(start), taken: AtomicU32::new(0) }
    }

    fn seat(&'static self) -> Option<Seat> {
        let take = |taken| (taken < SEATS).then_some(taken + 1);
        self.taken.fetch_update(Ordering::AcqRel, Ordering::Acquire, take).ok().map(|_| Seat(self))
    }
}

/// Room in a pool for one instance, which must be dropped first.
pub struct Seat(&'static Pool);

impl Drop for Seat {
    fn drop(&mut self) {
        self.0.taken.fetch_sub(1, Ordering::AcqRel);
    }
}

/// Makes the same linked code for another engine.
type Copier<T> = fn(&T, &Engine) -> wasmtime::Result<T>;

/// Linked code and, from its second run on, its copy for a pool.
pub struct Pooled<T> {
    pub plain: T,
    is_small: bool,
    has_run: AtomicBool,
    /// None if it does not fit the pool.
    copy: OnceLock<Option<T>>,
}

impl<T> Pooled<T> {
    pub fn new(plain: T, code: &[u8]) -> Self {
        Self { plain, is_small: code.len() <= CODE_MAX, has_run: false.into(), copy: OnceLock::new() }
    }

    /// The one to run a program with now.
    pub fn for_thread(&self, memory_limit: u64, copy: Copier<T>) -> (&T, Option<Seat>) {
        if memory_limit <= MEMORY_MAX as u64 { self.choose(&PROGRAMS, copy) } else { (&self.plain, None) }
    }

    /// The one to make a filesystem with now.
    pub fn for_job(&self, copy: Copier<T>) -> (&T, Option<Seat>) {
        self.choose(&FILESYSTEMS, copy)
    }

    fn choose(&self, pool: &'static Pool, copy: Copier<T>) -> (&T, Option<Seat>) {
        let is_worth_it = self.has_run.swap(true, Ordering::Relaxed) && self.is_small;
        let pooled = is_worth_it.then(|| self.copy.get_or_init(|| copy(&self.plain, pool.engine.as_ref()?).ok()));
        pooled.and_then(|pooled| Some((pooled.as_ref()?, Some(pool.seat()?)))).unwrap_or((&self.plain, None))
    }
}
