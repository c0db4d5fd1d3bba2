//! From a path to a place in the tree.

use std::borrow::Cow;
use std::ops::Range;

use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Access, At, Handle, Job};
use crate::rules::EMBEDDER_PATH_MAX;
use crate::tree::{Body, Inode, InodeId, Tree};
use crate::types::Errno;

/// What to do when a path's last component is a symbolic link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follow {
    Last,
    /// Only if a slash follows it.
    NotLast,
    /// Unless a slash follows it, which no file that `open` makes can satisfy.
    ToCreate,
    /// The call is about the name.
    Never,
}

/// A path's last component.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Last {
    Name,
    Dot,
    DotDot,
    /// The path has only slashes.
    Root,
}

/// Where a path ends.
pub struct Place<'p> {
    /// The directory that the last component was sought in.
    pub parent: InodeId,
    /// What it names. An error is kept for the call to raise in its turn; ENOENT means a free name.
    pub found: Result<InodeId>,
    pub last: Last,
    pub trailing_slash: bool,
    path: Cow<'p, [u8]>,
    name: Range<usize>,
}

impl Place<'_> {
    /// The last component, in the stored form.
    pub fn name(&self) -> &[u8] {
        &self.path[self.name.clone()]
    }

    /// The name as its directory spells it, which differs where letter case is ignored.
    pub fn stored_name(&self, tree: &Tree) -> Cow<'_, [u8]> {
        let entries = tree.directory(self.parent).ok().map(|directory| &directory.entries);
        let entry = entries.filter(|entries| entries.ignores_case()).and_then(|entries| entries.find(self.name()));
        entry.map_or(self.name().into(), |entry| entry.name.to_vec().into())
    }

    /// What the path names, which a trailing slash demands be a directory.
    #[inline]
    pub fn existing(&self, tree: &Tree) -> Result<InodeId> {
        let id = self.found?;
        if self.trailing_slash && !tree[id].is_directory() { Err(Errno::Enotdir) } else { Ok(id) }
    }

    /// What has the name now, if the name is one that could be made.
    pub fn occupant(&self, tree: &Tree) -> Result<Option<InodeId>> {
        match self.found {
            Ok(id) => Ok(Some(id)),
            Err(Errno::Enoent) if tree[self.parent].links > 0 => Ok(None),
            Err(errno) => Err(errno),
        }
    }
}

