//! Planning a commit: comparing the paths that a job has changed with what one directory of the host has there.

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::sync::Arc;

use super::judge::Judge;
use super::source::{Source, job_error, name_of};
use super::stage::Delivery;
use crate::ChangeKind;
use crate::calls::{FileType, Stat};
use crate::image::HostView;
use crate::os::{self, Directory, Kind, Open, Status};
use crate::transaction::{self, Cursor, Plan, Survey};

/// A change of the job's, by its path from the directory. The directory's own is `.`.
pub struct Difference {
    pub path: Vec<u8>,
    /// The job has removed what was there.
    pub removed: bool,
    /// The job has something there now.
    pub present: bool,
    /// The `id` of the host's file that it still is.
    pub origin: Option<u64>,
}

/// What a commit to one directory comes to.
#[derive(Default)]
pub struct Findings {
    pub deliveries: Vec<Delivery>,
    pub changes: Vec<(ChangeKind, Vec<u8>)>,
    pub conflicts: Vec<Vec<u8>>,
}

/// How the host's file compares with the job's.
enum Likeness {
    /// It can stay, and at most gets new times.
    InPlace,
    /// Replacing it loses nothing, whoever wrote it. But its links or its times differ.
    Equal,
    Different,
}

pub struct Planner<'a, 'j> {
    view: &'a Arc<HostView>,
    source: &'a Source,
    judge: &'a mut Judge<'j>,
    plan: &'a mut Plan,
    cursor: Cursor<'a>,
    /// The steps of the directories, by path.
    directories: HashMap<Vec<u8>, usize>,
    findings: Findings,
}

impl<'a, 'j> Planner<'a, 'j> {
    pub fn new(view: &'a Arc<HostView>, source: &'a Source, judge: &'a mut Judge<'j>, plan: &'a mut Plan) -> Self {
        let (cursor, (directories, findings)) = (Cursor::new(&view.directory.top), Default::default());
        Self { view, source, judge, plan, cursor, directories, findings }
    }

    /// Takes the differences sorted by path.
    pub fn plan(mut self, differences: &[Difference]) -> io::Result<Findings> {
        for difference in differences {
            self.visit(difference).map_err(|error| transaction::about(&difference.path, error))?;
        }
        Ok(self.findings)
    }

    fn visit(&mut self, Difference { path, removed, present, origin }: &Difference) -> io::Result<()> {
        let stat = if *present { self.source.stat(path)? } else { None };
        let is_directory = stat.is_some_and(|stat| stat.file_type == FileType::Directory);
        let Some(parent) = self.reach_parent(path, stat.is_some())? else { return Ok(()) };
        let there = self.find(parent, path)?;
        match there {
            // The top stays, whatever the job has done with it.
            Some(there) if there.kind == Kind::Directory && (is_directory || path == b".") => {
                let stat = stat.filter(|_| is_directory);
                if stat.is_some_and(|stat| stat.mode & 0o1777 != there.mode & 0o1777) {
                    self.require_known(parent, path, Some(&there))?;
                    self.findings.changes.push((ChangeKind::Modified, path.clone()));
                }
                let step = self.plan.keep(parent, name_of(path), &there, stat.as_ref());
                self.directories.insert(path.clone(), step);
                if *removed { self.remove_the_rest((path != b".").then_some(step), path, is_directory) } else { Ok(()) }
            }
            _ => self.replace(parent, path, there, stat, *origin),
        }
    }

    /// Gives the step of a path's directory. One that the host lacks is made, or else there is none.
    fn reach_parent(&mut self, path: &[u8], makes: bool) -> io::Result<Option<Option<usize>>> {
        let mut ends: Vec<_> = (0..path.len()).filter(|&end| path[end] == b'/').collect();
        let known = ends.iter().rposition(|&end| self.directories.contains_key(&path[..end]));
        let mut parent = known.map(|index| self.directories[&path[..ends[index]]]);
        for above in ends.split_off(known.map_or(0, |index| index + 1)).into_iter().map(|end| &path[..end]) {
            match self.find(parent, above)? {
                Some(there) if there.kind == Kind::Directory => {
                    self.directories.insert(above.into(), self.plan.keep(parent, name_of(above), &there, None));
                }
                _ if !makes => return Ok(None),
                there => self.replace(parent, above, there, self.source.stat(above)?, None)?,
            }
            parent = Some(*self.directories.get(above).ok_or(ErrorKind::NotADirectory)?);
        }
        Ok(Some(parent))
    }

    fn find(&mut self, parent: Option<usize>, path: &[u8]) -> io::Result<Option<Status>> {
        if !self.plan.is_on_host(parent) || transaction::is_reserved(name_of(path)) {
            return Ok(None);
        }
        self.cursor.go_into(&self.plan.names, parent)?.find(name_of(path))
    }

    /// For a directory that the job has removed, and perhaps made again: removes what only the host's has.
    fn remove_the_rest(&mut self, directory: Option<usize>, path: &[u8], is_in_job: bool) -> io::Result<()> {
        let own = if is_in_job { self.source.open(path)?.entries().map_err(job_error)? } else { Vec::new() };
        let own: std::collections::HashSet<_> = own.into_iter().map(|entry| entry.name).collect();
        for (name, _) in self.cursor.go_into(&self.plan.names, directory)?.listing(b".")? {
            if !own.contains(&name) {
                let path = if directory.is_some() { [path, &name].join(&b'/') } else { name };
                let there = self.find(directory, &path)?;
                self.replace(directory, &path, there, None, None)?;
            }
        }
        Ok(())
    }

