//! Real trees: made from images, and read for comparison.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{PermissionsExt, lchown, symlink};
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, RawMode, Stat, Timespec, Timestamps, UTIME_NOW, UTIME_OMIT};
use sandtree_guest::embedder_types::{Layering, Node, NodeBody};
use sandtree_guest::types::{FileType, NewTime};

use crate::harness::call::{Bytes, Status};
use crate::harness::image::Image;
use crate::harness::picture::Picture;

/// For each path: its status, its contents, and the first path that leads to the same inode.
pub type Outline = BTreeMap<Bytes, (Status, Bytes, Bytes)>;

pub fn file_type(mode: RawMode) -> FileType {
    match rustix::fs::FileType::from_raw_mode(mode) {
        rustix::fs::FileType::RegularFile => FileType::File,
        rustix::fs::FileType::Directory => FileType::Directory,
        rustix::fs::FileType::Symlink => FileType::Symlink,
        rustix::fs::FileType::Fifo => FileType::Fifo,
        other => panic!("no call makes a {other:?}"),
    }
}

pub fn status(stat: &Stat) -> Status {
    let status = Status {
        file_type: file_type(stat.st_mode),
        mode: stat.st_mode as u16 & 0o7777,
        links: stat.st_nlink as u32,
        owner: (stat.st_uid, stat.st_gid),
        size: stat.st_size as u64,
        mtime: Some(stat.st_mtime * 1_000_000_000 + stat.st_mtime_nsec as i64),
    };
    status.comparable()
}

fn with_first_names(files: impl IntoIterator<Item = (Bytes, (u64, Status, Bytes))>) -> Outline {
    let mut first_names = BTreeMap::new();
    let outlined = files.into_iter().map(|(path, (inode, status, contents))| {
        let first = first_names.entry(inode).or_insert_with(|| path.clone()).clone();
        (path, (status, contents, first))
    });
    outlined.collect()
}

pub fn outline(picture: Picture) -> Outline {
    with_first_names(
        picture.into_iter().map(|(path, seen)| (path, (seen.stat.ino.into(), seen.stat.into(), seen.contents))),
    )
}

/// Reads a real tree. It makes files readable as it goes, so this is the last use of the tree.
pub fn survey(top: &[u8]) -> Outline {
    let (mut files, mut statuses) = (BTreeMap::new(), BTreeMap::new());
    let mut pending = vec![PathBuf::from(OsStr::from_bytes(top))];
    while let Some(path) = pending.pop() {
        let stat = rustix::fs::lstat(&path).unwrap();
        let status = statuses.entry(stat.st_ino).or_insert_with(|| status(&stat)).clone();
        if status.file_type != FileType::Symlink {
            fs::set_permissions(&path, Permissions::from_mode(0o700)).unwrap();
        }
        let mut contents = Vec::new();
        match status.file_type {
            FileType::File => contents = fs::read(&path).unwrap(),
            FileType::Symlink => contents = fs::read_link(&path).unwrap().into_os_string().into_vec(),
            FileType::Directory => pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path())),
            _ => {}
        }
        files.insert(Bytes(path.into_os_string().into_vec()), (stat.st_ino, status, Bytes(contents)));
    }
    with_first_names(files)
}

/// Unpacks layers one over the other, as a container runtime would.
pub fn extract(layers: &[Image], top: &Path) {
    // Set last, since they could stop an ordinary user, and since unpacking changes directories' times.
    let mut attributes = BTreeMap::new();
    for layer in layers {
        let mut first_names: BTreeMap<usize, PathBuf> = BTreeMap::new();
        let mut pending = vec![(top.to_owned(), Image::ROOT)];
        while let Some((path, id)) = pending.pop() {
            let item = &layer.0[id];
            let was_directory = path.symlink_metadata().is_ok_and(|old| old.is_dir());
            let layering = if let NodeBody::Directory(layering) = item.node.body { Some(layering) } else { None };
            let merges = was_directory && layering.is_some_and(|layering| !layering.contains(Layering::OPAQUE));
            if !merges {
                _ = if was_directory { fs::remove_dir_all(&path) } else { fs::remove_file(&path) };
                attributes.retain(|old: &PathBuf, _| !old.starts_with(&path));
            }
            match &item.node.body {
                NodeBody::Whiteout => continue,
                _ if first_names.contains_key(&id) => fs::hard_link(&first_names[&id], &path).unwrap(),
                NodeBody::File(size) => {
                    fs::write(&path, &item.data).unwrap();
                    File::options().write(true).open(&path).unwrap().set_len(*size).unwrap();
                }
                NodeBody::Symlink(target) => symlink(OsStr::from_bytes(target), &path).unwrap(),
                NodeBody::Directory(_) => fs::create_dir_all(&path).unwrap(),
                _ => rustix::fs::mknodat(CWD, &path, rustix::fs::FileType::Fifo, Mode::RWXU, 0).unwrap(),
            }
            pending.extend(item.entries.iter().map(|(name, id)| (path.join(OsStr::from_bytes(name)), *id)));
            if !(merges && layering == Some(Layering::IMPLIED)) {
                attributes.insert(path.clone(), &item.node);
            }
            first_names.entry(id).or_insert(path);
        }
    }
    attributes.iter().rev().for_each(|(path, node)| set_attributes(path, node));
}

fn set_attributes(path: &Path, node: &Node) {
    lchown(path, Some(node.uid), Some(node.gid)).unwrap();
    if !matches!(node.body, NodeBody::Symlink(_)) {
        fs::set_permissions(path, Permissions::from_mode(node.mode.into())).unwrap();
    }
    let time = timespec(NewTime::At(node.mtime));
    let times = Timestamps { last_access: time, last_modification: time };
    rustix::fs::utimensat(CWD, path, &times, AtFlags::SYMLINK_NOFOLLOW).unwrap();
}

pub fn timespec(time: NewTime) -> Timespec {
    match time {
        NewTime::Keep => Timespec { tv_sec: 0, tv_nsec: UTIME_OMIT },
        NewTime::Now => Timespec { tv_sec: 0, tv_nsec: UTIME_NOW },
        NewTime::At(time) => Timespec { tv_sec: time / 1_000_000_000, tv_nsec: time % 1_000_000_000 },
    }
}
