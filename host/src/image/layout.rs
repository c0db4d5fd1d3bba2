//! A container image that is a directory of the host.

use std::io::{self, ErrorKind};
use std::path::Path;

use sandtree_archive::{Layout, Storage};

use super::storage::HostFile;
use crate::os::Directory;

/// Neither a path nor a link in it can lead outside.
pub struct HostLayout(Directory);

impl HostLayout {
    pub fn open(path: &Path) -> io::Result<Self> {
        Directory::open(path).map(Self)
    }
}

impl Layout for HostLayout {
    fn file(&self, path: &str) -> io::Result<Option<Box<dyn Storage>>> {
        match self.0.open_file_beneath(path.as_ref()) {
            Ok(file) if file.metadata()?.is_file() => Ok(Some(Box::new(HostFile::new(file)?))),
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            _ => Ok(None),
        }
    }
}
