//! The corners of pax, in archives that are put together by hand.

use std::collections::BTreeMap;

use sandtree::Image;
use tar::{EntryType, Header};

use crate::trees::{Described, describe, job_over};

/// An entry of user 5's from second 5. A link's target is `f`.
fn entry(kind: EntryType, name: &str, size: usize, data: &[u8]) -> Vec<u8> {
    let mut header = Header::new_ustar();
    header.set_entry_type(kind);
    header.set_path(name).and_then(|()| header.set_link_name("f")).unwrap();
    header.set_size(size as u64);
    header.set_uid(5);
    header.set_mtime(5);
    header.set_cksum();
    [header.as_bytes(), data, &vec![0; data.len().next_multiple_of(512) - data.len()]].concat()
}

fn file(name: &str, data: &[u8]) -> Vec<u8> {
    entry(EntryType::Regular, name, data.len(), data)
}

fn records(kind: EntryType, records: &[&[u8]]) -> Vec<u8> {
    let record = |text: &&[u8]| [format!("{:03} ", text.len() + 5).as_bytes(), text, b"\n"].concat();
    let data: Vec<_> = records.iter().flat_map(record).collect();
    entry(kind, "pax", data.len(), &data)
}

fn own(texts: &[&[u8]]) -> Vec<u8> {
    records(EntryType::XHeader, texts)
}

fn global(texts: &[&[u8]]) -> Vec<u8> {
    records(EntryType::XGlobalHeader, texts)
}

/// The tree, which must be the same whether the archive is read in place or as a stream.
fn tree(entries: &[Vec<u8>]) -> BTreeMap<String, Described> {
    let plain = [entries.concat(), vec![0; 1024]].concat();
    let forms = [zstd::encode_all(&*plain, 1).unwrap(), plain];
    let [one, other] = forms.map(|bytes| describe(&job_over(&[Image::from_bytes("a", bytes).unwrap()])));
    assert_eq!(one, other);
    one
}

#[test]
fn an_empty_value_unsets_a_global_one_for_an_entry_or_for_all() {
    let tree = tree(&[
        global(&[b"uid=7", b"gid=7", b"mtime=7"]),
        file("a", b""),
        own(&[b"uid=", b"mtime="]),
        file("b", b""),
        file("c", b""),
        global(&[b"gid="]),
        file("d", b""),
    ]);
    let seen: Vec<_> = tree.values().map(|file| (file.owner, file.mtime / 1_000_000_000)).collect();
    assert_eq!(seen, [((7, 7), 7), ((5, 7), 5), ((7, 7), 7), ((7, 0), 7)]);
}

#[test]
fn a_path_a_target_and_a_size_may_be_global_and_unset_too() {
    let link = |name| entry(EntryType::Symlink, name, 0, b"");
    let tree = tree(&[
        global(&[b"linkpath=far", b"size=2", b"path=renamed"]),
        file("a", b"long"),
        own(&[b"size=", b"path="]),
        file("b", b"long"),
        global(&[b"path="]),
        link("c"),
        own(&[b"linkpath=near", b"linkpath="]),
        link("d"),
    ]);
    let seen: Vec<_> = tree.iter().map(|(path, file)| format!("{path} {}", file.contents)).collect();
    assert_eq!(seen, ["/b long", "/c far", "/d f", "/renamed lo"]);
}

#[test]
fn a_hard_link_may_carry_the_files_data() {
    let header_like = file("inner", b"");
    for (stated, data) in [(false, &b"new"[..]), (false, &[7; 1500]), (true, &[0; 600]), (true, &header_like)] {
        let size = if stated { own(&[format!("size={}", data.len()).as_bytes()]) } else { Vec::new() };
        let tree = tree(&[file("f", b""), size, entry(EntryType::Link, "g", data.len(), data), file("h", data)]);
        assert_eq!((tree.len(), &*tree["/g"].same_as), (3, "/f"));
        assert_eq!(tree["/f"].contents, tree["/h"].contents);
    }
}

#[test]
fn a_hard_link_may_give_the_files_size_and_no_data() {
    let link = |name| entry(EntryType::Link, name, 3, b"");
    let tree = tree(&[file("f", b"old"), link("g"), link("h")]);
    assert_eq!((&*tree["/h"].contents, tree["/h"].links), ("old", 3));
}

#[test]
fn a_name_is_bytes_whatever_hdrcharset_says() {
    for charset in [&b"hdrcharset=BINARY"[..], b"hdrcharset=ISO-IR 10646 2000 UTF-8", b"hdrcharset="] {
        assert!(tree(&[own(&[charset, b"path=caf\xE9"]), file("a", b"")]).contains_key(r"/caf\xe9"));
    }
}
