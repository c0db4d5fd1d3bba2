//! What the shell keeps between lines, and the commands that are made of several calls.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use sandtree::calls::{Calls, Fd, OpenFlags};
use sandtree::{Errno, Job};
use serde_json::json;

use super::answer::Outcome;
use super::layout::hex;

pub const DEFAULT_FILE_MODE: u16 = 0o644;

/// The most that one write takes, and what `cat` asks for at a time.
const PIECE: usize = 1 << 20;

/// The most that `cat` gives, as /dev/zero and a sparse file have no end within reach.
const CAT_MAX: usize = 32 << 20;

pub struct Session {
    pub job: Job,
    /// The working directory as it was typed, for completion.
    pub directory: PathBuf,
    /// The descriptors that `opendir` gave.
    streams: HashSet<Fd>,
    pub has_ended: bool,
}

impl Session {
    pub fn new(job: Job) -> Self {
        Self { job, directory: "/".into(), streams: HashSet::new(), has_ended: false }
    }

    pub fn calls(&self) -> Calls<'_> {
        self.job.calls()
    }

    /// A path or a link's target, in the job's CCSID.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Errno> {
        self.calls().encode(text.as_bytes())
    }

    pub fn exit(&mut self) -> Outcome {
        self.has_ended = true;
        Ok(json!({}))
    }

    pub fn chdir(&mut self, path: String) -> Outcome {
        self.calls().chdir(&self.encode(&path)?)?;
        for component in Path::new(&path).components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = self.directory.pop(),
                _ => self.directory.push(component),
            }
        }
        Ok(json!({}))
    }

    pub fn opendir(&mut self, path: String) -> Outcome {
        let fd = self.calls().opendir(&self.encode(&path)?)?;
        self.streams.insert(fd);
        Ok(json!({ "fd": fd }))
    }

    /// The filesystem has one `close` for all descriptors. `rewinddir` is what refuses those that are no stream.
    pub fn closedir(&mut self, fd: Fd) -> Outcome {
        if !self.streams.contains(&fd) {
            self.calls().rewinddir(fd)?;
        }
        self.close(fd)
    }

    pub fn close(&mut self, fd: Fd) -> Outcome {
        self.calls().close(fd)?;
        self.streams.remove(&fd);
        Ok(json!({}))
    }

    /// Answers as one write would: with what was taken, if anything was.
    pub fn write(&self, fd: Fd, text: String) -> Outcome {
        let mut pieces = text.as_bytes().chunks(PIECE);
        // An empty write is a call too: it sends a datagram.
        let mut count = self.calls().write(fd, pieces.next().unwrap_or_default())? as usize;
        let mut length = count;
        while let (PIECE, Some(piece)) = (count, pieces.next()) {
            count = self.calls().write(fd, piece).unwrap_or(0) as usize;
            length += count;
        }
        Ok(json!({ "length": length }))
    }

    pub fn put(&self, path: String, text: String) -> Outcome {
        let how = OpenFlags::WRITE | OpenFlags::CREATE | OpenFlags::TRUNCATE;
        self.using(self.calls().open(&self.encode(&path)?, how, DEFAULT_FILE_MODE)?, |fd| {
            let mut rest = text.as_bytes();
            while !rest.is_empty() {
                rest = &rest[self.calls().write(fd, rest)? as usize..];
            }
            Ok(json!({}))
        })
    }

    /// A short read is the end of a file, and all that a FIFO has for now.
    pub fn cat(&self, path: String) -> Outcome {
        self.using(self.calls().open(&self.encode(&path)?, OpenFlags::READ, 0)?, |fd| {
            let mut data = Vec::new();
            loop {
                let piece = self.calls().readv(fd, &[PIECE as u32])?.concat();
                data.extend_from_slice(&piece);
                if data.len() > CAT_MAX {
                    return Err(Errno::Efbig.into());
                }
                if piece.len() < PIECE {
                    return Ok(json!({ "data": String::from_utf8_lossy(&data), "hex": hex(&data) }));
                }
            }
        })
    }

    pub fn ls(&self, path: String) -> Outcome {
        self.using(self.calls().opendir(&self.encode(&path)?)?, |fd| {
            let mut names = Vec::new();
            while let Some(entry) = self.calls().readdir(fd)? {
                names.push(self.calls().decode(&entry.name, Some(entry.ccsid))?);
            }
            Ok(json!({ "names": names }))
        })
    }

    /// Closes `fd` after `work`. The first failure is the answer.
    fn using(&self, fd: Fd, work: impl FnOnce(Fd) -> Outcome) -> Outcome {
        let outcome = work(fd);
        // A close that a fault strikes leaves the descriptor open, and most faults strike once.
        let closed = self.calls().close(fd).inspect_err(|_| _ = self.calls().close(fd));
        outcome.and_then(|answer| Ok(closed.map(|()| answer)?))
    }
}
