//! The files of a container image, and their digests.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;

use serde_json::Value;
use sha2::digest::DynDigest;
use sha2::{Sha256, Sha512};

use crate::archive::Archive;
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::index::Body;
use crate::path;
use crate::storage::{Section, Storage};

/// The largest index, manifest or configuration. Registries have the same limit.
const DOCUMENT_MAX: u64 = 4 << 20;

/// The files that a container image is made of.
pub trait Layout {
    /// The regular file at a relative path, if there is one. The image chooses the path, so it must not lead outside.
    fn file(&self, path: &str) -> io::Result<Option<Box<dyn Storage>>>;
}

impl Layout for Arc<Archive> {
    fn file(&self, path: &str) -> io::Result<Option<Box<dyn Storage>>> {
        let mut path = path.as_bytes().to_vec();
        // `docker save` writes a layer that comes again as a link to the first.
        for _ in 0..2 {
            let Some(normal) = path::normalize(&path) else { break };
            let step = |id, name| Some(self.lookup(id, name).ok()??.id);
            let Some(id) = path::names(&normal).try_fold(self.root().id, step) else { break };
            match (&self.index.files[id as usize].body, path::split_last(&normal)) {
                (&Body::File { size, .. }, _) => return Ok(Some(Box::new(Inner { archive: self.clone(), id, size }))),
                (Body::Symlink(target), Some((directory, _))) => path = [directory, target].concat(),
                _ => break,
            }
        }
        Ok(None)
    }
}

/// A file in an archive.
struct Inner {
    archive: Arc<Archive>,
    id: u64,
    size: u64,
}

impl Storage for Inner {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if offset.saturating_add(buffer.len() as u64) > self.size {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.archive.read_exact_at(self.id, offset, buffer)
    }
}

/// A file, and what the image says of it.
#[derive(Default)]
pub struct Blob {
    pub path: String,
    pub digest: Option<String>,
    pub size: Option<u64>,
    pub media_type: String,
}

impl Blob {
    pub fn at(path: &str) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    /// From one of OCI's descriptors.
    pub fn described(descriptor: &Value) -> Result<Self, Flaw> {
        let (digest, size) = (text(&descriptor["digest"]), descriptor["size"].as_u64());
        hasher(digest)?;
        let (path, media_type) = (format!("blobs/{}", digest.replace(':', "/")), text(&descriptor["mediaType"]).into());
        Ok(Self { path, digest: Some(digest.into()), size, media_type })
    }

    /// Opens it, and checks its size and digest.
    pub fn open(&self, layout: &dyn Layout, size_max: u64) -> Result<Box<dyn Storage>, Flaw> {
        let open = || {
            let file = layout.file(&self.path)?.ok_or_else(|| Flaw::corrupt("the image lacks this file"))?;
            if let Some(size) = self.size.filter(|&size| size != file.size()) {
                return Err(Flaw::corrupt(format_args!("the file has {} bytes instead of {size}", file.size())));
            }
            if file.size() > size_max {
                return Err(Flaw::new(
                    ArchiveErrorKind::TooLarge,
                    format!("it is larger than the limit of {size_max} bytes"),
                ));
            }
            self.digest.as_ref().map_or(Ok(()), |digest| verify(&*file, digest)).map(|()| file)
        };
        open().map_err(|flaw| flaw.at(self.path.as_bytes()))
    }

    pub fn json(&self, layout: &dyn Layout) -> Result<Value, Flaw> {
        let parse = || {
            let (file, mut bytes) = (self.open(layout, DOCUMENT_MAX)?, Vec::new());
            Section { storage: &*file, range: 0..file.size() }.read_to_end(&mut bytes)?;
            serde_json::from_slice(&bytes).map_err(Flaw::corrupt)
        };
        parse().map_err(|flaw| match flaw.at(self.path.as_bytes()) {
            // No option raises this limit.
            flaw @ Flaw { kind: ArchiveErrorKind::TooLarge, .. } => Flaw { kind: ArchiveErrorKind::Corrupt, ..flaw },
            flaw => flaw,
        })
    }
}

pub fn verify(storage: &dyn Storage, digest: &str) -> Result<(), Flaw> {
    let (mut hasher, expected) = hasher(digest)?;
    let mut input = BufReader::with_capacity(256 << 10, Section { storage, range: 0..storage.size() });
    while let bytes @ [_, ..] = input.fill_buf()? {
        let length = bytes.len();
        hasher.update(bytes);
        input.consume(length);
    }
    let mut sum = vec![0; hasher.output_size()];
    _ = hasher.finalize_into_reset(&mut sum);
    let found: String = sum.iter().map(|byte| format!("{byte:02x}")).collect();
    if found == expected {
        Ok(())
    } else {
        Err(Flaw::corrupt(format_args!("the contents do not have the digest {digest}")))
    }
}

/// Also gives the digest's hexadecimal part.
pub fn hasher(digest: &str) -> Result<(Box<dyn DynDigest>, &str), Flaw> {
    let is_hex = |hex: &str| hex.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'));
    match digest.split_once(':').filter(|(_, hex)| is_hex(hex)) {
        Some(("sha256", hex)) if hex.len() == 64 => Ok((Box::new(Sha256::default()), hex)),
        Some(("sha512", hex)) if hex.len() == 128 => Ok((Box::new(Sha512::default()), hex)),
        _ => {
            Err(Flaw::new(ArchiveErrorKind::Unsupported, format!("{} is no SHA-256 or SHA-512 digest", quoted(digest))))
        }
    }
}

/// A string's text, or nothing.
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// An array's items, or none.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// An image's own text, made safe and short for a message.
pub fn quoted(text: &str) -> String {
    format!("{:?}", &text[..text.floor_char_boundary(200)])
}
