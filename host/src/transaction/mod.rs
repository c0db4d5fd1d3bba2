//! Changing a host's directories all at once, or not at all. Commits and exports write only through here.
//!
//! 1. What is new is staged in a private directory at the top, `.sandtree-commit`.
//! 2. A journal of the steps is written there, and all is synced.
//! 3. Each step renames: what was at a path goes into the staging directory, and what is new comes out of it.
//! 4. The journal is marked as done. Until then, a failure or the next command undoes the steps.
//! 5. Directories get their last modes and times, and the staging directory is removed.
//!
//! Every call takes an open directory and one name, and none follows a link.

mod journal;
mod lock;
mod mark;
mod steps;
mod walk;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub use self::journal::Step;
use self::journal::{Journal, Progress};
pub use self::lock::Lock;
pub use self::mark::Mark;
pub use self::steps::staged_name;
pub use self::walk::{Cursor, Names, Survey};
use crate::Escaped;
use crate::os::{self, Directory, Kind};

/// The staging directory's name. No job sees it on the host, or can put it there.
const STAGING: &str = ".sandtree-commit";

/// Where old files go that an undoing cannot put back.
const STRAYS: &str = "sandtree-recovered";

/// With more steps than this, one sync of the whole filesystem is faster than one for each.
const SYNC_EACH_MAX: usize = 64;

pub fn is_reserved(name: &[u8]) -> bool {
    name.eq_ignore_ascii_case(STAGING.as_bytes())
}

/// What is to happen below one directory: a step for each of the names.
#[derive(Default)]
pub struct Plan {
    pub names: Names,
    pub steps: Vec<Step>,
}

impl Plan {
    /// Whether each file and directory is synced by itself.
    pub fn syncs_each(&self) -> bool {
        self.steps.len() <= SYNC_EACH_MAX || !os::SYNCS_FILESYSTEMS
    }

    pub fn has_effect(&self) -> bool {
        self.steps.iter().any(|step| step.swaps || step.times.is_some())
    }

    /// Says which step an error is about.
    pub fn about(&self, step: usize, error: io::Error) -> io::Error {
        about(&self.names.path(step), error)
    }
}

pub fn about(path: &[u8], error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", Escaped::abridged(path)))
}

/// A plan that is being carried out. Dropping it undoes it, unless it has been completed.
pub struct Transaction {
    path: PathBuf,
    pub top: Directory,
    pub staging: Directory,
    pub plan: Plan,
    is_over: bool,
}

/// Decides whether to go on without a step that has failed.
pub type OnFailure<'a> = &'a mut dyn FnMut(&Plan, usize, io::Error) -> io::Result<()>;

impl Transaction {
    /// The caller holds the `Lock` on `top`, which is at `path`.
    pub fn begin(top: &Directory, path: &Path, plan: Plan) -> io::Result<Self> {
        let (name, path, top) =
            (STAGING.as_bytes(), path.canonicalize().or_else(|_| std::path::absolute(path))?, top.try_clone()?);
        if !top.make_directory(name, 0o700)? {
            return Err(io::Error::other(format!("{STAGING} is in the way; remove it if you do not need it")));
        }
        let staging = top.enter(name).inspect_err(|_| _ = top.remove_directory(name))?;
        Ok(Self { path, top, staging, plan, is_over: false })
    }

    /// Takes the steps of all these transactions, or of none. The error comes with the index of the one at fault.
    pub fn complete(mut all: Vec<Self>, on_failure: OnFailure) -> Result<(), (usize, io::Error)> {
        let (token, paths) = (os::temporary_name(), Vec::from_iter(all.iter().map(|one| one.path.clone())));
        for (index, one) in all.iter_mut().enumerate() {
            // Each by its own path, and by the way from here, in case they are all moved.
            let peers = paths.iter().flat_map(|peer| [peer.clone(), way_between(&one.path, peer)]).map(PathBuf::into);
            one.write_journal(&token, &peers.collect::<Vec<_>>())
                .and_then(|()| one.take_steps(on_failure))
                .map_err(|error| (index, error))?;
        }
        // The first mark decides for all.
        all.first().map_or(Ok(()), |first| journal::mark_done(&first.staging)).map_err(|error| (0, error))?;
        all.iter_mut().for_each(|one| one.is_over = true);
        // What is left after two tries is for the next command. It needs the marks, so all must have theirs first.
        if all.iter().all(|one| twice(|| journal::keep_done(&one.staging)).is_ok()) {
            all.iter().for_each(|one| _ = twice(|| one.finish()));
        }
        Ok(())
    }

