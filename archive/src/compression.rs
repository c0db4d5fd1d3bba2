//! The compressions that a tar archive may have.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::{CONCATENATED, Stream};

/// Enough for a dictionary of 128 MiB, which is also zstd's largest window.
const XZ_MEMORY_MAX: u64 = 129 << 20;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    /// Reads all the streams that have been joined in `input`.
    pub fn decoder<'r>(self, input: impl BufRead + 'r) -> io::Result<Box<dyn Read + 'r>> {
        Ok(match self {
            Self::Gzip => Box::new(Joined {
                current: Some(GzDecoder::new(input)),
                first_byte: 0x1F,
                input: GzDecoder::get_mut,
                next: |ended| GzDecoder::new(ended.into_inner()),
            }),
            Self::Bzip2 => Box::new(Joined {
                current: Some(BzDecoder::new(input)),
                first_byte: b'B',
                input: BzDecoder::get_mut,
                next: |ended| BzDecoder::new(ended.into_inner()),
            }),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(input)?),
            Self::Xz => {
                Box::new(XzDecoder::new_stream(input, Stream::new_stream_decoder(XZ_MEMORY_MAX, CONCATENATED)?))
            }
        })
    }
}

/// Joined streams. Unlike the libraries' own readers of these, it lets padding follow the last, as the commands do.
struct Joined<D, R> {
    current: Option<D>,
    first_byte: u8,
    input: fn(&mut D) -> &mut R,
    next: fn(D) -> D,
}

impl<D: Read, R: BufRead> Read for Joined<D, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.current {
            let count = decoder.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let goes_on = (self.input)(decoder).fill_buf()?.starts_with(&[self.first_byte]);
            self.current = self.current.take().filter(|_| goes_on).map(self.next);
        }
        Ok(0)
    }
}
