//! Grows the memory ahead of a job that is writing much, and tells the host.
//!
//! The allocator asks for 64 KiB at a time, which costs the host a system call for each large write
//! and a page fault for each 4 KiB.

use std::arch::wasm32::memory_size;
use std::cell::Cell;
use std::hint::black_box;

use crate::bindings::sandtree::fs::platform::prepare;

const PAGE: usize = 64 << 10;

/// A smaller job grows page by page, so that a thousand of them stay small.
const SMALL: usize = 2 << 20;

/// The host makes a step resident at once, so it is an eighth of the memory, and no more than this.
const STEP_MAX: usize = 4 << 20;

thread_local! {
    /// The memory's size in pages after the last step.
    static GROWN_TO: Cell<usize> = const { Cell::new(SMALL / PAGE) };
}

pub fn keep_ahead() {
    if memory_size(0) > GROWN_TO.get() {
        step(memory_size(0).saturating_mul(PAGE));
    }
}

/// Allocates a block and frees it: the allocator keeps the memory.
#[cold]
fn step(size: usize) {
    let length = STEP_MAX.min(size / 8);
    let mut block = Vec::<u8>::new();
    if black_box(&mut block).try_reserve_exact(length).is_ok() {
        prepare(&block, length as u32);
    }
    GROWN_TO.set(memory_size(0));
}
