//! Getting results out: the list of changes, and archives. `docs/saving.md` states the format.

mod archive;
mod carried;
mod changes;
mod names;
mod survey;
mod tar;

use crate::Result;
use crate::types::Errno;

/// Paths are long and many in a hostile tree, so those that must be remembered are counted.
struct PathBudget(usize);

impl PathBudget {
    fn new() -> Self {
        Self(128 << 20)
    }

    fn keep(&mut self, path: &[u8]) -> Result<Vec<u8>> {
        self.0 = self.0.checked_sub(path.len()).ok_or(Errno::Enomem)?;
        Ok(path.to_vec())
    }
}

/// A path's directory, with its slash, and its last name.
fn split_name(path: &[u8]) -> (&[u8], &[u8]) {
    path.split_at(path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1))
}
