//! Makes the directories, and moves what was staged into them. Every call takes an open directory and
//! one name, and none follows a link.

use std::io;
use std::os::fd::OwnedFd;

use rustix::fs::{AtFlags, Mode, fchmod, fstat, mkdirat, renameat, unlinkat};
use rustix::io::Errno;

use super::compare::{Name, is_in_place};
use super::copy_attributes;
use super::cursor::Cursor;
use super::plan::Plan;
use super::stage::Staging;
use crate::calls::FileType;

pub fn place(plan: &mut Plan, staging: &Staging, destination: &OwnedFd) -> io::Result<()> {
    let mut cursor = Cursor::new(destination.try_clone()?);
    // The numbers of the directories that the cursor is in.
    let mut entered: Vec<usize> = Vec::new();
    for number in 0..=plan.entries.len() {
        // A directory gets its mode and times last, as the one may forbid filling it, which changes the other.
        while entered.len() > plan.entries.get(number).map_or(0, |entry| entry.depth)
            && let Some(filled) = entered.pop()
        {
            let left = cursor.ascend()?;
            if let Some(Err(error)) = plan.entries[filled].stat.map(|stat| copy_attributes(left, &stat)) {
                plan.fail(filled, error);
            }
        }
        let Some((entry, stat)) = plan.entries.get(number).and_then(|entry| Some((entry, entry.stat?))) else {
            continue;
        };
        let staged = number.to_string();
        let (found, staged) = ((&cursor.here, &entry.name[..]), (&staging.directory, staged.as_bytes()));
        let placed = match stat.file_type {
            FileType::Directory => enter(&mut cursor, &entry.name).map(|()| entered.push(number)),
            _ if is_in_place(found, staged, &stat).unwrap_or(false) => Ok(()),
            _ => move_in(staged, found),
        };
        if let Err(error) = placed {
            plan.fail(number, error);
        }
    }
    Ok(())
}

/// Enters the directory with this name, made in place of whatever else has it.
fn enter(cursor: &mut Cursor<OwnedFd>, name: &[u8]) -> io::Result<()> {
    // This fails on a directory, and on nothing.
    _ = unlinkat(&cursor.here, name, AtFlags::empty());
    match mkdirat(&cursor.here, name, Mode::RWXU) {
        Ok(()) | Err(Errno::EXIST) => cursor.descend(name)?,
        Err(errno) => return Err(errno.into()),
    }
    // An earlier export may have made it read-only.
    _ = fstat(&cursor.here).and_then(|stat| fchmod(&cursor.here, Mode::from_raw_mode(stat.st_mode) | Mode::RWXU));
    Ok(())
}

fn move_in((staging, staged): Name, (directory, name): Name) -> io::Result<()> {
    let rename = || renameat(staging, staged, directory, name);
    match rename() {
        Err(Errno::ISDIR) => Ok(unlinkat(directory, name, AtFlags::REMOVEDIR).and_then(|()| rename())?),
        renamed => Ok(renamed?),
    }
}
