//! Cheaper pages for a job that is writing much. Page faults are most of what a large write costs.

/// Faults in the `length` bytes from `start` on, with one system call. With growth in large steps, this
/// took a 64 KiB write from 33 to 27 µs. `docs/performance.md` says why huge pages are not used.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "madvise has no safe wrapper")]
pub fn populate(start: &[u8], length: usize) {
    use rustix::mm::{Advice, madvise};

    /// A multiple of every system's page size.
    const PAGE: usize = 64 << 10;
    let before = start.as_ptr().addr() % PAGE;
    let first = start.as_ptr().wrapping_sub(before).cast_mut();
    // SAFETY: this advice changes neither the contents nor the protection of any memory, so it is
    // harmless for any range. The kernel refuses one that is not mapped, and that is no loss.
    _ = unsafe { madvise(first.cast(), before + length, Advice::LinuxPopulateWrite) };
}

#[cfg(not(target_os = "linux"))]
pub fn populate(_start: &[u8], _length: usize) {}
