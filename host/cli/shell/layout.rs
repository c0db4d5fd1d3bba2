//! Answers for people. Nothing that comes from the tree reaches a terminal unescaped.

use std::time::{Duration, SystemTime};

use anstyle::{AnsiColor, Style};
use sandtree::Escaped;
use sandtree::calls::Explanation;
use serde_json::Value;

const CALL: Style = Style::new().bold();
const LABEL: Style = AnsiColor::Cyan.on_default();
const SUCCESS: Style = AnsiColor::Green.on_default();
const FAILURE: Style = AnsiColor::Red.on_default().bold();

/// A script's call, as it was understood.
pub fn echo(words: &[String]) -> String {
    let shown = |word: &String| match brief(word) {
        word if word.is_empty() || word.contains([' ', '#', '\'']) => format!("\"{word}\""),
        word => word,
    };
    format!("{CALL}> {}{CALL:#}\n", words.iter().map(shown).collect::<Vec<_>>().join(" "))
}

pub fn failure(Explanation { name, code, message, reason }: Explanation, detail: Option<String>) -> String {
    let message = detail.map_or(message, |detail| Escaped(detail.as_bytes()).to_string());
    let reason = reason.map_or(String::new(), |reason| format!("; reason {} ({:#04X})", reason.name, reason.code));
    format!("{FAILURE}{name}{FAILURE:#} ({code}): {message}{reason}\n")
}

pub fn answer(call: &str, fields: &Value) -> String {
    let line = |text: &str| format!("{}\n", Escaped(text.as_bytes()));
    match call {
        "help" => text(&fields["help"]),
        "cat" => contents(&text(&fields["data"])),
        "ls" => fields["names"].as_array().into_iter().flatten().map(|name| line(&text(name))).collect(),
        "bpx1lst" => dump(&text(&fields["hex"])),
        "readdir" if fields["end"] == true => "end of the stream\n".into(),
        _ => labelled(fields),
    }
}

/// A file's text keeps its lines, tabs and backslashes.
fn contents(text: &str) -> String {
    let is_kept = |character| matches!(character, '\n' | '\t' | '\\');
    let shown = text.split_inclusive(is_kept).map(|piece| {
        let (plain, kept) = piece.split_at(piece.trim_end_matches(is_kept).len());
        format!("{}{kept}", Escaped(plain.as_bytes()))
    });
    shown.collect::<String>() + if text.is_empty() || text.ends_with('\n') { "" } else { "\n" }
}

/// A line for each field.
fn labelled(fields: &Value) -> String {
    // The bytes are worth showing only where the text does not tell them.
    let plain = hex(["data", "name", "buffers"].map(|name| text(&fields[name])).concat().as_bytes());
    let all = fields.as_object().into_iter().flatten();
    let shown: Vec<_> = all.filter(|(name, value)| *name != "hex" || **value != *plain).collect();
    let Some(width) = shown.iter().map(|(name, _)| name.len()).max() else {
        return format!("{SUCCESS}ok{SUCCESS:#}\n");
    };
    shown.iter().map(|(name, value)| format!("{LABEL}{name:width$}{LABEL:#}  {}\n", field(name, value))).collect()
}

fn field(name: &str, value: &Value) -> String {
    match (name, value) {
        (_, Value::Array(items)) => items.iter().map(|item| field(name, item)).collect::<Vec<_>>().join(" "),
        ("data" | "name" | "buffers", Value::String(text)) => format!("\"{}\"", Escaped(text.as_bytes())),
        (_, Value::String(word)) => word.clone(),
        ("atime" | "mtime" | "ctime", _) if let Some(seconds) = value.as_u64() => {
            let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
            format!("{seconds} ({})", humantime::format_rfc3339_seconds(time))
        }
        _ => value.to_string(),
    }
}

/// A string, or several joined.
fn text(value: &Value) -> String {
    value.as_array().map_or_else(|| value.as_str().unwrap_or_default().into(), |items| items.iter().map(text).collect())
}

/// Four fullwords a line, after their offset.
fn dump(digits: &str) -> String {
    let words: Vec<_> = digits.as_bytes().chunks(8).map(String::from_utf8_lossy).collect();
    let lines = words.chunks(4).enumerate();
    lines.map(|(index, words)| format!("{LABEL}{:02x}{LABEL:#}  {}\n", index * 16, words.join(" "))).collect()
}

pub fn hex(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|digit| char::from(DIGITS[usize::from(digit)])).collect()
}

/// The start of a word, safe to print.
pub fn brief(word: impl AsRef<[u8]>) -> String {
    const SHOWN_MAX: usize = 200;
    let (shown, rest) = word.as_ref().split_at(word.as_ref().len().min(SHOWN_MAX));
    format!("{}{}", Escaped(shown), if rest.is_empty() { "" } else { "…" })
}
