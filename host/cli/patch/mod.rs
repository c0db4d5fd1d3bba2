//! A job's changes as a diff that `git apply` takes.

mod format;

use std::collections::{BTreeMap, HashMap};
use std::io::Write;

use anyhow::Result;
use sandtree::calls::{FileType, Stat};
use sandtree::fs::Fs;
use sandtree::{Change, ChangeKind, Errno, Escaped, Job};

use self::format::{Blob, Printer};
use crate::review;

/// Both versions are held in memory, and git takes no patch of over 1 GiB.
const FILE_MAX: u64 = 256 << 20;

/// The most that are named of what a patch leaves out.
const NOTES_MAX: usize = 100;

/// What git keeps of a mode.
fn git_mode(stat: &Stat) -> Option<u32> {
    match stat.file_type {
        FileType::File => Some(if stat.mode & 0o100 == 0 { 0o100_644 } else { 0o100_755 }),
        FileType::Symlink => Some(0o120_000),
        _ => None,
    }
}

/// A path's file before and after.
type Sides = [Option<Stat>; 2];

struct Patch {
    trees: [Fs; 2],
    paths: BTreeMap<Vec<u8>, Sides>,
    notes: Vec<String>,
    /// Git will not see it, and a person should see what git would refuse.
    is_for_reading: bool,
}

/// Gives a line for each thing that git cannot express. For a `terminal` the diff is coloured, and has no control
/// characters of the program's.
pub fn write(job: &Job, changes: &[Change], out: &mut dyn Write, terminal: bool) -> Result<Vec<String>> {
    let mut patch = Patch {
        trees: [review::original(job)?, job.fs()],
        paths: BTreeMap::new(),
        notes: Vec::new(),
        is_for_reading: terminal,
    };
    changes.iter().filter(|change| !change.unlisted).try_for_each(|change| patch.add(change))?;
    let mut paths = std::mem::take(&mut patch.paths);
    paths.retain(|path, sides| patch.sift(path, sides));

    let (mut printer, mut renames) = (Printer::new(out, terminal), patch.renames(&paths)?);
    for (path, sides) in &paths {
        let [old, new] = [0, 1].map(|side| sides[side].as_ref().map(|stat| patch.blob(side, path, stat)).transpose());
        match (renames.remove(&path[..]), old?, new?) {
            (Some(None), ..) => {}
            (Some(Some(from)), _, Some(new)) => {
                printer.rename(from, paths[from][0].as_ref().and_then(git_mode), &new)?
            }
            // A file does not become a link, or the reverse: the one goes and the other comes.
            (_, Some(old), Some(new)) if old.mode >> 12 != new.mode >> 12 => {
                printer.change(Some(&old), None).and_then(|()| printer.change(None, Some(&new)))?;
            }
            (_, old, new) => printer.change(old.as_ref(), new.as_ref())?,
        }
    }
    printer.finish()?;
    let more = patch.notes.len().saturating_sub(NOTES_MAX);
    patch.notes.truncate(NOTES_MAX);
    patch.notes.extend((more > 0).then(|| format!("sandtree: the patch leaves out {more} more")));
    Ok(patch.notes)
}

impl Patch {
    fn add(&mut self, Change { kind, path, .. }: &Change) -> Result<()> {
        if *kind != ChangeKind::Deleted {
            let before = if *kind == ChangeKind::Modified { self.find(0, path)? } else { None };
            let (after, sides) = (self.find(1, path)?, self.paths.entry(path.clone()).or_default());
            *sides = [sides[0].or(before), after];
            return Ok(());
        }
        let mut pending = vec![path.clone()];
        while let Some(path) = pending.pop() {
            let before = self.find(0, &path)?;
            if before.is_some_and(|stat| stat.file_type == FileType::Directory) {
                pending.extend(
                    self.trees[0].read_dir(&path)?.into_iter().map(|entry| [&path[..], &entry.name].join(&b'/')),
                );
            }
            self.paths.entry(path).or_default()[0] = before;
        }
        Ok(())
    }

    fn find(&self, side: usize, path: &[u8]) -> Result<Option<Stat>> {
        match self.trees[side].symlink_metadata(path) {
            Err(error) if matches!(error.errno(), Some(Errno::Enoent | Errno::Enotdir)) => Ok(None),
            stat => Ok(Some(stat?)),
        }
    }

