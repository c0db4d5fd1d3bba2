//! Adding steps to a plan, and making in the staging directory what they need.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::sync::Arc;

use super::source::Source;
use crate::calls::{FileType, Stat};
use crate::image::HostView;
use crate::os::{self, Directory, Kind, Open, Status};
use crate::transaction::{self, Cursor, Mark, OnFailure, Plan, Step, Transaction, staged_name};

/// A file of the job's that a step puts on the host.
pub struct Delivery {
    pub step: usize,
    pub stat: Stat,
    replaces: Option<Status>,
    /// The `id` of the host's file, if the job has only moved or linked that.
    pub origin: Option<(Arc<HostView>, u64)>,
}

impl Plan {
    /// Adds a step that leaves what is there. A directory is to get the job's mode and times.
    pub(super) fn keep(&mut self, parent: Option<usize>, name: &[u8], there: &Status, stat: Option<&Stat>) -> usize {
        let mode = stat.filter(|_| there.kind == Kind::Directory).map(|stat| stat.mode);
        let times = stat.map(|stat| (stat.atime, stat.mtime));
        self.steps.push(Step { old: Some(Mark::of(there)), mode, times, ..Step::default() });
        self.names.push(parent, name.into())
    }

    /// Adds a step that removes what is there.
    pub(super) fn remove(&mut self, parent: Option<usize>, name: &[u8], there: Option<&Status>) -> usize {
        self.steps.push(Step { old: there.map(Mark::of), swaps: true, ..Step::default() });
        self.names.push(parent, name.into())
    }

    /// Adds a step that puts the job's file in the place of what is there.
    pub(super) fn put(&mut self, parent: Option<usize>, name: &[u8], there: Option<&Status>, stat: Stat) -> Delivery {
        let step = self.remove(parent, name, there);
        if stat.file_type == FileType::Directory {
            (self.steps[step].mode, self.steps[step].times) = (Some(stat.mode), Some((stat.atime, stat.mtime)));
        }
        Delivery { step, stat, replaces: there.copied(), origin: None }
    }

    /// Whether a directory is there already, and so may hold something.
    pub(super) fn is_on_host(&self, directory: Option<usize>) -> bool {
        directory.is_none_or(|directory| !self.steps[directory].swaps)
    }
}

/// A delivery that fails has its step called off, and those below it.
pub fn stage(to: &mut Transaction, source: &Source, deliveries: &[Delivery], on_failure: OnFailure) -> io::Result<()> {
    let (Transaction { top, staging, plan, .. }, mut first_names) = (to, HashMap::<_, Vec<u8>>::new());
    let mut cursor = Cursor::new(top);
    for delivery @ Delivery { step, stat, replaces, .. } in deliveries {
        if plan.names.parent(*step).is_some_and(|parent| plan.steps[parent].new.or(plan.steps[parent].old).is_none()) {
            plan.steps[*step] = Step::default();
            continue;
        }
        let (name, identity) = (staged_name(*step), (stat.ino, stat.generation));
        // Where the host has no hard links, or no more, there will be a copy.
        let is_linked = first_names.get(&identity).is_some_and(|first| staging.link(first, staging, &name).is_ok())
            || delivery.origin.as_ref().is_some_and(|(view, id)| link_original(view, *id, (staging, &name), stat));
        let made = match () {
            () if transaction::is_reserved(plan.names.name(*step)) => {
                Err(io::Error::new(ErrorKind::InvalidFilename, "sandtree keeps that name for itself"))
            }
            () if is_linked => Ok(()),
            () => {
                let open_old = |_| cursor.go_above(&plan.names, *step).ok()?.open_file(plan.names.name(*step)).ok();
                let old = replaces.filter(|old| old.kind == Kind::File).and_then(open_old);
                make((source, &plan.names.path(*step)), (staging, &name), delivery, old, plan.syncs_each())
            }
        };
        match made.and_then(|()| staging.status_of(&name)) {
            Ok(status) => plan.steps[*step].new = Some(Mark::of(&status)),
            Err(error) => {
                plan.steps[*step] = Step::default();
                on_failure(plan, *step, error)?;
                continue;
            }
        }
        if stat.nlink > 1 && stat.file_type != FileType::Directory {
            first_names.insert(identity, name);
        }
    }
    Ok(())
}

/// So a file that was only moved costs nothing, and keeps its inode.
fn link_original(view: &HostView, id: u64, (staging, name): (&Directory, &[u8]), stat: &Stat) -> bool {
    let is_as_job_has_it = |there: &Status| (there.size, there.mtime, there.mode) == (stat.size, stat.mtime, stat.mode);
    stat.file_type != FileType::Directory
        && stat.mode & !0o777 == 0
        && view.directory.link(id, staging, name).is_ok_and(|seen| {
            let is_right =
                staging.status_of(name).is_ok_and(|it| it.identity == seen.identity && is_as_job_has_it(&it));
            is_right || staging.remove_file(name).map(|()| false).unwrap_or(false)
        })
}

fn make(
    (source, path): (&Source, &[u8]),
    (staging, name): (&Directory, &[u8]),
    Delivery { stat, replaces, .. }: &Delivery,
    old: Option<File>,
    syncs: bool,
) -> io::Result<()> {
    let file = match stat.file_type {
        FileType::Directory => return staging.make_directory(name, 0o700).map(drop),
        FileType::Symlink => return staging.make_symlink(&source.link_target(path)?, name, stat.atime, stat.mtime),
        FileType::Fifo => staging.make_fifo(name)?,
        _ => {
            let file = staging.create_file(name, 0o600)?;
            source.pieces((path, stat.size), None, |offset, piece| {
                os::write_all_at(&file, piece, offset).map(|()| true)
            })?;
            file.set_len(stat.size).map(|()| file)?
        }
    };
    // Only root can give a file away, and not every filesystem has extended attributes.
    replaces.inspect(|old| _ = file.set_owner(old.uid, old.gid));
    old.inspect(|old| _ = os::copy_attributes(old, &file));
    file.set_mode(stat.mode & 0o777)?;
    Open::set_times(&file, stat.atime, stat.mtime)?;
    if syncs && stat.file_type == FileType::File { file.sync_all() } else { Ok(()) }
}
