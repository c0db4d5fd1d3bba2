//! A layer that has `lib/new`, but no entry for `lib`, passes through a lower `lib -> usr/lib`, as it
//! would if it were unpacked. `/usr/lib` may be looked at first, so this is settled when the layer is
//! laid. An image says where to look, by giving the directories above an implied one the link count 0.

use super::is_valid_name;
use crate::Result;
use crate::embedder_types::{Layering, Node, NodeBody};
use crate::platform::Source;
use crate::tree::name::Name;
use crate::tree::quota::memory_is_short;
use crate::tree::{Body, Identity, Inode, InodeId, Locale, Provenance, Tree};
use crate::types::Errno;

/// The names that following one link may take, those of further links included. It ends a loop.
const STEPS_MAX: usize = 255;

/// An implied directory that has a link's name.
pub struct Passage {
    pub parent: Identity,
    pub name: Name,
    pub upper: Node,
}

pub fn is_implied(node: &Node) -> bool {
    matches!(node.body, NodeBody::Directory(layering) if layering.contains(Layering::IMPLIED))
}

impl Tree {
    /// Gives entries to what lower layers have where `source` has, or leads to, an implied directory.
    pub(super) fn look_under_implied(&mut self, id: InodeId, source: Source) -> Result<()> {
        if self.directory(id)?.sources.is_empty() {
            return Ok(());
        }
        for entry in self.images.entries(source)? {
            let leads_on = matches!(entry.node.body, NodeBody::Directory(_)) && entry.node.links == 0;
            if (leads_on || is_implied(&entry.node)) && is_valid_name(&entry.name) {
                self.lookup(id, &entry.name)?;
            }
        }
        Ok(())
    }

    /// Takes the next passage, and gives the directory to lay it over. One whose link cannot lead to a
    /// directory replaces that link.
    pub(super) fn pass(
        &mut self,
        top: InodeId,
        image: u32,
        passages: &mut Vec<Passage>,
    ) -> Result<Option<(InodeId, Node)>> {
        while let Some(Passage { parent, name, upper }) = passages.pop() {
            if !self.is_alive(parent) {
                continue;
            }
            if let Some(target) = self.follow(top, parent.inode, &name)? {
                let source = Source { image, node: upper.id };
                self.diverted.insert(self.diverted.partition_point(|&other| other < source), source);
                return Ok(Some((target, upper)));
            }
            self.forget(parent.inode, &name);
            self.directory_mut(parent.inode).loaded = false;
        }
        Ok(None)
    }

    /// The directory that a link leads to, made if it is missing. `top` stands for the root, so an
    /// image never reaches outside the place that it was given.
    fn follow(&mut self, top: InodeId, mut at: InodeId, link: &[u8]) -> Result<Option<InodeId>> {
        let (mut ahead, mut missing, mut steps) = (vec![link.to_vec()], Vec::new(), 0);
        while let Some(name) = ahead.pop() {
            if name == b".." {
                if missing.pop().is_none() && at != top {
                    at = self.directory(at)?.parent;
                }
                continue;
            }
            let found = if missing.is_empty() { self.lookup(at, &name)? } else { None };
            match found.map(|id| (id, &self[id].body)) {
                None => missing.push(name),
                Some((id, Body::Directory(_))) => at = id,
                Some((_, Body::Symlink(target))) if !target.is_empty() => {
                    let names = target.rsplit(|&byte| byte == b'/').filter(|name| !matches!(*name, b"" | b"."));
                    steps += 1 + names.clone().count();
                    if steps > STEPS_MAX {
                        return Ok(None);
                    }
                    ahead.extend(names.map(<[u8]>::to_vec));
                    at = if target.starts_with(b"/") { top } else { at };
                }
                Some(_) => return Ok(None),
            }
        }
        for name in missing {
            if memory_is_short() {
                return Err(Errno::Enomem);
            }
            let id = self.insert_below(at, Inode::new(self.new_directory(at).into(), 0o755, 0));
            self.add_name(at, &name, id, Locale::SYSTEM, Provenance::Image);
            at = id;
        }
        Ok(Some(at))
    }
}
