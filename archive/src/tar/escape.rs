//! A save puts `%` before each name that other tools would take for a whiteout. This takes it off.

use crate::builder::Naming;
use crate::path::WHITEOUT_PREFIX;

/// The path that a job had.
pub fn undo(path: &[u8]) -> Vec<u8> {
    let unescaped = path.split_inclusive(|&byte| byte == b'/').flat_map(|name| {
        let marks = name.iter().take_while(|&&byte| byte == b'%').count();
        &name[usize::from(marks > 0 && name[marks..].starts_with(WHITEOUT_PREFIX))..]
    });
    unescaped.copied().collect()
}

/// The same for an entry, which may be a whiteout. Since its path then no longer tells, `naming` does.
pub fn undo_entry(path: &[u8], naming: &mut Naming) -> Vec<u8> {
    let last_name = path.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
    let Some(escaped) = last_name.strip_prefix(WHITEOUT_PREFIX) else {
        naming.literal = true;
        return undo(path);
    };
    let hidden = undo(escaped);
    naming.whiteout = hidden != escaped;
    [&undo(&path[..path.len() - last_name.len()]), WHITEOUT_PREFIX, &hidden].concat()
}
