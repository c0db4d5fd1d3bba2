//! An entry of a zip archive's directory, as Unix, Windows and macOS write it.

use std::io::Read;

use crate::fields::Fields;
use crate::flaw::Flaw;
use crate::index::{Attributes, NANOSECONDS};

/// The upper half of code page 437.
const CP437: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

const FILE_TYPE: u32 = 0o170_000;
const DOS_READ_ONLY: u32 = 0x01;
const DOS_DIRECTORY: u32 = 0x10;

#[derive(Default)]
pub struct Record {
    pub path: Vec<u8>,
    pub method: u16,
    pub crc: u32,
    pub packed_size: u64,
    pub size: u64,
    /// That of its local header.
    pub offset: u64,
    pub attributes: Attributes,
    flags: u16,
    from_unix: bool,
    /// DOS's attributes in the low half, and a Unix mode in the high one.
    external: u32,
}

impl Record {
    pub fn read(directory: &mut impl Read) -> Result<Self, Flaw> {
        let mut fixed = [0; 46];
        directory.read_exact(&mut fixed)?;
        let (mut record, [name, extra, comment]) =
            Self::parse(&fixed).ok_or_else(|| Flaw::corrupt("an entry of its directory is not valid"))?;
        let mut rest = vec![0; name + extra + comment];
        directory.read_exact(&mut rest)?;
        record.path = rest[..name].into();

        let mut extras = Fields(&rest[name..name + extra]);
        while let Some((tag, block)) = extras.block() {
            // What a short block leaves unsaid stays as it was.
            record.add_extra(tag, block);
        }
        record.decode_path();
        record.attributes.mode = record.mode();
        (record.attributes.atime, record.attributes.ctime) = (record.attributes.mtime, record.attributes.mtime);
        Ok(record)
    }

    /// Also gives the lengths of the name, the extra field and the comment.
    fn parse(fixed: &[u8]) -> Option<(Self, [usize; 3])> {
        const UNIX: u16 = 3;
        const MACOS: u16 = 19;
        let mut fields = Fields(fixed.strip_prefix(b"PK\x01\x02")?);
        let from_unix = matches!(fields.u16()? >> 8, UNIX | MACOS);
        let (flags, method) = (fields.skip(2)?.u16()?, fields.u16()?);
        let attributes = Attributes { mtime: dos_time(fields.u16()?, fields.u16()?), ..Attributes::default() };
        let (crc, packed_size, size) = (fields.u32()?, fields.u32()?.into(), fields.u32()?.into());
        let lengths = [fields.u16()?, fields.u16()?, fields.u16()?].map(usize::from);
        let (external, offset) = (fields.skip(4)?.u32()?, fields.u32()?.into());
        let path = Vec::new();
        Some((Self { path, method, crc, packed_size, size, offset, attributes, flags, from_unix, external }, lengths))
    }

    fn add_extra(&mut self, tag: u16, mut block: Fields) -> Option<()> {
        const ZIP64: u16 = 0x0001;
        const NTFS_TIMES: u16 = 0x000A;
        const UNIX_TIMES: u16 = 0x5455;
        const OLD_UNIX_TIMES: u16 = 0x5855;
        const UNICODE_PATH: u16 = 0x7075;
        const UNIX_OWNER: u16 = 0x7875;
        match tag {
            ZIP64 => {
                for field in [&mut self.size, &mut self.packed_size, &mut self.offset] {
                    if *field == u64::from(u32::MAX) {
                        *field = block.u64()?;
                    }
                }
            }
            NTFS_TIMES => {
                // Tenths of microseconds since 1601.
                let ticks = i64::try_from(block.skip(4)?.block()?.1.u64()?).ok().filter(|&ticks| ticks > 0)?;
                self.attributes.mtime = (ticks - 116_444_736_000_000_000).saturating_mul(100);
            }
            UNIX_TIMES if block.bytes(1)?[0] & 1 != 0 => self.set_unix_time(block.u32()?),
            OLD_UNIX_TIMES => self.set_unix_time(block.skip(4)?.u32()?),
            // The sum tells whether a program that did not know this block has renamed the entry.
            UNICODE_PATH if block.skip(1)?.u32()? == crc32fast::hash(&self.path) && !block.0.is_empty() => {
                self.path = block.0.into();
            }
            UNIX_OWNER => {
                block.skip(1)?;
                for id in [&mut self.attributes.uid, &mut self.attributes.gid] {
                    let length = block.bytes(1)?[0];
                    *id = block.bytes(length.into())?.iter().rfold(0, |id, &byte| id << 8 | u32::from(byte));
                }
            }
            _ => {}
        }
        Some(())
    }

