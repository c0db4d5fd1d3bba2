//! Reaching the process's own streams by a path such as `/dev/stdout`.

use std::fs::{self, File};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Standard input, if `path` leads to it.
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
    let (own, named) = (stream.metadata().ok()?, fs::metadata(path).ok()?);
    (!own.is_file() && (own.dev(), own.ino()) == (named.dev(), named.ino())).then_some(stream)
}
