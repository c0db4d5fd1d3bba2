//! What opening an archive may cost.

use crate::flaw::{ArchiveErrorKind, Flaw};

/// What opening an archive may cost.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// What may have to be unpacked.
    pub bytes: u64,
    /// The entries that it may have.
    pub entries: u32,
    /// The host holds all of the archive in memory, and cannot report damage later. So a plain tar file
    /// counts against `bytes`, a zip file is checked in full, and an entry counts as one whatever it weighs.
    pub in_memory: bool,
    /// A random number, so that an archive cannot choose names that collide. WebAssembly has none of its own.
    pub hash_seed: u64,
}

impl Limits {
    pub(crate) fn require_bytes(self, bytes: u64) -> Result<(), Flaw> {
        if bytes <= self.bytes { Ok(()) } else { Err(self.too_large()) }
    }

    pub(crate) fn require_entries(self, entries: u64) -> Result<(), Flaw> {
        if entries <= self.entries.into() { Ok(()) } else { Err(self.too_many()) }
    }

    pub(crate) fn too_large(self) -> Flaw {
        let reason = format!("the archive unpacks to more than the limit of {} bytes", self.bytes);
        Flaw::new(ArchiveErrorKind::TooLarge, reason)
    }

    pub(crate) fn too_many(self) -> Flaw {
        let reason = format!("the archive has more than the limit of {} entries", self.entries);
        Flaw::new(ArchiveErrorKind::TooManyEntries, reason)
    }
}
