//! The images that are directories of the host: the user's own files, to which the job's changes may go back.

use super::through_links::is_implied;
use crate::embedder_types::{ImageTraits, Node};
use crate::platform::Source;
use crate::tree::entries::Period;
use crate::tree::{Body, Claim, DirectoryEntry, Identity, InodeId, Provenance, Tree};
use crate::types::Timestamp;

#[derive(Default)]
pub struct HostDirectories {
    pub(super) attached: Vec<Attached>,
    pub period: Period,
    /// When the job began, or last committed, by the host's clock.
    pub(super) began: Timestamp,
    /// On the monotonic clock. None if no image is live.
    pub(super) period_ends: Option<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Attached {
    pub top: Identity,
    pub root: Source,
    pub live: bool,
    /// The directory itself is the host's, and not just some files in it.
    pub whole: bool,
}

impl HostDirectories {
    pub(super) fn add(&mut self, top: Identity, image: u32, root: &Node, traits: ImageTraits) {
        let live = traits.contains(ImageTraits::LIVE);
        self.attached.push(Attached { top, root: Source { image, node: root.id }, live, whole: !is_implied(root) });
        self.period_ends = self.period_ends.or(live.then_some(0));
    }

    fn of(&self, source: Source) -> Option<&Attached> {
        self.attached.iter().find(|attached| attached.root.image == source.image)
    }

    pub(super) fn has(&self, source: Source) -> bool {
        self.of(source).is_some()
    }

    pub(super) fn is_live(&self, source: Source) -> bool {
        self.of(source).is_some_and(|attached| attached.live)
    }
}

impl Tree {
    /// A file that the host changes after this is a conflict, unless the job opens it before it replaces it.
    pub fn begin_work(&mut self, now: Timestamp) {
        self.host.began = now;
    }

    /// Whether listings leave an entry out. In a host's directory the starting tree is found only by name, so that
    /// a program which walks that directory meets just the user's files.
    #[inline]
    pub fn is_unlisted(&self, parent: InodeId, entry: &DirectoryEntry) -> bool {
        entry.provenance == Provenance::Setup
            && self[entry.inode].built_in
            && self.is_on_host(parent)
            && !self.is_on_host(entry.inode)
    }

    /// Whether a directory is one of the host's.
    pub fn is_on_host(&self, id: InodeId) -> bool {
        let is_whole = |&source: &Source| self.host.of(source).is_some_and(|attached| attached.whole);
        self.directory(id).is_ok_and(|directory| directory.sources.iter().any(is_whole))
    }

    /// Follows a change that the job has made to a file or to its names.
    #[inline]
    pub fn claim(&mut self, id: InodeId) {
        if self[id].claim != Claim::Done {
            self.tell_host(id);
        }
    }

    #[cold]
    fn tell_host(&mut self, id: InodeId) {
        let (claim, inode) = (std::mem::replace(&mut self[id].claim, Claim::Done), &self[id]);
        let (origin, sources) = (inode.origin(), self.directory(id).map_or(&[][..], |directory| &directory.sources));
        for &source in origin.iter().chain(sources).filter(|&&source| self.host.has(source)) {
            if claim == Claim::Pending {
                self.images.claim(source);
            }
            let is_needed = matches!(&inode.body, Body::File(contents) if contents.shows_origin() && inode.links > 0);
            if is_needed && self.host.is_live(source) {
                self.images.keep(source);
            }
        }
    }
}
