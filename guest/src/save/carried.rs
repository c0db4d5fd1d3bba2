//! Files with several names, of which one has moved with a directory above it.

use crate::Result;
use crate::embedder_types::{Refusal, Scope};
use crate::save::survey::{Sighting, Surveyor, survey};
use crate::tree::{Change, InodeId, Tree};
use crate::types::Errno;

struct Carried(Vec<InodeId>);

/// A layer holds such a file under its new name. It cannot link to a lower layer's, so it must
/// hold the other names too.
pub fn touch_carried_links(tree: &mut Tree) -> Result<(), Refusal> {
    let mut carried = Carried(Vec::new());
    survey(tree, Scope::Changes, "save", &mut carried)?;
    carried.0.into_iter().for_each(|id| tree[id].change = Change::Touched);
    Ok(())
}

impl Surveyor for Carried {
    fn present(&mut self, tree: &Tree, _path: &[u8], sighting: Sighting) -> Result<()> {
        let inode = &tree[sighting.inode];
        if inode.links > 1 && !inode.is_directory() && inode.change == Change::Untouched {
            self.0.push(sighting.inode);
        }
        Ok(())
    }

    fn absent(&mut self, _path: &[u8], _unlisted: bool) -> Result<()> {
        Ok(())
    }

    /// The archive's own walk meets it again, and tells of it.
    fn omitted(&mut self, _path: &[u8], _errno: Errno) -> Result<()> {
        Ok(())
    }
}
