//! What the job holds, against what it may.

use crate::Result;
use crate::tree::spill::Storage;
use crate::types::Errno;

/// What bookkeeping is charged, in bytes. Fixed numbers, so that usage is the same on every host.
pub mod cost {
    /// For each name, beside its bytes.
    pub const NAME: u64 = 48;
    /// For each run of file data, beside its bytes.
    pub const EXTENT: u64 = 64;
    /// For each queued datagram, beside its bytes.
    pub const DATAGRAM: u64 = 16;
    pub const ACL_ENTRY: u64 = 16;
}

pub struct Quota {
    pub bytes: u64,
    pub inodes: u32,
    pub max_bytes: u64,
    pub max_inodes: u32,
    /// File data beyond this goes to the storage. None if the host has no storage.
    pub max_resident: Option<u64>,
    pub(super) storage: Storage,
}

impl Quota {
    pub fn new(max_bytes: u64, max_inodes: u32) -> Self {
        Self { bytes: 0, inodes: 0, max_bytes, max_inodes, max_resident: None, storage: Storage::default() }
    }

    #[inline]
    pub(super) fn fits_in_memory(&self, bytes: u64) -> bool {
        self.max_resident.is_none_or(|max| self.bytes - self.storage.used + bytes <= max)
    }

    pub fn room(&self) -> u64 {
        if memory_is_short() { 0 } else { self.max_bytes.saturating_sub(self.bytes) }
    }

    /// Fails unless the job may hold this much more.
    pub fn require(&self, bytes: u64, inodes: u32) -> Result<()> {
        let fits = bytes <= self.room() && inodes <= self.max_inodes.saturating_sub(self.inodes);
        if fits && (inodes == 0 || !memory_is_short()) { Ok(()) } else { Err(Errno::Enospc) }
    }
}

/// Whether the component's 4 GiB are nearly used up, which fragmentation or huge images can bring
/// about within the limits. Growth stops early, because most allocations would trap on failure.
pub fn memory_is_short() -> bool {
    #[cfg(target_arch = "wasm32")]
    {
        const PAGES_OF_3_GIB: usize = 3 << 14;
        const RESERVE: usize = 128 << 20;
        std::arch::wasm32::memory_size(0) > PAGES_OF_3_GIB
            && std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(RESERVE).is_err()
    }
    #[cfg(not(target_arch = "wasm32"))]
    false
}
