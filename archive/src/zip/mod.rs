//! Indexes a zip archive from its directory.

mod end;
mod record;

use std::io::{BufRead, BufReader};

use end::End;
use record::Record;

use crate::builder::{Builder, Item, Naming};
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::index::{Body, Contents, Index};
use crate::limits::Limits;
use crate::member::{Cache, Member};
use crate::path;
use crate::storage::{Section, Storage};

const STORED: u16 = 0;
const DEFLATED: u16 = 8;

/// An archive that unpacks to no more than this is checked in full at once, as that takes no time.
const CHECKED_AT_ONCE_MAX: u64 = 8 << 20;

/// Whether an archive without a preamble starts so.
pub fn is_start(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..])
}

/// None if `storage` does not end as a zip archive does.
pub fn index(storage: &dyn Storage, limits: Limits) -> Result<Option<(Index, Cache)>, Flaw> {
    let Some(end) = end::find(storage)? else { return Ok(None) };
    limits.require_entries(end.entries)?;

    // The size of the cache's blocks follows from the total, so the directory is read twice.
    let (mut packed, mut unpacked) = (0u64, 0u64);
    for_each_record(storage, &end, limits, |_, record| {
        unpacked = unpacked.saturating_add(record.size);
        limits.require_bytes(unpacked)?;
        // Entries that share their data could have it decompressed any number of times.
        packed = packed.saturating_add(record.packed_size);
        if packed > end.directory.start { Err(Flaw::corrupt("the entry overlaps another")) } else { Ok(()) }
    })?;

    let (mut builder, cache) = (Builder::new(limits), Cache::new(unpacked));
    for_each_record(storage, &end, limits, |number, record| {
        if record.is_finder_data() {
            return Ok(());
        }
        let body = if record.is_directory() {
            Body::directory()
        } else {
            let member = member(record, number, &end)?;
            if limits.in_memory || unpacked <= CHECKED_AT_ONCE_MAX {
                member.check(storage, &cache)?;
            }
            body(record, member, storage, &cache)?
        };
        builder.add(&record.path, Naming::default(), Item::New(body, std::mem::take(&mut record.attributes)))
    })?;
    Ok(Some((builder.finish(), cache)))
}

fn for_each_record(
    storage: &dyn Storage,
    end: &End,
    limits: Limits,
    mut take: impl FnMut(u32, &mut Record) -> Result<(), Flaw>,
) -> Result<(), Flaw> {
    let mut directory = BufReader::with_capacity(64 << 10, Section { storage, range: end.directory.clone() });
    let mut count = 0;
    while !directory.fill_buf()?.is_empty() {
        limits.require_entries(count + 1)?;
        let mut record = Record::read(&mut directory)?;
        take(count as u32, &mut record).map_err(|flaw| flaw.at(&record.path))?;
        count += 1;
    }
    if ![count, count % (1 << 16), count.min(0xFFFF)].contains(&end.entries) {
        return Err(Flaw::corrupt(format_args!("its directory has {count} entries instead of {}", end.entries)));
    }
    Ok(())
}

fn member(record: &Record, number: u32, end: &End) -> Result<Member, Flaw> {
    let &Record { method, crc, packed_size, size, offset, .. } = record;
    if record.is_encrypted() {
        return Err(Flaw::new(ArchiveErrorKind::Encrypted, "it is encrypted"));
    }
    if !matches!(method, STORED | DEFLATED) && size > 0 {
        let reason = format!("it is compressed by method {method}, and only deflate is supported");
        return Err(Flaw::new(ArchiveErrorKind::Unsupported, reason));
    }
    let header = offset.saturating_add(end.preamble);
    if header.saturating_add(packed_size) >= end.directory.start || method == STORED && packed_size != size {
        return Err(Flaw::corrupt("the entry's place or size is not valid"));
    }
    Ok(Member { header, packed_size, size, crc, deflated: method == DEFLATED, number, checked: Default::default() })
}

fn body(record: &Record, member: Member, storage: &dyn Storage, cache: &Cache) -> Result<Body, Flaw> {
    if !record.is_symlink() {
        return Ok(Body::File { size: member.size, contents: Contents::Zipped(member.into()) });
    }
    if member.size > path::PATH_MAX as u64 {
        return Err(path::too_long());
    }
    let mut target = vec![0; member.size as usize];
    member.read(storage, cache, 0, &mut target)?;
    Ok(Body::Symlink(target.into()))
}
