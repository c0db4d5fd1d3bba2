//! Compares what the destination has with what the job has.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;

use rustix::fs::{AtFlags, FileType, Mode, OFlags, SeekFrom, openat, readlinkat, seek, statat};
use rustix::io::Errno;

use crate::calls::{Stat, Timestamp};

/// An open directory of the host, and a name in it.
pub type Name<'n> = (&'n OwnedFd, &'n [u8]);

/// Whether the host has changed or removed `found`, which had this change time.
pub fn has_changed_since((directory, name): Name, ctime: Timestamp) -> bool {
    !statat(directory, name, AtFlags::SYMLINK_NOFOLLOW)
        .is_ok_and(|there| is_time(there.st_ctime, there.st_ctime_nsec, ctime))
}

/// Whether `found` is the file that the job has shown as `stat`, and that was copied to `staged`. Nothing can
/// set a change time, but files that were written within one tick of the host's clock share theirs.
pub fn is_in_place(found: Name, staged: Name, stat: &Stat) -> io::Result<bool> {
    let status = |(directory, name): Name| statat(directory, name, AtFlags::SYMLINK_NOFOLLOW);
    let there = status(found)?;
    let file_type = FileType::from_raw_mode(there.st_mode);
    let looks_the_same = is_time(there.st_ctime, there.st_ctime_nsec, stat.ctime)
        && is_time(there.st_mtime, there.st_mtime_nsec, stat.mtime)
        && i128::from(there.st_size) == stat.size.into()
        && u64::from(there.st_mode & 0o7777) == u64::from(stat.mode)
        && file_type == FileType::from_raw_mode(status(staged)?.st_mode);

    let target = |(directory, name): Name| readlinkat(directory, name, []);
    let how = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let open = |(directory, name): Name| openat(directory, name, how, Mode::empty()).map(File::from);
    Ok(match file_type {
        _ if !looks_the_same => false,
        FileType::RegularFile => have_same_bytes([open(found)?, open(staged)?], stat.size)?,
        FileType::Symlink => target(found)? == target(staged)?,
        _ => true,
    })
}

fn is_time(seconds: impl Into<i128>, nanoseconds: impl Into<i128>, time: Timestamp) -> bool {
    seconds.into() * 1_000_000_000 + nanoseconds.into() == time.into()
}

/// Steps over the holes that both have, which may be terabytes long.
fn have_same_bytes(files: [File; 2], size: u64) -> io::Result<bool> {
    let next_data = |file: &File, offset| match seek(file, SeekFrom::Data(offset)) {
        Err(Errno::NXIO) => size,
        start => start.unwrap_or(offset),
    };
    let (mut offset, mut pieces) = (0, [Vec::new(), Vec::new()]);
    while offset < size && pieces[0] == pieces[1] {
        offset = next_data(&files[0], offset).min(next_data(&files[1], offset));
        let length = size.saturating_sub(offset).min(256 << 10);
        for (file, piece) in files.iter().zip(&mut pieces) {
            piece.resize(length as usize, 0);
            file.read_exact_at(piece, offset)?;
        }
        offset += length;
    }
    Ok(pieces[0] == pieces[1])
}
