//! Grows the memory ahead of a job that is writing much, and has the host fault its pages in.
//!
//! The allocator asks for 64 KiB at a time, which costs the host a system call for each large write
//! and a page fault for each 4 KiB.

use std::arch::wasm32::memory_size;
use std::cell::Cell;
use std::hint::black_box;

use crate::bindings::sandtree::fs::platform::prepare;

const PAGE: usize = 64 << 10;

/// A smaller job grows page by page, so that a thousand of them stay small. The first MiB is the stack.
const SMALL: usize = 3 << 19;

/// How much the memory grows by. It costs nothing until it is used.
const STEP: usize = 4 << 20;

/// How much is faulted in at a time: little enough that it is still in the processor's cache when it is filled.
const WINDOW: usize = 256 << 10;

thread_local! {
    /// A buffer beyond this address is near pages that have never been used.
    static READY_TO: Cell<usize> = const { Cell::new(SMALL) };
}

/// Takes a new, empty buffer that is about to be filled.
#[inline]
pub fn keep_ahead(buffer: &Vec<u8>) {
    if buffer.as_ptr().addr() + buffer.capacity() > READY_TO.get() {
        advance(buffer);
    }
}

#[cold]
fn advance(buffer: &Vec<u8>) {
    let (start, length) = (buffer.as_ptr().addr(), buffer.capacity() + WINDOW);
    if start.saturating_add(length).div_ceil(PAGE) >= memory_size(0) {
        // The allocator keeps what is freed.
        _ = black_box(&mut Vec::<u8>::new()).try_reserve_exact(STEP);
    }
    prepare(buffer, length as u32);
    READY_TO.set(start.saturating_add(length));
}