    /// The field has 32 bits, so the DOS date tells a time before 1970 from one after 2038.
    fn set_unix_time(&mut self, seconds: u32) {
        let is_late = self.attributes.mtime >= (1 << 30) * NANOSECONDS;
        self.attributes.mtime = if is_late { i64::from(seconds) } else { seconds.cast_signed().into() } * NANOSECONDS;
    }

    /// macOS writes UTF-8 without saying so, and text in code page 437 is hardly ever valid UTF-8.
    fn decode_path(&mut self) {
        const SAYS_UTF8: u16 = 1 << 11;
        if self.flags & SAYS_UTF8 == 0 && str::from_utf8(&self.path).is_err() {
            let upper: Vec<char> = CP437.chars().collect();
            let decode = |&byte: &u8| byte.checked_sub(0x80).map_or(byte.into(), |index| upper[usize::from(index)]);
            self.path = self.path.iter().map(decode).collect::<String>().into();
        }
        if !self.from_unix {
            self.path.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
        }
    }

    fn unix_mode(&self) -> Option<u32> {
        Some(self.external >> 16).filter(|&mode| self.from_unix && mode != 0)
    }

    fn mode(&self) -> u16 {
        match self.unix_mode() {
            Some(mode) => (mode & 0o7777) as u16,
            None if self.is_directory() => 0o755,
            None if self.external & DOS_READ_ONLY != 0 => 0o444,
            None => 0o644,
        }
    }

    pub fn is_directory(&self) -> bool {
        let typed = self.unix_mode().map_or(self.external & DOS_DIRECTORY != 0, |mode| mode & FILE_TYPE == 0o040_000);
        self.path.ends_with(b"/") || typed && self.size == 0
    }

    pub fn is_symlink(&self) -> bool {
        self.unix_mode().is_some_and(|mode| mode & FILE_TYPE == 0o120_000)
    }

    pub fn is_encrypted(&self) -> bool {
        self.flags & 1 != 0
    }

    /// macOS's Finder keeps files' attributes in a tree of their own, which its unpacking hides too.
    pub fn is_finder_data(&self) -> bool {
        let last_name = self.path.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
        self.path.starts_with(b"__MACOSX/") && (last_name.is_empty() || last_name.starts_with(b"._"))
    }
}

/// A DOS time has no zone, so it is taken as UTC: an archive reads alike everywhere.
fn dos_time(time: u16, date: u16) -> i64 {
    const DAYS_BEFORE_MONTH: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let (time, date) = (i64::from(time), i64::from(date));
    let (year, month, day) = (1980 + (date >> 9), (date >> 5 & 15).clamp(1, 12), (date & 31).max(1));
    let leap_years_through = |year: i64| year / 4 - year / 100 + year / 400;
    let leap_days = leap_years_through(year - i64::from(month <= 2)) - leap_years_through(1969);
    let days = (year - 1970) * 365 + leap_days + DAYS_BEFORE_MONTH[month as usize - 1] + day - 1;
    (days * 86_400 + (time >> 11) * 3600 + (time >> 5 & 63) * 60 + (time & 31) * 2) * NANOSECONDS
}
