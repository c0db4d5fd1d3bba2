//! Starting from the changes that an earlier job saved. They are made again, as this job's own, so that its
//! next layer replaces that one and does not lie on top of it. Their data stays in the image.

use std::collections::BTreeMap;

use super::through_links::is_implied;
use super::{Merged, is_valid_name, take_attributes};
use crate::Result;
use crate::embedder_types::{ImageEntry, Layering, Node, NodeBody};
use crate::platform::Source;
use crate::tree::quota::memory_is_short;
use crate::tree::{Change, Inode, InodeId, Locale, Provenance, Tree, mode};
use crate::types::Errno;

impl Tree {
    pub(super) fn redo_changes(&mut self, top: InodeId, image: u32, root: Node) -> Result<()> {
        // The inodes of the files that have several names, by node.
        let (mut pending, mut shared) = (vec![(top, root)], BTreeMap::new());
        while let Some((id, node)) = pending.pop() {
            if matches!(node.body, NodeBody::Directory(layering) if layering.contains(Layering::OPAQUE)) {
                self.list(id)?;
                for name in self.directory(id)?.entries.iter().map(|entry| entry.name.clone()).collect::<Vec<_>>() {
                    self.remove_all(id, &name)?;
                }
            }
            for entry in self.images.entries(Source { image, node: node.id })? {
                if is_valid_name(&entry.name) {
                    pending.extend(self.redo_entry(id, image, entry, &mut shared)?);
                }
            }
            let inode = &mut self[id];
            let differs = (inode.mode, inode.uid, inode.gid) != (node.mode & mode::ALL, node.uid, node.gid)
                || (inode.acl(), inode.label()) != (&node.acl, &node.label);
            let is_modified = differs && !is_implied(&node);
            inode.change = inode.change.max(if is_modified { Change::Modified } else { Change::Touched });
            if !is_implied(&node) {
                take_attributes(inode, node);
            }
            self.claim(id);
        }
        Ok(())
    }

    /// Gives back a directory, whose own entries are still to come.
    fn redo_entry(
        &mut self,
        parent: InodeId,
        image: u32,
        ImageEntry { name, node }: ImageEntry,
        shared: &mut BTreeMap<u64, InodeId>,
    ) -> Result<Option<(InodeId, Node)>> {
        let is_directory = matches!(node.body, NodeBody::Directory(_));
        self.lookup(parent, &name)?;
        match self.directory(parent)?.entries.find_exact(&name).map(|entry| entry.inode) {
            Some(id) if is_directory && self[id].is_directory() => return Ok(Some((id, node))),
            Some(_) => self.remove_all(parent, &name)?,
            None => {}
        }
        if node.body == NodeBody::Whiteout {
            return Ok(None);
        }
        if memory_is_short() {
            return Err(Errno::Enomem);
        }
        let known = shared.get(&node.id).copied().filter(|&id| self[id].mount == self[parent].mount);
        let id = known.unwrap_or_else(|| {
            let inode = if is_directory {
                Inode::new(self.new_directory(parent).into(), node.mode, node.mtime)
            } else {
                let sources = vec![Source { image, node: node.id }];
                Inode { links: 0, ..self.inode_for(parent, Merged { node: node.clone(), sources }) }
            };
            self.insert_below(parent, Inode { change: Change::Modified, ..inode })
        });
        if node.links > 1 && !is_directory {
            shared.insert(node.id, id);
        }
        self.add_name(parent, &name, id, Locale::new(&node.locale).unwrap_or(Locale::SYSTEM), Provenance::Added);
        Ok(is_directory.then_some((id, node)))
    }

    /// Removes a name as the job would, with all below it, but for a mount.
    fn remove_all(&mut self, parent: InodeId, name: &[u8]) -> Result<()> {
        let Some(id) = self.directory(parent)?.entries.find_exact(name).map(|entry| entry.inode) else { return Ok(()) };
        if self[id].is_directory() && self.holds_mount(id) {
            return Err(Errno::Ebusy);
        }
        self.remove_name(parent, name, id);
        Ok(())
    }
}
