//! WASI 0.1's numbers and layouts.

use crate::Result;
use crate::calls::wasi_file_type;
use crate::embedder_types::DescriptorStatus;
use crate::rules::errnos::ErrnoRow;
use crate::types::{Errno, NewTime, OpenFlags, Stat};

/// Each `fdflags` bit, and its flag.
const FD_FLAGS: [(u32, OpenFlags); 5] = [
    (1, OpenFlags::APPEND),
    (2, OpenFlags::DATA_SYNC),
    (4, OpenFlags::NONBLOCK),
    (8, OpenFlags::READ_SYNC),
    (16, OpenFlags::SYNC),
];

const OPEN_FLAGS: [(u32, OpenFlags); 4] =
    [(1, OpenFlags::CREATE), (2, OpenFlags::DIRECTORY), (4, OpenFlags::EXCLUSIVE), (8, OpenFlags::TRUNCATE)];

/// `fd_read` or `fd_readdir`, then `fd_write`.
const ACCESS_RIGHTS: [(u32, OpenFlags); 2] = [(1 << 1 | 1 << 14, OpenFlags::READ), (1 << 6, OpenFlags::WRITE)];

pub fn errno(errno: Errno) -> u32 {
    ErrnoRow::of(errno).wasi.into()
}

/// The two clocks of processor time run with the monotonic one.
pub fn is_monotonic(clock: u32) -> Result<bool> {
    if clock <= 3 { Ok(clock > 0) } else { Err(Errno::Einval) }
}

/// The flags whose bits are set.
fn flags(bits: u32, table: &[(u32, OpenFlags)]) -> OpenFlags {
    table.iter().filter(|(bit, _)| bits & bit != 0).fold(OpenFlags::empty(), |flags, (_, flag)| flags | *flag)
}

/// Fails if any but the lowest `count` bits are set.
pub fn only_bits(bits: u32, count: u32) -> Result<u32> {
    if bits >> count == 0 { Ok(bits) } else { Err(Errno::Einval) }
}

pub fn fd_flags(bits: u32) -> Result<OpenFlags> {
    Ok(flags(only_bits(bits, 5)?, &FD_FLAGS))
}

pub fn follows(lookup: u32) -> Result<bool> {
    Ok(only_bits(lookup, 1)? == 1)
}

pub fn open_flags(lookup: u32, oflags: u32, rights: u64, fdflags: u32) -> Result<OpenFlags> {
    let no_follow = if follows(lookup)? { OpenFlags::empty() } else { OpenFlags::NO_FOLLOW };
    Ok(no_follow
        | flags(only_bits(oflags, 4)?, &OPEN_FLAGS)
        | flags(rights as u32, &ACCESS_RIGHTS)
        | fd_flags(fdflags)?)
}

/// The access time and the modification time that `fstflags` ask for.
pub fn new_times(atime: u64, mtime: u64, fstflags: u32) -> Result<(NewTime, NewTime)> {
    let time = |given: u64, bits: u32| match bits {
        0 => Ok(NewTime::Keep),
        1 => Ok(NewTime::At(given.try_into().unwrap_or(i64::MAX))),
        2 => Ok(NewTime::Now),
        _ => Err(Errno::Einval),
    };
    Ok((time(atime, fstflags & 3)?, time(mtime, fstflags >> 2)?))
}

/// Little-endian words, one after another. `N` is their size in bytes.
pub fn pack<const N: usize>(words: &[u64]) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.chunks_exact_mut(8).zip(words).for_each(|(slot, word)| slot.copy_from_slice(&word.to_le_bytes()));
    bytes
}

pub fn pair((one, other): (u32, u32)) -> [u8; 8] {
    (u64::from(one) | u64::from(other) << 32).to_le_bytes()
}

pub fn filestat(stat: &Stat) -> [u8; 64] {
    // WASI has no time before 1970.
    let [atime, mtime, ctime] = [stat.atime, stat.mtime, stat.ctime].map(|time| time.max(0).cast_unsigned());
    pack(&[
        stat.dev.into(),
        stat.ino.into(),
        wasi_file_type(stat.file_type).into(),
        stat.nlink.into(),
        stat.size,
        atime,
        mtime,
        ctime,
    ])
}

pub fn fdstat(status: &DescriptorStatus) -> [u8; 24] {
    let flags: u32 = FD_FLAGS.iter().filter(|(_, flag)| status.how.contains(*flag)).map(|(bit, _)| bit).sum();
    pack(&[(wasi_file_type(status.file_type) | flags << 16).into(), status.rights, status.inherited_rights])
}
