//! Telling whether the host still has what a job started from.
//!
//! A job knows the files that it has changed by their inodes and times. A saved layer may be applied much later, and to
//! a copy, so it knows them by the digests in its `Base`.

use std::collections::BTreeSet;
use std::io;

use sha2::{Digest, Sha256};

use super::source::name_of;
use crate::image::{Base, HostView};
use crate::os::{self, Directory, Kind, Status};

pub struct Judge<'j> {
    /// That of the job's earlier changes, if it has any.
    pub base: Option<&'j Base>,
    /// Nothing is a conflict.
    pub forces: bool,
    /// Takes the base of a layer that is being saved.
    pub recorded: Option<BTreeSet<u64>>,
}

impl Judge<'_> {
    /// Whether what the host has at `path`, in the directory `here`, is what the job has replaced or removed.
    pub fn knows(&mut self, view: &HostView, here: &Directory, path: &[u8], there: &Status) -> bool {
        let is_claimed = self.forces || view.has_claimed(there);
        if is_claimed && self.recorded.is_none() {
            return true;
        }
        let needs_digest = is_claimed || matches!(self.base, Some(Base::Digests(_)));
        let digest = needs_digest.then(|| digest(here, path, there).ok()).flatten();
        let is_known = is_claimed || digest.is_some_and(|digest| self.is_in_base(digest));
        if let Some(recorded) = self.recorded.as_mut().filter(|_| is_known) {
            recorded.extend(digest.into_iter().chain([path_digest(path)]));
        }
        is_known
    }

    /// Whether the job has changed a file at `path`, where the host now has none.
    pub fn misses(&mut self, view: &HostView, path: &[u8]) -> bool {
        let misses = !self.forces && (view.has_claimed_at(path) || self.is_in_base(path_digest(path)));
        self.recorded.iter_mut().for_each(|recorded| recorded.extend(misses.then(|| path_digest(path))));
        misses
    }

    /// Whether it can tell what belongs in a directory that is to go.
    pub fn looks_below(&self) -> bool {
        !self.forces && !matches!(self.base, Some(Base::Unknown))
    }

    fn is_in_base(&self, digest: u64) -> bool {
        matches!(self.base, Some(Base::Digests(digests)) if digests.contains(&digest))
    }
}

fn shorten(hasher: Sha256) -> u64 {
    hasher.finalize().iter().take(8).fold(0, |digest, &byte| digest << 8 | u64::from(byte))
}

fn path_digest(path: &[u8]) -> u64 {
    shorten(Sha256::new_with_prefix(path))
}

/// Of the path, the type and the contents. Of the mode only whether a file can be run, since a copy keeps no more.
fn digest(here: &Directory, path: &[u8], there: &Status) -> io::Result<u64> {
    const PAGE: usize = 4096;
    let (name, mut hasher) = (name_of(path), Sha256::new_with_prefix(path));
    match there.kind {
        Kind::Directory => hasher.update(b"\0d"),
        Kind::Symlink => hasher.update([&b"\0l"[..], &here.link_target(name)?].concat()),
        Kind::File => {
            hasher.update([&[0, b'f', u8::from(there.mode & 0o100 != 0)][..], &there.size.to_le_bytes()].concat());
            let (file, mut offset, mut piece) = (here.open_file(name)?, 0, Vec::new());
            // Pages of zeros are left out, so that it does not matter whether they are holes.
            while let Some(run) = os::next_data(&file, offset)?.filter(|run| run.start < there.size) {
                offset = run.start - run.start % PAGE as u64;
                piece.resize((there.size - offset).min(64 * PAGE as u64) as usize, 0);
                os::read_exact_at(&file, &mut piece, offset)?;
                for page in piece.chunks(PAGE) {
                    if page.iter().any(|&byte| byte != 0) {
                        hasher.update(offset.to_le_bytes());
                        hasher.update(page);
                    }
                    offset += page.len() as u64;
                }
            }
        }
        _ => hasher.update(b"\0o"),
    }
    Ok(shorten(hasher))
}
