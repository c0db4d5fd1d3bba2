//! The records at a zip archive's end, which say where its directory is.

use std::ops::Range;

use crate::fields::Fields;
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::storage::Storage;

const END: &[u8] = b"PK\x05\x06";
const END_SIZE: usize = 22;
const LOCATOR: &[u8] = b"PK\x06\x07";
const LOCATOR_SIZE: usize = 20;
const END_64: &[u8] = b"PK\x06\x06";
const END_64_SIZE: usize = 56;

pub struct End {
    pub directory: Range<u64>,
    /// The bytes that stand before the archive and that its offsets leave out, as in a self-extracting one.
    pub preamble: u64,
    /// Without zip64, some programs let this wrap at 65,536.
    pub entries: u64,
}

/// What either record says.
struct Stated {
    disk: u32,
    entries: u64,
    size: u64,
    offset: u64,
}

/// None if there is no end record.
pub fn find(storage: &dyn Storage) -> Result<Option<End>, Flaw> {
    let mut tail = vec![0; storage.size().min((LOCATOR_SIZE + END_SIZE + 0xFFFF) as u64) as usize];
    let tail_start = storage.size() - tail.len() as u64;
    storage.read_exact_at(tail_start, &mut tail)?;

    // A comment can hold what looks like a record, so one that ends with the file is preferred.
    let candidates = || (0..tail.len()).rev().filter_map(|at| Some((at, end_record(&tail[at..])?)));
    let exact = candidates().find(|(_, (_, spare))| *spare == 0);
    let Some((at, (stated, _))) = exact.or_else(|| candidates().next()) else { return Ok(None) };
    let at_end = tail_start + at as u64;
    let (end, stated) = match at.checked_sub(LOCATOR_SIZE).and_then(|at| tail[at..].strip_prefix(LOCATOR)) {
        Some(locator) => end_record_64(storage, Fields(locator), at_end - LOCATOR_SIZE as u64)?,
        None => (at_end, stated),
    };
    if stated.disk != 0 {
        return Err(Flaw::new(ArchiveErrorKind::Unsupported, "it is one part of a split archive"));
    }
    let start = end.checked_sub(stated.size).filter(|&start| start >= stated.offset);
    let start = start.ok_or_else(|| Flaw::corrupt("its directory is not where its end record says"))?;
    Ok(Some(End { directory: start..end, preamble: start - stated.offset, entries: stated.entries }))
}

/// Also gives how many bytes follow the comment.
fn end_record(bytes: &[u8]) -> Option<(Stated, usize)> {
    let mut fields = Fields(bytes.strip_prefix(END)?);
    let (disk, entries) = (fields.u16()?.into(), fields.skip(4)?.u16()?.into());
    let (size, offset, comment) = (fields.u32()?.into(), fields.u32()?.into(), fields.u16()?);
    Some((Stated { disk, entries, size, offset }, fields.skip(comment.into())?.0.len()))
}

/// Also gives its offset: where the locator says, or after a preamble, just before the locator.
fn end_record_64(storage: &dyn Storage, mut locator: Fields, at_locator: u64) -> Result<(u64, Stated), Flaw> {
    let latest = at_locator.checked_sub(END_64_SIZE as u64);
    let located = locator.skip(4).and_then(Fields::u64).filter(|&at| Some(at) <= latest);
    for at in located.into_iter().chain(latest) {
        let mut record = [0; END_64_SIZE];
        storage.read_exact_at(at, &mut record)?;
        let parse = || {
            let mut fields = Fields(record.strip_prefix(END_64)?);
            let (disk, entries) = (fields.skip(12)?.u32()?, fields.skip(12)?.u64()?);
            Some(Stated { disk, entries, size: fields.u64()?, offset: fields.u64()? })
        };
        if let Some(stated) = parse() {
            return Ok((at, stated));
        }
    }
    Err(Flaw::corrupt("its zip64 end record is missing"))
}
