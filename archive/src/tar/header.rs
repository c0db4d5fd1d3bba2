//! The header block of a tar entry: V7, ustar, GNU or star.

use std::ops::Range;

use crate::flaw::Flaw;

pub const BLOCK: usize = 512;

const CHECKSUM: Range<usize> = 148..156;

pub struct Header(pub [u8; BLOCK]);

impl Header {
    pub fn is_zero(&self) -> bool {
        self.0 == [0; BLOCK]
    }

    /// Old programs summed signed bytes.
    pub fn is_valid(&self) -> bool {
        let sum = |value: fn(u8) -> i64| {
            let sum = |bytes: &[u8]| bytes.iter().map(|&byte| value(byte)).sum::<i64>();
            sum(&self.0) - sum(&self.0[CHECKSUM]) + sum(&[b' '; 8])
        };
        number(&self.0[CHECKSUM]).is_some_and(|stated| {
            stated > 0 && (stated == sum(i64::from) || stated == sum(|byte| byte.cast_signed().into()))
        })
    }

    /// Whether it is meant to be a header, valid or not. V7's have no such mark.
    pub fn has_magic(&self) -> bool {
        self.0[257..].starts_with(b"ustar")
    }

    /// Whether it is as bare as a save's: POSIX's, with no owner's name and no digits for a device.
    pub fn is_bare(&self) -> bool {
        &self.0[257..265] == b"ustar\x0000" && self.0[265..] == [0; BLOCK - 265]
    }

    pub fn kind(&self) -> u8 {
        self.0[156]
    }

    pub fn path(&self) -> Vec<u8> {
        let prefix = match (&self.0[257..263], &self.0[508..]) {
            (b"ustar\0", b"tar\0") => text(&self.0[345..476]),
            (b"ustar\0", _) => text(&self.0[345..500]),
            _ => b"",
        };
        [prefix, if prefix.is_empty() { b"" } else { b"/" }, text(&self.0[..100])].concat()
    }

    pub fn link(&self) -> &[u8] {
        text(&self.0[157..257])
    }

    pub fn mode(&self) -> Result<u16, Flaw> {
        Ok((self.field::<i64>("mode", 100..108)? & 0o7777) as u16)
    }

    pub fn uid(&self) -> Result<u32, Flaw> {
        self.id("owner", 108..116)
    }

    pub fn gid(&self) -> Result<u32, Flaw> {
        self.id("group", 116..124)
    }

    pub fn size(&self) -> Result<u64, Flaw> {
        self.field("size", 124..136)
    }

    /// In seconds.
    pub fn mtime(&self) -> Result<i64, Flaw> {
        self.field("time", 136..148)
    }

    pub fn device(&self) -> Result<(u32, u32), Flaw> {
        Ok((self.field("device", 329..337)?, self.field("device", 337..345)?))
    }

    /// Some systems' `nobody` is -2.
    fn id(&self, what: &str, range: Range<usize>) -> Result<u32, Flaw> {
        self.field(what, range.clone()).or_else(|_| self.field(what, range).map(i32::cast_unsigned))
    }

    pub fn field<T: TryFrom<i64>>(&self, what: &str, range: Range<usize>) -> Result<T, Flaw> {
        let value = number(&self.0[range]).and_then(|number| number.try_into().ok());
        value.ok_or_else(|| Flaw::corrupt(format_args!("the entry's {what} is not a valid number")))
    }
}

/// A field up to its first null.
pub fn text(field: &[u8]) -> &[u8] {
    &field[..field.iter().position(|&byte| byte == 0).unwrap_or(field.len())]
}

/// Octal, or else GNU's base 256, which has the first bit set and the sign in the second.
fn number(field: &[u8]) -> Option<i64> {
    let digit = |base: i64, sum: i64, digit: u8| sum.checked_mul(base)?.checked_add(digit.into());
    match field {
        [first @ 0x80..=0xFF, rest @ ..] => {
            rest.iter().try_fold(i64::from((first << 1).cast_signed() >> 1), |sum, &byte| digit(256, sum, byte))
        }
        _ => text(field).trim_ascii().iter().try_fold(0, |sum, &byte| match byte {
            b'0'..=b'7' => digit(8, sum, byte - b'0'),
            _ => None,
        }),
    }
}
