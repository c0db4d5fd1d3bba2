//! The `archive` world of `wit/`, over the archive library. It converts, and decides nothing.
#![cfg(target_arch = "wasm32")]

mod pieces;

use std::io::{self, ErrorKind};
use std::sync::{Arc, OnceLock};

use bindings::exports::sandtree::fs::archive_reader::{ArchiveFlaw, ArchiveOption, ArchiveOptions, Guest};
use bindings::sandtree::fs::embedder_types::{DeviceNumbers, ImageEntry, Layering, Node, NodeBody};
use bindings::sandtree::fs::types::{AclEntry, Errno, Principal};
use pieces::{Piece, Pieces};
use sandtree_archive::{Archive, ArchiveErrorKind, Attributes, Body, Entry, Flaw, Limits, Unpacker};

#[expect(unsafe_code, reason = "the generated bindings follow the canonical ABI")]
mod bindings {
    wit_bindgen::generate!({ path: "../../wit", world: "archive" });

    use super::Reader;
    export!(Reader);
}

struct Reader;

static LAYERS: OnceLock<Vec<Arc<Archive>>> = OnceLock::new();

fn ask<T>(layer: u32, question: impl FnOnce(&Archive) -> io::Result<T>) -> Result<T, Errno> {
    let archive = LAYERS.get().and_then(|layers| layers.get(layer as usize)).ok_or(Errno::Einval)?;
    question(archive).map_err(|error| if error.kind() == ErrorKind::InvalidInput { Errno::Einval } else { Errno::Eio })
}

impl Guest for Reader {
    fn open(
        ArchiveOptions { size, in_memory, max_bytes, max_entries, select, hash_seed }: ArchiveOptions,
    ) -> Result<Vec<Node>, ArchiveFlaw> {
        let limits = Limits { bytes: max_bytes, entries: max_entries, in_memory, hash_seed };
        let unpacker = Unpacker { limits, progress: &|_, _| {}, new_spool: &|| Box::new(Pieces::default()) };
        let archive = unpacker.index(Box::new(Piece { number: 0, size })).map_err(flaw)?;
        let layers = unpacker.layers(archive, select.as_deref()).map_err(flaw)?;
        Ok(LAYERS.get_or_init(|| layers).iter().map(|layer| node(layer.root())).collect())
    }

    fn lookup(layer: u32, directory: u64, name: Vec<u8>) -> Result<Option<Node>, Errno> {
        ask(layer, |archive| Ok(archive.lookup(directory, &name)?.map(node)))
    }

    fn entries(layer: u32, directory: u64) -> Result<Vec<ImageEntry>, Errno> {
        ask(layer, |archive| {
            Ok(archive
                .entries(directory)?
                .map(|(name, entry)| ImageEntry { name: name.into(), node: node(entry) })
                .collect())
        })
    }

    fn read(layer: u32, file: u64, offset: u64, length: u32) -> Result<Vec<u8>, Errno> {
        let mut bytes = vec![0; length as usize];
        ask(layer, |archive| archive.read_exact_at(file, offset, &mut bytes)).map(|()| bytes)
    }

    fn next_data(layer: u32, file: u64, offset: u64) -> Result<Option<(u64, u64)>, Errno> {
        ask(layer, |archive| Ok(archive.next_data(file, offset)?.map(|run| (run.start, run.end))))
    }
}

fn flaw(Flaw { kind, entry, reason }: Flaw) -> ArchiveFlaw {
    let remedy = match kind {
        ArchiveErrorKind::TooLarge => Some(ArchiveOption::MaxBytes),
        ArchiveErrorKind::TooManyEntries => Some(ArchiveOption::MaxEntries),
        ArchiveErrorKind::Selection => Some(ArchiveOption::Select),
        _ => None,
    };
    ArchiveFlaw { entry, reason, remedy }
}

fn node(Entry { id, file, locale }: Entry) -> Node {
    let when = |condition: bool, flag: Layering| if condition { flag } else { Layering::empty() };
    let body = match &file.body {
        &Body::File { size, .. } => NodeBody::File(size),
        Body::Directory(it) => {
            NodeBody::Directory(when(it.opaque, Layering::OPAQUE) | when(it.implied, Layering::IMPLIED))
        }
        Body::Symlink(target) => NodeBody::Symlink(target.to_vec()),
        Body::Fifo => NodeBody::Fifo,
        &Body::Device { major, minor } => NodeBody::Device(DeviceNumbers { major, minor }),
        Body::Whiteout => NodeBody::Whiteout,
    };
    let Attributes { mode, uid, gid, atime, mtime, ctime, ref extras } = file.attributes;
    let acl = extras.iter().flat_map(|extras| &extras.acl).map(|grant| AclEntry {
        who: if grant.is_group { Principal::Group(grant.id) } else { Principal::User(grant.id) },
        permissions: grant.permissions,
    });
    let label = extras.as_ref().map(|extras| extras.label.clone()).unwrap_or_default();
    Node { id, body, mode, uid, gid, links: file.links, atime, mtime, ctime, acl: acl.collect(), label, locale }
}
