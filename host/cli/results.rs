//! The options that get results out of a job when it ends.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueHint};
use sandtree::{AtomicFile, Destination, Error, Job};

use crate::layers::{Layer, Layers};
use crate::{archives, messages, progress};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Results")]
pub struct ResultOptions {
    /// At the end, list what changed on standard error: A added, M modified, D deleted
    #[arg(long)]
    pub diff: bool,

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
    saves: Vec<(PathBuf, AtomicFile, Save)>,
    /// In the order of delivery.
    exports: Vec<(String, PathBuf, Destination)>,
    layers: Layers,
}

impl ResultOptions {
    /// Fails if a result could not be delivered, before any work is done that would then be lost.
    pub fn open(&self, layers: &Layers) -> Result<Results> {
        if let (Some(one), Some(other)) = (&self.save, &self.save_changes)
            && destination(one)? == destination(other)?
        {
            return Err(Error::Setting(format!("--save and --save-changes both name {}", one.display())).into());
        }
        if let Some(layer) = &self.save_changes
            && layers.0.iter().any(|other| matches!(other, Layer::Archive(image) if is_same_file(archives::split_selection(&image.host).0, layer)))
        {
            let advice = "would lose what it holds; name a new layer, or use --save";
            return Err(Error::Setting(format!("--save-changes onto the --image {} {advice}", layer.display())).into());
        }
        let mut results = Results { diff: self.diff, saves: Vec::new(), exports: Vec::new(), layers: layers.clone() };
        let saves: [(_, Save); 2] = [
            (&self.save, |job, writer| job.save(writer)),
            (&self.save_changes, |job, writer| job.save_changes(writer)),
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
    pub fn deliver(self, job: &Job, first_words: impl FnOnce()) -> Result<()> {
        let mut failures = Vec::new();
        let mut attempt = |result: Result<()>| failures.extend(result.err());
        let (changes, keeps_nothing) = (self.diff.then(|| job.changes()), self.saves.len() + self.exports.len() == 0);
        // The job may be showing the files that are about to be replaced, so they are replaced last.
        let draft = |(path, file, save): (PathBuf, _, Save)| (archives::draft(&path, file, |to| save(job, to)), path);
        let drafts: Vec<_> = self.saves.into_iter().map(draft).collect();
        for (guest, host, to) in &self.exports {
            attempt(progress::during(format!("exporting to {}", host.display()), |_| Ok(job.export_to(guest, to)?)));
        }
        for (draft, path) in drafts {
            attempt(
                draft.and_then(|draft| progress::during(format!("saving {}", path.display()), |_| Ok(draft.commit()?))),
            );
        }
        // Standard error may be a pipe that nobody reads, so nothing is printed before the files are safe.
        first_words();
        if let Some(changes) = changes {
            attempt(changes.map(|changes| messages::lines(&changes)).map_err(Into::into));
        }
        if keeps_nothing && io::stderr().is_terminal() {
            mention_unsaved_changes(job, &self.layers);
        }

        let last = failures.pop();
        failures.iter().for_each(|error| messages::error(format_args!("{error:#}")));
        last.map_or(Ok(()), Err)
    }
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
fn mention_unsaved_changes(job: &Job, layers: &Layers) {
    let directories = layers.0.iter().filter(|layer| matches!(layer, Layer::Directory(_)));
    let tops: Vec<_> = directories.map(|layer| format!("{}/", layer.guest().trim_end_matches('/'))).collect();
    if tops.is_empty() {
        return;
    }
    let is_below = |path: &[u8]| tops.iter().any(|top| [path, b"/"].concat().starts_with(top.as_bytes()));
    let count = job.changes().unwrap_or_default().iter().filter(|change| is_below(&change.path)).count();
    if count > 0 {
        let changes =
            if count == 1 { "1 change under --dir was".into() } else { format!("{count} changes under --dir were") };
        messages::note(format_args!("{changes} not saved: see --diff, --save, --save-changes and --export"));
    }
}
