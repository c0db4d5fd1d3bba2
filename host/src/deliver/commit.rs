//! Making the host's directories what the job sees there.

use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use super::differences::{Difference, Findings, Planner};
use super::judge::Judge;
use super::source::{Source, Top};
use super::stage::stage;
use crate::image::{Base, HostView, Layer};
use crate::os::{self, Open};
use crate::transaction::{self, Lock, Plan, Transaction};
use crate::{Change, ChangeKind, Error, Escaped, Job, Result, wit};

/// Commits in other ways than [`Job::commit`] does.
#[derive(Clone, Debug, Default)]
pub struct CommitOptions {
    dry_run: bool,
    force: bool,
}

impl Job {
    /// Makes each [directory](crate::Image::directory) and [file](crate::Image::file) of the host what the job sees
    /// there, and gives what that changed. The job's threads wait meanwhile, and it then goes on from there.
    ///
    /// It is all or nothing. If the host has changed a path that the job changed too, that is an [`Error::Conflict`].
    /// After a kill or a power cut, the next job over that directory finishes or undoes the commit. What is kept of a
    /// file is as for an [`export`](Self::export).
    ///
    /// ```
    /// use sandtree::{Image, Job};
    ///
    /// let project = tempfile::tempdir()?;
    /// std::fs::write(project.path().join("draft"), "text")?;
    /// let job = Job::builder().image(&Image::directory(&project)?, "/work").build()?;
    /// job.fs().rename("/work/draft", "/work/final")?;
    ///
    /// job.commit()?;
    /// assert_eq!(std::fs::read_to_string(project.path().join("final"))?, "text");
    /// assert!(job.changes()?.is_empty());
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn commit(&self) -> Result<Vec<Change>> {
        CommitOptions::new().commit(self)
    }

    /// As [`save_changes`](Self::save_changes), with digests of the host's files that the changes replace. A job that
    /// [starts from](crate::JobBuilder::changes) this layer can then find conflicts when it commits.
    pub fn save_changes_with_base(&self, mut writer: impl Write) -> Result<()> {
        let _pause = self.instance().pause();
        let mut judge = Judge { base: self.base(), forces: false, recorded: Some(BTreeSet::new()) };
        let is_known = judge.looks_below() && self.layers().iter().any(|layer| layer.on_host.is_some());
        // What cannot be compared must still be saved. It has no digest, and so will be a conflict.
        is_known.then(|| Commit::plan(self, &mut judge).ok());
        let header = judge.recorded.filter(|_| is_known).and_then(|digests| Base::header(&digests));
        writer.write_all(&header.unwrap_or_default()).map_err(Error::Save)?;
        self.save_changes(writer)
    }
}

impl CommitOptions {
    /// As [`Job::commit`] has them.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes nothing, but gives the changes, or the conflicts.
    pub fn dry_run(&mut self, dry_run: bool) -> &mut Self {
        self.dry_run = dry_run;
        self
    }

    /// Where there is a conflict, takes the job's side.
    pub fn force(&mut self, force: bool) -> &mut Self {
        self.force = force;
        self
    }

    /// As [`Job::commit`].
    pub fn commit(&self, job: &Job) -> Result<Vec<Change>> {
        let _pause = job.instance().pause();
        let views: Vec<_> = job.layers().iter().filter_map(|layer| layer.on_host.as_ref()).collect();
        let Some(first) = views.first() else { return Ok(Vec::new()) };
        let lock = (!self.dry_run).then(|| Lock::take(views.iter().map(|view| &view.directory.top)));
        let lock = lock.transpose().map_err(failure(first))?;
        for view in views.iter().filter(|_| lock.is_some()) {
            let recovered = transaction::recover(&view.directory.top, &view.directory.path).map_err(failure(view))?;
            recovered.inspect(|done| job.instance().warn(done));
        }

        let mut commit = Commit::plan(job, &mut Judge { base: job.base(), forces: self.force, recorded: None })?;
        let changes = commit.changes()?;
        if !self.dry_run {
            let moved_out = commit.moved_out.take().filter(|_| changes.iter().any(|it| it.kind == ChangeKind::Deleted));
            commit.carry_out().inspect_err(|_| views.iter().for_each(|view| view.forget_change_times()))?;
            views.iter().for_each(|view| view.forget_claims());
            if let Some(path) = moved_out {
                let reason = "it came from the host, but the job put it outside the host's directories";
                job.instance().warn(&format!("{} was not committed: {reason}", Escaped::abridged(&path)));
            }
            // The commit stands. At worst the job still counts its work as changes, and the next one finds them in place.
            if let Err(error) = transaction::twice(|| job.rebase()) {
                job.instance().warn(&error.to_string());
            }
        }
        Ok(changes)
    }
}

fn failure(view: &HostView) -> impl FnOnce(std::io::Error) -> Error {
    Error::host("commit to", view.directory.path.clone())
}

#[derive(Default)]
struct Commit<'j> {
    /// One for each directory of the host, however many layers show it.
    plans: Vec<(&'j HostView, Plan)>,
    parts: Vec<Part<'j>>,
    /// The first file of the host that the job has put outside all of the host's directories.
    moved_out: Option<Vec<u8>>,
}

/// A layer's share of a commit.
struct Part<'j> {
    view: &'j Arc<HostView>,
    place: Vec<u8>,
    source: Source,
    plan: usize,
    findings: Findings,
}

