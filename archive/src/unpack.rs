//! Tells an archive's format by its content, and unpacks what cannot be read where it lies.

use std::io::{self, BufReader, Read, Write};

use crate::archive::Archive;
use crate::compression::Compression;
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::limits::Limits;
use crate::member::Cache;
use crate::storage::{Section, Spool, Storage};
use crate::tar::{self, Ending};
use crate::zip;

const BUFFER: usize = 64 << 10;

/// Opens archives.
pub struct Unpacker<'p> {
    /// What one may cost.
    pub limits: Limits,
    /// Takes how many of the archive's bytes have been read, and how many it has.
    pub progress: &'p dyn Fn(u64, Option<u64>),
    /// Makes a place for unpacked bytes.
    pub new_spool: &'p dyn Fn() -> Box<dyn Spool>,
}

#[derive(Clone, Copy)]
enum Format {
    Tar,
    Compressed(Compression),
    Zip,
    /// A tar archive without entries, a zip archive after a preamble, or no archive.
    Unclear,
}

impl Format {
    /// A tar header is tried first, since it starts with a name, which may look like anything.
    fn of(start: &[u8]) -> Result<Self, Flaw> {
        match start {
            [] => Err(Flaw::new(ArchiveErrorKind::Corrupt, "the file is empty")),
            _ if tar::is_header(start) => Ok(Self::Tar),
            _ if zip::is_start(start) => Ok(Self::Zip),
            _ if let Some(compression) = Compression::of(start) => Ok(Self::Compressed(compression)),
            [b'7', b'z', 0xBC, 0xAF, ..] => {
                Err(Flaw::new(ArchiveErrorKind::Unsupported, "7z is not supported: use tar or zip"))
            }
            // Reading it will tell whether it is cut or corrupt.
            _ if start.get(257..262) == Some(b"ustar") => Ok(Self::Tar),
            _ => Ok(Self::Unclear),
        }
    }
}

impl Unpacker<'_> {
    /// Indexes an archive. A compressed one is unpacked, and any other is read where it lies.
    pub fn index(&self, storage: Box<dyn Storage>) -> Result<Archive, Flaw> {
        self.index_to(storage, Ending::Mark)
    }

    /// The same for a layer of a container image. The caller checks its digest.
    pub(crate) fn index_layer(&self, storage: Box<dyn Storage>) -> Result<Archive, Flaw> {
        self.index_to(storage, Ending::Digest)
    }

    fn index_to(&self, storage: Box<dyn Storage>, ending: Ending) -> Result<Archive, Flaw> {
        let size = storage.size();
        let whole = || Section { storage: &*storage, range: 0..size };
        let start = start_of(&mut whole())?;
        let format = Format::of(&start)?;
        if let Format::Compressed(_) = format {
            return self.unpack(format, &mut whole(), Some(size), ending);
        }
        if let Format::Zip | Format::Unclear = format {
            match (zip::index(&*storage, self.limits)?, format) {
                (Some((index, cache)), _) => return Ok(Archive { index, storage, cache, unpacked: 0 }),
                (None, Format::Zip) => return Err(Flaw::cut()),
                (None, _) if start.len() < tar::BLOCK => return Err(tar::not_tar()),
                (None, _) => {}
            }
        }
        if self.limits.in_memory && ending == Ending::Mark {
            self.limits.require_bytes(size)?;
        }
        let progress = |offset| (self.progress)(offset, Some(size));
        let index = tar::index(&mut BufReader::new(whole()), self.limits, ending, &progress)?;
        Ok(Archive { index, storage, cache: Cache::new(0), unpacked: 0 })
    }

    /// For a pipe, which can be read only once.
    pub fn index_stream(&self, mut input: impl Read) -> Result<Archive, Flaw> {
        let start = start_of(&mut input)?;
        let mut whole = start.chain(input);
        match Format::of(&start)? {
            Format::Zip => {
                let mut copy = self.spooling(Counted { input: whole, done: 0, total: None, progress: self.progress });
                io::copy(&mut copy, &mut io::sink())?;
                self.index(copy.spool)
            }
            Format::Unclear if start.len() < tar::BLOCK => Err(tar::not_tar()),
            format => self.unpack(format, &mut whole, None, Ending::Mark),
        }
    }

    /// Indexes while it unpacks, so that a header which passes a limit ends the work at once.
    fn unpack(
        &self,
        format: Format,
        input: &mut dyn Read,
        total: Option<u64>,
        ending: Ending,
    ) -> Result<Archive, Flaw> {
        let input = BufReader::with_capacity(BUFFER, Counted { input, done: 0, total, progress: self.progress });
        let decoder: Box<dyn Read> = match format {
            Format::Compressed(compression) => compression.decoder(input)?,
            _ => Box::new(input),
        };
        let mut stream = BufReader::with_capacity(BUFFER, self.spooling(decoder));
        let index = tar::index(&mut stream, self.limits, ending, &|_| {})?;
        let storage = stream.into_inner().spool;
        Ok(Archive { index, unpacked: storage.size(), storage, cache: Cache::new(0) })
    }

    fn spooling<R>(&self, input: R) -> Spooling<R> {
        Spooling { input, spool: (self.new_spool)(), limits: self.limits }
    }
}

fn start_of(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(tar::BLOCK as u64).read_to_end(&mut start)?;
    Ok(start)
}

/// Reports what is read.
struct Counted<'p, R> {
    input: R,
    done: u64,
    total: Option<u64>,
    progress: &'p dyn Fn(u64, Option<u64>),
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.done += count as u64;
        (self.progress)(self.done, self.total);
        Ok(count)
    }
}

/// Keeps what is read.
struct Spooling<R> {
    input: R,
    spool: Box<dyn Spool>,
    limits: Limits,
}

impl<R: Read> Read for Spooling<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Reading ahead stops at the limit, so that the entry which passes it is the one named.
        let room = self.limits.bytes.saturating_sub(self.spool.size()).max(1).min(buffer.len() as u64);
        let count = self.input.read(&mut buffer[..room as usize])?;
        self.limits.require_bytes(self.spool.size() + count as u64)?;
        self.spool.write_all(&buffer[..count])?;
        Ok(count)
    }
}

impl<R: Read> tar::Stream for BufReader<Spooling<R>> {
    fn skip(&mut self, count: u64) -> io::Result<()> {
        let Spooling { spool, limits, .. } = self.get_ref();
        limits.require_bytes((spool.size() - self.buffer().len() as u64).saturating_add(count))?;
        let skipped = io::copy(&mut self.take(count), &mut io::sink())?;
        if skipped == count { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }
}
