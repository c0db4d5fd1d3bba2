//! Bytes that the host keeps.

use std::io::{self, ErrorKind, Write};

use sandtree_archive::{Spool, Storage};

use crate::bindings::sandtree::fs::archive_pieces as host;

/// The size of a spool's pieces.
const PIECE: usize = 256 << 10;

pub struct Piece {
    pub number: u32,
    pub size: u64,
}

impl Storage for Piece {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if offset.saturating_add(buffer.len() as u64) > self.size {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        host::read(self.number, offset, buffer.len() as u32).ok_or(ErrorKind::Other)?.read_exact_at(0, buffer)
    }
}

impl Drop for Piece {
    fn drop(&mut self) {
        host::release(self.number);
    }
}

#[derive(Default)]
pub struct Pieces {
    full: Vec<Piece>,
    last: Vec<u8>,
}

impl Spool for Pieces {}

impl Write for Pieces {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(PIECE - self.last.len());
        self.last.extend_from_slice(&bytes[..count]);
        if self.last.len() == PIECE {
            self.full.push(Piece { number: host::keep(&self.last), size: PIECE as u64 });
            self.last.clear();
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Storage for Pieces {
    fn size(&self) -> u64 {
        self.full.len() as u64 * PIECE as u64 + self.last.len() as u64
    }

    fn read_exact_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        while !buffer.is_empty() {
            let within = offset % PIECE as u64;
            let Some(piece) = self.full.get((offset / PIECE as u64) as usize) else {
                return self.last.read_exact_at(offset - self.full.len() as u64 * PIECE as u64, buffer);
            };
            let (part, rest) = buffer.split_at_mut(buffer.len().min(PIECE - within as usize));
            piece.read_exact_at(within, part)?;
            (offset, buffer) = (offset + part.len() as u64, rest);
        }
        Ok(())
    }
}
