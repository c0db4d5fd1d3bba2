//! The paths of an archive's entries.

use crate::flaw::{ArchiveErrorKind, Flaw};

/// The longest path or link target, which is the longest that a save can hold. It allows 8,192 levels.
pub const PATH_MAX: usize = 16 << 10;

pub const WHITEOUT_PREFIX: &[u8] = b".wh.";

pub fn too_long() -> Flaw {
    Flaw::new(ArchiveErrorKind::TooDeep, "a path is longer or deeper than the limit of 16 KiB")
}

pub fn check(path: &[u8]) -> Result<(), Flaw> {
    // A leading `./` and a trailing `/` do not count, nor does a whiteout in the deepest directory.
    let last_name = path.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
    let slack = if last_name.starts_with(WHITEOUT_PREFIX) { 1 << 10 } else { 3 };
    if path.len() > PATH_MAX + slack {
        return Err(too_long());
    }
    if path.contains(&0) { Err(Flaw::bad_entry("a path has a null byte")) } else { Ok(()) }
}

/// The path from the root with a slash after each name, and without `.` and `..`. None if it climbs out.
pub fn normalize(path: &[u8]) -> Option<Vec<u8>> {
    let mut normal = Vec::with_capacity(path.len() + 1);
    for name in path.split(|&byte| byte == b'/') {
        match name {
            b"" | b"." => {}
            b".." => normal.truncate(split_last(&normal)?.0.len()),
            name => {
                normal.extend_from_slice(name);
                normal.push(b'/');
            }
        }
    }
    Some(normal)
}

/// A normal path's directory and last name. None for the root.
pub fn split_last(normal: &[u8]) -> Option<(&[u8], &[u8])> {
    let path = normal.strip_suffix(b"/")?;
    Some(path.split_at(path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)))
}

/// The names in a normal path.
pub fn names(normal: &[u8]) -> impl Iterator<Item = &[u8]> {
    normal.split(|&byte| byte == b'/').filter(|name| !name.is_empty())
}
