//! All that can be seen of a tree, found the slow way.

use std::collections::BTreeMap;

use sandtree_guest::embedder_types::Caller;
use sandtree_guest::types::{FileType, OpenFlags, Stat};
use sandtree_guest::{At, Handle, Job, Target};

use super::Shorthand;
use super::call::{Bytes, list};

/// More than tame calls write.
const CONTENTS_MAX: u64 = 4 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seen {
    pub stat: Stat,
    /// A file's data, or a link's target.
    pub contents: Bytes,
}

/// By absolute path. The root's is empty.
pub type Picture = BTreeMap<Bytes, Seen>;

pub fn embedder(path: &[u8]) -> At<'_> {
    At::new(Caller::Embedder, if path.is_empty() { b"/" } else { path })
}

/// What is at and below `top`. The embedder looks, so no access time changes.
pub fn picture(job: &mut Job, top: &[u8]) -> Picture {
    let mut picture = Picture::new();
    let mut pending = vec![top.to_vec()];
    while let Some(path) = pending.pop() {
        let at = embedder(&path);
        let stat = job.stat(Target::Link(at)).unwrap();
        let mut contents = Vec::new();
        match stat.file_type {
            FileType::Symlink => contents = job.readlink(at, u32::MAX).unwrap().bytes,
            FileType::File => {
                let file = Handle { caller: at.caller, fd: job.open(at, OpenFlags::READ, None).unwrap().fd };
                contents = job.pread(file, 0, CONTENTS_MAX).unwrap();
                job.discard(file);
            }
            FileType::Directory => {
                let names = list(job, at).unwrap().into_iter().map(|(Bytes(name), _)| name);
                let names = names.filter(|name| name != b"." && name != b"..");
                pending.extend(names.map(|name| [&path[..], b"/", &name].concat()));
            }
            _ => {}
        }
        picture.insert(Bytes(path), Seen { stat, contents: Bytes(contents) });
    }
    picture
}
