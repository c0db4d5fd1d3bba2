//! Git's format for a diff.

use std::io::{self, BufWriter, Write};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use sandtree::Escaped;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline, group_diff_ops};

const HEADER: Style = Style::new().bold();
const HUNK: Style = AnsiColor::Cyan.on_default();
const REMOVED: Style = AnsiColor::Red.on_default();
const ADDED: Style = AnsiColor::Green.on_default();
const PLAIN: Style = Style::new();

const CONTEXT_LINES: usize = 3;

/// After this long, a longer diff will do.
const PATIENCE: Duration = Duration::from_secs(2);

/// One version of a file, or a link's target.
pub struct Blob<'p> {
    /// The job's, with its leading `/`.
    pub path: &'p [u8],
    pub mode: u32,
    pub bytes: Vec<u8>,
}

impl Blob<'_> {
    /// Git's name for the contents.
    pub fn id(&self) -> String {
        let mut hasher = sha1_smol::Sha1::from(format!("blob {}\0", self.bytes.len()));
        hasher.update(&self.bytes);
        hasher.digest().to_string()
    }
}

pub struct Printer<'o> {
    out: BufWriter<&'o mut dyn Write>,
    terminal: bool,
    colours: bool,
}

impl<'o> Printer<'o> {
    pub fn new(out: &'o mut dyn Write, terminal: bool) -> Self {
        let colours = terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { out: BufWriter::new(out), terminal, colours }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn line(&mut self, style: Style, start: &str, rest: &[u8]) -> io::Result<()> {
        if !self.terminal {
            return [start.as_bytes(), rest, b"\n"].iter().try_for_each(|part| self.out.write_all(part));
        }
        // Tabs and backslashes are harmless, and code is full of them.
        let is_plain = |byte: &u8| b"\t\\".contains(byte);
        let parts = rest.split_inclusive(is_plain).map(|part| match part.split_last() {
            Some((last, text)) if is_plain(last) => format!("{}{}", Escaped(text), char::from(*last)),
            _ => Escaped(part).to_string(),
        });
        let style = if self.colours { style } else { PLAIN };
        writeln!(self.out, "{style}{start}{}{style:#}", parts.collect::<String>())
    }

    fn header(&mut self, text: String) -> io::Result<()> {
        self.line(HEADER, &text, b"")
    }

    fn begin(&mut self, from: &[u8], to: &[u8], modes: [Option<u32>; 2]) -> io::Result<()> {
        self.header(format!("diff --git {} {}", quoted("a", from), quoted("b", to)))?;
        match modes {
            [None, Some(new)] => self.header(format!("new file mode {new:o}")),
            [Some(old), None] => self.header(format!("deleted file mode {old:o}")),
            [Some(old), Some(new)] if old != new => {
                self.header(format!("old mode {old:o}")).and_then(|()| self.header(format!("new mode {new:o}")))
            }
            _ => Ok(()),
        }
    }

    pub fn rename(&mut self, from: &[u8], mode: Option<u32>, to: &Blob) -> io::Result<()> {
        self.begin(from, to.path, [mode, Some(to.mode)])?;
        self.header("similarity index 100%".into())?;
        self.header(format!("rename from {}", quoted("", &from[1..])))?;
        self.header(format!("rename to {}", quoted("", &to.path[1..])))
    }

    pub fn change(&mut self, old: Option<&Blob>, new: Option<&Blob>) -> io::Result<()> {
        let (modes, bytes) = ([old, new].map(|it| Some(it?.mode)), [old, new].map(|it| it.map(|it| &it.bytes[..])));
        let Some(path) = old.or(new).map(|blob| blob.path).filter(|_| modes[0] != modes[1] || bytes[0] != bytes[1])
        else {
            return Ok(());
        };
        self.begin(path, path, modes)?;
        if bytes[0] == bytes[1] {
            return Ok(());
        }
        let [before, after] = bytes.map(Option::unwrap_or_default);
        let is_binary = before.contains(&0) || after.contains(&0);
        // Git checks a binary file by its whole name.
        let ids = [old, new].map(|it| it.map_or("0".repeat(40), Blob::id)[..if is_binary { 40 } else { 7 }].to_owned());
        let mode = modes[0].filter(|_| modes[0] == modes[1]).map(|mode| format!(" {mode:o}")).unwrap_or_default();
        self.header(format!("index {}..{}{mode}", ids[0], ids[1]))?;
        if is_binary && self.terminal {
            self.line(PLAIN, &format!("Binary file: {} bytes before, {} after", before.len(), after.len()), b"")
        } else if is_binary {
            self.line(PLAIN, "GIT binary patch", b"")?;
            self.literal(after).and_then(|()| self.literal(before))
        } else if before != after {
            self.header(format!("--- {}", old.map_or("/dev/null".into(), |_| quoted("a", path))))?;
            self.header(format!("+++ {}", new.map_or("/dev/null".into(), |_| quoted("b", path))))?;
            self.hunks(before, after)
        } else {
            Ok(())
        }
    }

    fn hunks(&mut self, before: &[u8], after: &[u8]) -> io::Result<()> {
        let [old, new] = [before, after].map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        let operations = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + PATIENCE));
        // An operation's place on the side that it does not touch can be off, so lines are counted here.
        let mut lead = 0;
        for hunk in group_diff_ops(operations, CONTEXT_LINES) {
            let lengths =
                hunk.iter().fold([0, 0], |[old, new], it| [old + it.old_range().len(), new + it.new_range().len()]);
            let first =
                hunk.iter().map(|it| it.old_range()).find(|range| !range.is_empty()).map_or(0, |range| range.start);
            let span = |start: usize, length| match length {
                0 => format!("{start},0"),
                1 => format!("{}", start + 1),
                _ => format!("{},{length}", start + 1),
            };
            let spans = [span(first, lengths[0]), span(first.saturating_add_signed(lead), lengths[1])];
            lead += lengths[1].cast_signed() - lengths[0].cast_signed();
            self.line(HUNK, &format!("@@ -{} +{} @@", spans[0], spans[1]), b"")?;
            for (tag, removed, added) in hunk.iter().map(|operation| operation.as_tag_tuple()) {
                if tag == DiffTag::Equal {
                    self.lines(PLAIN, " ", &old[removed])?;
                } else {
                    self.lines(REMOVED, "-", old.get(removed).unwrap_or_default())?;
                    self.lines(ADDED, "+", new.get(added).unwrap_or_default())?;
                }
            }
        }
        Ok(())
    }

    fn lines(&mut self, style: Style, sign: &str, lines: &[&[u8]]) -> io::Result<()> {
        lines.iter().try_for_each(|line| match line.strip_suffix(b"\n") {
            Some(text) => self.line(style, sign, text),
            None => self.line(style, sign, line).and_then(|()| self.line(PLAIN, "\\ No newline at end of file", b"")),
        })
    }

    /// Deflated, and then in base 85: each line starts with a letter for how many bytes it has.
    fn literal(&mut self, bytes: &[u8]) -> io::Result<()> {
        const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
        let mut deflated = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
        deflated.write_all(bytes)?;
        self.line(PLAIN, &format!("literal {}", bytes.len()), b"")?;
        for piece in deflated.finish()?.chunks(52) {
            let mut line = vec![DIGITS[9 + piece.len()]];
            for group in piece.chunks(4) {
                let word = (0..4).fold(0, |word, at| word << 8 | usize::from(*group.get(at).unwrap_or(&0)));
                line.extend((0..5).rev().map(|place| DIGITS[word / 85_usize.pow(place) % 85]));
            }
            self.line(PLAIN, "", &line)?;
        }
        self.line(PLAIN, "", b"")
    }
}

/// In quotes, and with escapes as in C, unless it is plain.
fn quoted(prefix: &str, path: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    };
    let text = prefix.to_owned() + &path.iter().map(escape).collect::<String>();
    if text.contains([' ', '\\']) { format!("\"{text}\"") } else { text }
}
