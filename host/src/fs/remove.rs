//! Removing a tree of any depth, with one descriptor and no recursion.

use super::{File, Fs};
use crate::wit::{Errno, FileType, OpenFlags};

/// A directory above the present one.
struct Level {
    ino: u32,
    /// The subdirectories that it still has. The last is the one being emptied.
    subdirectories: Vec<Vec<u8>>,
}

pub fn remove_all(fs: &Fs, path: &[u8]) -> Result<(), Errno> {
    let gate = fs.gate();
    if gate.stat(None, path, false)?.file_type == FileType::Symlink {
        return gate.unlink(None, path);
    }
    let enter = |from: Option<&File>, name: &[u8]| {
        File::open(fs, from, name, OpenFlags::READ | OpenFlags::DIRECTORY | OpenFlags::NO_FOLLOW)
    };
    let mut directory = enter(None, path)?;
    let mut levels = vec![remove_files(fs, &directory)?];
    while let Some(level) = levels.last() {
        if let Some(name) = level.subdirectories.last() {
            directory = enter(Some(&directory), name)?;
            levels.push(remove_files(fs, &directory)?);
            continue;
        }
        levels.pop();
        let Some(parent) = levels.last_mut() else { break };
        directory = enter(Some(&directory), b"..")?;
        // A running program has moved the directory, so `..` is somewhere else.
        if gate.fstat(directory.fd)?.ino != parent.ino {
            return Err(Errno::Estale);
        }
        gate.rmdir(Some(directory.fd), &parent.subdirectories.pop().unwrap_or_default())?;
    }
    gate.rmdir(None, path)
}

/// Removes all that a directory holds but its subdirectories.
fn remove_files(fs: &Fs, directory: &File) -> Result<Level, Errno> {
    let mut subdirectories = Vec::new();
    for entry in directory.entries()? {
        match entry.file_type {
            FileType::Directory => subdirectories.push(entry.name),
            _ => fs.gate().unlink(Some(directory.fd), &entry.name)?,
        }
    }
    Ok(Level { ino: fs.gate().fstat(directory.fd)?.ino, subdirectories })
}
