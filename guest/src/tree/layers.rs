//! How images show through the tree. An image's file gets an inode when it is first looked at, so a
//! job costs the same over an image of any size.

mod changes;
mod host;
mod live;
mod rebase;
mod through_links;

use std::collections::BTreeMap;

use crate::Result;
use crate::embedder_types::{ImageTraits, Layering, Node, NodeBody};
use crate::platform::Source;
use crate::rules::{ACL_MAX, LARGE_FILE_MAX};
use crate::tree::hard_links::Unseen;
use crate::tree::name::Name;
use crate::tree::quota::memory_is_short;
use crate::tree::{
    Body, Claim, Contents, Device, DirectoryEntry, Extras, Inode, InodeId, Locale, Provenance, Times, Tree, mode,
};
use crate::types::Errno;
pub use host::HostDirectories;
use through_links::{Passage, is_implied};

/// The implied directories that were laid where a lower link leads, and so are nothing under their own names.
/// Sorted.
pub type Diverted = Vec<Source>;

/// What one name stands for, through all the layers.
struct Merged {
    /// The topmost node that is more than implied.
    node: Node,
    /// Lowest first. Only a directory has several.
    sources: Vec<Source>,
}

/// Lays a node of `image` over what the lower layers have under its name.
fn merge(lower: Option<Merged>, image: u32, node: Node, diverted: &Diverted) -> Option<Merged> {
    let source = Source { image, node: node.id };
    match (lower, &node.body) {
        (_, NodeBody::Whiteout) => None,
        (lower, NodeBody::Directory(_)) if diverted.binary_search(&source).is_ok() => lower,
        (Some(mut lower), NodeBody::Directory(layering)) if matches!(lower.node.body, NodeBody::Directory(_)) => {
            if layering.contains(Layering::OPAQUE) {
                lower.sources.clear();
                lower.node.links = node.links;
            }
            lower.sources.push(source);
            if !layering.contains(Layering::IMPLIED) {
                lower.node = node;
            }
            Some(lower)
        }
        _ => Some(Merged { node, sources: vec![source] }),
    }
}

impl Tree {
    /// Finds a name in a directory.
    pub fn lookup(&mut self, parent: InodeId, name: &[u8]) -> Result<Option<InodeId>> {
        let directory = self.directory(parent)?;
        if directory.loaded && !directory.live {
            return Ok(directory.entries.find(name).map(|entry| entry.inode));
        }
        self.lookup_through_layers(parent, name)
    }

    #[inline(never)]
    fn lookup_through_layers(&mut self, parent: InodeId, name: &[u8]) -> Result<Option<InodeId>> {
        if self.directory(parent)?.must_load_to_search() {
            self.list(parent)?;
        }
        let directory = self.directory(parent)?;
        if let Some(entry) = directory.entries.find(name) {
            return if self.is_current(directory, entry) { Ok(Some(entry.inode)) } else { self.check(parent, name) };
        }
        if self.is_listed(directory) || directory.removed.contains_key(name) {
            return Ok(None);
        }
        self.find_in_layers(parent, name)?.map(|merged| self.adopt(parent, name, merged)).transpose()
    }

    fn find_in_layers(&self, parent: InodeId, name: &[u8]) -> Result<Option<Merged>> {
        let mut merged = None;
        for &source in &self.directory(parent)?.sources {
            if let Some(node) = self.images.lookup(source, name)? {
                merged = merge(merged, source.image, node, &self.diverted);
            }
        }
        Ok(merged)
    }

    /// As `list`, but an old listing will do.
    pub fn load(&mut self, parent: InodeId) -> Result<()> {
        if self.directory(parent)?.loaded { Ok(()) } else { self.list(parent) }
    }

