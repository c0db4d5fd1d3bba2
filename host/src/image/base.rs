//! A layer's *base*: digests of the host's files that its changes replace. It is a comment in a pax global header at
//! the layer's start, which other readers pass over.

use std::collections::BTreeSet;

use sandtree_archive::Storage;

const KEY: &str = " comment=sandtree base 1:";
const BLOCK: usize = 512;

/// What a pax header may hold.
const RECORD_MAX: usize = 16 << 20;

pub enum Base {
    /// The layer does not say.
    Unknown,
    Digests(BTreeSet<u64>),
}

impl Base {
    pub fn of(archive: &dyn Storage) -> Self {
        let read = || {
            let mut header = [0; BLOCK];
            archive.read_exact_at(0, &mut header).ok().filter(|()| header[156] == b'g')?;
            let size = usize::from_str_radix(str::from_utf8(&header[124..135]).ok()?, 8).ok()?;
            let mut record = vec![0; size.min(RECORD_MAX)];
            archive.read_exact_at(BLOCK as u64, &mut record).ok()?;
            let digests = str::from_utf8(&record).ok()?.split_once(KEY)?.1;
            digests.split_whitespace().map(|digest| u64::from_str_radix(digest, 16).ok()).collect::<Option<_>>()
        };
        read().map_or(Self::Unknown, Self::Digests)
    }

    /// None if there are too many.
    pub fn header(digests: &BTreeSet<u64>) -> Option<Vec<u8>> {
        let text: String = digests.iter().map(|digest| format!(" {digest:016x}")).collect();
        let rest = KEY.len() + text.len() + 1;
        // A record starts with its own length.
        let size =
            (rest + 1..).find(|size| size.to_string().len() + rest == *size).filter(|&size| size <= RECORD_MAX)?;
        let numbers = format!("{:07o}\0{zero:07}\0{zero:07}\0{size:011o}\0{zero:011}\0{:8}g", 0o644, "", zero = 0);
        let mut header = vec![0; BLOCK];
        for (at, field) in [(0, "pax_global_header"), (100, &numbers), (257, "ustar"), (263, "00")] {
            header[at..][..field.len()].copy_from_slice(field.as_bytes());
        }
        let checksum = format!("{:06o}\0", header.iter().map(|&byte| u32::from(byte)).sum::<u32>());
        header[148..155].copy_from_slice(checksum.as_bytes());
        header.extend(format!("{size}{KEY}{text}\n").bytes());
        header.resize(header.len().next_multiple_of(BLOCK), 0);
        Some(header)
    }
}
