//! A private directory in the destination, in which all but directories are made, each under its entry's number.

use std::collections::HashMap;
use std::io::{self, ErrorKind, Read};

use super::plan::Plan;
use super::{about, copy_attributes, job_error};
use crate::Errno;
use crate::calls::{FileType, OpenFlags, Whence};
use crate::fs::{File, Fs};
use crate::os::{self, Directory};

pub struct Staging<'d> {
    destination: &'d Directory,
    name: Vec<u8>,
    pub directory: Directory,
    capacity: usize,
}

impl<'d> Staging<'d> {
    pub fn new(destination: &'d Directory, capacity: usize) -> io::Result<Self> {
        let name = os::temporary_name();
        destination.make_directory(&name, 0o700)?;
        Ok(Self { destination, directory: destination.enter(&name)?, name, capacity })
    }

    /// A full disk ends the export here, before anything has been replaced.
    pub fn fill(&self, fs: &Fs, plan: &mut Plan) -> io::Result<()> {
        let (mut cursor, mut first_names, mut buffer) = (plan.cursor(fs)?, HashMap::new(), vec![0; 256 << 10]);
        let how = if plan.follows { OpenFlags::READ } else { OpenFlags::READ | OpenFlags::NO_FOLLOW };
        for number in 0..plan.entries.len() {
            let entry = &plan.entries[number];
            let Some(stat) = &entry.stat else { continue };
            cursor.ascend_to(entry.depth)?;
            let (staged, identity) = (number.to_string().into_bytes(), (stat.ino, stat.generation));
            // Where the host has no hard links, or no more, there will be a copy.
            let link = |first: &Vec<u8>| self.directory.link(first, &staged).is_ok();
            let made = match stat.file_type {
                FileType::Directory => cursor.descend(&entry.name),
                _ if first_names.get(&identity).is_some_and(link) => continue,
                FileType::Symlink => fs
                    .gate()
                    .link_target(Some(cursor.here.fd), &entry.name)
                    .map_err(job_error)
                    .and_then(|target| self.directory.make_symlink(&target, &staged, stat.atime, stat.mtime)),
                FileType::Fifo => self.directory.make_fifo(&staged).and_then(|fifo| copy_attributes(&fifo, stat)),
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

    fn file(&self, fs: &Fs, mut source: File, staged: &[u8], buffer: &mut [u8]) -> io::Result<()> {
        let (stat, fd) = (source.metadata()?, source.fd);
        let seek = |offset: u64, whence| fs.gate().seek(fd, offset.cast_signed(), whence);
        let copy = self.directory.create_file(staged, 0o600)?;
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
                os::write_all_at(&copy, piece, offset)?;
                offset += length;
            }
        }
        copy_attributes(&copy, &stat)
    }
}

impl Drop for Staging<'_> {
    fn drop(&mut self) {
        let remove = || self.destination.remove_directory(&self.name);
        if remove().is_err() {
            (0..self.capacity).for_each(|number| _ = self.directory.remove_file(number.to_string().as_bytes()));
            _ = remove();
        }
    }
}
