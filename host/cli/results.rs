//! The options that get results out of a job when it ends.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueHint};
use sandtree::{AtomicFile, Change, CommitOptions, Destination, Error, Escaped, Job};

use crate::commit::{self, When};
use crate::layers::{Layer, Layers};
use crate::{archives, messages, patch, progress, review, streams};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Results")]
pub struct ResultOptions {
    /// At the end, list what changed on standard error: A added, M modified, D deleted
    #[arg(long)]
    pub diff: bool,

    /// At the end, write the changes as a diff that `git apply` takes; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub patch: Option<PathBuf>,

    /// At the end, make each --dir on the host what the job sees there
    #[arg(long, value_name = "WHEN", num_args = 0..=1, require_equals = true, default_missing_value = "success")]
    pub commit: Option<When>,

    /// At the end, write the whole tree as a tar file, compressed if FILE ends in .gz, .tgz or .zst
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub save: Option<PathBuf>,

    /// The same for only the changes, as an OCI layer
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub save_changes: Option<PathBuf>,

    /// At the end, copy that part of the tree into a host directory
    #[arg(long, value_name = "GUEST::HOST", value_parser = export)]
    pub export: Vec<(String, PathBuf)>,
}

fn export(text: &str) -> Result<(String, PathBuf), &'static str> {
    let parts = text.split_once("::").filter(|(guest, host)| !guest.is_empty() && !host.is_empty());
    parts.map(|(guest, host)| (guest.into(), host.into())).ok_or("write GUEST::HOST, as in /out::results")
}

type Save = fn(&Job, &mut dyn io::Write) -> sandtree::Result<()>;

/// Where a job's results go. Each place is held from before the job starts, so that no link of the job's can move it.
pub struct Results {
    diff: bool,
    /// Without a file it goes to standard output.
    patch: Option<Option<AtomicFile>>,
    commit: Option<When>,
    saves: Vec<(PathBuf, AtomicFile, Save)>,
    /// In the order of delivery.
    exports: Vec<(String, PathBuf, Destination)>,
    layers: Layers,
}

impl ResultOptions {
    /// Fails if a result could not be delivered, before any work is done that would then be lost.
    pub fn open(&self, layers: &Layers) -> Result<Results> {
        let files = [("--save", &self.save), ("--save-changes", &self.save_changes), ("--patch", &self.patch)];
        let files: Vec<_> = files.iter().filter_map(|(option, path)| Some((option, path.as_ref()?))).collect();
        for (index, (option, path)) in files.iter().enumerate() {
            let own = destination(path)?;
            if let Some((other, first)) =
                files[..index].iter().find(|(_, other)| destination(other).is_ok_and(|it| it == own))
            {
                bail!(Error::Setting(format!("{other} and {option} both name {}", first.display())));
            }
        }
        if self.commit.is_some() && layers.directories().is_empty() {
            bail!(Error::Setting("--commit writes to the directories of --dir, and there is none".into()));
        }
        (self.commit == Some(When::Ask)).then(commit::terminal).transpose()?;
        if let Some(layer) = &self.save_changes
            && layers.0.iter().any(|other| matches!(other, Layer::Archive(image) if is_same_file(archives::split_selection(&image.host).0, layer)))
        {
            let advice = "would lose what it holds; name a new layer, or use --save";
            return Err(Error::Setting(format!("--save-changes onto the --image {} {advice}", layer.display())).into());
        }
        let patch =
            self.patch.as_ref().map(|path| (path != Path::new("-")).then(|| AtomicFile::create(path)).transpose());
        let (diff, patch, commit) = (self.diff, patch.transpose()?, self.commit);
        let mut results =
            Results { diff, patch, commit, saves: Vec::new(), exports: Vec::new(), layers: layers.clone() };
        let saves: [(_, Save); 2] = [
            (&self.save, |job, writer| job.save(writer)),
            (&self.save_changes, |job, writer| job.save_changes_with_base(writer)),
        ];
        for (path, save) in saves.into_iter().filter_map(|(path, save)| Some((path.as_ref()?, save))) {
            archives::check_name(path)?;
            results.saves.push((path.clone(), AtomicFile::create(path)?, save));
        }
        for (guest, host) in &self.export {
            results.exports.push((guest.clone(), host.clone(), Destination::open(host)?));
        }
        results.exports.sort_by_cached_key(|(_, host, _)| overlaps_a_directory(host, layers));
        Ok(results)
    }
}

