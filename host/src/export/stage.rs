//! A private directory in the destination, in which all but directories are made, each under its entry's number.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;

use rustix::fs::{AtFlags, Mode, OFlags, linkat, mkdirat, openat, symlinkat, unlinkat, utimensat};

use super::cursor::OpenDirectory;
use super::plan::Plan;
use super::{about, copy_attributes, job_error, times};
use crate::Errno;
use crate::calls::{FileType, OpenFlags, Stat, Whence};
use crate::fs::{File, Fs};

pub struct Staging<'d> {
    destination: &'d OwnedFd,
    name: String,
    pub directory: OwnedFd,
    capacity: usize,
}

impl<'d> Staging<'d> {
    pub fn new(destination: &'d OwnedFd, capacity: usize) -> io::Result<Self> {
        let name = format!(".sandtree-{:016x}", RandomState::new().hash_one(0));
        mkdirat(destination, &name, Mode::RWXU)?;
        Ok(Self { destination, directory: destination.enter(name.as_bytes())?, name, capacity })
    }

    /// A full disk ends the export here, before anything has been replaced.
    pub fn fill(&self, fs: &Fs, plan: &mut Plan) -> io::Result<()> {
        let (mut cursor, mut first_names, mut buffer) = (plan.cursor(fs)?, HashMap::new(), vec![0; 256 << 10]);
        let how = if plan.follows { OpenFlags::READ } else { OpenFlags::READ | OpenFlags::NO_FOLLOW };
        for number in 0..plan.entries.len() {
            let entry = &plan.entries[number];
            let Some(stat) = &entry.stat else { continue };
            cursor.ascend_to(entry.depth)?;
            let (staged, identity) = (number.to_string(), (stat.ino, stat.generation));
            // Where the host has no hard links, or no more, there will be a copy.
            let link =
                |first: &String| linkat(&self.directory, first, &self.directory, &staged, AtFlags::empty()).is_ok();
            let made = match stat.file_type {
                FileType::Directory => cursor.descend(&entry.name),
                _ if first_names.get(&identity).is_some_and(link) => continue,
                FileType::Symlink => fs
                    .gate()
                    .link_target(Some(cursor.here.fd), &entry.name)
                    .map_err(job_error)
                    .and_then(|target| self.symlink(&target, &staged, stat)),
                FileType::Fifo => self.fifo(&staged, stat),
                _ => cursor
                    .here
                    .open_beneath(&entry.name, how)
                    .map_err(job_error)
                    .and_then(|source| self.file(fs, source, &staged, &mut buffer)),
            };
            match made {
                Ok(()) if stat.nlink > 1 && stat.file_type != FileType::Directory => {
                    _ = first_names.insert(identity, staged)
                }
                Ok(()) => {}
                Err(error) if matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) => {
                    return Err(about(&plan.path(number), &error, 0));
                }
                Err(error) => plan.fail(number, error),
            }
        }
        Ok(())
    }

    fn symlink(&self, target: &[u8], staged: &str, stat: &Stat) -> io::Result<()> {
        symlinkat(target, &self.directory, staged)?;
        Ok(utimensat(&self.directory, staged, &times(stat), AtFlags::SYMLINK_NOFOLLOW)?)
    }

    #[cfg(not(target_vendor = "apple"))]
    fn fifo(&self, staged: &str, stat: &Stat) -> io::Result<()> {
        rustix::fs::mkfifoat(&self.directory, staged, Mode::RUSR)?;
        copy_attributes(self.open(staged, OFlags::RDONLY | OFlags::NONBLOCK)?, stat)
    }

    #[cfg(target_vendor = "apple")]
    fn fifo(&self, _staged: &str, _stat: &Stat) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    fn file(&self, fs: &Fs, mut source: File, staged: &str, buffer: &mut [u8]) -> io::Result<()> {
        let (stat, fd) = (source.metadata()?, source.fd);
        let seek = |offset: u64, whence| fs.gate().seek(fd, offset.cast_signed(), whence);
        let copy = std::fs::File::from(self.open(staged, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL)?);
        copy.set_len(stat.size)?;

        let mut offset = 0;
        while offset < stat.size {
            offset = match seek(offset, Whence::Data) {
                Err(Errno::Enxio) => break,
                start => start.map_err(job_error)?,
            };
            let end = seek(offset, Whence::Hole).map_err(job_error)?;
            seek(offset, Whence::Start).map_err(job_error)?;
            while offset < end {
                let length = (end - offset).min(buffer.len() as u64);
                let piece = &mut buffer[..length as usize];
                source.read_exact(piece)?;
                copy.write_all_at(piece, offset)?;
                offset += length;
            }
        }
        copy_attributes(&copy, &stat)
    }

    fn open(&self, staged: &str, how: OFlags) -> io::Result<OwnedFd> {
        Ok(openat(&self.directory, staged, how | OFlags::NOFOLLOW | OFlags::CLOEXEC, Mode::RUSR | Mode::WUSR)?)
    }
}

impl Drop for Staging<'_> {
    fn drop(&mut self) {
        let remove = || unlinkat(self.destination, &self.name, AtFlags::REMOVEDIR);
        if remove().is_err() {
            (0..self.capacity).for_each(|number| _ = unlinkat(&self.directory, number.to_string(), AtFlags::empty()));
            _ = remove();
        }
    }
}
