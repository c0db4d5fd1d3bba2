//! Making the tree that some of a recording's effects leave.

use super::encoding::{DIRECTORY, Entry, FIFO, SYMLINK, Tag};
use crate::Result;
use crate::rules::LARGE_FILE_MAX;
use crate::tree::{Body, Change, Contents, Inode, InodeId, Locale, Provenance, Tree, mode};
use crate::types::Errno;

pub fn replay(tree: &mut Tree, mut recorded: &[u8]) -> Result<()> {
    // A removal that was lost can leave more than the job ever had at once.
    let (max_bytes, mut files) = (std::mem::replace(&mut tree.quota.max_bytes, u64::MAX), vec![InodeId::ROOT]);
    let mut replayed = Ok(());
    while replayed.is_ok() && !recorded.is_empty() {
        replayed = Entry::decode(&mut recorded).and_then(|entry| apply(tree, &mut files, entry));
    }
    tree.quota.max_bytes = max_bytes;
    files[1..].iter().for_each(|&id| tree.release(id));
    replayed
}

/// Each of `files` is held, so that it lives while it has no name.
fn apply(tree: &mut Tree, files: &mut Vec<InodeId>, Entry(tag, numbers, [one, other]): Entry) -> Result<()> {
    let file = |number: u64| files.get(number as usize).copied().ok_or(Errno::Einval);
    let (id, [_, second, third]) = (file(numbers[0])?, numbers);
    let (uid, gid, mode) = ((third >> 32) as u32, third as u32, second as u16 & mode::ALL);
    let new = match tag {
        Tag::Found => tree.lookup(id, one)?.ok_or(Errno::Estale)?,
        Tag::Made => {
            let body = match second & !u64::from(mode::ALL) {
                DIRECTORY => tree.new_directory(id).into(),
                SYMLINK => Body::Symlink(one.into()),
                FIFO => Body::Fifo(Box::default()),
                _ => Body::File(Contents::default()),
            };
            let time = i64::from_le_bytes(other.try_into().map_err(|_| Errno::Einval)?);
            tree.insert_below(
                id,
                Inode { uid, gid, charged: true, change: Change::Modified, ..Inode::new(body, mode, time) },
            )
        }
        Tag::Move => return rename(tree, id, (file(second)?, one), (file(third)?, other)),
        Tag::Attributes => {
            (tree[id].mode, tree[id].uid, tree[id].gid, tree[id].change) = (mode, uid, gid, Change::Modified);
            return Ok(());
        }
        Tag::Times => {
            let inode = &mut tree[id];
            (inode.times.access, inode.times.modification) = (second.cast_signed(), third.cast_signed());
            inode.change = Change::Modified;
            return Ok(());
        }
        Tag::Write | Tag::Resize | Tag::Grow => {
            let (inode, quota) = tree.with_quota(id);
            let (Body::File(contents), ..=LARGE_FILE_MAX) = (&mut inode.body, second) else {
                return Err(Errno::Estale);
            };
            inode.change = Change::Modified;
            match tag {
                Tag::Write => _ = tree.write(id, second, one.into())?,
                _ => contents.resize(if tag == Tag::Grow { second.max(contents.size()) } else { second }, quota),
            }
            return Ok(());
        }
    };
    tree.hold(new);
    files.push(new);
    Ok(())
}

/// A name is empty if there is none.
fn rename(tree: &mut Tree, id: InodeId, (from, old): (InodeId, &[u8]), (to, new): (InodeId, &[u8])) -> Result<()> {
    let has_left = !old.is_empty() && tree.lookup(from, old)? != Some(id);
    if has_left || !new.is_empty() && tree[id].is_directory() && tree.contains(id, to) {
        return Err(Errno::Estale);
    }
    match (old, new) {
        ([], _) => {}
        (_, []) => tree.remove_name(from, old, id),
        _ => tree.take_name(from, old),
    }
    if !new.is_empty() {
        tree.lookup(to, new)?;
        if let Some((name, replaced)) = tree.directory(to)?.entries.find(new).map(|it| (it.name.to_vec(), it.inode)) {
            tree.remove_name(to, &name, replaced);
        }
        tree.add_name(to, new, id, Locale::SYSTEM, Provenance::Added);
    }
    for touched in [id, from, to] {
        tree[touched].change = tree[touched].change.max(Change::Touched);
    }
    Ok(())
}
