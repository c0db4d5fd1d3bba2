//! Indexes a tar archive in one pass, without holding any file's data.

mod acl;
mod escape;
mod header;
mod pax;
mod sparse;

use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

pub use header::BLOCK;
use header::Header;
use pax::{Extensions, Shared};

use crate::builder::{Builder, Item};
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::index::{Attributes, Body, Contents, Extras, Index, NANOSECONDS};
use crate::limits::Limits;
use crate::path;
use crate::storage::Section;

/// The most that one pax header may hold.
const RECORDS_MAX: u64 = 16 << 20;

/// The most that may follow the end mark.
const TRAILER_MAX: u64 = 16 << 20;

/// What shows that an archive is whole.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Mark,
    /// Its digest is checked, so it may stop after any entry's data, as layers from some tools do.
    Digest,
}

/// An archive, from its start.
pub trait Stream: Read {
    /// Passes over bytes, or fails if there are not that many.
    fn skip(&mut self, count: u64) -> io::Result<()>;
}

impl Stream for BufReader<Section<'_>> {
    fn skip(&mut self, count: u64) -> io::Result<()> {
        let buffered = count.min(self.buffer().len() as u64);
        self.consume(buffered as usize);
        let range = &mut self.get_mut().range;
        let next = range.start.checked_add(count - buffered).filter(|&next| next <= range.end);
        range.start = next.ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(())
    }
}

/// Whether an archive with entries starts so.
pub fn is_header(start: &[u8]) -> bool {
    start.first_chunk().is_some_and(|block| Header(*block).is_valid())
}

/// Reads `stream` to its end. `progress` is called after each entry, with the offset reached.
pub fn index(stream: &mut dyn Stream, limits: Limits, ending: Ending, progress: &dyn Fn(u64)) -> Result<Index, Flaw> {
    let mut reader =
        Reader { stream, ending, position: 0, peeked: None, builder: Builder::new(limits), shared: Shared::default() };
    let mut previous: Option<Rc<[u8]>> = None;
    let (mut count, mut is_save) = (0u64, false);
    let after = |mut flaw: Flaw, previous: &Option<Rc<[u8]>>| {
        if let (Some(previous), None) = (previous, &flaw.entry) {
            flaw.reason.push_str(", after this entry");
            flaw = flaw.at(previous);
        } else if flaw.entry.is_none() && flaw.kind == ArchiveErrorKind::Corrupt {
            flaw.reason.push_str(", at its first entry");
        }
        flaw
    };
    while let Some((header, mut extensions)) = reader.headers().map_err(|flaw| after(flaw, &previous))? {
        let path =
            extensions.sparse.path.take().or(extensions.shared.path.take()).unwrap_or_else(|| header.path().into());
        reader.entry(&path, &header, extensions).map_err(|flaw| flaw.at(&path))?;
        // A save starts with `./`, but unlike `tar -c .` it does not go on so.
        match count {
            0 => is_save = &*path == b"./" && header.is_bare(),
            1 => is_save &= !path.starts_with(b"./"),
            _ => {}
        }
        (previous, count) = (Some(path), count + 1);
        progress(reader.position);
    }
    reader.trailer().map_err(|flaw| after(flaw, &previous))?;
    Ok(Index { is_save, ..reader.builder.finish() })
}

struct Reader<'s> {
    stream: &'s mut dyn Stream,
    ending: Ending,
    position: u64,
    /// The block before `position`, if it is yet to be dealt with.
    peeked: Option<Header>,
    builder: Builder,
    shared: Shared,
}

