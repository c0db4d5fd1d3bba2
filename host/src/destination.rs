//! A host's directory that results go to, found once and then held.

use std::io;
use std::path::{Component, Path, PathBuf};

use crate::os::Directory;
use crate::{Error, Result};

/// A host's directory to [export](crate::Job::export_to) to. It need not exist yet.
///
/// An export can put a program's symbolic link where the path of the next one leads. Open every
/// destination before the first export: the links in its path are followed now, and never again.
///
/// ```
/// use sandtree::{Destination, Job};
///
/// # let scratch = tempfile::tempdir()?;
/// # let out = scratch.path();
/// let (results, logs) = (Destination::open(out)?, Destination::open(out.join("logs"))?);
/// let job = Job::builder().build()?;
/// job.fs().symlink("/etc", "/tmp/logs")?;
/// job.fs().write("/log", "done")?;
///
/// job.export_to("/tmp", &results)?;
/// job.export_to("/log", &logs)?;
/// assert!(!out.join("logs").is_symlink());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Destination {
    /// As it was given.
    pub(crate) path: PathBuf,
    /// The nearest directory that held something, since an export replaces no such directory.
    anchor: Directory,
    /// The way from there.
    names: Vec<Vec<u8>>,
    /// It was missing, so it is the export's to give a mode.
    pub(crate) is_new: bool,
}

impl Destination {
    /// Fails if nothing could be written there. Makes nothing.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let check = |(destination, nearest)| tempfile::tempfile_in(nearest).map(|_| destination);
        Self::resolve(path.as_ref()).and_then(check).map_err(Error::host("export to", path.as_ref()))
    }

    /// Also gives the nearest directory that exists.
    pub(crate) fn resolve(path: &Path) -> io::Result<(Self, PathBuf)> {
        let (mut nearest, mut names) = (PathBuf::new(), Vec::new());
        for component in std::path::absolute(path)?.components() {
            let next = nearest.join(component);
            if names.is_empty() && next.symlink_metadata().is_ok() {
                nearest = next.canonicalize()?;
            } else if component != Component::ParentDir || names.pop().is_none() {
                names.push(component.as_os_str().as_encoded_bytes().into());
            }
        }
        let (is_new, mut anchor) = (!names.is_empty(), nearest.as_path());
        if let (Some(parent), Some(name)) = (nearest.parent(), nearest.file_name())
            && nearest.read_dir().is_ok_and(|mut entries| entries.next().is_none())
        {
            anchor = parent;
            names.insert(0, name.as_encoded_bytes().into());
        }
        Ok((Self { path: path.into(), anchor: Directory::open(anchor)?, names, is_new }, nearest))
    }

    /// Opens the directory, made if need be, in place of any link that has come into the way.
    pub(crate) fn enter(&self) -> io::Result<Directory> {
        self.names.iter().try_fold(self.anchor.try_clone()?, |directory, name| {
            if directory.link_target(name).is_ok() {
                directory.remove_file(name)?;
            }
            directory.make_directory(name, 0o777)?;
            directory.pass_into(name)
        })
    }
}
