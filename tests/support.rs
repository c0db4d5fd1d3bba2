//! What the tests share.

use std::collections::BTreeMap;
use std::fs;
use std::io::{PipeWriter, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

pub const SANDTREE: &str = env!("CARGO_BIN_EXE_sandtree");

/// A file of the repository.
pub fn source(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A file in Cargo's target directory that `cargo xtask programs` makes.
pub fn built(path: &str) -> String {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap().join(path);
    assert!(file.exists(), "{} is missing: run `cargo xtask programs`", file.display());
    file.to_str().unwrap().into()
}

/// A test program, as in `fixtures/echo`.
pub fn program(name: &str) -> String {
    built(&format!("programs/{name}.wasm"))
}

/// When a fuzzer is to stop, if `SANDTREE_FUZZ_SECONDS` asks for more than its short run.
pub fn end_of_fuzzing() -> Option<Instant> {
    let seconds = std::env::var("SANDTREE_FUZZ_SECONDS").ok()?;
    Some(Instant::now() + Duration::from_secs(seconds.parse().unwrap()))
}

/// How a command ended.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Ran {
    /// Its standard output, if it succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{self:#?}");
        self.stdout
    }

    /// Checks that it ended with `status`, and that its standard error has each of `words`.
    #[track_caller]
    pub fn fails(self, status: i32, words: &[&str]) {
        assert_eq!(self.status, status, "{self:#?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?} in {self:#?}");
        assert!(!self.stderr.contains("panicked at host"), "{self:#?}");
    }
}

/// The `sandtree` command, with a cache of the tests' own.
pub fn command() -> Command {
    let mut command = Command::new(SANDTREE);
    command.env("SANDTREE_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"));
    command
}

/// Runs a command to its end, with `input` as its standard input.
pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    std::thread::scope(|scope| {
        // A command need not read all of its input.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap().into()
    })
}

/// A pipe that nobody reads. A child that another test is just starting may hold its other end for a moment.
pub fn closed_pipe() -> PipeWriter {
    let mut writer = std::io::pipe().unwrap().1;
    while writer.write(b"x").is_ok() {
        std::thread::sleep(Duration::from_millis(1));
    }
    writer
}

/// Runs `sandtree` with these arguments and no input.
pub fn sandtree(args: &[&str]) -> Ran {
    finish(command().args(args), "")
}

/// A temporary directory of the host.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    /// Holds these files, with the directories above them.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, contents)| _ = scratch.write(name, contents));
        scratch
    }

    /// The host's path for a name in it; with "", its own.
    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().trim_end_matches('/').into()
    }

    /// Writes a file, and returns its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        fs::create_dir_all(Path::new(&path).parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    /// Runs a script in it, in which `run` is `sandtree run` and `$TOOL` the scriptable program.
    pub fn try_sh(&self, script: &str) -> Ran {
        let mut shell = Command::new("bash");
        shell
            .args(["-ec", &format!("umask 022; run() {{ \"$SANDTREE\" run \"$@\"; }}; {script}")])
            .current_dir(self.path(""));
        shell.envs([("SANDTREE", SANDTREE), ("SANDTREE_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"))]);
        shell.envs([("TOOL", &*program("fixtures/tool")), ("TZ", "UTC"), ("LC_ALL", "C.UTF-8"), ("TERM", "xterm")]);
        finish(&mut shell, "")
    }

    /// The same, for a script that must succeed. Gives its output.
    #[track_caller]
    pub fn sh(&self, script: &str) -> String {
        self.try_sh(script).success()
    }

    /// Holds what a script makes.
    #[track_caller]
    pub fn made_by(script: &str) -> Self {
        let scratch = Self::with(&[]);
        scratch.sh(script);
        scratch
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `HOST::GUEST`, for `--dir`.
    pub fn at(&self, guest: &str) -> String {
        format!("{}::{guest}", self.path(""))
    }

    /// All that could tell whether anything in it was written: names, contents, modes and change times.
    pub fn fingerprint(&self) -> BTreeMap<PathBuf, (Vec<u8>, u32, i64, i64)> {
        let (mut found, mut pending) = (BTreeMap::new(), vec![self.0.path().to_owned()]);
        while let Some(path) = pending.pop() {
            let metadata = fs::symlink_metadata(&path).unwrap();
            if metadata.is_dir() {
                pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
            }
            let contents = if metadata.is_file() { fs::read(&path).unwrap() } else { Vec::new() };
            found.insert(path, (contents, metadata.mode(), metadata.ctime(), metadata.ctime_nsec()));
        }
        found
    }
}