impl Job {
    /// Follows a path up to its last component, which need not exist.
    pub(crate) fn walk<'p>(&mut self, at: At<'p>, follow: Follow) -> Result<Place<'p>> {
        let mut path = self.import_path(at.caller, at.path)?;
        let (mut parent, fence) = self.starting_point(at, &path)?;
        let mut links = 0;
        let mut start = skip_slashes(&path, 0);
        loop {
            let end;
            (parent, Range { start, end }) = self.pass_directories(at.caller, parent, &path, start);
            let next = skip_slashes(&path, end);
            let (is_last, trailing_slash) = (next == path.len(), end < next);

            let grandparent = self.tree.directory(parent)?.parent;
            if start < end {
                self.require_access(at.caller, Access::SEARCH, parent)?;
            }
            let (last, found) = match &path[start..end] {
                b"" => (Last::Root, Ok(parent)),
                b"." => (Last::Dot, Ok(parent)),
                b".." if fence == Some(parent) => return Err(Errno::Eperm),
                b".." if parent == InodeId::ROOT && at.caller == Caller::Wasi3 => return Err(Errno::Eperm),
                b".." => (Last::DotDot, Ok(grandparent)),
                name => (Last::Name, self.find_name(at.caller, parent, name)),
            };

            let follows = !is_last || follow.applies(trailing_slash);
            if follows && let Ok(Body::Symlink(target)) = found.map(|id| &self.tree[id].body) {
                links += 1;
                if links > self.profile.symlink_max {
                    return Err(Errno::Eloop);
                }
                path = self.expand_link(at.caller, target, &path[end..])?.into();
                if path.starts_with(b"/") {
                    parent = if fence.is_some() { return Err(Errno::Eperm) } else { InodeId::ROOT };
                }
                start = skip_slashes(&path, 0);
            } else if is_last {
                let found = if follows { found.and_then(|id| self.pass_to_descriptor(at.caller, id)) } else { found };
                return Ok(Place { parent, found, last, trailing_slash, path, name: start..end });
            } else {
                (parent, start) = (found?, next);
            }
        }
    }

    /// As on Linux, `/dev/stdout` leads to whatever has descriptor 1. The embedder has none, and gets the device.
    #[inline]
    fn pass_to_descriptor(&self, caller: Caller, id: InodeId) -> Result<InodeId> {
        match self.tree[id].body {
            Body::Device(device) if let Some(fd) = device.descriptor().filter(|_| caller != Caller::Embedder) => {
                self.descriptors.get(Handle { caller, fd }).map(|file| file.inode)
            }
            _ => Ok(id),
        }
    }

    /// Goes through the components from `start` on while each is a known directory that is not the last,
    /// and returns the first that is not, with its directory. `walk` would do the same, in three times
    /// the instructions.
    #[inline(never)]
    fn pass_directories(
        &self,
        caller: Caller,
        mut parent: InodeId,
        path: &[u8],
        mut start: usize,
    ) -> (InodeId, Range<usize>) {
        let (user, mut inode) = (self.user(caller), &self.tree[parent]);
        loop {
            let end = path[start..].iter().position(|&byte| byte == b'/').map_or(path.len(), |length| start + length);
            if path.get(end + 1).is_some_and(|&next| next != b'/')
                && let Body::Directory(directory) = &inode.body
                && !directory.must_load_to_search()
                && user.may(Access::SEARCH, inode)
                && let Some(entry) = directory.entries.find_exact(&path[start..end])
                && self.tree.is_current(directory, entry)
                && let child @ Inode { body: Body::Directory(_), .. } = &self.tree[entry.inode]
            {
                (parent, inode, start) = (entry.inode, child, end + 1);
            } else {
                return (parent, start..end);
            }
        }
    }

    /// Checks a path or a link's target, and converts it to the stored form.
    #[inline]
    pub(crate) fn import_path<'p>(&self, caller: Caller, path: &'p [u8]) -> Result<Cow<'p, [u8]>> {
        if path.is_empty() {
            return Err(Errno::Enoent);
        }
        if path.len() > self.path_max(caller) {
            return Err(Errno::Enametoolong);
        }
        if has_null(path) {
            return Err(Errno::Einval);
        }
        self.charset(caller).decode(path)
    }

    fn path_max(&self, caller: Caller) -> usize {
        if caller == Caller::Embedder { EMBEDDER_PATH_MAX } else { self.profile.path_max }
    }

    /// The directory that a path starts at, and any that it must stay beneath.
    fn starting_point(&self, at: At, path: &[u8]) -> Result<(InodeId, Option<InodeId>)> {
        let absolute = path.starts_with(b"/");
        let start = match at.dir {
            _ if absolute && !at.caller.is_wasi() => InodeId::ROOT,
            Some(fd) => self.descriptors.get(Handle { caller: at.caller, fd })?.inode,
            None if at.caller == Caller::Embedder => InodeId::ROOT,
            None => self.working_directory.inode,
        };
        if absolute && at.caller.is_wasi() {
            self.tree.directory(start)?;
            return Err(Errno::Eperm);
        }
        Ok((start, self.is_fenced(at).then_some(start)))
    }

    /// WASI keeps a path beneath its descriptor, except the preopen, which is the whole tree.
    #[inline]
    pub(crate) fn is_fenced(&self, at: At) -> bool {
        let is_preopen = |fd| self.descriptors.get(Handle { caller: at.caller, fd }).is_ok_and(|file| file.preopen);
        at.caller.is_wasi() && !at.dir.is_none_or(is_preopen)
    }

    /// Looks a name up. Its form matters only if it is missing, so all that an image holds can be reached.
    fn find_name(&mut self, caller: Caller, parent: InodeId, name: &[u8]) -> Result<InodeId> {
        if let Some(id) = self.tree.lookup(parent, name)? {
            return Ok(id);
        }
        if self.tree[parent].links > 0 {
            self.require_well_formed(caller, parent, name)?;
        }
        Err(Errno::Enoent)
    }

    /// Fails unless a directory could be given this name.
    pub(crate) fn require_well_formed(&self, caller: Caller, parent: InodeId, name: &[u8]) -> Result<()> {
        let (form, charset) = (self.tree.kind(parent).names, self.charset(caller));
        if charset.length(name) > form.name_max() {
            return Err(Errno::Enametoolong);
        }
        if form.allows(name, |part| charset.length(part)) { Ok(()) } else { Err(Errno::Ebadname) }
    }

    /// Puts a link's target before the rest of the path.
    fn expand_link(&self, caller: Caller, target: &[u8], rest: &[u8]) -> Result<Vec<u8>> {
        if target.is_empty() {
            return Err(Errno::Enoent);
        }
        let path = [target, rest].concat();
        if self.profile.limits_expanded_paths && self.charset(caller).length(&path) > self.path_max(caller) {
            return Err(Errno::Enametoolong);
        }
        Ok(path)
    }
}

impl Follow {
    fn applies(self, trailing_slash: bool) -> bool {
        match self {
            Self::Last => true,
            Self::NotLast => trailing_slash,
            Self::ToCreate => !trailing_slash,
            Self::Never => false,
        }
    }
}

/// A word at a time: `contains` goes by bytes over so few.
fn has_null(path: &[u8]) -> bool {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x01; 8]);
    const HIGH_BITS: u64 = u64::from_ne_bytes([0x80; 8]);
    let in_word = |bytes: &[u8; 8]| {
        let word = u64::from_ne_bytes(*bytes);
        (word.wrapping_sub(LOW_BITS) & !word & HIGH_BITS) != 0
    };
    path.last_chunk().map_or_else(|| path.contains(&0), |last| in_word(last) || path.as_chunks().0.iter().any(in_word))
}

fn skip_slashes(path: &[u8], from: usize) -> usize {
    from + path[from..].iter().take_while(|&&byte| byte == b'/').count()
}
