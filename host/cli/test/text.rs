//! Any bytes as text of a size that can be read, and that is safe in a terminal and in XML.

use std::fmt::Display;
use std::time::Duration;

use sandtree::Escaped;
use similar::TextDiff;

const LINE_MAX: usize = 400;
const LINES_AT_EACH_END: usize = 20;

/// Escapes control characters, bytes that are not UTF-8, and the two characters that XML forbids besides.
pub fn printable(bytes: &[u8]) -> String {
    // Backslashes stay single: much of this text has been escaped once already.
    let parts: Vec<_> = bytes.split(|&byte| byte == b'\\').map(escaped).collect();
    parts.join("\\")
}

/// As `printable`, but no two texts look alike.
fn escaped(bytes: &[u8]) -> String {
    Escaped(bytes).to_string().replace('\u{FFFE}', r"\u{fffe}").replace('\u{FFFF}', r"\u{ffff}")
}

/// One line, cut if it is long.
pub fn clipped(line: &[u8]) -> String {
    clip(line, 0, printable)
}

fn clip(line: &[u8], from: usize, show: fn(&[u8]) -> String) -> String {
    let boundary = |at: usize| {
        let continues = |at: &usize| line.get(*at).is_some_and(|byte| byte & 0xC0 == 0x80);
        (at + (at..at + 3).take_while(continues).count()).min(line.len())
    };
    let (start, end) = (if from == 0 { 0 } else { boundary(from) }, boundary(from + LINE_MAX));
    let mark = |is_cut| if is_cut { "…" } else { "" };
    format!("{}{}{}", mark(start > 0), show(&line[start..end]), mark(end < line.len()))
}

/// The first and the last lines.
pub fn excerpt(bytes: &[u8]) -> String {
    let lines = bytes.strip_suffix(b"\n").unwrap_or(bytes).split(|&byte| byte == b'\n');
    both_ends(lines.clone().count(), lines, clipped)
}

fn both_ends<T>(count: usize, lines: impl Iterator<Item = T>, show: impl Fn(T) -> String) -> String {
    let hidden = LINES_AT_EACH_END..count.saturating_sub(LINES_AT_EACH_END);
    let shown = lines.enumerate().filter_map(|(number, line)| match hidden.contains(&number) {
        true => (number == hidden.start).then(|| format!("… {} …", counted(hidden.len(), "more line"))),
        false => Some(show(line)),
    });
    shown.collect::<Vec<_>>().join("\n")
}

/// The lines that differ, marked `-` and `+`, among a few that do not.
pub fn difference(expected: &[u8], found: &[u8]) -> String {
    /// A long text is compared only around its first difference.
    const LINES_COMPARED: usize = 2000;
    const CONTEXT: usize = 2;
    let lines = |bytes| <[u8]>::split_inclusive(bytes, |&byte| byte == b'\n');
    let same_lines = lines(expected).zip(lines(found)).take_while(|(one, other)| one == other).count();
    let skipped = same_lines.saturating_sub(CONTEXT);
    // A long line is shown from shortly before its first difference.
    let same_bytes = expected.iter().zip(found).take_while(|(one, other)| one == other).count();
    let column = expected[..same_bytes].iter().rev().take_while(|&&byte| byte != b'\n').count();
    let [expected, found] = [expected, found].map(|bytes| {
        let shown = lines(bytes).enumerate().skip(skipped).take(LINES_COMPARED).map(|(number, line)| {
            let from = if number == same_lines && column > LINE_MAX / 2 { column - LINE_MAX / 10 } else { 0 };
            match line.strip_suffix(b"\n") {
                Some(line) => clip(line, from, escaped),
                None => clip(line, from, escaped) + " (no line break)",
            }
        });
        shown.collect::<Vec<_>>()
    });
    let [expected, found] = [&expected, &found].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
    let compared = TextDiff::configure().timeout(Duration::from_secs(1)).diff_slices(&expected, &found);
    let mut shown = Vec::new();
    for group in compared.grouped_ops(CONTEXT) {
        let first = group.first().map_or(0, |operation| operation.old_range().start) + skipped;
        shown.extend((first > 0).then(|| format!("@ line {}", first + 1)));
        let changes = group.iter().flat_map(|operation| compared.iter_changes(operation));
        shown.extend(changes.map(|change| format!("{}{}", change.tag(), change.value())));
    }
    both_ends(shown.len(), shown.into_iter(), |line| line)
}

/// As in `1 test` and `2 tests`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
