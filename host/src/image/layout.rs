//! A container image that is a directory of the host.

use std::io::{self, ErrorKind};
use std::path::Path;

use cap_fs_ext::OpenOptionsSyncExt;
use cap_std::fs::{Dir, OpenOptions};
use sandtree_archive::{Layout, Storage};

use super::storage::HostFile;

/// Neither a path nor a link in it can lead outside.
pub struct HostLayout(Dir);

impl HostLayout {
    pub fn open(path: &Path) -> io::Result<Self> {
        Dir::open_ambient_dir(path, cap_std::ambient_authority()).map(Self)
    }
}

impl Layout for HostLayout {
    fn file(&self, path: &str) -> io::Result<Option<Box<dyn Storage>>> {
        // Opening a FIFO would wait.
        match self.0.open_with(path, OpenOptions::new().read(true).nonblock(true)) {
            Ok(file) if file.metadata()?.is_file() => Ok(Some(Box::new(HostFile::new(file.into_std())?))),
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            _ => Ok(None),
        }
    }
}
