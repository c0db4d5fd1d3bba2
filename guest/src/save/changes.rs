//! The list of changes.

use crate::Result;
use crate::embedder_types::{Change, ChangeKind, Refusal, Scope};
use crate::job::Job;
use crate::platform::Source;
use crate::save::PathBudget;
use crate::save::survey::{Sighting, Standing, Surveyor, survey};
use crate::sort::sort_by;
use crate::tree::{self, Body, Tree};
use crate::types::Errno;

struct Changes {
    found: Vec<Change>,
    budget: PathBudget,
}

impl Job {
    /// What differs from the tree that the job started with, sorted by path.
    pub fn changes(&mut self) -> Result<Vec<Change>, Refusal> {
        let mut changes = Changes { found: Vec::new(), budget: PathBudget::new() };
        survey(&mut self.tree, Scope::Changes, "list the changes at", &mut changes)?;
        let key = |change: &Change| change.kind != ChangeKind::Deleted;
        sort_by(&mut changes.found, |one, other| one.path.cmp(&other.path).then(key(one).cmp(&key(other))));
        Ok(changes.found)
    }
}

impl Changes {
    fn add(&mut self, kind: ChangeKind, path: &[u8], unlisted: bool, origin: Option<Source>) -> Result<()> {
        let path = self.budget.keep(if path.is_empty() { b"/" } else { path })?;
        self.found.push(Change { kind, path, unlisted, origin: origin.map(|source| (source.image, source.node)) });
        Ok(())
    }
}

impl Surveyor for Changes {
    fn present(&mut self, tree: &Tree, path: &[u8], sighting: Sighting) -> Result<()> {
        let inode = &tree[sighting.inode];
        let origin = match &inode.body {
            Body::Directory(directory) => directory.sources.last().copied(),
            Body::File(contents) if !contents.is_unwritten() => None,
            _ => inode.origin(),
        };
        let mut add = |kind| self.add(kind, path, sighting.unlisted, origin);
        match sighting.standing {
            Standing::Kept if inode.change < tree::Change::Modified => Ok(()),
            Standing::New => add(ChangeKind::Added),
            Standing::Replacing { directory } if directory || inode.is_directory() => {
                add(ChangeKind::Deleted).and_then(|()| add(ChangeKind::Added))
            }
            Standing::Kept | Standing::Replacing { .. } => add(ChangeKind::Modified),
        }
    }

    fn absent(&mut self, path: &[u8], unlisted: bool) -> Result<()> {
        self.add(ChangeKind::Deleted, path, unlisted, None)
    }

    fn omitted(&mut self, _path: &[u8], errno: Errno) -> Result<()> {
        Err(errno)
    }
}
