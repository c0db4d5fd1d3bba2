//! Makes a tree of entries, by the same rules for every format.

use crate::flaw::Flaw;
use crate::index::{Attributes, Body, Child, Contents, Directory, File, Index};
use crate::limits::Limits;
use crate::path;

const OPAQUE_MARKER: &[u8] = b".wh..wh..opq";

/// This many bytes of one entry's name, link target, access list and sparse map count as another
/// entry, so that the limit on entries bounds the index's memory.
const BYTES_PER_ENTRY: usize = 256;

/// Two bytes of a path imply a directory, which makes these the cheapest way to fill memory.
const IMPLIED_SURCHARGE: usize = 3 * BYTES_PER_ENTRY;

pub enum Item {
    New(Body, Attributes),
    /// Another name for the entry with this path, and maybe new contents for that file.
    HardLink(Vec<u8>, Option<Body>),
}

/// What a saved archive says of a name itself.
#[derive(Clone, Copy, Default)]
pub struct Naming {
    pub locale: Option<[u8; 5]>,
    /// It is no whiteout, however it starts.
    pub literal: bool,
    /// It is a whiteout for one name, even if it is spelled as the opaque marker.
    pub whiteout: bool,
}

pub struct Builder {
    index: Index,
    limits: Limits,
    entries: u64,
    /// The directory of the entry before, by its normal path. The next is usually in or below it.
    recent: (Vec<u8>, u32),
}

impl Builder {
    pub fn new(limits: Limits) -> Self {
        let index = Index { files: vec![implied_directory(limits)], entries: 0, is_save: false };
        Self { index, limits, entries: 0, recent: (Vec::new(), Index::ROOT) }
    }

    /// Fails if an entry with this many bytes to remember would not fit.
    pub fn require_room(&self, bytes: usize) -> Result<(), Flaw> {
        self.limits.require_entries(self.entries + self.cost(bytes))
    }

