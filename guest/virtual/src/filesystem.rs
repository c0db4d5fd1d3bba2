//! `wasi:filesystem`.

use std::cell::Cell;
use std::rc::Rc;

use sandtree_guest::embedder_types::{Interest, Position, Readiness};
use sandtree_guest::types::Errno;
use sandtree_guest::{Result, Target};

use crate::bindings::exports::wasi::filesystem::preopens;
use crate::bindings::exports::wasi::io::error::ErrorBorrow;
use crate::bindings::exports::wasi::io::streams::{InputStream, OutputStream};
use crate::bindings::wasi::cli::stdin::get_stdin;
use crate::convert;
use crate::descriptor::Descriptor;
use crate::file_stream::FileStream;
use crate::streams::{Cause, Input, Output};
use crate::thread::request;
use crate::wasi::{
    self, Advice, DescriptorBorrow, DescriptorFlags, DescriptorStat, DescriptorType, DirectoryEntry, ErrorCode,
    MetadataHashValue, NewTimestamp, OpenFlags, PathFlags,
};
use crate::{Filesystem, job};

type Answer<T> = Result<T, ErrorCode>;

impl From<Errno> for ErrorCode {
    fn from(errno: Errno) -> Self {
        convert::error_code(errno)
    }
}

fn set_times(target: Target, atime: NewTimestamp, mtime: NewTimestamp) -> Answer<()> {
    let (atime, mtime) = (convert::new_time(atime)?, convert::new_time(mtime)?);
    Ok(job(|job| job.utime(target, atime, mtime))?)
}

thread_local! {
    static PREOPENS: Vec<(Rc<Descriptor>, String)> = {
        let preopens = job(|job| job.preopens()).unwrap_or_default().into_iter();
        preopens.map(|(fd, name)| (Descriptor::new(fd), String::from_utf8_lossy(&name).into())).collect()
    };
}

impl preopens::Guest for Filesystem {
    fn get_directories() -> Vec<(wasi::Descriptor, String)> {
        PREOPENS
            .with(Vec::clone)
            .into_iter()
            .map(|(directory, name)| (wasi::Descriptor::new(directory), name))
            .collect()
    }
}

impl wasi::Guest for Filesystem {
    type Descriptor = Rc<Descriptor>;
    type DirectoryEntryStream = EntryStream;

    fn filesystem_error_code(error: ErrorBorrow) -> Option<ErrorCode> {
        if let Cause::File(errno) = error.get() { Some((*errno).into()) } else { None }
    }
}

impl wasi::GuestDescriptor for Rc<Descriptor> {
    fn read_via_stream(&self, offset: u64) -> Answer<InputStream> {
        let stream = FileStream::new(self, Interest::Read, Position::At(offset))?;
        let is_terminal = matches!(stream.readiness()?, Readiness::Host(_));
        Ok(InputStream::new(if is_terminal { Input::Runtime(get_stdin()) } else { Input::File(stream) }))
    }

    fn write_via_stream(&self, offset: u64) -> Answer<OutputStream> {
        Ok(OutputStream::new(Output::File(FileStream::new(self, Interest::Write, Position::At(offset))?)))
    }

    fn append_via_stream(&self) -> Answer<OutputStream> {
        Ok(OutputStream::new(Output::File(FileStream::new(self, Interest::Write, Position::End)?)))
    }

    fn advise(&self, _offset: u64, _length: u64, _advice: Advice) -> Answer<()> {
        Ok(convert::advise(self.describe()?.file_type)?)
    }

    fn sync(&self) -> Answer<()> {
        Ok(job(|job| job.sync(self.handle))?)
    }

    fn sync_data(&self) -> Answer<()> {
        self.sync()
    }

    fn get_flags(&self) -> Answer<DescriptorFlags> {
        Ok(self.describe().map(|status| convert::descriptor_flags(status.file_type, status.how))?)
    }

    fn get_type(&self) -> Answer<DescriptorType> {
        Ok(convert::descriptor_type(self.describe()?.file_type))
    }

    fn set_size(&self, size: u64) -> Answer<()> {
        Ok(job(|job| job.truncate(Target::Open(self.handle), size))?)
    }

