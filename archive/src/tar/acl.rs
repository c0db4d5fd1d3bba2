//! Access lists in POSIX's text form.

use super::pax::decimal;
use crate::index::Grant;

/// The entries for numbered users and groups. A job's lists have no mask, so it is applied here: to
/// them, and to the owning group, whose bits in another system's `mode` are really the mask's.
pub fn parse(text: &[u8], mode: &mut u16) -> Vec<Grant> {
    let (mut grants, mut group, mut mask) = (Vec::new(), None, 0o7);
    for line in text.split(|byte| b"\n,".contains(byte)) {
        let line = line.split(|&byte| byte == b'#').next().unwrap_or_default();
        let mut fields = line.split(|&byte| byte == b':').map(<[u8]>::trim_ascii);
        let (Some(class), Some(who), Some(letters)) = (fields.next(), fields.next(), fields.next()) else { continue };
        let bit = |letter: u8, bit: u8| if letters.contains(&letter) { bit } else { 0 };
        let permissions = bit(b'r', 4) | bit(b'w', 2) | bit(b'x', 1);
        // star and bsdtar put the number after the rest.
        let id = fields.next().and_then(decimal).or_else(|| decimal(who));
        match (class, id) {
            (b"mask" | b"m", _) => mask = permissions,
            (b"group" | b"g", _) if who.is_empty() => group = Some(permissions),
            (b"group" | b"g", Some(id)) => grants.push(Grant { is_group: true, id, permissions }),
            (b"user" | b"u", Some(id)) => grants.push(Grant { is_group: false, id, permissions }),
            _ => {}
        }
    }
    if let Some(group) = group {
        *mode = *mode & !0o070 | u16::from(group & mask) << 3;
    }
    grants.iter_mut().for_each(|grant| grant.permissions &= mask);
    grants
}
