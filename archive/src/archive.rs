//! An archive that is ready to be read. Files are known by their `id`s.

use std::io::{self, ErrorKind};
use std::ops::Range;

use crate::index::{Body, Child, Contents, File, Index};
use crate::member::Cache;
use crate::storage::Storage;

/// An indexed archive. A question about an `id` of the wrong kind fails with `InvalidInput`.
pub struct Archive {
    pub(crate) index: Index,
    pub(crate) storage: Box<dyn Storage>,
    pub(crate) cache: Cache,
    /// The bytes that were spooled for it.
    pub(crate) unpacked: u64,
}

/// What a name leads to.
pub struct Entry<'a> {
    /// What the archive knows the file by.
    pub id: u64,
    /// The file.
    pub file: &'a File,
    /// The name's country and language, or nothing.
    pub locale: String,
}

impl Archive {
    fn entry(&self, Child { id, locale }: Child) -> Entry<'_> {
        let locale = locale.map(|letters| String::from_utf8_lossy(&letters).into()).unwrap_or_default();
        Entry { id: id.into(), file: &self.index.files[id as usize], locale }
    }

    /// Its own bytes, uncompressed.
    pub fn storage(&self) -> &dyn Storage {
        &*self.storage
    }

    /// The top directory.
    pub fn root(&self) -> Entry<'_> {
        self.entry(Child { id: Index::ROOT, locale: None })
    }

    /// Finds one name in a directory.
    pub fn lookup(&self, directory: u64, name: &[u8]) -> io::Result<Option<Entry<'_>>> {
        let directory = self.index.directory(directory).ok_or(ErrorKind::InvalidInput)?;
        Ok(directory.children.get(name).map(|&child| self.entry(child)))
    }

    /// A directory's names, in the order in which the archive first gives them.
    pub fn entries(&self, directory: u64) -> io::Result<impl Iterator<Item = (&[u8], Entry<'_>)>> {
        let directory = self.index.directory(directory).ok_or(ErrorKind::InvalidInput)?;
        Ok(directory.children.iter().map(|(name, &child)| (&**name, self.entry(child))))
    }

    /// Fills `buffer` from a file that holds all of it. Damage is an error that converts to a `Flaw`.
    pub fn read_exact_at(&self, file: u64, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let contents = self.contents(file, offset.saturating_add(buffer.len() as u64))?;
        contents.read(&*self.storage, &self.cache, offset, buffer)
    }

    /// A file's first run of data that ends after `offset`. It may reach past the file's end.
    pub fn next_data(&self, file: u64, offset: u64) -> io::Result<Option<Range<u64>>> {
        Ok(self.contents(file, 0)?.next_data(offset))
    }

    /// One of a file's paths. This searches the whole tree.
    pub fn path_of(&self, file: u64) -> Option<Vec<u8>> {
        self.index.path_of(file)
    }

    /// The contents of a file that has at least `length` bytes.
    fn contents(&self, id: u64, length: u64) -> io::Result<&Contents> {
        match self.index.file(id).map(|file| &file.body) {
            Some(Body::File { size, contents }) if length <= *size => Ok(contents),
            _ => Err(ErrorKind::InvalidInput.into()),
        }
    }
}
