//! Cheaper pages for a job that is writing much. Page faults are most of what a large write costs.

/// Readies the `length` bytes from `start` on. A few mebibytes are faulted in by one system call; more
/// get huge pages. `docs/performance.md` has the measurements, and why small jobs get no huge pages.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "madvise has no safe wrapper")]
pub fn prepare(start: &[u8], length: usize) {
    use rustix::mm::{Advice, madvise};

    /// A multiple of every system's page size.
    const PAGE: usize = 64 << 10;
    const HUGE_MIN: usize = 16 << 20;
    let advice = if length >= HUGE_MIN { Advice::LinuxHugepage } else { Advice::LinuxPopulateWrite };
    let skipped = start.as_ptr().align_offset(PAGE);
    let first = start.as_ptr().wrapping_add(skipped).cast_mut();
    // SAFETY: neither advice changes the contents or the protection of any memory, so both are
    // harmless for any range. The kernel refuses one that is not mapped, and that is no loss.
    _ = unsafe { madvise(first.cast(), length.saturating_sub(skipped), advice) };
}

#[cfg(not(target_os = "linux"))]
pub fn prepare(_start: &[u8], _length: usize) {}
