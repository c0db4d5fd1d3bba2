//! Compares what the destination has with what the job has.

use std::fs::File;
use std::io;

use crate::calls::{Stat, Timestamp};
use crate::os::{self, Directory, Kind};

/// An open directory of the host, and a name in it.
pub type Name<'n> = (&'n Directory, &'n [u8]);

/// Whether the host has changed or removed `found`, which had this change time.
pub fn has_changed_since((directory, name): Name, ctime: Timestamp) -> bool {
    !directory.status_of(name).is_ok_and(|there| there.ctime == ctime)
}

/// Whether `found` is the file that the job has shown as `stat`, and that was copied to `staged`. Nothing can
/// set a change time, but files that were written within one tick of the host's clock share theirs.
pub fn is_in_place((directory, found): Name, (staging, staged): Name, stat: &Stat) -> io::Result<bool> {
    let there = directory.status_of(found)?;
    let looks_the_same = (there.ctime, there.mtime, there.size, there.mode)
        == (stat.ctime, stat.mtime, stat.size, stat.mode)
        && there.kind == staging.status_of(staged)?.kind;
    Ok(match there.kind {
        _ if !looks_the_same => false,
        Kind::File => have_same_bytes([directory.open_file(found)?, staging.open_file(staged)?], stat.size)?,
        Kind::Symlink => directory.link_target(found)? == staging.link_target(staged)?,
        _ => true,
    })
}

/// Steps over the holes that both have, which may be terabytes long.
fn have_same_bytes(files: [File; 2], size: u64) -> io::Result<bool> {
    let (mut run, mut pieces) = (0..0, [Vec::new(), Vec::new()]);
    while run.start < size && pieces[0] == pieces[1] {
        if run.is_empty() {
            let runs = [os::next_data(&files[0], run.start)?, os::next_data(&files[1], run.start)?];
            let Some(first) = runs.into_iter().flatten().min_by_key(|run| run.start) else { break };
            run = first;
        }
        let length = run.end.min(size).saturating_sub(run.start).min(256 << 10);
        for (file, piece) in files.iter().zip(&mut pieces) {
            piece.resize(length as usize, 0);
            os::read_exact_at(file, piece, run.start)?;
        }
        run.start += length;
    }
    Ok(pieces[0] == pieces[1])
}
