//! Names that are safe to print.

use std::fmt::{self, Write};

/// Shows a name or path that a program chose, with control characters, backslashes and bytes that
/// are not UTF-8 escaped, so that it can neither forge a line nor drive a terminal.
///
/// ```
/// assert_eq!(sandtree::Escaped(b"caf\xC3\xA9\n\xFF").to_string(), r"café\n\xff");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'a>(pub &'a [u8]);

impl Escaped<'_> {
    /// For a message, which a path of 16 KiB would drown.
    pub(crate) fn abridged(path: &[u8]) -> String {
        let (shown, more) = path.split_at(path.len().min(300));
        format!("{}{}", Escaped(shown), if more.is_empty() { "" } else { "..." })
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            for character in chunk.valid().chars() {
                let reorders_text = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
                if character.is_control() || character == '\\' || reorders_text {
                    write!(out, "{}", character.escape_default())?;
                } else {
                    out.write_char(character)?;
                }
            }
            write!(out, "{}", chunk.invalid().escape_ascii())?;
        }
        Ok(())
    }
}
