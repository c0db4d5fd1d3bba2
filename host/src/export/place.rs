//! Makes the directories, and moves what was staged into them. Every call takes an open directory and
//! one name, and none follows a link.

use std::collections::HashSet;
use std::io::{self, ErrorKind};

use super::compare::{Name, has_changed_since, is_in_place};
use super::copy_attributes;
use super::cursor::{Cursor, OpenDirectory};
use super::plan::Plan;
use super::stage::Staging;
use crate::calls::{FileType, Stat};
use crate::image::Shown;
use crate::os::{Directory, Open};

pub fn place(plan: &mut Plan, staging: &Staging, destination: &Directory, shown: &HashSet<Shown>) -> io::Result<()> {
    let mut cursor = Cursor::new(destination.try_clone()?);
    // The directories that the cursor is in: their numbers, and the attributes that they are to have.
    let mut entered: Vec<(usize, Stat)> = Vec::new();
    for number in 0..=plan.entries.len() {
        // A directory gets its mode and times last, as the one may forbid filling it, which changes the other.
        while entered.len() > plan.entries.get(number).map_or(0, |entry| entry.depth)
            && let Some((filled, stat)) = entered.pop()
        {
            if let Err(error) = copy_attributes(&cursor.ascend()?, &stat) {
                plan.fail(filled, error);
            }
        }
        let Some((entry, stat)) = plan.entries.get(number).and_then(|entry| Some((entry, entry.stat?))) else {
            continue;
        };
        let staged = number.to_string();
        let (found, staged) = ((&cursor.here, &entry.name[..]), (&staging.directory, staged.as_bytes()));
        let is_untouched = shown.contains(&(cursor.here.identity()?, entry.name.clone(), stat.ctime));
        let placed = match stat.file_type {
            FileType::Directory => enter(&mut cursor, &entry.name).map(|own_mode| {
                let mode = own_mode.filter(|_| is_untouched).unwrap_or(stat.mode);
                entered.push((number, Stat { mode, ..stat }));
            }),
            // The host's is the newer one.
            _ if is_untouched && has_changed_since(found, stat.ctime) => Ok(()),
            // Replacing it would lose its owner and its other links.
            _ if is_in_place(found, staged, &stat).unwrap_or(false) => Ok(()),
            _ => move_in(staged, found),
        };
        if let Err(error) = placed {
            plan.fail(number, error);
        }
    }
    Ok(())
}

/// Enters the directory with this name, made in place of whatever else has it. Gives its mode, if it was there.
fn enter(cursor: &mut Cursor<Directory>, name: &[u8]) -> io::Result<Option<u16>> {
    // This fails on a directory, and on nothing.
    _ = cursor.here.remove_file(name);
    let is_new = cursor.here.make_directory(name, 0o700)?;
    cursor.descend(name)?;
    let Ok(mode) = cursor.here.status().map(|status| status.mode) else { return Ok(None) };
    // An earlier export may have made it read-only.
    _ = cursor.here.set_mode(mode | 0o700);
    Ok((!is_new).then_some(mode))
}

fn move_in((staging, staged): Name, (directory, name): Name) -> io::Result<()> {
    let rename = || staging.rename(staged, directory, name);
    match rename() {
        Err(error) if error.kind() == ErrorKind::IsADirectory => {
            directory.remove_directory(name).and_then(|()| rename())
        }
        renamed => renamed,
    }
}
