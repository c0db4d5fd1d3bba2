//! From paths, their files and the matrix to a list of tests.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fmt, fs, io};

use anyhow::{Context, Result, anyhow};
use sandtree::{Errno, Image, Job, Profile, Program};

use super::expectations::{Entry, Expected};
use super::file;
use super::flags::Flags;
use super::power_options::PowerOptions;
use super::text::printable;
use crate::layers::Layer;
use crate::options::{JobOptions, Variant};

pub struct Test {
    pub name: Name,
    /// What to sweep it with.
    pub errno: Option<Errno>,
    /// An error if its file is wrong.
    pub case: Result<Case>,
}

pub struct Name {
    /// The directory of its program.
    pub suite: String,
    /// The program's name, and whatever tells its runs apart.
    pub short: String,
}

/// A command, and what must come of it.
#[derive(Clone)]
pub struct Case {
    pub command: Command,
    pub expected: Expected,
    /// The command's options, but for its layers.
    pub options: JobOptions,
    pub power: PowerOptions,
    layers: Vec<(Layer, Shared<Image>)>,
    program: Shared<Program>,
}

/// All that `sandtree run` would be given.
#[derive(Clone, PartialEq)]
pub struct Command {
    pub profile: Profile,
    pub threads: Option<u32>,
    pub flags: Flags,
    pub program: PathBuf,
    pub args: Vec<String>,
    pub stdin: String,
}

/// Loaded by the first test that needs it, and freed after the last.
type Shared<T> = Arc<OnceLock<Result<T, String>>>;

fn load<T: Clone>(shared: &Shared<T>, load: impl FnOnce() -> Result<T>) -> Result<T> {
    shared.get_or_init(|| load().map_err(|error| format!("{error:#}"))).clone().map_err(|message| anyhow!(message))
}

impl Case {
    pub fn program(&self) -> Result<Program> {
        load(&self.program, || crate::program::load(&self.command.program, None))
    }

    /// Each image, with where it shows.
    pub fn images(&self) -> Result<Vec<(Image, String)>> {
        self.layers
            .iter()
            .map(|(layer, image)| Ok((load(image, || layer.open(&self.options.image_limits))?, layer.top())))
            .collect()
    }

    pub fn variant(&self) -> Variant {
        Variant { profile: self.command.profile, threads: self.command.threads }
    }
}

/// The command line's `--profile` and `--threads`.
pub struct Matrix {
    pub profiles: Vec<Profile>,
    pub threads: Vec<u32>,
}

/// A run of a file, in one cell of the matrix.
struct Cell {
    labels: Vec<String>,
    /// How many of the profile and the thread count the run names itself.
    named: usize,
    case: Case,
}

pub struct Planner<'a> {
    flags: &'a Flags,
    power: &'a PowerOptions,
    matrix: Matrix,
    errnos: Vec<Option<Errno>>,
    /// By path, and for an archive by the limits that it is opened under.
    images: HashMap<(PathBuf, Option<String>), Shared<Image>>,
}

impl<'a> Planner<'a> {
    /// Fails if the command line's own options are wrong, which would otherwise fail every test.
    pub fn new(flags: &'a Flags, power: &'a PowerOptions, matrix: Matrix, errnos: &[Errno]) -> Result<Self> {
        let mut planner = Self { flags, power, matrix, errnos: choices(errnos, &[]), images: HashMap::new() };
        let mut options = flags.parse()?;
        for (layer, image) in planner.take_layers(&mut options) {
            load(&image, || layer.open(&options.image_limits))?;
        }
        let mut builder = Job::builder();
        options.apply(builder.profile(planner.matrix.profiles.first().copied().unwrap_or_default()))?;
        match builder.build() {
            // Any other error may be mended by the files that a test brings.
            Err(error @ sandtree::Error::Setting(_)) => Err(error.into()),
            _ => Ok(planner),
        }
    }

    pub fn plan(mut self, paths: &[PathBuf]) -> Vec<Test> {
        let (mut tests, mut seen) = (Vec::new(), HashSet::new());
        for path in paths {
            match programs_at(path).with_context(|| format!("cannot list {}", path.display())) {
                Err(error) => tests.push(Test { name: Name::new(path, &[]), errno: None, case: Err(error) }),
                Ok(programs) => {
                    let is_new = |program: &&PathBuf| seen.insert(std::path::absolute(program).ok());
                    programs.iter().filter(is_new).for_each(|program| tests.extend(self.tests_of(program)));
                }
            }
        }
        // A directory may hold the checks beside their programs.
        let checks = tests.iter().filter_map(|test| test.case.as_ref().ok()?.power.check.as_ref()?.canonicalize().ok());
        let checks: HashSet<_> = checks.collect();
        let is_check =
            |program: &PathBuf| !paths.contains(program) && program.canonicalize().is_ok_and(|it| checks.contains(&it));
        tests.retain(|test| checks.is_empty() || !test.case.as_ref().is_ok_and(|case| is_check(&case.command.program)));
        tests
    }

