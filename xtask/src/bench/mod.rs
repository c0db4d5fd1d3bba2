//! `cargo xtask bench`. Contenders take turns, and each figure is the best of several rounds, so that a
//! ratio compares like with like. The tables are Markdown, as `docs/performance.md` has them.

mod chart;
mod embedding;
mod fsbench;
mod javascript;
mod programs;
mod report;
mod results;
mod serving;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use xshell::{Cmd, cmd};

use crate::downloads;
use crate::workspace::Workspace;

#[derive(clap::Args)]
pub struct Options {
    /// Run only these parts
    #[arg(value_enum)]
    parts: Vec<Part>,

    /// How many times each contender runs
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,

    /// Draw fsbench's chart into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    Fsbench,
    Programs,
    Results,
    Embedding,
    Serving,
    Javascript,
}

/// Named figures, in the order that they were printed. Less is better.
#[derive(Default)]
struct Figures(Vec<(String, f64)>);

impl Figures {
    /// Runs a command that prints `name value` lines.
    fn printed_by(command: Cmd) -> Result<Self> {
        let figure =
            |line: &str| line.split_once(' ').and_then(|(name, value)| Some((name.into(), value.parse().ok()?)));
        command
            .quiet()
            .read()?
            .lines()
            .map(|line| figure(line).with_context(|| format!("`{line}` is no figure")))
            .collect::<Result<_>>()
            .map(Self)
    }

    /// Runs a command, and gives its time in nanoseconds as the one figure.
    fn time_of(command: Cmd) -> Result<Self> {
        let began = Instant::now();
        command.quiet().ignore_stdout().run()?;
        Ok(Self(vec![("time".into(), began.elapsed().as_secs_f64() * 1e9)]))
    }

    fn get(&self, name: &str) -> f64 {
        self.0.iter().find(|(own, _)| own == name).map_or(f64::NAN, |(_, value)| *value)
    }

    fn keep_best(&mut self, new: Self) {
        *self = Self(new.0.into_iter().map(|(name, value)| (name.clone(), value.min(self.get(&name)))).collect());
    }
}

struct Bench<'w> {
    workspace: &'w Workspace,
    rounds: u32,
    sandtree: PathBuf,
    wasmtime: PathBuf,
    /// A directory on tmpfs.
    scratch: PathBuf,
}

pub fn run(workspace: &Workspace, options: &Options) -> Result<()> {
    let sh = &workspace.shell;
    crate::programs::build(workspace)?;
    cmd!(sh, "cargo build --quiet --locked --release --package sandtree").run()?;
    let scratch = tempfile::tempdir_in("/dev/shm").context("the benchmark needs tmpfs at /dev/shm")?;
    let bench = Bench {
        workspace,
        rounds: options.rounds,
        sandtree: workspace.target.join("release/sandtree"),
        wasmtime: downloads::wasmtime(workspace)?,
        scratch: scratch.path().into(),
    };

    let wants = |part| options.parts.is_empty() || options.parts.contains(&part);
    if wants(Part::Fsbench) {
        fsbench::run(&bench, options.chart.as_deref())?;
    }
    if wants(Part::Programs) {
        programs::run(&bench)?;
    }
    if wants(Part::Results) {
        results::run(&bench)?;
    }
    if wants(Part::Embedding) {
        embedding::run(&bench)?;
    }
    if wants(Part::Serving) {
        serving::run(&bench)?;
    }
    if wants(Part::Javascript) {
        javascript::run(&bench)?;
    }
    Ok(())
}

impl Bench<'_> {
    /// Lets the contenders take turns, and gives each one's best figures.
    fn contest<const N: usize>(
        &self,
        rounds: u32,
        contenders: [&dyn Fn() -> Result<Figures>; N],
    ) -> Result<[Figures; N]> {
        let mut best: [Figures; N] = std::array::from_fn(|_| Figures::default());
        for _ in 0..rounds {
            for (figures, contender) in best.iter_mut().zip(contenders) {
                figures.keep_best(contender()?);
            }
        }
        Ok(best)
    }

    /// `sandtree run`, with its default limits.
    fn sandtree(&self) -> Cmd<'_> {
        self.workspace.shell.cmd(&self.sandtree).arg("run")
    }

    fn wasmtime(&self) -> Cmd<'_> {
        self.workspace.shell.cmd(&self.wasmtime).arg("run")
    }

    /// An empty directory on tmpfs.
    fn empty_directory(&self, name: &str) -> Result<PathBuf> {
        self.workspace.shell.remove_path(self.scratch.join(name))?;
        Ok(self.workspace.shell.create_dir(self.scratch.join(name))?)
    }

    /// Compiles a C program of `bench/` for WASI 0.1.
    fn compile(&self, name: &str) -> Result<PathBuf> {
        let workspace = self.workspace;
        let (source, output) = (format!("bench/{name}.c"), workspace.target.join(format!("bench/{name}.wasm")));
        workspace.once(&output, &[&source, "bench/now.h"], || {
            Ok(workspace.clang()?.arg(&source).arg("-o").arg(&output).run()?)
        })?;
        Ok(output)
    }

    /// One of the tests' programs.
    fn program(&self, name: &str) -> PathBuf {
        self.workspace.programs.join(name).with_extension("wasm")
    }
}

/// The option that shows a host directory at `guest`, which both runtimes spell alike.
fn dir(host: &Path, guest: &str) -> String {
    format!("--dir={}::{guest}", host.display())
}
