//! Recounts what the tree keeps running totals of.

use crate::tree::{Body, DirectoryEntry, InodeId, Tree};

impl Tree {
    /// Describes the first total that is wrong. `outside_holds` has an item for each hold that the job has.
    pub fn verify(&self, outside_holds: impl Iterator<Item = InodeId>) -> Result<(), String> {
        let inodes =
            || (0..).zip(&self.slots).filter_map(|(number, slot)| Some((InodeId(number), slot.inode.as_deref()?)));
        let mut links = vec![0u32; self.slots.len()];
        let mut holds = vec![0u32; self.slots.len()];
        let (mut bytes, mut charged) = (0, 0);

        links[InodeId::ROOT.0 as usize] = 1;
        outside_holds.chain(self.anchors.iter().copied()).for_each(|id| holds[id.0 as usize] += 1);
        self.unseen_names().for_each(|(id, unseen)| links[id.0 as usize] += unseen);
        for (id, inode) in inodes() {
            bytes += inode.cost();
            charged += u32::from(inode.charged);
            match &inode.body {
                Body::File(contents) => agree("the cost of data", id, contents.cost(), contents.recount())?,
                Body::Directory(directory) if inode.links == 0 => holds[directory.parent.0 as usize] += 1,
                Body::Directory(directory) => {
                    bytes += directory.entries.iter().map(DirectoryEntry::cost).sum::<u64>();
                    links[id.0 as usize] += 1;
                    for entry in directory.entries.iter() {
                        links[entry.inode.0 as usize] += 1;
                        if let Ok(child) = self.directory(entry.inode) {
                            agree("the parent", entry.inode, child.parent.0, id.0)?;
                            links[id.0 as usize] += 1;
                        }
                    }
                }
                _ => {}
            }
        }

        for (id, inode) in inodes() {
            if self.directory(id).is_ok_and(|directory| !directory.loaded) {
                continue;
            }
            agree("the link count", id, inode.links, links[id.0 as usize])?;
            agree("the number of holds", id, inode.holds, holds[id.0 as usize])?;
            if inode.links == 0 && inode.holds == 0 {
                return Err(format!("inode {} is kept, though nothing refers to it", id.0));
            }
        }
        agree("the bytes in use", InodeId::ROOT, self.quota.bytes, bytes)?;
        agree("the inodes in use", InodeId::ROOT, self.quota.inodes, charged)
    }
}

fn agree(what: &str, id: InodeId, kept: impl Into<u64>, counted: impl Into<u64>) -> Result<(), String> {
    let (kept, counted) = (kept.into(), counted.into());
    if kept == counted {
        Ok(())
    } else {
        Err(format!("{what} at inode {} is {kept}, but a recount gives {counted}", id.0))
    }
}
