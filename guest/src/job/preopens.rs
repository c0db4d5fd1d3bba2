//! The directories that WASI programs start with.

use crate::Result;
use crate::embedder_types::{Caller, Refusal};
use crate::job::{At, Fd, Handle, Job, OpenFile, Target, path_refusal};
use crate::tree::InodeId;
use crate::types::{Errno, OpenFlags};

pub const FIRST_PREOPEN: Fd = 3;

#[derive(Clone)]
pub struct Preopen {
    path: Vec<u8>,
    /// What programs know it by.
    name: Vec<u8>,
}

impl Job {
    /// Sets the working directory, which modules also get as `PWD`, and gives its real path.
    pub fn set_cwd(&mut self, path: &[u8]) -> Result<Vec<u8>, Refusal> {
        let entered =
            self.chdir(At::new(Caller::Embedder, path)).and_then(|()| self.path_of(self.working_directory.inode));
        Ok(self.initial_directory.insert(entered.map_err(path_refusal("start in", path))?).clone())
    }

    /// Hands programs this directory, after those added before it, in place of `/`.
    pub fn add_preopen(&mut self, name: &[u8]) -> Result<(), Refusal> {
        let path = self.absolute(name);
        self.find_directory(&path).map_err(path_refusal("preopen", name))?;
        self.preopens.push(Preopen { path, name: name.into() });
        Ok(())
    }

    /// The preopens and their names. One that is no longer open is opened again, unless it has been removed.
    pub fn preopens(&mut self) -> Result<Vec<(Fd, Vec<u8>)>> {
        let root = self.tree.directory(InodeId::ROOT)?;
        let has_files = !self.bare || !root.entries.is_empty() || !root.sources.is_empty();
        let default = (has_files && self.preopens.is_empty()).then(|| Preopen { path: b"/".into(), name: b"/".into() });
        let mut opened = Vec::new();
        for (fd, Preopen { path, name }) in (FIRST_PREOPEN..).zip(self.preopens.clone().into_iter().chain(default)) {
            let given_as = self.descriptors.get(Handle { caller: Caller::Wasi, fd }).map(|file| &file.given_as);
            let is_open = given_as.is_ok_and(|given_as| given_as.as_deref() == Some(&name));
            match if is_open { Ok(fd) } else { self.preopen(&path, &name) } {
                Ok(fd) => opened.push((fd, name)),
                Err(Errno::Emfile) => return Err(Errno::Emfile),
                Err(_) => {}
            }
        }
        Ok(opened)
    }

    /// Opens a directory that the embedder gives to programs. This is no call of theirs.
    pub fn preopen(&mut self, path: &[u8], name: &[u8]) -> Result<Fd> {
        // The first is there whatever the limit.
        if self.descriptors.count(Caller::Wasi) > FIRST_PREOPEN {
            self.require_descriptors(Caller::Wasi, 1)?;
        }
        let id = self.find_directory(path)?;
        let spelling = self.spelling(At::new(Caller::Embedder, path));
        let mut file = OpenFile::new(id, OpenFlags::READ | OpenFlags::DIRECTORY, spelling);
        (file.preopen, file.given_as) = (id == InodeId::ROOT, Some(name.into()));
        Ok(self.install(Caller::Wasi, file))
    }

    fn find_directory(&mut self, path: &[u8]) -> Result<InodeId> {
        let id = self.find(Target::Path(At::new(Caller::Embedder, path)))?;
        self.tree.directory(id).map(|_| id)
    }
}
