//! The maps of sparse files, in GNU tar's four formats.

use super::Reader;
use super::header::{BLOCK, Header};
use super::pax::{Sparse, decimal};
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::index::{Body, Contents, Run};

impl Reader<'_> {
    /// A sparse file with `stored` bytes after its headers. Reads its map, and skips its data.
    pub(super) fn sparse_file(&mut self, header: &Header, mut stored: u64, sparse: Sparse) -> Result<Body, Flaw> {
        let (size, map) = match (header.kind(), sparse.major) {
            (b'S', _) => (Some(header.field("size", 483..495)?), self.map_in_headers(header)?),
            (_, 0) => (sparse.size, sparse.map),
            (_, 1) => (sparse.size, self.map_in_data(&mut stored)?),
            (_, major) => {
                return Err(Flaw::new(
                    ArchiveErrorKind::Unsupported,
                    format!("sparse format {major} is not supported"),
                ));
            }
        };
        let size = size.filter(|&size| i64::try_from(size).is_ok()).ok_or_else(bad_map)?;
        let start = self.position;
        self.skip(stored)?;
        let runs = runs(&map, size, start, stored).ok_or_else(bad_map)?;
        Ok(Body::File { size, contents: Contents::Sparse(runs.into()) })
    }

    /// The old format: four runs in the header, and 21 in each block that continues it.
    fn map_in_headers(&mut self, header: &Header) -> Result<Vec<u64>, Flaw> {
        let (mut map, mut block, mut slots) = (Vec::new(), Header(header.0), 386..482);
        loop {
            for slot in slots.clone().step_by(24).take_while(|&slot| block.0[slot + 12] != 0) {
                map.push(block.field("sparse map", slot..slot + 12)?);
                map.push(block.field("sparse map", slot + 12..slot + 24)?);
            }
            self.builder.require_room(size_of_val(&*map))?;
            if block.0[slots.end] == 0 {
                return Ok(map);
            }
            (block, slots) = (self.block()?, 0..504);
        }
    }

    /// Format 1.0: a count of runs, then their numbers, a line each, in whole blocks before the data.
    fn map_in_data(&mut self, stored: &mut u64) -> Result<Vec<u64>, Flaw> {
        const DIGITS_MAX: usize = 20;
        let (mut map, mut count, mut digits) = (Vec::new(), None, Vec::new());
        loop {
            *stored = stored.checked_sub(BLOCK as u64).ok_or_else(bad_map)?;
            for byte in self.block()?.0 {
                if byte != b'\n' && digits.len() < DIGITS_MAX {
                    digits.push(byte);
                    continue;
                }
                let number: u64 = decimal(&digits).filter(|_| byte == b'\n').ok_or_else(bad_map)?;
                digits.clear();
                match count {
                    None => count = Some(number.saturating_mul(2)),
                    Some(_) => map.push(number),
                }
                if count == Some(map.len() as u64) {
                    return Ok(map);
                }
            }
            self.builder.require_room(size_of_val(&*map))?;
        }
    }
}

/// None unless the runs are in order, lie within the file, and add up to what is stored.
fn runs(map: &[u64], size: u64, start: u64, stored: u64) -> Option<Vec<Run>> {
    let (pairs, []) = map.as_chunks() else { return None };
    let (mut runs, mut end, mut total) = (Vec::new(), 0, 0);
    for &[offset, length] in pairs.iter().filter(|[_, length]| *length > 0) {
        end = offset.checked_add(length).filter(|&next| offset >= end && next <= size)?;
        runs.push(Run { range: offset..end, stored_at: start + total });
        total += length;
    }
    (total == stored).then_some(runs)
}

fn bad_map() -> Flaw {
    Flaw::corrupt("the map of a sparse file is not valid")
}
