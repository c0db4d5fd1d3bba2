//! The lines of a script, however an editor saved them.

use std::io::{self, BufReader, Bytes, Read};

use anyhow::{Context, Result};

use super::Line;
use crate::encoding::{BYTE_ORDER_MARK, Encoding};

/// Bounds the memory that a file without line endings can take.
const LINE_MAX: usize = 64 << 20;

const CR: u16 = b'\r' as u16;
const LF: u16 = b'\n' as u16;

/// Never reads past the line that it is asked for, so a program can wait for each answer.
pub struct Script {
    name: String,
    bytes: Bytes<BufReader<Box<dyn Read>>>,
    /// Known once the first line is asked for.
    encoding: Option<Encoding>,
    /// The bytes that told the encoding, last first.
    peeked: Vec<u8>,
    /// The last line ended in CR, so an LF now belongs to it.
    after_cr: bool,
}

impl Script {
    pub fn new(name: String, reader: impl Read + 'static) -> Self {
        let bytes = BufReader::new(Box::new(reader) as Box<dyn Read>).bytes();
        Self { name, bytes, encoding: None, peeked: Vec::new(), after_cr: false }
    }

    /// The next line as UTF-8, or none at the end.
    pub fn next_line(&mut self) -> Result<Option<Line>> {
        self.read_line().with_context(|| format!("cannot read {}", self.name))
    }

    fn read_line(&mut self) -> io::Result<Option<Line>> {
        let encoding = self.encoding.map_or_else(|| self.detect_encoding(), Ok)?;
        self.encoding = Some(encoding);
        let mut units = Vec::new();
        loop {
            let unit = self.unit(encoding)?;
            let after_cr = std::mem::replace(&mut self.after_cr, unit == Some(CR));
            match unit {
                None if units.is_empty() => return Ok(None),
                Some(LF) if after_cr => {}
                None | Some(CR | LF) => return Ok(Some(decode(&units, encoding))),
                Some(_) if units.len() > LINE_MAX => {}
                Some(unit) => units.push(unit),
            }
        }
    }

    fn detect_encoding(&mut self) -> io::Result<Encoding> {
        self.peeked = self.bytes.by_ref().take(2).collect::<io::Result<_>>()?;
        let encoding = Encoding::of(&self.peeked);
        self.peeked.reverse();
        Ok(encoding)
    }

    fn unit(&mut self, encoding: Encoding) -> io::Result<Option<u16>> {
        /// Never valid alone, so half a unit at the end spoils its line.
        const SURROGATE: u16 = 0xD800;
        let Some(first) = self.byte()? else { return Ok(None) };
        Ok(Some(match encoding {
            Encoding::Utf8 => first.into(),
            Encoding::Utf16(join) => self.byte()?.map_or(SURROGATE, |second| join([first, second])),
        }))
    }

    fn byte(&mut self) -> io::Result<Option<u8>> {
        self.peeked.pop().map(Ok).or_else(|| self.bytes.next()).transpose()
    }
}

fn decode(units: &[u16], encoding: Encoding) -> Line {
    if units.len() > LINE_MAX {
        return Err(format!("the line is longer than {} MiB", LINE_MAX >> 20));
    }
    let mut line: Vec<u8> = match encoding {
        Encoding::Utf8 => units.iter().map(|&byte| byte as u8).collect(),
        Encoding::Utf16(_) => String::from_utf16(units).map_err(|_| "the line is not valid UTF-16")?.into(),
    };
    // Files that were joined have a mark at the start of each.
    let marks = line.chunks(BYTE_ORDER_MARK.len()).take_while(|chunk| *chunk == BYTE_ORDER_MARK.as_bytes()).count();
    line.drain(..marks * BYTE_ORDER_MARK.len());
    Ok(line)
}
