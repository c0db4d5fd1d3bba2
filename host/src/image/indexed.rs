//! An indexed archive as an image.

use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::archive::{ArchiveErrorKind, Body, Child, Contents, Flaw, Index};
use super::open::DamageReporter;
use super::unpack::Indexed;
use super::{ImageSource, Node, NodeKind};
use crate::Error;
use crate::calls::{AclEntry, Principal};

pub struct ArchiveImage {
    archive: Indexed,
    name: PathBuf,
    on_damage: Option<DamageReporter>,
    /// The files whose damage has been reported.
    damaged: Mutex<HashSet<u64>>,
}

impl ArchiveImage {
    /// A program can make many reads fail, and finding an entry's path takes a search.
    const REPORTS_MAX: usize = 20;

    pub fn new(archive: Indexed, name: PathBuf, on_damage: Option<DamageReporter>) -> Self {
        Self { archive, name, on_damage, damaged: Mutex::default() }
    }

    fn node(&self, Child { id, locale }: Child) -> Node {
        let file = &self.archive.index.files[id as usize];
        let (attributes, directory) = (&file.attributes, self.archive.index.directory(id.into()));
        let kind = match &file.body {
            &Body::File { size, .. } => NodeKind::File { size },
            Body::Directory(_) => NodeKind::Directory,
            Body::Symlink(target) => NodeKind::Symlink { target: target.to_vec() },
            Body::Fifo => NodeKind::Fifo,
            &Body::Device { major, minor } => NodeKind::Device { major, minor },
            Body::Whiteout => NodeKind::Whiteout,
        };
        let acl = attributes.extras.iter().flat_map(|extras| &extras.acl).map(|grant| AclEntry {
            who: if grant.is_group { Principal::Group(grant.id) } else { Principal::User(grant.id) },
            permissions: grant.permissions,
        });
        Node {
            id: id.into(),
            kind,
            mode: attributes.mode,
            uid: attributes.uid,
            gid: attributes.gid,
            links: file.links,
            atime: attributes.atime,
            mtime: attributes.mtime,
            ctime: attributes.ctime,
            opaque: directory.is_some_and(|directory| directory.opaque),
            implied: directory.is_some_and(|directory| directory.implied),
            acl: acl.collect(),
            label: attributes.extras.as_ref().map(|extras| extras.label.clone()).unwrap_or_default(),
            locale: locale.map(|letters| String::from_utf8_lossy(&letters).into()).unwrap_or_default(),
        }
    }

    /// The contents of a file that has at least `length` bytes.
    fn contents(&self, id: u64, length: u64) -> io::Result<&Contents> {
        match self.archive.index.file(id).map(|file| &file.body) {
            Some(Body::File { size, contents }) if length <= *size => Ok(contents),
            _ => Err(ErrorKind::InvalidInput.into()),
        }
    }

    /// Tells the embedder what the program will know only as an errno.
    fn report(&self, id: u64, error: io::Error) -> io::Error {
        let flaw = Flaw::from(error);
        let is_stale = flaw.kind == ArchiveErrorKind::Changed;
        if let Some(report) = &self.on_damage {
            let mut damaged = self.damaged.lock().unwrap_or_else(PoisonError::into_inner);
            if damaged.len() < Self::REPORTS_MAX && damaged.insert(id) {
                report(&Error::archive(&self.name, Flaw { entry: self.archive.index.path_of(id), ..flaw }));
            }
        }
        if is_stale { ErrorKind::StaleNetworkFileHandle } else { ErrorKind::InvalidData }.into()
    }
}

impl ImageSource for ArchiveImage {
    fn root(&self) -> io::Result<Node> {
        Ok(self.node(Child { id: Index::ROOT, locale: None }))
    }

    fn entries(&self, directory: u64) -> io::Result<Vec<(Vec<u8>, Node)>> {
        let directory = self.archive.index.directory(directory).ok_or(ErrorKind::InvalidInput)?;
        Ok(directory.children.iter().map(|(name, &child)| (name.to_vec(), self.node(child))).collect())
    }

    fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Node>> {
        let directory = self.archive.index.directory(directory).ok_or(ErrorKind::InvalidInput)?;
        Ok(directory.children.get(name).map(|&child| self.node(child)))
    }

    fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let contents = self.contents(file, offset.saturating_add(buffer.len() as u64))?;
        contents
            .read(&*self.archive.storage, &self.archive.cache, offset, buffer)
            .map_err(|error| self.report(file, error))
    }

    fn next_data(&self, file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        Ok(self.contents(file, 0)?.next_data(offset))
    }
}
