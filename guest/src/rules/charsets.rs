//! Conversion between stored names, which are UTF-8, and a job's CCSID.

use std::borrow::Cow;

use crate::Result;
use crate::rules::code_pages::CODE_PAGES;
use crate::types::Errno;

/// A code page's entry for a byte that stands for no character.
const UNDEFINED: u16 = 0xFFFD;

/// ASCII's SUB, which each code page has a byte for.
const SUBSTITUTE: char = '\u{1A}';

/// A CCSID that can be converted.
#[derive(Clone, Copy)]
pub struct Charset {
    pub ccsid: u16,
    /// The character of each byte. None for UTF-8, where any bytes pass unchanged.
    page: Option<&'static [u16; 256]>,
}

impl Charset {
    pub const UTF8: Self = Self { ccsid: 1208, page: None };

    /// The CCSID that stands for the job's default one.
    pub const USE_DEFAULT: u16 = 65535;

    pub fn all() -> impl Iterator<Item = Self> {
        let pages = CODE_PAGES.iter().map(|(ccsid, page)| Self { ccsid: *ccsid, page: Some(page) });
        pages.chain([Self::UTF8])
    }

    pub fn of(ccsid: u16) -> Option<Self> {
        Self::all().find(|charset| charset.ccsid == ccsid)
    }

    /// CCSID 37: the default CCSID, and that of the text in a BPXYSTAT area.
    pub fn ebcdic() -> Self {
        let (ccsid, page) = &CODE_PAGES[0];
        Self { ccsid: *ccsid, page: Some(page) }
    }

    /// From this CCSID to the stored form.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
        if self.page.is_none() { Ok(bytes.into()) } else { self.to_exact_text(bytes).map(Cow::Owned) }
    }

    #[cold]
    fn to_exact_text(self, bytes: &[u8]) -> Result<Vec<u8>> {
        let text = self.to_text(bytes);
        if text.contains(char::REPLACEMENT_CHARACTER) { Err(Errno::Econvert) } else { Ok(text.into_bytes()) }
    }

    /// From this CCSID to text, with U+FFFD for what cannot be decoded.
    pub fn to_text(self, bytes: &[u8]) -> String {
        let Some(page) = self.page else {
            return String::from_utf8_lossy(bytes).into_owned();
        };
        let units = bytes.iter().map(|&byte| page[usize::from(byte)]);
        char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    }

    /// From the stored form to this CCSID.
    pub fn encode(self, stored: &[u8]) -> Result<Cow<'_, [u8]>> {
        let Some(page) = self.page else {
            return Ok(stored.into());
        };
        characters(stored).map(|character| byte_for(page, character).ok_or(Errno::Econvert)).collect()
    }

    /// As `encode`, with the substitute character for what this CCSID lacks.
    pub fn encode_lossy(self, stored: &[u8]) -> Cow<'_, [u8]> {
        let Some(page) = self.page else {
            return stored.into();
        };
        characters(stored).filter_map(|character| byte_for(page, character).or(byte_for(page, SUBSTITUTE))).collect()
    }

    /// As `encode_lossy`, but a result of over `max` bytes is cut, and ends in the substitute character.
    pub fn encode_within(self, stored: &[u8], max: usize) -> Vec<u8> {
        let mut bytes = self.encode_lossy(stored).into_owned();
        if bytes.len() > max {
            let is_inside_a_character = |at: usize| self.page.is_none() && bytes[at] & 0xC0 == 0x80;
            bytes.truncate((0..max).rev().take(4).find(|&at| !is_inside_a_character(at)).unwrap_or(max - 1));
            bytes.extend_from_slice(&self.encode_lossy(&[SUBSTITUTE as u8]));
        }
        bytes
    }

    /// How many bytes `stored` has in this CCSID.
    pub fn length(self, stored: &[u8]) -> usize {
        if self.page.is_some() { characters(stored).count() } else { stored.len() }
    }
}

/// Each byte that is not UTF-8 comes as one U+FFFD.
fn characters(stored: &[u8]) -> impl Iterator<Item = char> {
    stored.utf8_chunks().flat_map(|chunk| {
        let invalid = chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER);
        chunk.valid().chars().chain(invalid)
    })
}

fn byte_for(page: &[u16; 256], character: char) -> Option<u8> {
    let wanted = u16::try_from(character).ok().filter(|&unit| unit != UNDEFINED)?;
    (0..=u8::MAX).find(|&byte| page[usize::from(byte)] == wanted)
}