    fn replace(
        &mut self,
        parent: Option<usize>,
        path: &[u8],
        there: Option<Status>,
        stat: Option<Stat>,
        origin: Option<u64>,
    ) -> io::Result<()> {
        let name = name_of(path);
        let is_known = match (&there, &stat) {
            (None, None) => return Ok(()),
            (Some(there), Some(stat)) => match self.compare(parent, path, there, stat, origin)? {
                Likeness::Different => self.require_known(parent, path, Some(there))?,
                likeness => {
                    // A layer's base must have it all the same: a later run may change it.
                    if self.judge.recorded.is_some() {
                        self.require_known(parent, path, Some(there))?;
                    }
                    if matches!(likeness, Likeness::InPlace) {
                        return Ok(());
                    }
                    true
                }
            },
            _ => self.require_known(parent, path, there.as_ref())?,
        };
        let is_directory = |kind: Option<Kind>| kind == Some(Kind::Directory);
        let below =
            there.filter(|there| is_known && is_directory(Some(there.kind))).map(|_| self.check_below(parent, path));
        let below = below.transpose()?;
        let makes_directory = stat.is_some_and(|stat| stat.file_type == FileType::Directory);
        let kinds: &[_] = match (there, stat) {
            (None, _) => &[ChangeKind::Added],
            (_, None) => &[ChangeKind::Deleted],
            (Some(there), _) if makes_directory || is_directory(Some(there.kind)) => {
                &[ChangeKind::Deleted, ChangeKind::Added]
            }
            _ => &[ChangeKind::Modified],
        };
        self.findings.changes.extend(kinds.iter().map(|&kind| (kind, path.into())));
        let step = match stat {
            None => self.plan.remove(parent, name, there.as_ref()),
            Some(stat) => {
                let mut delivery = self.plan.put(parent, name, there.as_ref(), stat);
                delivery.origin = origin.map(|id| (self.view.clone(), id));
                self.findings.deliveries.push(delivery);
                self.plan.steps.len() - 1
            }
        };
        self.plan.steps[step].below = below;
        if makes_directory {
            self.directories.insert(path.into(), step);
        }
        Ok(())
    }

    fn compare(
        &mut self,
        parent: Option<usize>,
        path: &[u8],
        there: &Status,
        stat: &Stat,
        origin: Option<u64>,
    ) -> io::Result<Likeness> {
        let here = self.cursor.go_into(&self.plan.names, parent)?;
        let is_origin =
            origin.and_then(|id| self.view.directory.status(id)).is_some_and(|it| it.identity == there.identity);
        if is_origin && (there.size, there.mtime, there.mode) == (stat.size, stat.mtime, stat.mode) {
            return Ok(Likeness::InPlace);
        }
        Ok(match self.source.is_like(path, stat, (here, name_of(path), there)) {
            false => Likeness::Different,
            true if stat.nlink > 1 || there.links > 1 || there.kind != Kind::File && there.mtime != stat.mtime => {
                Likeness::Equal
            }
            true => {
                (there.mtime != stat.mtime).then(|| self.plan.keep(parent, name_of(path), there, Some(stat)));
                Likeness::InPlace
            }
        })
    }

    /// Notes a conflict, unless the host still has there what the job started from.
    fn require_known(&mut self, parent: Option<usize>, path: &[u8], there: Option<&Status>) -> io::Result<bool> {
        let is_known = match there {
            Some(there) => self.judge.knows(self.view, self.cursor.go_into(&self.plan.names, parent)?, path, there),
            None => !self.judge.misses(self.view, path),
        };
        self.findings.conflicts.extend((!is_known).then(|| path.into()));
        Ok(is_known)
    }

    /// The same for all below a directory that is to go. Gives its fingerprint.
    fn check_below(&mut self, parent: Option<usize>, path: &[u8]) -> io::Result<u64> {
        let here = self.cursor.go_into(&self.plan.names, parent)?;
        let (device, top) = (here.status()?.identity.0, here.pass_into(name_of(path))?);
        let require_removable = |here: &Directory, name: &[u8], there: &Status| match there {
            _ if self.judge.recorded.is_some() => Ok(()),
            _ if there.identity.0 != device => {
                Err(io::Error::new(ErrorKind::ResourceBusy, "a filesystem is mounted in it"))
            }
            _ if there.uid != os::user() && !here.may_write(name) => Err(ErrorKind::PermissionDenied.into()),
            _ => Ok(()),
        };
        let (survey, mut cursor) = (Survey::with(&top, require_removable)?, Cursor::new(&top));
        for (index, there) in survey.found.iter().enumerate().filter(|_| self.judge.looks_below()).collect::<Vec<_>>() {
            let path = [path, &survey.names.path(index)].join(&b'/');
            if !self.judge.knows(self.view, cursor.go_above(&survey.names, index)?, &path, there) {
                self.findings.conflicts.push(path);
            }
        }
        Ok(survey.fingerprint())
    }
}
