//! An archive's tree, and where each file's bytes lie. It is flat, so that nothing recurses.

use std::hash::{BuildHasher, DefaultHasher, Hasher};
use std::io;
use std::ops::Range;

use indexmap::IndexMap;

use crate::member::{Cache, Member};
use crate::storage::Storage;

pub const NANOSECONDS: i64 = 1_000_000_000;

pub struct Index {
    /// A file's id is its place here. The root is first.
    pub files: Vec<File>,
    /// What it counts for against the limit.
    pub entries: u32,
    /// sandtree wrote it.
    pub is_save: bool,
}

/// A file, under however many names.
#[expect(missing_docs, reason = "as in `node` of wit/")]
pub struct File {
    pub body: Body,
    pub attributes: Attributes,
    pub links: u32,
}

/// What a file is.
#[expect(missing_docs, reason = "as in `node` of wit/")]
pub enum Body {
    File { size: u64, contents: Contents },
    Directory(Box<Directory>),
    Symlink(Box<[u8]>),
    Fifo,
    Device { major: u32, minor: u32 },
    Whiteout,
}

#[derive(Default)]
pub struct Directory {
    /// In the order in which the archive first names them.
    pub(crate) children: IndexMap<Box<[u8]>, Child, Seeded>,
    pub opaque: bool,
    pub implied: bool,
}

#[derive(Default)]
pub struct Seeded(u64);

impl BuildHasher for Seeded {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        let mut hasher = DefaultHasher::new();
        hasher.write_u64(self.0);
        hasher
    }
}

#[derive(Clone, Copy)]
pub struct Child {
    pub id: u32,
    /// Its name's country and language, if it has its own.
    pub locale: Option<[u8; 5]>,
}

/// A file's mode, owner and times.
#[derive(Default)]
#[expect(missing_docs, reason = "as in `node` of wit/")]
pub struct Attributes {
    pub mode: u16,
    pub uid: u32,
    pub gid: u32,
    /// In nanoseconds since 1970.
    pub atime: i64,
    pub mtime: i64,
    pub ctime: i64,
    pub extras: Option<Box<Extras>>,
}

/// What few files have.
#[derive(Default)]
#[expect(missing_docs, reason = "as in `node` of wit/")]
pub struct Extras {
    pub acl: Vec<Grant>,
    pub label: String,
}

/// A named entry of an access list.
#[expect(missing_docs, reason = "as in `node` of wit/")]
pub struct Grant {
    pub is_group: bool,
    pub id: u32,
    pub permissions: u8,
}

pub enum Contents {
    /// In one piece, from this offset of the archive.
    Plain(u64),
    /// In order, not empty and not overlapping. The rest is holes.
    Sparse(Box<[Run]>),
    Zipped(Box<Member>),
}

/// A sparse file's data between two holes.
pub struct Run {
    pub range: Range<u64>,
    /// Where in the archive it starts.
    pub stored_at: u64,
}

impl Index {
    pub const ROOT: u32 = 0;

    pub fn file(&self, id: u64) -> Option<&File> {
        self.files.get(usize::try_from(id).ok()?)
    }

    pub fn directory(&self, id: u64) -> Option<&Directory> {
        match &self.file(id)?.body {
            Body::Directory(directory) => Some(directory),
            _ => None,
        }
    }

    /// One of a file's paths. This searches the whole tree.
    pub fn path_of(&self, id: u64) -> Option<Vec<u8>> {
        let (mut names, mut open) = (Vec::new(), vec![self.directory(Self::ROOT.into())?.children.iter()]);
        while let Some(children) = open.last_mut() {
            let Some((name, child)) = children.next() else {
                open.pop();
                continue;
            };
            names.truncate(open.len() - 1);
            names.push(&**name);
            if u64::from(child.id) == id {
                return Some(names.join(&b'/'));
            }
            open.extend(self.directory(child.id.into()).map(|directory| directory.children.iter()));
        }
        None
    }
}

impl Directory {
    pub(crate) fn implied(hash_seed: u64) -> Self {
        Self { children: IndexMap::with_hasher(Seeded(hash_seed)), opaque: false, implied: true }
    }
}

impl Body {
    pub(crate) fn directory() -> Self {
        Self::Directory(Box::default())
    }
}

impl Contents {
    /// Fills `buffer` from `offset`. All of it lies within the file.
    pub fn read(&self, storage: &dyn Storage, cache: &Cache, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        match self {
            Self::Plain(start) => storage.read_exact_at(start + offset, buffer),
            Self::Zipped(member) => member.read(storage, cache, offset, buffer),
            Self::Sparse(runs) => {
                buffer.fill(0);
                let end = offset + buffer.len() as u64;
                runs_after(runs, offset).iter().take_while(|run| run.range.start < end).try_for_each(|run| {
                    let (from, to) = (run.range.start.max(offset), run.range.end.min(end));
                    let part = &mut buffer[(from - offset) as usize..(to - offset) as usize];
                    storage.read_exact_at(run.stored_at + (from - run.range.start), part)
                })
            }
        }
    }

    /// The first run of data that ends after `offset`.
    pub fn next_data(&self, offset: u64) -> Option<Range<u64>> {
        match self {
            Self::Sparse(runs) => runs_after(runs, offset).first().map(|run| run.range.clone()),
            _ => Some(offset..u64::MAX),
        }
    }
}

fn runs_after(runs: &[Run], offset: u64) -> &[Run] {
    &runs[runs.partition_point(|run| run.range.end <= offset)..]
}
