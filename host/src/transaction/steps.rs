//! Taking a transaction's steps, and undoing them. Undoing goes by what it finds, so it can start from any point.

use std::io::{self, ErrorKind};

use super::{Cursor, Mark, OnFailure, STRAYS, Step, Survey, Transaction};
use crate::os::{self, Directory, Kind, Open};

/// What a directory's owner needs to fill it and to empty it.
const OWNER: u16 = 0o700;

/// What a step's new file is called in the staging directory.
pub fn staged_name(step: usize) -> Vec<u8> {
    format!("{step}.new").into()
}

fn old_name(step: usize) -> Vec<u8> {
    format!("{step}.old").into()
}

impl Step {
    /// One rename can then replace the old file, so that its path never leads nowhere.
    fn replaces_in_place(&self) -> bool {
        self.swaps && self.old.zip(self.new).is_some_and(|(old, new)| !old.is_directory && !new.is_directory)
    }

    /// What has the name afterwards.
    fn outcome(&self) -> Option<Mark> {
        if self.swaps { self.new } else { self.old }
    }
}

impl Transaction {
    /// Gives the files that will be replaced a second name. Where that fails, the step moves them instead.
    pub(super) fn link_old_files(&self) {
        let mut cursor = Cursor::new(&self.top);
        for (index, _) in self.plan.steps.iter().enumerate().filter(|(_, step)| step.replaces_in_place()) {
            let here = cursor.go_above(&self.plan.names, index);
            _ = here.and_then(|here| here.link(self.plan.names.name(index), &self.staging, &old_name(index)));
        }
    }

    pub(super) fn take_steps(&mut self, on_failure: OnFailure) -> io::Result<()> {
        let (mut cursor, mut failed) = (Cursor::new(&self.top), vec![false; self.plan.steps.len()]);
        for (index, step) in self.plan.steps.iter().enumerate() {
            failed[index] = self.plan.names.parent(index).is_some_and(|parent| failed[parent]);
            if failed[index] || !step.swaps && step.mode.is_none() {
                continue;
            }
            let name = self.plan.names.name(index);
            let taken = cursor.go_above(&self.plan.names, index).and_then(|here| {
                if step.swaps {
                    self.swap(here, index).inspect_err(|_| _ = self.swap_back(here, index))?;
                }
                step.mode.map_or(Ok(()), |mode| set_mode(here, name, step.outcome(), mode | OWNER))
            });
            if let Err(error) = taken {
                failed[index] = step.swaps;
                on_failure(&self.plan, index, error)?;
            }
        }
        self.sync()
    }

    fn swap(&self, here: &Directory, index: usize) -> io::Result<()> {
        let (step, name, old) = (&self.plan.steps[index], self.plan.names.name(index), old_name(index));
        let changed = || io::Error::new(ErrorKind::ResourceBusy, "the host changed it meanwhile");
        if here.find(name)?.map(|there| Mark::of(&there)) != step.old {
            return Err(changed());
        }
        if step.old.is_some() && self.staging.find(&old)?.is_none() {
            here.rename(name, &self.staging, &old)?;
        }
        // Now nobody can add to it by its path.
        if step.below.is_some() && Some(Survey::of(&self.staging.pass_into(&old)?)?.fingerprint()) != step.below {
            return Err(changed());
        }
        step.new.map_or(Ok(()), |_| self.staging.rename(&staged_name(index), here, name))
    }

    /// Leaves alone whatever someone has put there since, or edited.
    fn swap_back(&self, here: &Directory, index: usize) -> io::Result<()> {
        let (step, name, old) = (&self.plan.steps[index], self.plan.names.name(index), old_name(index));
        let (there, has_old) = (here.find(name)?, self.staging.find(&old)?.is_some());
        let is_new = there.zip(step.new).is_some_and(|(there, new)| new.is(&there)) && has_old == step.old.is_some();
        match there {
            // It was only linked.
            Some(there) if has_old && step.old.is_some_and(|old| old.inode == there.identity.1) => {
                return self.staging.remove_file(&old);
            }
            Some(_) if !is_new => return Ok(()),
            Some(there) if there.kind == Kind::Directory => match here.remove_directory(name) {
                Err(error) if error.kind() == ErrorKind::DirectoryNotEmpty => return Ok(()),
                removed => removed?,
            },
            Some(_) if !step.replaces_in_place() => here.remove_file(name)?,
            _ => {}
        }
        if has_old { self.staging.rename(&old, here, name) } else { Ok(()) }
    }

