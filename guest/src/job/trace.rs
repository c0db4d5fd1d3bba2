//! A call as a line of text, in the manner of strace.

use std::fmt::{self, Display, Formatter, Write};

use crate::embedder_types::{Position, Request, StandardStream, TransferFlags};
use crate::job::{At, Handle, Job, Opened, Target, Transfer};
use crate::rules::calls::Call;
use crate::rules::errnos::ErrnoRow;
use crate::types::{Dirent, Errno, FileType, LinkTarget, NewTime, OpenFlags, Stat};

/// An argument of a call.
#[derive(Clone, Copy)]
pub enum Arg<'a> {
    Path(At<'a>),
    Fd(Handle),
    /// What faults know a new pipe or socket as. Not shown.
    Unnamed(&'static [u8]),
    Text(&'a [u8]),
    Number(i128),
    Mode(u16),
    Flags(OpenFlags),
    Request(Request),
    Time(NewTime),
    Word(&'static str),
}

impl Arg<'_> {
    pub(super) fn is_resumed(&self) -> bool {
        matches!(self, Self::Request(request) if request.how.contains(TransferFlags::RESUMED))
    }
}

impl<'a> From<Target<'a>> for Arg<'a> {
    fn from(target: Target<'a>) -> Self {
        match target {
            Target::Path(at) | Target::Link(at) => Self::Path(at),
            Target::Open(handle) => Self::Fd(handle),
        }
    }
}

impl Job {
    /// The call's name and arguments.
    pub(super) fn start_line(&self, call: Call, args: &[Arg]) -> String {
        let shown: Vec<_> = args.iter().filter_map(|arg| self.show(*arg)).collect();
        let resumed = if args.iter().any(Arg::is_resumed) { " <resumed>" } else { "" };
        format!("{}({}){resumed}", call.name(), shown.join(", "))
    }

    fn show(&self, arg: Arg) -> Option<String> {
        Some(match arg {
            Arg::Path(at) if at.path.is_empty() => Quoted(b"").to_string(),
            Arg::Path(at) => Quoted(&self.spelling(at).tidy()).to_string(),
            Arg::Fd(handle) => match self.descriptors.get(handle) {
                Ok(file) => format!("{}<{}>", handle.fd, Escaped(&file.path.tidy())),
                Err(_) => handle.fd.to_string(),
            },
            Arg::Text(text) => Quoted(text).to_string(),
            Arg::Number(number) => number.to_string(),
            Arg::Mode(mode) => format!("{mode:04o}"),
            Arg::Flags(how) => flag_names(how),
            Arg::Request(Request { position: Position::At(offset), .. }) => format!("offset={offset}"),
            Arg::Request(Request { position: Position::End, .. }) => "offset=end".into(),
            Arg::Request(_) | Arg::Unnamed(_) => return None,
            Arg::Time(NewTime::Keep) => "UTIME_OMIT".into(),
            Arg::Time(NewTime::Now) => "UTIME_NOW".into(),
            Arg::Time(NewTime::At(time)) => time.to_string(),
            Arg::Word(word) => word.into(),
        })
    }
}

pub fn finish_line(line: &mut String, result: Result<&dyn Traced, &Errno>, injected: bool) {
    line.push_str(" = ");
    match result.map_err(|&errno| ErrnoRow::of(errno)) {
        Ok(value) => line.push_str(&value.show()),
        Err(row) => line.push_str(&format!("-1 {} ({})", row.name, row.message)),
    }
    if injected {
        line.push_str(" (INJECTED)");
    }
}

fn flag_names(how: OpenFlags) -> String {
    const NAMES: [(OpenFlags, &str); 11] = [
        (OpenFlags::CREATE, "|O_CREAT"),
        (OpenFlags::EXCLUSIVE, "|O_EXCL"),
        (OpenFlags::TRUNCATE, "|O_TRUNC"),
        (OpenFlags::APPEND, "|O_APPEND"),
        (OpenFlags::NO_FOLLOW, "|O_NOFOLLOW"),
        (OpenFlags::DIRECTORY, "|O_DIRECTORY"),
        (OpenFlags::NONBLOCK, "|O_NONBLOCK"),
        (OpenFlags::LARGE_FILE, "|O_LARGEFILE"),
        (OpenFlags::SYNC, "|O_SYNC"),
        (OpenFlags::DATA_SYNC, "|O_DSYNC"),
        (OpenFlags::READ_SYNC, "|O_RSYNC"),
    ];
    let access = match (how.contains(OpenFlags::READ), how.contains(OpenFlags::WRITE)) {
        (true, true) => "O_RDWR",
        (true, false) => "O_RDONLY",
        (false, true) => "O_WRONLY",
        (false, false) => "O_PATH",
    };
    NAMES.iter().filter(|(flag, _)| how.contains(*flag)).fold(access.to_owned(), |names, (_, name)| names + name)
}

/// Bytes that are safe to print: control characters and what is not UTF-8 are escaped.
struct Escaped<'a>(&'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '"' | '\\' => write!(out, "\\{character}"),
                    '\n' => out.write_str("\\n"),
                    '\r' => out.write_str("\\r"),
                    '\t' => out.write_str("\\t"),
                    '\0'..' ' | '\x7F' => write!(out, "\\x{:02x}", u32::from(character)),
                    // The C1 controls, and those that break a line or reorder text.
                    '\u{80}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                        write!(out, "\\u{{{:x}}}", u32::from(character))
                    }
                    _ => out.write_char(character),
                }?;
            }
            chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:02x}"))?;
        }
        Ok(())
    }
}

/// As `Escaped`, in quotes.
pub struct Quoted<'a>(pub &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "\"{}\"", Escaped(self.0))
    }
}

/// A call's result.
pub trait Traced {
    fn show(&self) -> String;

    fn is_wait(&self) -> bool {
        false
    }
}

macro_rules! traced {
    ($($type:ty => |$value:pat_param| $text:expr;)*) => {
        $(impl Traced for $type {
            fn show(&self) -> String {
                let $value = self;
                $text
            }
        })*
    };
}

traced! {
    () => |_| "0".into();
    u32 => |number| number.to_string();
    u64 => |number| number.to_string();
    (u32, u32) => |(one, other)| format!("[{one}, {other}]");
    Vec<u8> => |bytes| bytes.len().to_string();
    Opened => |opened| opened.fd.to_string();
    LinkTarget => |target| format!("{} {}", target.length, Quoted(&target.bytes));
    Option<Dirent> => |entry| entry.as_ref().map_or("<end>".into(), |entry| Quoted(&entry.name).to_string());
    Stat => |stat| format!("{{{}, mode={:04o}, size={}}}", type_name(stat.file_type), stat.mode, stat.size);
}

impl Traced for Transfer {
    fn show(&self) -> String {
        match self {
            Self::Done(count) | Self::Cut(count) => count.to_string(),
            Self::Wait => "<would wait>".into(),
            Self::Host(StandardStream::Input) => "<stdin>".into(),
            Self::Host(StandardStream::Output) => "<stdout>".into(),
            Self::Host(StandardStream::Error) => "<stderr>".into(),
        }
    }

    fn is_wait(&self) -> bool {
        *self == Self::Wait
    }
}

fn type_name(file_type: FileType) -> &'static str {
    match file_type {
        FileType::File => "file",
        FileType::Directory => "dir",
        FileType::Symlink => "symlink",
        FileType::Fifo => "fifo",
        FileType::CharacterDevice => "char",
        FileType::StreamSocket | FileType::DatagramSocket => "socket",
    }
}