impl Reader<'_> {
    /// The next entry's own header, and what those before it add. None at the end mark.
    fn headers(&mut self) -> Result<Option<(Header, Extensions)>, Flaw> {
        let (mut extensions, mut extended) = (Extensions::over(&self.shared), false);
        loop {
            let header = self.block()?;
            if header.is_zero() && !extended {
                return Ok(None);
            }
            if !header.is_valid() {
                let offset = self.position - BLOCK as u64;
                let flaw = Flaw::corrupt(format_args!("there is no valid header at byte {offset}"));
                return Err(match offset {
                    _ if header.has_magic() => flaw.at(&extensions.shared.path.unwrap_or_else(|| header.path().into())),
                    0 => not_tar(),
                    _ => flaw,
                });
            }
            match header.kind() {
                b'L' => extensions.shared.path = Some(self.long_name(&header)?),
                b'K' => extensions.shared.link = Some(self.long_name(&header)?),
                b'x' | b'X' => extensions.add_records(&self.records(&header)?)?,
                b'g' => {
                    let mut global = Extensions::over(&self.shared);
                    global.add_records(&self.records(&header)?)?;
                    self.shared = global.shared;
                    if !extended {
                        extensions.shared = self.shared.clone();
                    }
                }
                _ => return Ok(Some((header, extensions))),
            }
            extended |= header.kind() != b'g';
        }
    }

    fn entry(&mut self, path: &[u8], header: &Header, extensions: Extensions) -> Result<(), Flaw> {
        let attributes = attributes(header, &extensions)?;
        let Extensions { shared: Shared { link, size: stated, .. }, mut naming, escaped, sparse, .. } = extensions;
        let unescaped = escaped.then(|| escape::undo_entry(path, &mut naming));
        let path = unescaped.as_deref().unwrap_or(path);
        let size = stated.map_or_else(|| header.size(), Ok)?;
        let link = link.as_deref().unwrap_or(header.link());
        let body = match header.kind() {
            b'1' => {
                let target = if escaped { escape::undo(link) } else { link.into() };
                let data = self.link_data(size, stated.is_some())?;
                return self.builder.add(path, naming, Item::HardLink(target, data));
            }
            b'2' => Body::Symlink(link.into()),
            b'3' => header.device().map(|(major, minor)| Body::Device { major, minor })?,
            // A job has no block devices.
            b'4' => Body::Whiteout,
            b'5' => Body::directory(),
            b'6' => Body::Fifo,
            b'M' => return Err(Flaw::new(ArchiveErrorKind::Unsupported, "it continues from another volume")),
            // A volume's label, and Solaris's access lists and attributes.
            b'V' | b'A' | b'E' => return self.skip(size),
            // A directory in an incremental dump, or from before directories had a type.
            kind if kind == b'D' || path.ends_with(b"/") => self.skip(size).map(|()| Body::directory())?,
            kind if kind == b'S' || sparse.size.is_some() => self.sparse_file(header, size, sparse)?,
            _ => {
                let contents = Contents::Plain(self.position);
                self.skip(size)?;
                Body::File { size, contents }
            }
        };
        self.builder.add(path, naming, Item::New(body, attributes))
    }

    /// In pax a hard link may carry the file's data, but older programs give its size and no data. So
    /// unless a record states the size, the next block tells.
    fn link_data(&mut self, size: u64, is_stated: bool) -> Result<Option<Body>, Flaw> {
        if size == 0 {
            return Ok(None);
        }
        let (contents, next) = (Contents::Plain(self.position), self.block()?);
        if !is_stated && (next.is_valid() || next.is_zero()) {
            self.peeked = Some(next);
            return Ok(None);
        }
        self.skip(size.saturating_sub(BLOCK as u64))?;
        Ok(Some(Body::File { size, contents }))
    }

    /// Reads what follows the end mark, which has a decompressor check its sum. Entries there would
    /// be lost in silence: a header before them was wiped, or two archives were joined.
    fn trailer(&mut self) -> Result<(), Flaw> {
        let (mut block, is_empty) = (Vec::new(), self.position == BLOCK as u64);
        for _ in 0..TRAILER_MAX / BLOCK as u64 {
            block.clear();
            if self.stream.take(BLOCK as u64).read_to_end(&mut block)? == 0 {
                return Ok(());
            }
            if block != [0; BLOCK][..block.len()] && is_empty {
                return Err(not_tar());
            }
            if is_header(&block) {
                return Err(Flaw::corrupt("more entries follow an end mark"));
            }
        }
        Err(Flaw::corrupt("more than 16 MiB follow the end mark"))
    }

    fn long_name(&mut self, header: &Header) -> Result<Rc<[u8]>, Flaw> {
        match header.size()? {
            size if size > 2 * path::PATH_MAX as u64 => Err(path::too_long().at(header::text(&self.block()?.0))),
            size => Ok(header::text(&self.data(size)?).into()),
        }
    }

    fn records(&mut self, header: &Header) -> Result<Vec<u8>, Flaw> {
        match header.size()? {
            size if size > RECORDS_MAX => Err(Flaw::corrupt("a pax header is larger than the limit of 16 MiB")),
            size => self.data(size),
        }
    }

    fn data(&mut self, size: u64) -> Result<Vec<u8>, Flaw> {
        let mut data = vec![0; (size as usize).next_multiple_of(BLOCK)];
        self.stream.read_exact(&mut data)?;
        self.position += data.len() as u64;
        data.truncate(size as usize);
        Ok(data)
    }

    fn block(&mut self) -> Result<Header, Flaw> {
        if let Some(peeked) = self.peeked.take() {
            return Ok(peeked);
        }
        let mut block = [0; BLOCK];
        let length = io::copy(&mut self.stream.take(BLOCK as u64), &mut &mut block[..])?;
        if length < BLOCK as u64 && (self.ending == Ending::Mark || block != [0; BLOCK]) {
            return Err(if self.position == 0 && !Header(block).has_magic() { not_tar() } else { Flaw::cut() });
        }
        self.position += BLOCK as u64;
        Ok(Header(block))
    }

    /// Passes over data and its padding.
    fn skip(&mut self, size: u64) -> Result<(), Flaw> {
        let padded = size.checked_next_multiple_of(BLOCK as u64).ok_or_else(Flaw::cut)?;
        self.stream.skip(size)?;
        match self.stream.skip(padded - size) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof && self.ending == Ending::Digest => {}
            skipped => skipped?,
        }
        self.position += padded;
        Ok(())
    }
}

fn attributes(header: &Header, extensions: &Extensions) -> Result<Attributes, Flaw> {
    let Shared { uid, gid, atime, mtime, ctime, .. } = extensions.shared;
    let mtime = mtime.map_or_else(|| header.mtime().map(|seconds| seconds.saturating_mul(NANOSECONDS)), Ok)?;
    let mut mode = header.mode()?;
    let acl = extensions.acl.as_ref().map(|text| acl::parse(text, &mut mode)).unwrap_or_default();
    let has_extras = !acl.is_empty() || !extensions.label.is_empty();
    Ok(Attributes {
        mode,
        uid: uid.map_or_else(|| header.uid(), Ok)?,
        gid: gid.map_or_else(|| header.gid(), Ok)?,
        atime: atime.unwrap_or(mtime),
        mtime,
        ctime: ctime.unwrap_or(mtime),
        extras: has_extras.then(|| Box::new(Extras { acl, label: extensions.label.clone() })),
    })
}

pub fn not_tar() -> Flaw {
    Flaw::new(ArchiveErrorKind::Unsupported, "it is not a tar or zip archive")
}
