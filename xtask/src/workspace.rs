//! Where things are, and how to tell that one is out of date.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use xshell::Shell;

pub struct Workspace {
    /// Its directory is the workspace's root.
    pub shell: Shell,
    pub root: PathBuf,
    /// Cargo's target directory.
    pub target: PathBuf,
    /// Where the test programs go.
    pub programs: PathBuf,
    /// Where fetched tools and programs go.
    pub tools: PathBuf,
}

impl Workspace {
    pub fn new() -> Result<Self> {
        // Read at run time: one target directory can serve several checkouts.
        let manifest = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?);
        let root = manifest.parent().context("xtask is not in a workspace")?.to_owned();
        let target = std::path::absolute(env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), PathBuf::from))?;
        let shell = Shell::new()?;
        shell.change_dir(&root);
        shell.set_var("CARGO_TARGET_DIR", &target);
        Ok(Self { programs: target.join("programs"), tools: target.join("tools"), shell, root, target })
    }

    /// The files at or below these paths, in order.
    pub fn files(&self, paths: &[impl AsRef<Path>]) -> Result<Vec<PathBuf>> {
        let mut pending: Vec<_> = paths.iter().map(|path| self.root.join(path)).collect();
        let mut files = Vec::new();
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(self.shell.read_dir(path)?);
            } else {
                files.push(path);
            }
        }
        files.sort();
        Ok(files)
    }

    /// A digest of the names and contents of the files at or below these paths.
    pub fn digest(&self, paths: &[impl AsRef<Path>]) -> Result<String> {
        let mut hasher = Sha256::new();
        for file in self.files(paths)? {
            let name = file.strip_prefix(&self.root).or(file.strip_prefix(&self.target))?;
            hasher.update(format!("{} {}\n", name.display(), sha256(&file)?));
        }
        Ok(format!("{:x}", hasher.finalize()))
    }

    /// Writes beside a committed file a digest of it and its sources.
    pub fn stamp(&self, built: &str, sources: &[&str]) -> Result<()> {
        Ok(self.shell.write_file(format!("{built}.sha256"), self.stamp_for(built, sources)?)?)
    }

    /// Whether a committed file and its sources are as they were when it was stamped.
    pub fn is_current(&self, built: &str, sources: &[&str]) -> bool {
        let found = self.shell.read_file(format!("{built}.sha256"));
        self.stamp_for(built, sources).is_ok_and(|due| found.is_ok_and(|found| found == due))
    }

    fn stamp_for(&self, built: &str, sources: &[&str]) -> Result<String> {
        Ok(self.digest(&[sources, &[built]].concat())? + "\n")
    }

    /// Runs `make`, unless it has already made `output` from what `inputs` hold now.
    pub fn once(&self, output: &Path, inputs: &[impl AsRef<Path>], make: impl FnOnce() -> Result<()>) -> Result<()> {
        let name = output.strip_prefix(&self.target)?.to_string_lossy().replace('/', "-");
        let (stamp, digest) = (self.target.join("stamps").join(name), self.digest(inputs)?);
        if output.exists() && fs::read_to_string(&stamp).is_ok_and(|made_from| made_from == digest) {
            return Ok(());
        }
        self.shell.create_dir(output.parent().context("an output has a directory")?)?;
        make()?;
        Ok(self.shell.write_file(stamp, digest)?)
    }
}

pub fn sha256(file: &Path) -> Result<String> {
    let bytes = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(format!("{:x}", Sha256::digest(bytes)))
}
