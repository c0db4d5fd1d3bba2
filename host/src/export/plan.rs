//! The list of what an export copies, and of what went wrong.

use std::io;

use super::cursor::Cursor;
use super::{about, job_error};
use crate::Errno;
use crate::calls::{FileType, OpenFlags, Stat};
use crate::fs::{File, Fs};

/// As for a save. Few tools could remove what is deeper.
const PATH_MAX: usize = 16 << 10;

pub struct Plan {
    /// The job's directory that holds the entries of depth 0.
    top: Vec<u8>,
    /// The one entry is the file that was asked for, or a link to it.
    pub follows: bool,
    /// A directory comes before what it holds.
    pub entries: Vec<Entry>,
    /// By the entry's number.
    first_failure: Option<(usize, io::Error)>,
    failures: usize,
}

pub struct Entry {
    pub depth: usize,
    pub name: Vec<u8>,
    /// None once it has failed, or if it is left out.
    pub stat: Option<Stat>,
}

impl Plan {
    pub fn new(fs: &Fs, from: &[u8], stat: &Stat) -> io::Result<Self> {
        let follows = stat.file_type != FileType::Directory;
        let mut plan = Self { top: from.into(), follows, entries: Vec::new(), first_failure: None, failures: 0 };
        let only = follows.then(|| {
            let name = plan.top.split_off(from.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1));
            plan.top.push(b'.');
            name
        });
        let mut cursor = plan.cursor(fs)?;
        // Each with its depth and the length of its path; the next is last.
        let mut pending: Vec<_> = match only {
            Some(name) => vec![(0, 0, name)],
            None => children(&cursor, 0)?,
        };
        while let Some((depth, length, name)) = pending.pop() {
            cursor.ascend_to(depth)?;
            let mut visit = || {
                let stat = if length > PATH_MAX {
                    Err(Errno::Enametoolong)
                } else {
                    fs.gate().stat(Some(cursor.here.fd), &name, follows)
                };
                let stat = stat.map_err(job_error)?;
                if stat.file_type == FileType::Directory {
                    cursor.descend(&name)?;
                    pending.extend(children(&cursor, length)?);
                }
                let is_copied =
                    matches!(stat.file_type, FileType::File | FileType::Directory | FileType::Symlink | FileType::Fifo);
                Ok(is_copied.then_some(stat))
            };
            let visited = visit();
            plan.entries.push(Entry { depth, name, stat: visited.as_ref().ok().copied().flatten() });
            if let Err(error) = visited {
                plan.fail(plan.entries.len() - 1, error);
            }
        }
        Ok(plan)
    }

    pub fn cursor(&self, fs: &Fs) -> io::Result<Cursor<File>> {
        Ok(Cursor::new(fs.open_with(&self.top, OpenFlags::READ | OpenFlags::DIRECTORY)?))
    }

    /// Leaves out an entry, with all that is below it.
    pub fn fail(&mut self, number: usize, error: io::Error) {
        let depth = self.entries[number].depth;
        self.entries[number].stat = None;
        let below = self.entries[number + 1..].iter_mut().take_while(|entry| entry.depth > depth);
        below.for_each(|entry| entry.stat = None);
        self.failures += 1;
        self.first_failure.get_or_insert((number, error));
    }

    /// An entry's path from the top.
    pub fn path(&self, number: usize) -> Vec<u8> {
        let mut names: Vec<&[u8]> = Vec::new();
        for entry in &self.entries[..=number] {
            names.truncate(entry.depth);
            names.push(&entry.name);
        }
        names.join(&b'/')
    }

    pub fn outcome(&self) -> io::Result<()> {
        self.first_failure
            .as_ref()
            .map_or(Ok(()), |(number, error)| Err(about(&self.path(*number), error, self.failures - 1)))
    }
}

fn children(cursor: &Cursor<File>, path_length: usize) -> io::Result<Vec<(usize, usize, Vec<u8>)>> {
    let entries = cursor.here.entries().map_err(job_error)?.into_iter().rev();
    Ok(entries.map(|entry| (cursor.depth(), path_length + 1 + entry.name.len(), entry.name)).collect())
}