    fn set_times(&self, atime: NewTimestamp, mtime: NewTimestamp) -> Answer<()> {
        set_times(Target::Open(self.handle), atime, mtime)
    }

    fn set_times_at(&self, lookup: PathFlags, path: String, atime: NewTimestamp, mtime: NewTimestamp) -> Answer<()> {
        set_times(self.target(lookup, &path), atime, mtime)
    }

    fn read(&self, length: u64, offset: u64) -> Answer<(Vec<u8>, bool)> {
        let (_, data) = self.receive(Position::At(offset), length)?;
        let ended = data.is_empty();
        Ok((data, ended))
    }

    fn write(&self, data: Vec<u8>, offset: u64) -> Answer<u64> {
        Ok(job(|job| job.send(self.handle, request(Position::At(offset)), &data))?.into())
    }

    fn read_directory(&self) -> Answer<wasi::DirectoryEntryStream> {
        self.batch.borrow_mut().start(self.fetch())?;
        Ok(wasi::DirectoryEntryStream::new(EntryStream { directory: self.clone(), cookie: Cell::new(0) }))
    }

    fn stat(&self) -> Answer<DescriptorStat> {
        Ok(convert::descriptor_stat(self.status()?))
    }

    fn stat_at(&self, lookup: PathFlags, path: String) -> Answer<DescriptorStat> {
        Ok(convert::descriptor_stat(job(|job| job.stat(self.target(lookup, &path)))?))
    }

    fn metadata_hash(&self) -> Answer<MetadataHashValue> {
        Ok(convert::metadata_hash(self.status()?))
    }

    fn metadata_hash_at(&self, lookup: PathFlags, path: String) -> Answer<MetadataHashValue> {
        Ok(convert::metadata_hash(job(|job| job.stat(self.target(lookup, &path)))?))
    }

    fn is_same_object(&self, other: DescriptorBorrow) -> bool {
        let other: &Self = other.get();
        Self::ptr_eq(self, other)
            || matches!((self.status(), other.status()), (Ok(one), Ok(other)) if one.ino == other.ino)
    }

    fn open_at(
        &self,
        lookup: PathFlags,
        path: String,
        open: OpenFlags,
        access: DescriptorFlags,
    ) -> Answer<wasi::Descriptor> {
        let opened = job(|job| job.open(self.at(&path), convert::open_flags(lookup, open, access), None))?;
        Ok(wasi::Descriptor::new(Descriptor::new(opened.fd)))
    }

    fn create_directory_at(&self, path: String) -> Answer<()> {
        Ok(job(|job| job.mkdir(self.at(&path), None))?)
    }

    fn remove_directory_at(&self, path: String) -> Answer<()> {
        Ok(job(|job| job.rmdir(self.at(&path)))?)
    }

    fn unlink_file_at(&self, path: String) -> Answer<()> {
        Ok(job(|job| job.unlink(self.at(&path)))?)
    }

    fn readlink_at(&self, path: String) -> Answer<String> {
        Ok(convert::text(job(|job| job.readlink(self.at(&path), u32::MAX))?.bytes)?)
    }

    fn symlink_at(&self, target: String, path: String) -> Answer<()> {
        Ok(job(|job| job.symlink(target.as_bytes(), self.at(&path)))?)
    }

    fn link_at(&self, lookup: PathFlags, old: String, dir: DescriptorBorrow, new: String) -> Answer<()> {
        Ok(job(|job| job.link(self.at(&old), convert::follows(lookup), dir.get::<Self>().at(&new)))?)
    }

    fn rename_at(&self, old: String, dir: DescriptorBorrow, new: String) -> Answer<()> {
        Ok(job(|job| job.rename(self.at(&old), dir.get::<Self>().at(&new)))?)
    }
}

/// One listing of a directory.
pub struct EntryStream {
    directory: Rc<Descriptor>,
    cookie: Cell<u64>,
}

impl wasi::GuestDirectoryEntryStream for EntryStream {
    fn read_directory_entry(&self) -> Answer<Option<DirectoryEntry>> {
        let mut cookie = self.cookie.get();
        let entry = self.directory.batch.borrow_mut().next(&mut cookie, self.directory.fetch());
        self.cookie.set(cookie);
        Ok(entry?.map(convert::directory_entry).transpose()?)
    }
}
