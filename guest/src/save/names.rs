//! The names in an archive, chosen so that no program's name means something else to another tool.

use std::collections::BTreeMap;

use crate::save::split_name;
use crate::tree::{InodeId, Tree};

pub const WHITEOUT_PREFIX: &[u8] = b".wh.";
pub const OPAQUE_MARKER: &[u8] = b".wh..wh..opq";

/// Puts `%` before each name of a path that would be a whiteout, or could be taken for an escaped one.
pub fn escape(path: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(path.len() + 1);
    for name in path.split_inclusive(|&byte| byte == b'/') {
        let marks = name.iter().take_while(|&&byte| byte == b'%').count();
        escaped.extend(name[marks..].starts_with(WHITEOUT_PREFIX).then_some(b'%'));
        escaped.extend_from_slice(name);
    }
    escaped
}

/// Where a reader that knows no sparse files puts them, so that it does not take a map for the file.
#[derive(Default)]
pub struct StandIns(BTreeMap<InodeId, Vec<u8>>);

impl StandIns {
    /// `DIRECTORY/GNUSparseFile.N/NAME`, with the first N that the directory does not use itself.
    pub fn path(&mut self, tree: &Tree, parent: InodeId, path: &[u8]) -> Vec<u8> {
        let is_free = |name: &Vec<u8>| !tree.directory(parent).is_ok_and(|it| it.entries.find(name).is_some());
        let between = self.0.get(&parent).cloned().unwrap_or_else(|| {
            (0..u32::MAX).map(|number| format!("GNUSparseFile.{number}").into()).find(is_free).unwrap_or_default()
        });
        self.0.insert(parent, between.clone());
        let (directory, name) = split_name(path);
        [directory, &between, b"/", name].concat()
    }
}
