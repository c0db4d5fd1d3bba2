//! What belongs to this process and its user.

use std::ffi::OsStr;
use std::fs::{DirBuilder, File};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use super::{Kind, Open, Status};

/// Standard input, if a path such as `/dev/stdin` leads to it.
pub fn input_at(path: &Path) -> Option<File> {
    duplicate_if_at(io::stdin().as_fd(), path)
}

/// Standard output or error, if `path` leads to one.
pub fn output_at(path: &Path) -> Option<File> {
    duplicate_if_at(io::stdout().as_fd(), path).or_else(|| duplicate_if_at(io::stderr().as_fd(), path))
}

/// A socket, which Node gives its children, cannot be opened by its path. Nor can another user's pipe.
fn duplicate_if_at(stream: BorrowedFd, path: &Path) -> Option<File> {
    let stream = File::from(stream.try_clone_to_owned().ok()?);
    let (own, named) = (stream.status().ok()?, Status::of(path).ok()?);
    (own.kind != Kind::File && own.identity == named.identity).then_some(stream)
}

pub fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

/// Nanoseconds since 1970. Most calls read it, and `SystemTime`'s conversions were 3% of a small write.
#[inline]
pub fn time_of_day() -> i64 {
    let now = rustix::time::clock_gettime(rustix::time::ClockId::Realtime);
    now.tv_sec.saturating_mul(1_000_000_000).saturating_add(now.tv_nsec)
}

pub fn path_of(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    matches!(Errno::from_io_error(error), Some(Errno::MFILE | Errno::NFILE))
}

/// Makes a directory if need be, and gives its real path, unless anybody but this user and root could change it.
pub fn private_directory(path: &Path) -> Option<PathBuf> {
    DirBuilder::new().recursive(true).mode(0o700).create(path).ok()?;
    let directory = path.canonicalize().ok()?;
    directory.ancestors().all(|path| is_private(path, path != directory)).then(|| directory.clone())
}

/// Above the directory it is enough that others cannot replace the way to it: a sticky directory
/// serves, and so does the user's own group.
fn is_private(directory: &Path, is_above: bool) -> bool {
    let Ok(found) = Status::of(directory) else { return false };
    let user = user();
    let others_may_write = match found.mode {
        mode if is_above && mode & 0o1000 != 0 => false,
        mode if is_above && found.gid == user => mode & 0o002 != 0,
        mode => mode & 0o022 != 0,
    };
    [user, 0].contains(&found.uid) && !others_may_write
}
