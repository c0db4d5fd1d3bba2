use crate::Result;
use crate::embedder_types::Caller;
use crate::job::{Arg, At, Job};
use crate::rules::calls::Call;
use crate::tree::InodeId;
use crate::types::Errno;

impl Job {
    /// The path that leads to the working directory now, in UTF-8. As on Linux, it takes no permission.
    pub fn getcwd(&mut self) -> Result<Vec<u8>> {
        let args = [Arg::Path(At::new(Caller::Wasi, b"."))];
        self.call(Caller::Wasi, Call::Getcwd, &args, |job| job.path_of(job.working_directory.inode))
    }

    pub(crate) fn path_of(&self, directory: InodeId) -> Result<Vec<u8>> {
        let (mut id, mut path) = (directory, Vec::new());
        while id != InodeId::ROOT {
            let parent = self.tree.directory(id)?.parent;
            let entry = self.tree.directory(parent)?.entries.iter().find(|entry| entry.inode == id);
            path = [b"/", &entry.ok_or(Errno::Enoent)?.name[..], &path].concat();
            if path.len() > self.profile.path_max {
                return Err(Errno::Enametoolong);
            }
            id = parent;
        }
        Ok(if path.is_empty() { b"/".into() } else { path })
    }
}