    fn tests_of(&mut self, program: &Path) -> Vec<Test> {
        let cells = match file::read(&program.with_extension("json")).and_then(|file| self.cells(program, file)) {
            Ok(cells) => cells,
            Err(error) => return vec![Test { name: Name::new(program, &[]), errno: None, case: Err(error) }],
        };
        // Where two runs come to the same command, the one that asked for that cell knows better.
        let gives_way =
            |cell: &Cell| cells.iter().any(|other| other.named > cell.named && other.case.command == cell.case.command);
        let mut tests = Vec::new();
        for Cell { labels, case, .. } in cells.iter().filter(|cell| !gives_way(cell)) {
            for &errno in &self.errnos {
                let labels: Vec<_> = labels.iter().cloned().chain(errno.map(|errno| errno.to_string())).collect();
                tests.push(Test { name: Name::new(program, &labels), errno, case: Ok(case.clone()) });
            }
        }
        tests
    }

    fn cells(&mut self, path: &Path, file: Entry) -> Result<Vec<Cell>> {
        let (runs, program, mut cells) = (file.into_runs(), Shared::default(), Vec::new());
        for (number, run) in (1..).zip(&runs) {
            let is_unique = runs.iter().filter(|other| other.name == run.name).count() == 1;
            let name = if is_unique {
                run.name.clone()
            } else {
                Some(format!("{} {number}", run.name.as_deref().unwrap_or("run")))
            };
            let flags = self.flags.then(&run.flags_in(path.parent().unwrap_or(path)));
            let check = run.power.check.as_ref().map(|check| path.with_file_name("").join(check));
            let power = PowerOptions { check, ..run.power.clone() }.over(self.power);
            let mut options = flags.parse()?;
            let layers = self.take_layers(&mut options);
            for profile in choices(&run.profiles, &self.matrix.profiles) {
                for threads in choices(&run.threads, &self.matrix.threads) {
                    let labels = [
                        name.clone(),
                        profile.map(|profile| profile.to_string()),
                        threads.map(|count| super::text::counted(count, "thread")),
                    ];
                    let command = Command {
                        profile: profile.unwrap_or_default(),
                        threads,
                        flags: flags.clone(),
                        program: path.into(),
                        args: run.args.clone().unwrap_or_default(),
                        stdin: run.stdin.clone().unwrap_or_default(),
                    };
                    let (expected, program) = (run.expected.clone(), program.clone());
                    cells.push(Cell {
                        labels: labels.into_iter().flatten().collect(),
                        named: usize::from(!run.profiles.is_empty()) + usize::from(!run.threads.is_empty()),
                        case: Case {
                            command,
                            expected,
                            options: options.clone(),
                            power: power.clone(),
                            layers: layers.clone(),
                            program,
                        },
                    });
                }
            }
        }
        Ok(cells)
    }

    fn take_layers(&mut self, options: &mut JobOptions) -> Vec<(Layer, Shared<Image>)> {
        let layers = options.layers.0.drain(..).map(|layer| {
            let (Layer::Directory(placement) | Layer::Archive(placement)) = &layer;
            let host = fs::canonicalize(&placement.host).unwrap_or_else(|_| placement.host.clone());
            let limits = matches!(layer, Layer::Archive(_)).then(|| format!("{:?}", options.image_limits));
            let image = self.images.entry((host, limits)).or_default().clone();
            (layer, image)
        });
        layers.collect()
    }
}

/// Keeps the tests whose name contains one of `texts`. The directory counts only for a text that is in no
/// name without it: `read` must not pick all of `threads/`.
pub fn filter(tests: &mut Vec<Test>, texts: &[String]) {
    let (short, full): (Vec<_>, Vec<_>) =
        texts.iter().partition(|&text| tests.iter().any(|test| test.name.short.contains(text)));
    let has = |name: &str, texts: &[&String]| texts.iter().any(|&text| name.contains(text));
    tests.retain(|Test { name, .. }| texts.is_empty() || has(&name.short, &short) || has(&name.to_string(), &full));
}

/// Each of a run's `own` values, or else each of the command line's, or else just the default.
fn choices<T: Copy + PartialEq>(own: &[T], matrix: &[T]) -> Vec<Option<T>> {
    let given = if own.is_empty() { matrix } else { own };
    let distinct = given.iter().enumerate().filter(|(position, value)| !given[..*position].contains(value));
    if given.is_empty() { vec![None] } else { distinct.map(|(_, &value)| Some(value)).collect() }
}

fn programs_at(path: &Path) -> io::Result<Vec<PathBuf>> {
    // `sandtree run` would take such a path for an option.
    let path = if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path.into() };
    if !path.is_dir() {
        return Ok(vec![path]);
    }
    let mut programs = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    programs.retain(|path| {
        // Hidden ones are left by editors and archivers, as macOS leaves `._NAME.wasm`.
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wasm")) && !is_hidden && !path.is_dir()
    });
    programs.sort();
    Ok(programs)
}

impl Name {
    fn new(program: &Path, labels: &[String]) -> Self {
        let directory = program.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut short = program.file_stem().unwrap_or(program.as_os_str()).to_owned();
        if !labels.is_empty() {
            short.push(format!(" ({})", labels.join(", ")));
        }
        Self { suite: printable(directory.as_os_str().as_encoded_bytes()), short: printable(short.as_encoded_bytes()) }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", self.suite, self.short)
    }
}
