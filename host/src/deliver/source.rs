//! Reading a part of the job's tree.

use std::io;
use std::ops::Range;

use crate::Errno;
use crate::calls::{FileType, OpenFlags, Stat, Whence};
use crate::fs::{File, Fs};
use crate::instance::Memory;
use crate::os::{self, Directory, Kind, Status};
use crate::wit::{Position, Request};

/// How much of a file is held at a time.
const PIECE: u64 = 256 << 10;

/// The part of the tree that a plan's paths stand for.
pub struct Source {
    pub fs: Fs,
    pub top: Top,
}

pub enum Top {
    /// Paths start in this directory.
    Open(File),
    /// They follow this one.
    Path(Vec<u8>),
    /// There is one path, which stands for this file.
    File { path: Vec<u8>, follows: bool },
}

/// An errno of the job's.
pub fn job_error(errno: Errno) -> io::Error {
    io::Error::other(format!("{} ({errno})", errno.message()))
}

impl Source {
    fn locate(&self, path: &[u8]) -> (Option<&File>, Vec<u8>, bool) {
        match &self.top {
            Top::Open(directory) => (Some(directory), path.into(), false),
            Top::Path(top) => (None, [top, path].join(&b'/'), false),
            Top::File { path, follows } => (None, path.clone(), *follows),
        }
    }

    /// None for what cannot be delivered: a device, or nothing.
    pub fn stat(&self, path: &[u8]) -> io::Result<Option<Stat>> {
        let (directory, path, follows) = self.locate(path);
        match self.fs.gate().stat(directory.map(|directory| directory.fd), &path, follows) {
            Ok(stat) => Ok(kind_of(&stat).map(|_| stat)),
            Err(Errno::Enoent | Errno::Enotdir) => Ok(None),
            Err(errno) => Err(job_error(errno)),
        }
    }

    pub fn open(&self, path: &[u8]) -> io::Result<File> {
        let (directory, path, follows) = self.locate(path);
        let how = if follows { OpenFlags::READ } else { OpenFlags::READ | OpenFlags::NO_FOLLOW };
        File::open(&self.fs, directory, &path, how).map_err(job_error)
    }

    pub fn link_target(&self, path: &[u8]) -> io::Result<Vec<u8>> {
        let (directory, path, _) = self.locate(path);
        self.fs.gate().link_target(directory.map(|directory| directory.fd), &path).map_err(job_error)
    }

    /// The first run of data from `offset` on.
    fn next_data(&self, file: &File, offset: u64) -> io::Result<Option<Range<u64>>> {
        let seek = |offset: u64, whence| self.fs.gate().seek(file.fd, offset.cast_signed(), whence);
        match seek(offset, Whence::Data) {
            Err(Errno::Enxio) => Ok(None),
            start => start.and_then(|start| Ok(Some(start..seek(start, Whence::Hole)?))).map_err(job_error),
        }
    }

    /// Hands `take` a file's pieces and their offsets, while it says so. Holes may be terabytes long, so they are
    /// left out, except where the host's file `beside` has data.
    pub fn pieces(
        &self,
        (path, size): (&[u8], u64),
        beside: Option<&std::fs::File>,
        mut take: impl FnMut(u64, &[u8]) -> io::Result<bool>,
    ) -> io::Result<bool> {
        let (file, mut run, mut buffer) = (self.open(path)?, 0..0, vec![0; size.min(PIECE) as usize]);
        while run.start < size {
            if run.is_empty() {
                let other = beside.map(|beside| os::next_data(beside, run.start)).transpose()?.flatten();
                let runs = self.next_data(&file, run.start)?.into_iter().chain(other);
                let Some(first) = runs.min_by_key(|run| run.start).filter(|run| run.start < size) else { break };
                run = first;
            }
            let piece = &mut buffer[..(run.end.min(size) - run.start).min(PIECE) as usize];
            let (gate, request) = (self.fs.gate(), Request::plain(Position::At(run.start)));
            let read = gate.transfer(file.fd, request, &mut Memory::Whole(piece)).and_then(|step| gate.settle(step));
            let count =
                read.and_then(|count| if count == 0 { Err(Errno::Estale) } else { Ok(count) }).map_err(job_error)?;
            if !take(run.start, &piece[..count as usize])? {
                return Ok(false);
            }
            run.start += u64::from(count);
        }
        Ok(true)
    }

    /// Whether what the host has under `name` is of the same type and mode as the job's file, with the same contents.
    pub fn is_like(&self, path: &[u8], stat: &Stat, (here, name, there): (&Directory, &[u8], &Status)) -> bool {
        let same_bytes = || {
            let (file, mut own) = (here.open_file(name)?, Vec::new());
            self.pieces((path, stat.size), Some(&file), |offset, piece| {
                own.resize(piece.len(), 0);
                os::read_exact_at(&file, &mut own, offset).map(|()| own == piece)
            })
        };
        kind_of(stat) == Some(there.kind)
            && match there.kind {
                Kind::Symlink => {
                    here.link_target(name).is_ok_and(|own| self.link_target(path).is_ok_and(|it| it == own))
                }
                Kind::File => (there.mode, there.size) == (stat.mode, stat.size) && same_bytes().unwrap_or(false),
                _ => there.mode & 0o1777 == stat.mode & 0o1777,
            }
    }
}

fn kind_of(stat: &Stat) -> Option<Kind> {
    match stat.file_type {
        FileType::File => Some(Kind::File),
        FileType::Directory => Some(Kind::Directory),
        FileType::Symlink => Some(Kind::Symlink),
        FileType::Fifo => Some(Kind::Fifo),
        _ => None,
    }
}

/// The last name of a path.
pub fn name_of(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| byte == b'/').next().unwrap_or(path)
}