    /// Tells whether there are old files that could not go back.
    pub(super) fn undo(&self) -> io::Result<bool> {
        self.backwards(|here, index, step| match (step.swaps, step.old.filter(|_| step.mode.is_some())) {
            (true, _) => self.swap_back(here, index),
            (false, Some(old)) => set_mode(here, self.plan.names.name(index), step.old, old.mode),
            (false, None) => Ok(()),
        })?;
        let mut has_strays = false;
        for index in 0..self.plan.steps.len() {
            if self.staging.find(&old_name(index))?.is_some() {
                self.top.make_directory(STRAYS.as_bytes(), 0o700)?;
                let (strays, name) = (self.top.pass_into(STRAYS.as_bytes())?, self.plan.names.name(index));
                let name = if strays.find(name)?.is_some() { os::temporary_name() } else { name.into() };
                self.staging.rename(&old_name(index), &strays, &name).and_then(|()| strays.sync())?;
                has_strays = true;
            }
        }
        self.sync().map(|()| has_strays)
    }

    /// Sets what would have been in the way earlier: a mode may forbid filling a directory, which changes its times.
    pub(super) fn settle(&self) -> io::Result<()> {
        self.backwards(|here, index, step| {
            let name = self.plan.names.name(index);
            if let Some((atime, mtime)) = step.times
                && let Some(file) = open(here, name, step.outcome())?
            {
                Open::set_times(&file, atime, mtime)?;
            }
            step.mode
                .filter(|mode| mode & OWNER != OWNER)
                .map_or(Ok(()), |mode| set_mode(here, name, step.outcome(), mode))
        })
    }

    /// Visits the steps whose directories exist.
    fn backwards(&self, mut visit: impl FnMut(&Directory, usize, &Step) -> io::Result<()>) -> io::Result<()> {
        let mut cursor = Cursor::new(&self.top);
        for (index, step) in self.plan.steps.iter().enumerate().rev() {
            match cursor.go_above(&self.plan.names, index) {
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                here => {
                    here.and_then(|here| visit(here, index, step)).map_err(|error| self.plan.about(index, error))?
                }
            }
        }
        Ok(())
    }

    /// Makes the renames so far last.
    pub(super) fn sync(&self) -> io::Result<()> {
        if !self.plan.syncs_each() {
            return self.staging.sync_filesystem();
        }
        let mut synced = std::collections::HashSet::new();
        self.backwards(
            |here, index, step| {
                if step.swaps && synced.insert(self.plan.names.parent(index)) { here.sync() } else { Ok(()) }
            },
        )?;
        self.staging.sync()
    }
}

/// Opens what has a name, if it is the marked directory, or the marked file and has no other name.
fn open(here: &Directory, name: &[u8], mark: Option<Mark>) -> io::Result<Option<std::fs::File>> {
    let is_it = |there: &os::Status| {
        mark.is_some_and(|mark| mark.is(there))
            && (there.kind == Kind::Directory || there.kind == Kind::File && there.links == 1)
    };
    let file = here.find(name)?.filter(is_it).map(|_| here.open_file(name)).transpose()?;
    Ok(if file.as_ref().map(Open::status).transpose()?.is_some_and(|there| is_it(&there)) { file } else { None })
}

/// Never adds the set-user-ID or set-group-ID bit, though a directory may keep its own.
fn set_mode(here: &Directory, name: &[u8], mark: Option<Mark>, mode: u16) -> io::Result<()> {
    let Some(directory) = open(here, name, mark.filter(|mark| mark.is_directory))? else { return Ok(()) };
    let own = directory.status()?.mode;
    let mode = mode & (0o1777 | own);
    if mode == own { Ok(()) } else { directory.set_mode(mode) }
}