impl Results {
    /// Delivers the results, however the job's threads ended. One that fails does not hold up the others.
    /// `first_words` is for what the command has to say before the list of changes.
    pub fn deliver(self, job: &Job, succeeded: bool, first_words: impl FnOnce()) -> Result<()> {
        let mut failures = Vec::new();
        let mut attempt = |result: Result<()>| failures.extend(result.err());
        let changes = self.diff.then(|| job.changes());
        let keeps_nothing = self.saves.len() + self.exports.len() == 0 && self.patch.is_none() && self.commit.is_none();
        // The job may be showing the files that are about to be replaced, so they are replaced last.
        let draft = |(path, file, save): (PathBuf, _, Save)| (archives::draft(&path, file, |to| save(job, to)), path);
        let drafts: Vec<_> = self.saves.into_iter().map(draft).collect();
        let patch = self.patch.map(|file| draft_patch(job, file));
        let mut exported = true;
        for (guest, host, to) in &self.exports {
            let result =
                progress::during(format!("exporting to {}", host.display()), |_| Ok(job.export_to(guest, to)?));
            exported &= result.is_ok();
            attempt(result);
        }
        // A status of 125 means that the host is as it was.
        let are_sound = exported && drafts.iter().all(|(draft, _)| draft.is_ok()) && !matches!(patch, Some(Err(_)));
        let commit = |when| commit::at_end(job, &self.layers.directories(), when, (succeeded, are_sound));
        self.commit.filter(|&when| when != When::Ask).inspect(|&when| attempt(commit(when)));
        for (draft, path) in drafts {
            attempt(
                draft.and_then(|draft| progress::during(format!("saving {}", path.display()), |_| Ok(draft.commit()?))),
            );
        }
        let patch = patch.map(|patch| {
            patch.and_then(|(file, notes)| Ok(file.map_or(Ok(()), AtomicFile::commit).map(|()| notes)?))
        });
        // Standard error may be a pipe that nobody reads, so nothing is printed before the files are safe.
        first_words();
        if let Some(changes) = changes {
            attempt(changes.map(|changes| messages::lines(&changes)).map_err(Into::into));
        }
        attempt(patch.transpose().map(|notes| messages::lines(&notes.unwrap_or_default())));
        self.commit.filter(|&when| when == When::Ask).inspect(|&when| attempt(commit(when)));
        if keeps_nothing && io::stderr().is_terminal() {
            mention_unsaved_changes(job, &self.layers.directories());
        }

        let last = failures.pop();
        failures.iter().for_each(|error| messages::error(format_args!("{error:#}")));
        last.map_or(Ok(()), Err)
    }
}

/// Also gives what there is to say about it.
fn draft_patch(job: &Job, mut file: Option<AtomicFile>) -> Result<(Option<AtomicFile>, Vec<String>)> {
    let (changes, stdout) = (job.changes()?, io::stdout());
    let written = match &mut file {
        Some(file) => patch::write(job, &changes, file, false),
        None => patch::write(job, &changes, &mut &stdout, stdout.is_terminal()),
    };
    let mut notes = match written.map_err(anyhow::Error::downcast) {
        Err(Ok(unwritten)) if file.is_none() => streams::is_still_read(Err(unwritten)).map(|_| Vec::new()),
        written => written.map_err(|error| error.map_or_else(|other| other, Into::into)),
    }
    .context("cannot write the patch")?;
    if let Err(Error::Conflict { paths, .. }) = CommitOptions::new().dry_run(true).commit(job) {
        let note = |path: &PathBuf| {
            format!(
                "sandtree: the host has changed {} meanwhile, and the patch would undo that",
                Escaped(path.as_os_str().as_encoded_bytes())
            )
        };
        notes.extend(paths.iter().map(note));
    }
    Ok((file, notes))
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| one.is_file() && other.canonicalize().is_ok_and(|other| one == other))
}

/// Where a file that is written to `path` ends up, though it may not exist yet. A stream goes by its spelling.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    if path.exists() && !path.is_file() {
        return Ok(path);
    }
    for _ in 0..64 {
        let Ok(target) = path.read_link() else { break };
        path.pop();
        path.push(target);
    }
    let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    Ok(resolved().unwrap_or(path))
}

fn overlaps_a_directory(host: &Path, layers: &Layers) -> bool {
    let overlaps =
        |shown: PathBuf| host.canonicalize().is_ok_and(|host| host.starts_with(&shown) || shown.starts_with(host));
    layers
        .0
        .iter()
        .any(|layer| matches!(layer, Layer::Directory(shown) if shown.host.canonicalize().is_ok_and(overlaps)))
}

/// Someone who is used to `wasmtime run --dir` expects to find the changes on the disk.
fn mention_unsaved_changes(job: &Job, directories: &[Layer]) {
    if directories.is_empty() {
        return;
    }
    let is_in_one = |change: &&Change| !change.unlisted && directories.iter().any(|it| it.holds(&change.path));
    let count = job.changes().unwrap_or_default().iter().filter(is_in_one).count();
    if count > 0 {
        let (changes, verb) = (review::count(count), if count == 1 { "was" } else { "were" });
        messages::note(format_args!(
            "{changes} under --dir {verb} not saved: see --diff, --patch, --commit and --save-changes"
        ));
    }
}