    fn cost(&self, bytes: usize) -> u64 {
        1 + if self.limits.in_memory { 0 } else { (bytes / BYTES_PER_ENTRY) as u64 }
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Flaw> {
        self.require_room(bytes)?;
        self.entries += self.cost(bytes);
        Ok(())
    }

    /// Adds an entry. It replaces an earlier one with its path, but a directory keeps its children.
    pub fn add(&mut self, path: &[u8], naming: Naming, item: Item) -> Result<(), Flaw> {
        path::check(path)?;
        let normal = path::normalize(path).ok_or_else(|| Flaw::bad_entry("it climbs out of the archive with `..`"))?;
        let Some((above, name)) = path::split_last(&normal) else {
            let Item::New(Body::Directory(_), attributes) = item else {
                return Err(Flaw::bad_entry("it has no name, and is not a directory"));
            };
            self.describe_directory(Index::ROOT, attributes);
            return self.charge(0);
        };
        let parent = self.reach(above)?;
        // Where nothing is weighed, a directory that is named after it was implied is still one entry.
        let counted =
            self.limits.in_memory && self.subdirectory(parent, name).is_some_and(|id| self.directory(id).implied);
        if !counted {
            self.charge(name.len() + weight(&item))?;
        }
        if let Some(hidden) = name.strip_prefix(path::WHITEOUT_PREFIX).filter(|_| !naming.literal) {
            if name == OPAQUE_MARKER && !naming.whiteout {
                self.directory(parent).opaque = true;
                return Ok(());
            }
            return self.white_out(parent, hidden);
        }
        let id = match item {
            Item::HardLink(target, data) => {
                let id = self.link_target(&target)?;
                if let (body @ Body::File { .. }, Some(data)) = (&mut self.index.files[id as usize].body, data) {
                    *body = data;
                }
                id
            }
            Item::New(Body::Directory(_), attributes) => {
                let id = self.subdirectory(parent, name).unwrap_or_else(|| self.new_directory(parent, name));
                self.describe_directory(id, attributes);
                id
            }
            Item::New(body, attributes) => {
                if let Body::Symlink(target) = &body {
                    path::check(target)?;
                }
                self.push(File { body, attributes, links: 0 })
            }
        };
        self.name(parent, name, Child { id, locale: naming.locale });
        Ok(())
    }

    /// Counts the names that are left after all replacing. An implied directory may turn out to be a lower
    /// layer's link, so the directories above one get the count 0, which has a job look for it.
    pub fn finish(mut self) -> Index {
        let (mut directories, mut next) = (vec![(Index::ROOT, Index::ROOT)], 0);
        while let Some(&(id, _)) = directories.get(next) {
            let children: Vec<_> = self.directory(id).children.values().map(|child| child.id).collect();
            let before = directories.len();
            for child in children {
                match &mut self.index.files[child as usize] {
                    File { body: Body::Directory(_), .. } => directories.push((child, id)),
                    file => file.links += 1,
                }
            }
            self.index.files[id as usize].links = 2 + (directories.len() - before) as u32;
            next += 1;
        }
        for &(id, parent) in directories[1..].iter().rev() {
            if self.directory(id).implied || self.index.files[id as usize].links == 0 {
                self.index.files[parent as usize].links = 0;
            }
        }
        self.index.entries = self.entries as u32;
        self.index.files.shrink_to_fit();
        self.index
    }

    /// The directory with this normal path, implied where the archive has not named it.
    fn reach(&mut self, normal: &[u8]) -> Result<u32, Flaw> {
        let (rest, mut id) =
            normal.strip_prefix(&*self.recent.0).map_or((normal, Index::ROOT), |rest| (rest, self.recent.1));
        for name in path::names(rest) {
            id = match self.child(id, name).map(|child| (child, &self.index.files[child as usize].body)) {
                Some((child, Body::Directory(_))) => child,
                None | Some((_, Body::Whiteout)) => {
                    self.charge(name.len() + IMPLIED_SURCHARGE)?;
                    self.new_directory(id, name)
                }
                Some((_, Body::Symlink(_))) => return Err(Flaw::bad_entry("it lies beneath a symbolic link")),
                Some(_) => return Err(Flaw::bad_entry("it lies beneath an entry that is not a directory")),
            };
        }
        normal.clone_into(&mut self.recent.0);
        self.recent.1 = id;
        Ok(id)
    }

    /// A whiteout hides only what lower layers have, wherever in its archive it stands.
    fn white_out(&mut self, parent: u32, hidden: &[u8]) -> Result<(), Flaw> {
        if matches!(hidden, b"" | b"." | b"..") {
            return Err(Flaw::bad_entry("it is a whiteout for no name"));
        } else if let Some(id) = self.subdirectory(parent, hidden) {
            let directory = self.directory(id);
            (directory.opaque, directory.implied) = (true, false);
        } else if self.child(parent, hidden).is_none() {
            let id = self.push(File { body: Body::Whiteout, attributes: Attributes::default(), links: 0 });
            self.name(parent, hidden, Child { id, locale: None });
        }
        Ok(())
    }

    fn link_target(&self, target: &[u8]) -> Result<u32, Flaw> {
        path::check(target)?;
        let refuse =
            |why| Flaw::bad_entry(format!("it is a hard link to {:?}, {why}", String::from_utf8_lossy(target)));
        let normal = path::normalize(target).ok_or_else(|| refuse("which climbs out of the archive"))?;
        let found = path::names(&normal).try_fold(Index::ROOT, |id, name| self.child(id, name));
        let id = found.ok_or_else(|| refuse("which is not earlier in the same archive"))?;
        if self.index.directory(id.into()).is_some() { Err(refuse("which is a directory")) } else { Ok(id) }
    }

    /// An implied directory. In place of anything else, it lets nothing of lower layers through.
    fn new_directory(&mut self, parent: u32, name: &[u8]) -> u32 {
        let replaces = self.child(parent, name).is_some();
        let id = self.push(implied_directory(self.limits));
        let directory = self.directory(id);
        (directory.opaque, directory.implied) = (replaces, !replaces);
        self.name(parent, name, Child { id, locale: None });
        id
    }

    fn describe_directory(&mut self, id: u32, attributes: Attributes) {
        self.index.files[id as usize].attributes = attributes;
        self.directory(id).implied = false;
    }

    fn push(&mut self, file: File) -> u32 {
        self.index.files.push(file);
        (self.index.files.len() - 1) as u32
    }

    fn name(&mut self, parent: u32, name: &[u8], child: Child) {
        let children = &mut self.directory(parent).children;
        // A long path is a chain of directories with one child each.
        children.reserve_exact(children.is_empty().into());
        children.insert(name.into(), child);
    }

    fn child(&self, parent: u32, name: &[u8]) -> Option<u32> {
        Some(self.index.directory(parent.into())?.children.get(name)?.id)
    }

    fn subdirectory(&self, parent: u32, name: &[u8]) -> Option<u32> {
        self.child(parent, name).filter(|&id| self.index.directory(id.into()).is_some())
    }

    fn directory(&mut self, id: u32) -> &mut Directory {
        match &mut self.index.files[id as usize].body {
            Body::Directory(directory) => directory,
            _ => unreachable!("only directories are given children"),
        }
    }
}

fn implied_directory(limits: Limits) -> File {
    let body = Body::Directory(Box::new(Directory::implied(limits.hash_seed)));
    File { body, attributes: Attributes { mode: 0o755, ..Attributes::default() }, links: 0 }
}

/// The bytes that the index keeps for an item, beyond those that it keeps for any.
fn weight(item: &Item) -> usize {
    let Item::New(body, attributes) = item else { return 0 };
    let extras = attributes.extras.as_ref().map_or(0, |extras| size_of_val(&*extras.acl) + extras.label.len());
    extras
        + match body {
            Body::Symlink(target) => target.len(),
            Body::File { contents: Contents::Sparse(runs), .. } => size_of_val(&**runs),
            _ => 0,
        }
}
