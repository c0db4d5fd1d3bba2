//! An indexed archive as an image.

use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use sandtree_archive::{Archive, ArchiveErrorKind, Attributes, Body, Entry, Flaw};

use super::{ImageSource, Node, NodeKind};
use crate::Error;
use crate::wit::{AclEntry, Principal};

pub type DamageReporter = Arc<dyn Fn(&Error) + Send + Sync>;

pub struct ArchiveImage {
    archive: Arc<Archive>,
    name: PathBuf,
    on_damage: Option<DamageReporter>,
    /// The files whose damage has been reported.
    damaged: Mutex<HashSet<u64>>,
}

impl ArchiveImage {
    /// A program can make many reads fail, and finding an entry's path takes a search.
    const REPORTS_MAX: usize = 20;

    pub fn new(archive: Arc<Archive>, name: PathBuf, on_damage: Option<DamageReporter>) -> Self {
        Self { archive, name, on_damage, damaged: Mutex::default() }
    }

    /// Tells the embedder what the program will know only as an errno.
    fn report(&self, id: u64, error: io::Error) -> io::Error {
        let flaw = Flaw::from(error);
        let is_stale = flaw.kind == ArchiveErrorKind::Changed;
        if let Some(report) = &self.on_damage {
            let mut damaged = self.damaged.lock().unwrap_or_else(PoisonError::into_inner);
            if damaged.len() < Self::REPORTS_MAX && damaged.insert(id) {
                report(&Error::archive(&self.name, Flaw { entry: self.archive.path_of(id), ..flaw }));
            }
        }
        if is_stale { ErrorKind::StaleNetworkFileHandle } else { ErrorKind::InvalidData }.into()
    }
}

impl ImageSource for ArchiveImage {
    fn root(&self) -> io::Result<Node> {
        Ok(node(self.archive.root()))
    }

    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        Ok(self.archive.entries(directory)?.map(|(name, entry)| (name.into(), node(entry))).collect())
    }

    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        Ok(self.archive.lookup(directory, name)?.map(node))
    }

    fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.archive.read_exact_at(file, offset, buffer).map_err(|error| self.report(file, error))
    }

    fn next_data(&self, file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        self.archive.next_data(file, offset)
    }
}

fn node(Entry { id, file, locale }: Entry) -> Node {
    let kind = match &file.body {
        &Body::File { size, .. } => NodeKind::File { size },
        Body::Directory(_) => NodeKind::Directory,
        Body::Symlink(target) => NodeKind::Symlink { target: target.to_vec() },
        Body::Fifo => NodeKind::Fifo,
        &Body::Device { major, minor } => NodeKind::Device { major, minor },
        Body::Whiteout => NodeKind::Whiteout,
    };
    let (opaque, implied) = if let Body::Directory(it) = &file.body { (it.opaque, it.implied) } else { (false, false) };
    let Attributes { mode, uid, gid, atime, mtime, ctime, ref extras } = file.attributes;
    let acl = extras.iter().flat_map(|extras| &extras.acl).map(|grant| AclEntry {
        who: if grant.is_group { Principal::Group(grant.id) } else { Principal::User(grant.id) },
        permissions: grant.permissions,
    });
    let (acl, label) = (acl.collect(), extras.as_ref().map(|extras| extras.label.clone()).unwrap_or_default());
    Node { id, kind, mode, uid, gid, links: file.links, atime, mtime, ctime, opaque, implied, acl, label, locale }
}
