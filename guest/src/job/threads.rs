//! The job's threads, as far as the filesystem knows them: how many, and what the first starts with.

use crate::Result;
use crate::embedder_types::{Caller, Terminals};
use crate::job::{At, Fd, Handle, Job, OpenFile, Spelling, Target};
use crate::rules::PIPE_PATH;
use crate::tree::InodeId;
use crate::types::{Errno, OpenFlags};

const PREOPEN_FD: Fd = 3;

pub struct Threads {
    /// The job counts as having at least this many.
    pub minimum: u32,
    pub running: u32,
}

impl Threads {
    pub fn count(&self) -> u32 {
        self.minimum.max(self.running)
    }
}

impl Job {
    /// Whether a call comes from a job that has several threads at this moment.
    pub(crate) fn is_one_of_several(&self, caller: Caller) -> bool {
        self.threads.count() > 1 && caller != Caller::Embedder
    }

    /// Counts a thread in. The first of an idle job gets descriptors 0 to 3 afresh.
    pub fn begin_thread(&mut self, terminals: Terminals) -> Result<()> {
        if self.threads.running >= self.limits.threads {
            return Err(Errno::Eagain);
        }
        if self.threads.running == 0 {
            self.terminals = terminals;
            (0..=PREOPEN_FD).for_each(|fd| self.discard(Handle { caller: Caller::Wasi, fd }));
            self.open_streams();
            self.install_preopen();
        }
        self.threads.running += 1;
        Ok(())
    }

    /// Counts a thread out. The last one's end closes all descriptors, as a process's does.
    pub fn end_thread(&mut self) {
        self.threads.running = self.threads.running.saturating_sub(1);
        if self.threads.running == 0 {
            self.terminals = Terminals::empty();
            self.discard_from(0);
            self.open_streams();
        }
    }

    /// Opens `/` as the preopen again; none if the job has no preopen.
    pub fn open_preopen(&mut self) -> Result<Option<Fd>> {
        self.require_descriptors(Caller::Wasi, 1)?;
        Ok(self.install_preopen())
    }

    /// Opens a directory that the embedder gives to programs. This is no call of theirs.
    pub fn preopen(&mut self, path: &[u8], name: &[u8]) -> Result<Fd> {
        self.require_descriptors(Caller::Wasi, 1)?;
        let at = At::new(Caller::Embedder, path);
        let id = self.find(Target::Path(at))?;
        self.tree.directory(id)?;
        Ok(self.install_directory(id, self.spelling(at), name))
    }

    fn install_preopen(&mut self) -> Option<Fd> {
        let root = self.tree.directory(InodeId::ROOT).ok()?;
        if self.bare && root.entries.is_empty() && root.sources.is_empty() {
            return None;
        }
        Some(self.install_directory(InodeId::ROOT, Spelling::of(b"/"), b"/"))
    }

    fn install_directory(&mut self, id: InodeId, path: Spelling, name: &[u8]) -> Fd {
        let mut file = OpenFile::new(id, OpenFlags::READ | OpenFlags::DIRECTORY, path);
        (file.preopen, file.given_as) = (id == InodeId::ROOT, Some(name.into()));
        self.install(Caller::Wasi, file)
    }

    /// Descriptors 0 to 2 are free.
    pub(super) fn open_streams(&mut self) {
        for (inode, how) in self.streams.into_iter().zip([OpenFlags::READ, OpenFlags::WRITE, OpenFlags::WRITE]) {
            self.install(Caller::Wasi, OpenFile::new(inode, how, Spelling::of(PIPE_PATH)));
        }
    }
}
