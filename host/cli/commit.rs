//! `--commit` and `sandtree apply`: writing a job's changes to its directories.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum, ValueHint};
use sandtree::{Change, CommitOptions, Error, Job};

use crate::archives::ImageLimits;
use crate::layers::Layer;
use crate::review::{self, Review};
use crate::values::{self, Placement};
use crate::{messages, patch, progress, signals, streams};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum When {
    /// Only after status 0
    Success,
    /// However the program ended
    Always,
    /// Show the changes at the terminal, and ask
    Ask,
}

/// The terminal, whatever the standard streams are.
pub fn terminal() -> Result<std::fs::File> {
    let opened = std::fs::OpenOptions::new().read(true).write(true).open("/dev/tty");
    opened.map_err(|_| Error::Setting("--commit=ask needs a terminal to ask at".into()).into())
}

/// Commits a job that has ended. If that fails, its work goes to a layer.
pub fn at_end(job: &Job, directories: &[Layer], when: When, (succeeded, others_are_sound): (bool, bool)) -> Result<()> {
    let commit = || {
        ensure!(
            others_are_sound || when == When::Success && !succeeded,
            "nothing was committed, since another result failed"
        );
        let is_wanted = match when {
            When::Success => succeeded,
            When::Always => true,
            When::Ask => ask(job, directories)?,
        };
        if is_wanted {
            progress::during("committing".into(), |_| job.commit())?;
        } else if when == When::Success && !job.changes()?.is_empty() {
            messages::note("nothing was committed, since the program did not succeed (see --commit=always)");
        }
        anyhow::Ok(())
    };
    commit().map_err(|error| match rescue(job) {
        Ok(layer) => {
            let directories: String = directories.iter().map(|directory| format!(" --dir {}", directory.as_given())).collect();
            let layer = layer.display();
            anyhow!("{error:#}\nThe job's work is saved in {layer}\nTo write it over what is there: sandtree apply{directories} {layer}")
        }
        Err(unsaved) => anyhow!("{error:#}\nNor could the job's work be saved: {unsaved:#}"),
    })
}

/// The layer does not go in the working directory, which is often one that must stay as it was.
fn rescue(job: &Job) -> Result<PathBuf> {
    let file = tempfile::Builder::new().prefix("sandtree-").suffix(".tar").tempfile()?;
    // Digests protect what the host changes from now on. But for a refused commit they would only refuse `apply` too.
    let is_acceptable = CommitOptions::new().dry_run(true).commit(job).is_ok();
    match if is_acceptable { job.save_changes_with_base(&file) } else { job.save_changes(&file) } {
        Err(lacking @ (Error::Incomplete(_) | Error::Call { .. })) => messages::error(lacking),
        saved => saved?,
    }
    file.as_file().sync_all()?;
    Ok(file.keep()?.1)
}

fn ask(job: &Job, directories: &[Layer]) -> Result<bool> {
    let changes = CommitOptions::new().dry_run(true).commit(job)?;
    // After Ctrl-C nobody wants a question.
    if changes.is_empty() || signals::status().is_some() {
        return Ok(false);
    }
    let mut terminal = terminal()?;
    let mut answers = BufReader::new(terminal.try_clone()?);
    // The program may have left a control string open, or text concealed, or another character set chosen.
    terminal.write_all(b"\x1b\\\x1b[0m\x0f\x1b(B\r")?;
    terminal.write_all(describe(job, directories, &changes)?.as_bytes())?;
    signals::exit_on_next();
    loop {
        write!(terminal, "Commit {}? [y]es, [n]o, or show the [d]iff: ", review::count(changes.len()))?;
        let mut answer = Vec::new();
        answers.read_until(b'\n', &mut answer)?;
        match &answer.trim_ascii().to_ascii_lowercase()[..] {
            b"y" | b"yes" => return Ok(true),
            b"d" | b"diff" => patch::write(job, &changes, &mut terminal, true).map(|notes| messages::lines(&notes))?,
            b"n" | b"no" | b"" => return Ok(false),
            _ => {}
        }
    }
}

fn describe(job: &Job, directories: &[Layer], changes: &[Change]) -> Result<String> {
    let review = Review::new(job, directories)?;
    Ok(changes.iter().map(|change| review.line(change)).collect())
}

const EXAMPLES: &str = "\
Give each --dir as the job had it. Exit status: 125 if nothing could be committed.

Example:
  sandtree run --dir . --save-changes work.tar formatter.wasm
  sandtree apply --dry-run --dir . work.tar
  sandtree apply --dir . work.tar";

/// Commit a layer that --save-changes wrote
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Apply {
    /// The layer
    #[arg(value_hint = ValueHint::FilePath)]
    layer: PathBuf,

    /// A host directory or file, and where the job had it. GUEST defaults to HOST, taken from /
    #[arg(long, value_name = "HOST[::GUEST]", required = true, value_parser = values::placement, value_hint = ValueHint::AnyPath)]
    dir: Vec<Placement>,

    /// Change nothing, but list what would change
    #[arg(long)]
    dry_run: bool,

    /// Also replace what the host has changed since the job ran
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    image_limits: ImageLimits,
}

impl Apply {
    pub fn execute(self) -> Result<ExitCode> {
        let (directories, mut builder) = (Vec::from_iter(self.dir.into_iter().map(Layer::Directory)), Job::builder());
        for directory in &directories {
            builder.image(&directory.open(&self.image_limits)?, directory.top());
        }
        let job = builder.changes(&self.image_limits.open(&self.layer)?).on_warning(messages::warning).build();
        let job = job
            .map_err(|error| anyhow!("{error}"))
            .with_context(|| format!("cannot apply {}", self.layer.display()))?;
        let own: Vec<_> = job.changes()?.into_iter().filter(|change| !change.unlisted).collect();
        let outside: Vec<_> =
            own.iter().filter(|change| !directories.iter().any(|it| it.holds(&change.path))).collect();
        if let Some(first) = outside.first() {
            let stray =
                format!("the layer has {} outside every --dir, starting with `{first}`", review::count(outside.len()));
            ensure!(outside.len() < own.len(), "{stray}, and none inside: give HOST::GUEST as the job had it");
            messages::note(stray);
        }
        let commit = |_: &_| CommitOptions::new().dry_run(self.dry_run).force(self.force).commit(&job);
        match progress::during("committing".into(), commit) {
            Ok(changes) if self.dry_run => {
                streams::is_still_read(streams::STDOUT.write(describe(&job, &directories, &changes)?))?;
            }
            Err(conflict @ Error::Conflict { .. }) => bail!("{conflict} (see --force)"),
            committed => _ = committed?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
