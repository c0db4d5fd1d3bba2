//! Copying a part of the tree into a host's directory.

use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::source::{Source, Top, job_error, name_of};
use super::stage::{Delivery, stage};
use crate::calls::{FileType, OpenFlags, Stat};
use crate::image::{Layer, Shown};
use crate::os::{Kind, Open};
use crate::transaction::{self, Cursor, Lock, Plan, Transaction};
use crate::{Destination, Errno, Error, Escaped, Job, Result};

/// As for a save. Few tools could remove what is deeper.
const PATH_MAX: usize = 16 << 10;

impl Job {
    /// Copies what is in the job's directory `from`, or that one file, into the host's directory `to`,
    /// which is made if need be.
    ///
    /// Symbolic and hard links, holes, FIFOs, modes and times are kept; owners, access lists, devices,
    /// and the set-user-ID and set-group-ID bits are not. What `to` has under the same names is
    /// replaced, but no directory that holds anything, and nothing that the job showed from there and
    /// did not change. No link in it is ever followed. An entry that cannot be copied is an error,
    /// after all the others have been.
    ///
    /// Links on the way to `to` are followed. If it may lie inside an earlier export, use
    /// [`export_to`](Self::export_to).
    ///
    /// ```
    /// let job = sandtree::Job::builder().build()?;
    /// job.fs().write("/tmp/report.txt", "done")?;
    ///
    /// let out = tempfile::tempdir()?;
    /// job.export("/tmp", &out)?;
    /// assert_eq!(std::fs::read_to_string(out.path().join("report.txt"))?, "done");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn export(&self, from: impl AsRef<[u8]>, to: impl AsRef<Path>) -> Result<()> {
        self.export_to(from, &Destination::open(to)?)
    }

    /// As [`export`](Self::export), to a directory that was opened earlier.
    pub fn export_to(&self, from: impl AsRef<[u8]>, to: &Destination) -> Result<()> {
        let (fs, from, _pause) = (self.fs(), from.as_ref(), self.instance().pause());
        let stat = fs.gate().stat(None, from, true).map_err(Error::call("export", from))?;
        let is_directory = stat.file_type == FileType::Directory;
        let export = || {
            let (top, names) = if is_directory {
                let directory = fs.open_with(from, OpenFlags::READ | OpenFlags::DIRECTORY)?;
                let names = directory.entries().map_err(job_error)?.into_iter().map(|entry| entry.name).collect();
                (Top::Open(directory), names)
            } else {
                (Top::File { path: from.into(), follows: true }, vec![name_of(from).into()])
            };
            let (source, destination) = (Source { fs: fs.clone(), top }, to.enter()?);
            let _lock = Lock::take([&destination])?;
            transaction::recover(&destination, &to.path)?.inspect(|done| self.instance().warn(done));

            let mut export =
                Export { source, plan: Plan::default(), deliveries: Vec::new(), failures: Failures::default() };
            if to.is_new && is_directory {
                // Exporting `/tmp` is no reason to let everybody write there.
                export.plan.keep(None, b".", &destination.status()?, Some(&Stat { mode: stat.mode & 0o755, ..stat }));
            }
            let entries = export.list(names);
            export.plan(
                entries,
                &mut Cursor::new(&destination),
                &self.layers().iter().flat_map(Layer::shown).collect(),
            );
            let Export { source, plan, deliveries, mut failures } = export;
            let mut tolerate = |plan: &Plan, step, error: io::Error| match error.kind() {
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Err(plan.about(step, error)),
                _ => {
                    failures.add(|| plan.names.path(step), error);
                    Ok(())
                }
            };
            let mut transaction = Transaction::begin(&destination, &to.path, plan)?;
            stage(&mut transaction, &source, &deliveries, &mut tolerate)?;
            Transaction::complete(vec![transaction], &mut tolerate).map_err(|(_, error)| error)?;
            failures.outcome()
        };
        export().map_err(Error::host("export to", &to.path))
    }
}

struct Export {
    source: Source,
    plan: Plan,
    deliveries: Vec<Delivery>,
    failures: Failures,
}

/// An entry of the job's, with the index of its directory's.
type Entry = (Option<usize>, Vec<u8>, Stat);