    /// Drops from a path's sides what git cannot express, with a note, and tells whether anything is left.
    fn sift(&mut self, path: &[u8], sides: &mut Sides) -> bool {
        let is_empty = |side: usize| self.trees[side].read_dir(path).is_ok_and(|entries| entries.is_empty());
        let (types, [old, new]) = (sides.map(|side| side.map(|stat| stat.file_type)), *sides);
        let is_invalid = review::is_in_git(path) && !self.is_for_reading
            || path.ends_with(b"/.gitmodules") && types[1] == Some(FileType::Symlink);
        let is_large = sides.iter().flatten().any(|stat| stat.size > FILE_MAX);
        let is_directory = types.map(|file_type| file_type == Some(FileType::Directory));
        let differs =
            |field: fn(&Stat) -> (u32, u32)| old.zip(new).is_some_and(|(old, new)| field(&old) != field(&new));
        let has_own_mode = |stat: &Stat| match git_mode(stat) {
            Some(mode) => stat.mode != mode as u16 & 0o777 && stat.file_type == FileType::File,
            None => stat.mode != 0o755,
        };
        let lacks = [
            (is_invalid, "a path that git keeps for itself"),
            (is_large, "a file of over 256 MiB"),
            (
                sides.iter().flatten().any(|stat| git_mode(stat).is_none() && stat.file_type != FileType::Directory),
                "a special file",
            ),
            (is_directory == [false, true] && is_empty(1), "an empty directory"),
            (is_directory == [true, false] && is_empty(0), "the removal of an empty directory"),
            (is_directory[1] && differs(|it| (it.mode.into(), 0)), "a directory's mode"),
            (new.is_some_and(|new| has_own_mode(&new) && old.is_none_or(|old| old.mode != new.mode)), "the exact mode"),
            (new.is_some_and(|new| !is_directory[1] && new.nlink > old.map_or(1, |old| old.nlink)), "a hard link"),
            (
                differs(|it| (it.uid, it.gid)) && old.zip(new).is_some_and(|(old, new)| old.birthtime == new.birthtime),
                "the owner",
            ),
        ];
        let note = lacks.iter().find(|(lacks, _)| *lacks).map(|(_, what)| what);
        self.notes.extend(note.map(|what| format!("sandtree: the patch leaves out {what}: {}", Escaped(path))));
        *sides = sides.map(|side| side.filter(|stat| git_mode(stat).is_some()));
        !is_invalid && !is_large && sides.iter().any(Option::is_some)
    }

    fn blob<'p>(&self, side: usize, path: &'p [u8], stat: &Stat) -> Result<Blob<'p>> {
        let tree = &self.trees[side];
        let bytes = if stat.file_type == FileType::Symlink { tree.read_link(path) } else { tree.read(path) }?;
        Ok(Blob { path, mode: git_mode(stat).unwrap_or_default(), bytes })
    }

    /// Pairs removed and added files that have the same contents. A new path gives its old one, and an old one none.
    fn renames<'p>(&self, paths: &'p BTreeMap<Vec<u8>, Sides>) -> Result<HashMap<&'p [u8], Option<&'p [u8]>>> {
        let only = |side: usize| {
            let alone = paths.iter().filter(move |(_, sides)| sides[1 - side].is_none());
            alone.filter_map(move |(path, sides)| {
                Some((&path[..], sides[side].filter(|stat| stat.size > 0 && stat.file_type == FileType::File)?))
            })
        };
        let sizes = [0, 1].map(|side| only(side).map(|(_, stat)| stat.size).collect::<std::collections::HashSet<_>>());
        let (mut removed, mut renames) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
        for side in [0, 1] {
            for (path, stat) in only(side).filter(|(_, stat)| sizes[1 - side].contains(&stat.size)) {
                let same = removed.entry(self.blob(side, path, &stat)?.id()).or_default();
                if side == 0 {
                    same.push(path);
                } else if let Some(from) = (!same.is_empty()).then(|| same.remove(0)) {
                    renames.extend([(path, Some(from)), (from, None)]);
                }
            }
        }
        Ok(renames)
    }
}