    /// Gives a directory all its entries, in their order: the setup's, the images', then the job's. What a live
    /// image gains later comes last, since a cursor may be among them.
    pub fn list(&mut self, parent: InodeId) -> Result<()> {
        let directory = self.directory(parent)?;
        if self.is_listed(directory) {
            return Ok(());
        }
        let mut ranks = BTreeMap::new();
        let mut found: Vec<(Vec<u8>, Option<Merged>)> = Vec::new();
        for &source in &directory.sources {
            for entry in self.images.entries(source)? {
                let rank = *ranks.entry(entry.name.clone()).or_insert(found.len());
                if rank == found.len() {
                    found.push((entry.name, None));
                }
                found[rank].1 = merge(found[rank].1.take(), source.image, entry.node, &self.diverted);
            }
        }
        for (name, merged) in found {
            let directory = self.directory(parent)?;
            let merged = merged.filter(|_| is_valid_name(&name) && !directory.removed.contains_key(&*name));
            match (directory.entries.find_exact(&name), merged) {
                (None, Some(merged)) => _ = self.adopt(parent, &name, merged)?,
                (Some(entry), merged) if !self.is_current(directory, entry) => {
                    _ = self.update(parent, &name, merged)?
                }
                _ => {}
            }
        }
        let directory = self.directory(parent)?;
        let missing = directory.entries.iter().filter(|entry| !self.is_current(directory, entry));
        for name in missing.map(|entry| entry.name.clone()).collect::<Vec<_>>() {
            self.update(parent, &name, None)?;
        }

        let (period, directory) = (self.host.period, self.directory_mut(parent));
        if !directory.loaded {
            directory.entries.reorder(|entry| match entry.listed_with {
                Provenance::Setup => 0,
                Provenance::Image => ranks.get(&*entry.name).map_or(usize::MAX, |rank| rank + 1),
                Provenance::Added => usize::MAX,
            });
        }
        (directory.loaded, directory.listed, directory.links_known) = (true, period, true);
        let subdirectories =
            self.directory(parent)?.entries.iter().filter(|entry| self[entry.inode].is_directory()).count();
        self[parent].links = 2 + subdirectories as u32;
        Ok(())
    }

    /// Makes a link count right. Where a directory cannot be listed, the guess stands.
    pub fn settle_links(&mut self, id: InodeId) {
        self.settle_names(id);
        if self.directory(id).is_ok_and(|directory| !directory.links_known) {
            _ = self.list(id);
        }
    }

    /// Gives what the images have under `name` an entry, and an inode unless it has one.
    fn adopt(&mut self, parent: InodeId, name: &[u8], merged: Merged) -> Result<InodeId> {
        if memory_is_short() {
            return Err(Errno::Enomem);
        }
        let locale = Locale::new(&merged.node.locale).unwrap_or(Locale::SYSTEM);
        let shared = merged.node.links > 1 && !matches!(merged.node.body, NodeBody::Directory(_));
        let key = (merged.sources[0], self[parent].mount, self[parent].read_only);
        let known = self.hard_links.inodes.get(&key).filter(|&&identity| shared && self.is_alive(identity));
        let inode = match known.map(|identity| identity.inode) {
            Some(known) => {
                match self[known].unseen() {
                    // The host may have linked the file again since its names were counted.
                    Unseen { names: 0, .. } => self[known].links += 1,
                    Unseen { image, names } => self[known].set_unseen(image, names - 1),
                }
                known
            }
            None => {
                let id = self.insert(self.inode_for(parent, merged));
                if shared {
                    let names = self[id].links - 1;
                    self[id].set_unseen(key.0.image, names);
                    self.hard_links.inodes.insert(key, self.identity(id));
                }
                id
            }
        };
        if self[inode].is_directory() && self.directory(parent)?.loaded {
            self[parent].links += 1;
        }
        let entry = DirectoryEntry::new(name, inode, locale, Provenance::Image, self.host.period);
        self.directory_mut(parent).entries.push(entry);
        Ok(inode)
    }

    fn inode_for(&self, parent: InodeId, Merged { mut node, sources }: Merged) -> Inode {
        let mut links = node.links.clamp(1, i32::MAX as u32);
        let on_host = sources.iter().copied().rfind(|&source| self.host.has(source));
        let body = match &mut node.body {
            NodeBody::File(size) => Body::File(Contents::over(sources[0], LARGE_FILE_MAX.min(*size))),
            NodeBody::Symlink(target) => Body::Symlink(std::mem::take(target).into()),
            NodeBody::Fifo => Body::Fifo(Box::default()),
            NodeBody::Device(numbers) => Body::Device(Device(*numbers)),
            NodeBody::Directory(_) | NodeBody::Whiteout => {
                let mut directory = self.new_directory(parent);
                (directory.loaded, directory.links_known) = (false, sources.len() == 1 && links >= 2);
                directory.live = sources.iter().any(|&source| self.host.is_live(source));
                (directory.sources, directory.changed_on_host) = (sources, node.ctime);
                links = links.max(2);
                directory.into()
            }
        };
        let mut inode =
            Inode { links, mount: self[parent].mount, read_only: self[parent].read_only, ..Inode::new(body, 0, 0) };
        take_attributes(&mut inode, node);
        if on_host.is_some() {
            let is_newer = inode.times.change > self.host.began && !inode.is_directory();
            inode.claim = if is_newer { Claim::Unread } else { Claim::Pending };
            if !matches!(inode.body, Body::File(_) | Body::Directory(_)) {
                inode.extras.get_or_insert_default().origin = on_host;
            }
        }
        inode
    }

