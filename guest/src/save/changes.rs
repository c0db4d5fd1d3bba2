//! The list of changes.

use crate::Result;
use crate::embedder_types::{Change, ChangeKind, Refusal, Scope};
use crate::job::Job;
use crate::save::PathBudget;
use crate::save::survey::{Sighting, Standing, Surveyor, survey};
use crate::tree::{self, Tree};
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
        changes.found.sort_unstable_by(|one, other| one.path.cmp(&other.path).then(key(one).cmp(&key(other))));
        Ok(changes.found)
    }
}

impl Changes {
    fn add(&mut self, kind: ChangeKind, path: &[u8]) -> Result<()> {
        self.found.push(Change { kind, path: self.budget.keep(if path.is_empty() { b"/" } else { path })? });
        Ok(())
    }
}

impl Surveyor for Changes {
    fn present(&mut self, tree: &Tree, path: &[u8], sighting: Sighting) -> Result<()> {
        let inode = &tree[sighting.inode];
        match sighting.standing {
            Standing::Kept if inode.change < tree::Change::Modified => Ok(()),
            Standing::New => self.add(ChangeKind::Added, path),
            Standing::Replacing { directory } if directory || inode.is_directory() => {
                self.add(ChangeKind::Deleted, path)?;
                self.add(ChangeKind::Added, path)
            }
            Standing::Kept | Standing::Replacing { .. } => self.add(ChangeKind::Modified, path),
        }
    }

    fn absent(&mut self, path: &[u8]) -> Result<()> {
        self.add(ChangeKind::Deleted, path)
    }

    fn omitted(&mut self, _path: &[u8], errno: Errno) -> Result<()> {
        Err(errno)
    }
}