    fn write_journal(&self, token: &[u8], peers: &[std::ffi::OsString]) -> io::Result<()> {
        self.link_old_files();
        journal::write(&self.staging, token, peers, &self.plan)?;
        if self.plan.syncs_each() { self.staging.sync().and_then(|()| self.top.sync()) } else { self.sync() }
    }

    fn finish(&self) -> io::Result<()> {
        // A mode that cannot be set must not keep the staging directory for ever.
        _ = twice(|| self.settle());
        self.remove_staging()
    }

    /// Tells whether there are old files that could not go back.
    fn abandon(&self) -> io::Result<bool> {
        let mut has_strays = false;
        if journal::progress(&self.staging)? == Progress::Begun {
            has_strays = self.undo()?;
            journal::remove(&self.staging)?;
        }
        self.remove_staging().map(|()| has_strays)
    }

    fn remove_staging(&self) -> io::Result<()> {
        walk::empty(&self.staging, journal::DONE)?;
        self.top.remove_directory(STAGING.as_bytes())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        if !self.is_over {
            _ = twice(|| self.abandon().map(drop));
        }
    }
}

fn way_between(from: &Path, to: &Path) -> PathBuf {
    let shared = from.iter().zip(to).take_while(|(one, other)| one == other).count();
    from.iter().skip(shared).map(|_| "..".as_ref()).chain(to.iter().skip(shared)).collect()
}

/// For what must not be left undone because of one passing error.
pub fn twice<E>(action: impl Fn() -> Result<(), E>) -> Result<(), E> {
    action().or_else(|_| action())
}

/// Whether a transaction is under way in a directory, or was cut off there.
pub fn is_pending(top: &Directory) -> bool {
    top.status_of(STAGING.as_bytes()).is_ok()
}

/// Finishes or undoes a transaction that was cut off, and says so. The caller holds the `Lock` on `top`.
pub fn recover(top: &Directory, path: &Path) -> io::Result<Option<String>> {
    let Some(staging) = open_staging(top)? else { return Ok(None) };
    let (progress, Journal { token, peers, plan }) = journal::read(&staging)?;
    let peer = |way: &std::ffi::OsString| {
        let staging = open_staging(&Directory::open(&path.join(way)).ok()?).ok()??;
        let (progress, journal) = journal::read(&staging).ok()?;
        (journal.token == token).then_some((progress, staging))
    };
    let peers: Vec<_> = peers.iter().filter_map(peer).collect();
    let found = Transaction { path: path.into(), top: top.try_clone()?, staging, plan, is_over: true };
    let (verb, has_strays) =
        if progress == Progress::Done || peers.iter().any(|(progress, _)| *progress == Progress::Done) {
            peers.iter().map(|(_, staging)| staging).chain([&found.staging]).try_for_each(journal::keep_done)?;
            found.finish().map(|()| ("finished", false))?
        } else {
            (if progress == Progress::Begun { "undid" } else { "cleaned up after" }, found.abandon()?)
        };
    let strays =
        if has_strays { format!("; old files whose places have changed since are in {STRAYS}") } else { String::new() };
    Ok(Some(format!(
        "{verb} an interrupted commit or export in {}{strays}",
        Escaped(path.as_os_str().as_encoded_bytes())
    )))
}

/// Refuses one that came from elsewhere, as with a repository or an archive.
fn open_staging(top: &Directory) -> io::Result<Option<Directory>> {
    let Some(found) = top.find(STAGING.as_bytes())? else { return Ok(None) };
    let is_own =
        |status: os::Status| status.kind == Kind::Directory && status.uid == os::user() && status.mode & 0o077 == 0;
    match is_own(found).then(|| top.enter(STAGING.as_bytes())).transpose()? {
        Some(staging) if is_own(os::Open::status(&staging)?) => Ok(Some(staging)),
        _ => Err(foreign()),
    }
}

fn foreign() -> io::Error {
    io::Error::new(
        ErrorKind::InvalidData,
        format!("sandtree did not make {STAGING} there for this user, so it is left alone"),
    )
}