impl<'j> Commit<'j> {
    fn plan(job: &'j Job, judge: &mut Judge) -> Result<Self> {
        let mut commit = Self::default();
        let changes = job.instance().control().changes()?;
        // What the job sees there is then nothing, but it has not asked for all of that to go.
        for change in changes.iter().filter(|change| change.kind == wit::ChangeKind::Added) {
            if let Some((image, 0)) = change.origin
                && let Some(view) =
                    job.layers()[image as usize].on_host.as_ref().filter(|it| it.directory.only.is_none())
            {
                let reason = format!("the job has moved the directory itself, to {}", Escaped(&change.path));
                return Err(failure(view)(std::io::Error::other(reason)));
            }
        }
        let mut plan_of = HashMap::new();
        for (layer, differences) in job.layers().iter().zip(divide(job.layers(), changes, &mut commit.moved_out)) {
            let Some(view) = &layer.on_host else { continue };
            let identity = view.directory.top.status().map_err(failure(view))?.identity;
            let plan = *plan_of.entry(identity).or_insert_with(|| {
                commit.plans.push((view, Plan::default()));
                commit.plans.len() - 1
            });
            let place = view.place();
            let top = match view.directory.only {
                Some(_) => Top::File { path: place.clone(), follows: false },
                None => Top::Path(place.clone()),
            };
            let source = Source { fs: job.fs(), top };
            let planner = Planner::new(view, &source, judge, &mut commit.plans[plan].1);
            let findings = planner.plan(&differences).map_err(failure(view))?;
            commit.parts.push(Part { view, place, source, plan, findings });
        }
        Ok(commit)
    }

    fn changes(&self) -> Result<Vec<Change>> {
        let (mut changes, mut paths) = (Vec::new(), Vec::<PathBuf>::new());
        for Part { view, place, findings, .. } in &self.parts {
            let in_job = |path: &[u8]| match place.is_empty() {
                true if path == b"." => b"/".into(),
                _ if path == b"." || view.directory.only.is_some() => place.clone(),
                _ => [place, path].join(&b'/'),
            };
            changes.extend(findings.changes.iter().map(|(kind, path)| Change::new(*kind, in_job(path))));
            paths.extend(findings.conflicts.iter().map(|path| view.directory.path.join(os::path_of(path))));
        }
        changes.sort_by(|one, other| one.path.cmp(&other.path));
        paths.sort();
        if paths.is_empty() { Ok(changes) } else { Err(Error::Conflict { paths }) }
    }

    fn carry_out(self) -> Result<()> {
        let mut give_up = |plan: &Plan, step, error| Err(plan.about(step, error));
        let (mut transactions, mut views) = (Vec::new(), Vec::new());
        for (index, (view, plan)) in self.plans.into_iter().enumerate().filter(|(_, (_, plan))| plan.has_effect()) {
            let mut transaction =
                Transaction::begin(&view.directory.top, &view.directory.path, plan).map_err(failure(view))?;
            for part in self.parts.iter().filter(|part| part.plan == index) {
                stage(&mut transaction, &part.source, &part.findings.deliveries, &mut give_up)
                    .map_err(failure(view))?;
            }
            transactions.push(transaction);
            views.push(view);
        }
        Transaction::complete(transactions, &mut give_up).map_err(|(index, error)| failure(views[index])(error))
    }
}

/// Gives each layer the changes that are its own. A change goes to the layer whose file it was, or else to the nearest
/// and latest one that it lies in.
fn divide(layers: &[Layer], changes: Vec<wit::Change>, moved_out: &mut Option<Vec<u8>>) -> Vec<Vec<Difference>> {
    let views = layers.iter().enumerate().filter_map(|(index, layer)| Some((index, layer.on_host.as_ref()?)));
    let views: Vec<_> = views.map(|(index, view)| (index, view, view.place())).collect();
    let mut divided: Vec<Vec<Difference>> = layers.iter().map(|_| Vec::new()).collect();
    for wit::Change { kind, path, unlisted, origin } in changes {
        let removed = kind == wit::ChangeKind::Deleted;
        // What the job has moved may go from where it was.
        let on_host = origin.and_then(|(image, id)| Some((layers[image as usize].on_host.as_ref()?, id)));
        on_host.inspect(|(view, id)| view.claim_if_new(*id));
        let path = path.strip_suffix(b"/").unwrap_or(&path);
        let mut homes = Vec::new();
        for (index, view, place) in &views {
            let is_whole = path == place || removed && is_below(place, path);
            let own = match &view.directory.only {
                Some((_, name)) if is_whole => &name[..],
                None if is_whole && !unlisted => b".",
                None if is_below(path, place) && !unlisted => &path[place.len() + 1..],
                _ => continue,
            };
            homes.push((is_whole || view.has_claimed_at(own), place.len(), *index, own));
        }
        let best = homes.iter().max().map(|&(_, _, index, _)| index);
        if best.is_none() && on_host.is_some() {
            moved_out.get_or_insert_with(|| path.into());
        }
        for (_, _, index, own) in
            homes.into_iter().filter(|&(is_own, _, index, _)| removed && is_own || Some(index) == best)
        {
            let origin = origin.filter(|&(image, _)| image as usize == index && !removed).map(|(_, id)| id);
            match divided[index].iter_mut().rev().take(1).find(|last| last.path == own) {
                Some(last) => (last.present, last.origin) = (last.present || !removed, origin),
                None => divided[index].push(Difference { path: own.into(), removed, present: !removed, origin }),
            }
        }
    }
    divided
}

fn is_below(path: &[u8], directory: &[u8]) -> bool {
    path.strip_prefix(directory).is_some_and(|rest| rest.starts_with(b"/"))
}
