//! A walk over the tree that tells how each name stands against what the job started with.

use crate::Result;
use crate::embedder_types::{Refusal, Scope};
use crate::job::path_refusal;
use crate::rules::EMBEDDER_PATH_MAX;
use crate::tree::{Change, InodeId, Locale, Provenance, Tree};
use crate::types::Errno;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// The job started with this inode under this path.
    Kept,
    /// It started with nothing there.
    New,
    /// It started with another inode there.
    Replacing { directory: bool },
}

/// A name that the walk has reached. Paths are absolute, and the root's is empty.
#[derive(Clone, Copy)]
pub struct Sighting {
    pub inode: InodeId,
    pub parent: InodeId,
    pub standing: Standing,
    pub locale: Locale,
    pub provenance: Provenance,
    /// A new job would have something else under this name.
    pub displaces_setup: bool,
    /// Listings leave it out, or a directory above it.
    pub unlisted: bool,
}

pub trait Surveyor {
    /// Takes a name. A directory comes before what it holds.
    fn present(&mut self, tree: &Tree, path: &[u8], sighting: Sighting) -> Result<()>;

    /// Takes a name that must be hidden: in the whole tree, one that a new job would have; among
    /// the changes, one that the job started with.
    fn absent(&mut self, path: &[u8], unlisted: bool) -> Result<()>;

    /// Takes what an image cannot give, or a path that is too long. If this succeeds, the walk goes on without it.
    fn omitted(&mut self, path: &[u8], errno: Errno) -> Result<()>;
}

/// A directory that the walk is in.
struct Frame {
    sighting: Sighting,
    path_length: usize,
    cookie: u64,
}

struct Survey<'s> {
    tree: &'s mut Tree,
    surveyor: &'s mut dyn Surveyor,
    scope: Scope,
    /// A changed file has names somewhere that nobody has looked at, so all must be loaded.
    searches: bool,
    path: Vec<u8>,
    frames: Vec<Frame>,
    /// How many of the frames the surveyor has been told of.
    reported: usize,
}

/// Reports, in listing order, every name or else those that changed and the directories above them.
pub fn survey(tree: &mut Tree, scope: Scope, action: &str, surveyor: &mut dyn Surveyor) -> Result<(), Refusal> {
    tree.begin_period();
    let searches = tree.unseen_names().any(|(id, _)| tree[id].change != Change::Untouched);
    let mut survey = Survey { tree, surveyor, scope, searches, path: Vec::new(), frames: Vec::new(), reported: 0 };
    survey.run().map_err(|errno| path_refusal(action, if survey.path.is_empty() { b"/" } else { &survey.path })(errno))
}

impl Survey<'_> {
    fn run(&mut self) -> Result<()> {
        let (locale, provenance) = (Locale::SYSTEM, Provenance::Setup);
        self.visit(Sighting {
            inode: InodeId::ROOT,
            parent: InodeId::ROOT,
            standing: Standing::Kept,
            locale,
            provenance,
            displaces_setup: false,
            unlisted: false,
        })?;
        while let Some(frame) = self.frames.last_mut() {
            self.path.truncate(frame.path_length);
            let directory = self.tree.directory(frame.sighting.inode)?;
            let Some((entry, next_cookie)) = directory.entries.from(frame.cookie).next() else {
                self.frames.pop();
                self.reported = self.reported.min(self.frames.len());
                continue;
            };
            frame.cookie = next_cookie;
            let parent = frame.sighting.inode;
            let standing = match directory.removed.get(&*entry.name) {
                _ if frame.sighting.standing != Standing::Kept => Standing::New,
                _ if entry.provenance != Provenance::Added => Standing::Kept,
                Some(original) => Standing::Replacing { directory: original.was_directory },
                None => Standing::New,
            };
            let displaces_setup = entry.provenance != Provenance::Setup && directory.displaced.contains(&*entry.name);
            let is_below_unlisted = frame.sighting.unlisted && !self.tree.is_on_host(entry.inode);
            let unlisted = is_below_unlisted || self.tree.is_unlisted(parent, entry);
            self.path.push(b'/');
            self.path.extend_from_slice(&entry.name);
            self.visit(Sighting {
                inode: entry.inode,
                parent,
                standing,
                locale: entry.locale,
                provenance: entry.provenance,
                displaces_setup,
                unlisted,
            })?;
        }
        Ok(())
    }

    /// Deals with the name at `path`, and enters it if it is a directory.
    fn visit(&mut self, sighting: Sighting) -> Result<()> {
        let id = sighting.inode;
        let in_full = self.scope == Scope::Whole || sighting.standing != Standing::Kept;
        let wanted = in_full || self.tree[id].change != Change::Untouched;
        if wanted && self.path.len() > EMBEDDER_PATH_MAX {
            return self.surveyor.omitted(&self.path, Errno::Enametoolong);
        }
        if !self.tree[id].is_directory() {
            if wanted {
                self.report_frames()?;
                self.surveyor.present(self.tree, &self.path, sighting)?;
            }
            return Ok(());
        }

        if in_full {
            let checked = if sighting.standing == Standing::Kept { Ok(()) } else { self.tree.check_directory(id) };
            checked.and_then(|()| self.tree.list(id)).or_else(|errno| self.surveyor.omitted(&self.path, errno))?;
        } else if self.searches {
            match self.tree.load(id) {
                // It is private or gone, which would otherwise spoil every save.
                Ok(()) | Err(Errno::Eacces | Errno::Estale) => {}
                Err(errno) => self.surveyor.omitted(&self.path, errno)?,
            }
        }
        self.frames.push(Frame { sighting, path_length: self.path.len(), cookie: 0 });
        if wanted {
            self.report_frames()?;
        }
        self.report_absent(sighting)
    }

    /// Reports the directories above `path` that have not been yet.
    fn report_frames(&mut self) -> Result<()> {
        for frame in &self.frames[self.reported..] {
            self.surveyor.present(self.tree, &self.path[..frame.path_length], frame.sighting)?;
        }
        self.reported = self.frames.len();
        Ok(())
    }

    fn report_absent(&mut self, sighting: Sighting) -> Result<()> {
        let directory = self.tree.directory(sighting.inode)?;
        let names: Vec<_> = match self.scope {
            Scope::Whole => directory.displaced.iter().collect(),
            Scope::Changes if sighting.standing == Standing::Kept => directory.removed.keys().collect(),
            Scope::Changes => Vec::new(),
        };
        // Removing a name touches its directory, which has therefore been reported.
        for name in names.into_iter().filter(|name| directory.entries.find_exact(name).is_none()) {
            self.surveyor.absent(&[&self.path, &b"/"[..], name].concat(), sighting.unlisted)?;
        }
        Ok(())
    }
}
