//! The encodings in which editors save a script or a test's file.

#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    /// With what makes a unit of two bytes.
    Utf16(fn([u8; 2]) -> u16),
}

pub const BYTE_ORDER_MARK: &str = "\u{FEFF}";

impl Encoding {
    /// Tells by a text's first two bytes. UTF-16 starts with its mark, or else with an ASCII character,
    /// which has a zero byte.
    pub fn of(text: &[u8]) -> Self {
        match text {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Self::Utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Self::Utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        }
    }
}