impl Export {
    /// A directory comes before what it holds.
    fn list(&mut self, names: Vec<Vec<u8>>) -> Vec<Entry> {
        let mut pending: Vec<_> = names.into_iter().rev().map(|name| (None, 0, name)).collect();
        let (mut entries, mut path) = (Vec::new(), Vec::new());
        while let Some((parent, start, name)) = pending.pop() {
            path.truncate(start);
            path.extend(&name);
            let visit = || {
                if path.len() >= PATH_MAX {
                    return Err(job_error(Errno::Enametoolong));
                }
                let stat = self.source.stat(&path)?;
                let directory =
                    stat.filter(|stat| stat.file_type == FileType::Directory).map(|_| self.source.open(&path));
                Ok(stat.zip(Some(directory.transpose()?.map_or(Ok(Vec::new()), |it| it.entries()).map_err(job_error)?)))
            };
            match visit() {
                Ok(Some((stat, children))) => {
                    path.push(b'/');
                    pending
                        .extend(children.into_iter().rev().map(|child| (Some(entries.len()), path.len(), child.name)));
                    entries.push((parent, name, stat));
                }
                Ok(None) => {}
                Err(error) => self.failures.add(|| path.clone(), error),
            }
        }
        entries
    }

    fn plan(&mut self, entries: Vec<Entry>, cursor: &mut Cursor, shown: &HashSet<Shown>) {
        // For each entry, its step if it has one.
        let mut steps: Vec<Option<usize>> = Vec::new();
        for (directory, name, stat) in entries {
            let step = match directory.map(|directory| steps[directory]) {
                Some(None) => None,
                parent => self.visit(parent.flatten(), &name, stat, cursor, shown).unwrap_or_else(|error| {
                    self.failures.add(|| path_in(&self.plan, parent.flatten(), &name), error);
                    None
                }),
            };
            steps.push(step);
        }
    }

    fn visit(
        &mut self,
        parent: Option<usize>,
        name: &[u8],
        stat: Stat,
        cursor: &mut Cursor,
        shown: &HashSet<Shown>,
    ) -> io::Result<Option<usize>> {
        let mut there = None;
        if self.plan.is_on_host(parent) && !transaction::is_reserved(name) {
            let here = cursor.go_into(&self.plan.names, parent)?;
            let is_untouched = shown.contains(&(here.status()?.identity, name.into(), stat.ctime));
            there = here.find(name)?;
            match (stat.file_type == FileType::Directory, &there) {
                (true, Some(there)) if there.kind == Kind::Directory => {
                    let mode = if is_untouched { there.mode } else { stat.mode };
                    return Ok(Some(self.plan.keep(parent, name, there, Some(&Stat { mode, ..stat }))));
                }
                // The host's is the newer one.
                (false, there) if is_untouched && there.is_none_or(|there| there.ctime != stat.ctime) => {
                    return Ok(None);
                }
                (false, Some(there)) if there.kind == Kind::Directory && !here.listing(name)?.is_empty() => {
                    return Err(ErrorKind::DirectoryNotEmpty.into());
                }
                // It is the file that the job showed. Replacing it would lose its other links.
                (false, Some(there))
                    if (there.ctime, there.mtime) == (stat.ctime, stat.mtime)
                        && self.source.is_like(&path_in(&self.plan, parent, name), &stat, (here, name, there)) =>
                {
                    return Ok(None);
                }
                _ => {}
            }
        }
        let delivery = self.plan.put(parent, name, there.as_ref(), stat);
        let step = delivery.step;
        self.plan.steps[step].below = there.filter(|there| there.kind == Kind::Directory).map(|_| 0);
        self.deliveries.push(delivery);
        Ok(Some(step))
    }
}

fn path_in(plan: &Plan, parent: Option<usize>, name: &[u8]) -> Vec<u8> {
    parent.map_or(name.into(), |parent| [&plan.names.path(parent), name].join(&b'/'))
}

/// The first entry that failed, and how many more did.
#[derive(Default)]
struct Failures(Option<(Vec<u8>, io::Error)>, usize);

impl Failures {
    fn add(&mut self, path: impl FnOnce() -> Vec<u8>, error: io::Error) {
        self.1 += usize::from(self.0.is_some());
        self.0.get_or_insert_with(|| (path(), error));
    }

    fn outcome(self) -> io::Result<()> {
        let Self(Some((path, error)), others) = self else { return Ok(()) };
        let others = if others == 0 { String::new() } else { format!(", and {others} more entries failed") };
        Err(io::Error::new(error.kind(), format!("{}: {error}{others}", Escaped::abridged(&path))))
    }
}