    /// Lays an image's directory over one of the tree's. Part of the job's setup. If a mount hides one
    /// of its files or links, the rest is laid all the same, and the error is EBUSY.
    pub fn attach(&mut self, top: InodeId, image: u32, root: Node, traits: ImageTraits) -> Result<()> {
        if traits.contains(ImageTraits::CHANGES) {
            return self.redo_changes(top, image, root);
        }
        if traits.contains(ImageTraits::DIRECTORY) {
            self.host.add(self.identity(top), image, &root, traits);
        }
        let (mut pending, mut passages, mut hides_a_file) = (vec![(top, root)], Vec::new(), false);
        // A link is followed once the rest is laid, since the image may also change where it leads.
        while let Some((id, node)) =
            pending.pop().map_or_else(|| self.pass(top, image, &mut passages), |next| Ok(Some(next)))?
        {
            let NodeBody::Directory(layering) = node.body else { return Err(Errno::Enotdir) };
            let source = Source { image, node: node.id };
            let opaque = layering.contains(Layering::OPAQUE);
            let may_pass = !opaque && node.links == 0;
            if may_pass {
                self.look_under_implied(id, source)?;
            }
            let mut divided: Vec<_> = self.directory(id)?.sources.iter().map(|lower| lower.image).collect();
            divided.extend((self[id].mount != self[top].mount).then_some(image));

            // The entries that exist already must become what a lookup through the new layer would find.
            let existing: Vec<_> =
                self.directory(id)?.entries.iter().map(|entry| (entry.name.clone(), entry.inode)).collect();
            for (name, child) in existing {
                let stays = self[child].is_directory() && self.holds_mount(child);
                match self.images.lookup(source, &name)? {
                    Some(mut upper @ Node { body: NodeBody::Directory(own), .. }) if self[child].is_directory() => {
                        upper.body = NodeBody::Directory(own | (layering & Layering::OPAQUE));
                        pending.push((child, upper));
                    }
                    Some(upper) if may_pass && is_implied(&upper) && matches!(self[child].body, Body::Symlink(_)) => {
                        passages.push(Passage { parent: self.identity(id), name, upper });
                    }
                    None if !opaque => {}
                    upper if stays => {
                        hides_a_file |= upper.is_some_and(|upper| upper.body != NodeBody::Whiteout);
                        divided.push(image);
                    }
                    _ => self.forget(id, &name),
                }
            }

            self.hard_links.divided.extend(divided);
            if traits.contains(ImageTraits::DIRECTORY) {
                self[id].claim = Claim::Pending;
            }
            let directory = self.directory_mut(id);
            if opaque {
                directory.sources.retain(|own| own.image == image);
                directory.lowest_image = image;
            }
            directory.live |= traits.contains(ImageTraits::LIVE);
            directory.changed_on_host = node.ctime;
            directory.sources.push(source);
            (directory.loaded, directory.links_known) = (false, false);
            if !layering.contains(Layering::IMPLIED) {
                take_attributes(&mut self[id], node);
            }
        }
        if hides_a_file { Err(Errno::Ebusy) } else { Ok(()) }
    }

    /// Drops all that a directory holds. Anything else holds nothing.
    #[inline]
    pub(super) fn forget_entries(&mut self, id: InodeId) {
        while let Some(entry) = self.directory(id).ok().and_then(|directory| directory.entries.iter().next()) {
            self.forget(id, &entry.name.clone());
        }
    }

    /// Drops an entry and all below it, as if they had never been looked at.
    fn forget(&mut self, parent: InodeId, name: &[u8]) {
        let mut doomed = vec![(parent, Name::from(name))];
        let mut next = 0;
        while let Some((parent, name)) = doomed.get(next) {
            next += 1;
            let entry = self.directory(*parent).ok().and_then(|directory| directory.entries.find_exact(name));
            if let Some((id, Ok(directory))) = entry.map(|entry| (entry.inode, self.directory(entry.inode))) {
                doomed.extend(directory.entries.iter().map(|child| (id, child.name.clone())));
            }
        }
        for (parent, name) in doomed.into_iter().rev() {
            if let Some(entry) = self.detach(parent, &name) {
                self.let_go(parent, entry.inode);
            }
        }
    }
}

fn is_valid_name(name: &[u8]) -> bool {
    !matches!(name, b"" | b"." | b"..") && !name.contains(&b'/') && !name.contains(&0)
}

fn take_status(inode: &mut Inode, node: &Node) {
    (inode.mode, inode.uid, inode.gid) = (node.mode & mode::ALL, node.uid, node.gid);
    inode.times = Times { access: node.atime, modification: node.mtime, change: node.ctime, birth: node.mtime };
}

fn take_attributes(inode: &mut Inode, mut node: Node) {
    take_status(inode, &node);
    node.acl.truncate(ACL_MAX);
    let has_extras = !node.acl.is_empty() || !node.label.is_empty();
    inode.extras = has_extras.then(|| Box::new(Extras { acl: node.acl, label: node.label, ..Extras::default() }));
}
