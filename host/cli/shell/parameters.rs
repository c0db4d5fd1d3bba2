//! The forms of the calls' arguments. A value that a C program could pass gets through, for the
//! filesystem to refuse.

use std::fmt::Display;
use std::str::FromStr;
use std::time::SystemTime;

use sandtree::calls::{AclEntry, Directions, Fd, OpenFlags, PathconfName, Principal, SocketType, Whence};
use sandtree::{Errno, Fault, Job};

use super::syntax::{Offers, Parameter, listed};
use crate::values;

type Parsed<T> = Result<T, String>;

/// A parameter that is one of a table's constants.
macro_rules! constant {
    ($label:literal, $table:expr) => {
        Parameter::new($label, |word| find($table, word)).offering(Offers::OneOf(|| names($table)))
    };
}

pub const TEXT: Parameter<String> = Parameter::new("TEXT", |word| Ok(word.into()));
pub const PATH: Parameter<String> = TEXT.called("PATH").offering(Offers::Paths);
pub const KIND: Parameter<String> = TEXT.called("KIND").offering(Offers::OneOf(|| Job::kinds().collect()));
pub const FAULTY_CALL: Parameter<String> = TEXT.called("CALL").offering(Offers::OneOf(|| Fault::calls().collect()));

pub const NUMBER: Parameter<u32> = Parameter::new("N", |word| number(word, 0, u32::MAX));
pub const SIZE: Parameter<u32> = NUMBER.called("SIZE");
pub const LENGTH: Parameter<u32> = NUMBER.called("LENGTH");
pub const CCSID: Parameter<u16> = Parameter::new("N", |word| number(word, 0, u16::MAX));
pub const POSITION: Parameter<u64> = Parameter::new("N", |word| number(word, 0, u64::MAX));
pub const OFFSET: Parameter<i64> = Parameter::new("OFFSET", |word| number(word, i64::MIN, i64::MAX));
pub const SECONDS: Parameter<SystemTime> = Parameter::new("SECONDS", values::clock);
pub const MODE: Parameter<u16> = Parameter::new("MODE", mode);
pub const ACL_ENTRY: Parameter<AclEntry> =
    Parameter::new("ENTRY", |word| acl_entry(word).ok_or("write u:UID:rwx or g:GID:r-x".into()));

/// No descriptor has the highest number, so it stands for all that are out of range.
pub const FD: Parameter<Fd> = Parameter::new("FD", |word| {
    word.parse::<i64>().map(|fd| fd.try_into().unwrap_or(Fd::MAX)).map_err(|_| "write a descriptor's number".into())
});

pub const OWNER: Parameter<Option<u32>> =
    Parameter::new("ID", |word| (word != "-1").then(|| number(word, 0, u32::MAX)).transpose());

pub const ERRNO: Parameter<Errno> =
    Parameter::new("ERRNO", |word| word.parse().map_err(|_| "write a name such as EIO or ENOSPC".into()))
        .offering(Offers::OneOf(|| Errno::all().map(Errno::name).collect()));

pub const FLAGS: Parameter<OpenFlags> = Parameter::new("FLAGS", flags).offering(Offers::ListOf(|| names(OPEN_FLAGS)));
pub const LIMIT: Parameter<PathconfName> = Parameter::new("NAME", limit).offering(Offers::OneOf(|| names(LIMITS)));

pub const WHENCE: Parameter<Whence> = constant!(
    "SEEK_SET|SEEK_CUR|SEEK_END",
    &[("SEEK_SET", Whence::Start), ("SEEK_CUR", Whence::Current), ("SEEK_END", Whence::End)]
);
pub const SOCKET_TYPE: Parameter<SocketType> =
    constant!("stream|dgram", &[("stream", SocketType::Stream), ("dgram", SocketType::Datagram)]);
pub const DIRECTIONS: Parameter<Directions> = constant!(
    "read|write|both",
    &[("read", Directions::READ), ("write", Directions::WRITE), ("both", Directions::all())]
);

pub const CLEAR: Parameter<()> = Parameter::new("clear", |word| {
    find(&[("clear", ())], word).map_err(|_| "write `fault CALL GLOB ERRNO` or `fault clear`".into())
})
.offering(Offers::OneOf(|| vec!["clear"]));

/// As in C, reading is what remains when nothing else is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flag {
    ReadOnly,
    WriteOnly,
    ReadWrite,
    Other(OpenFlags),
}

const OPEN_FLAGS: &[(&str, Flag)] = &[
    ("O_RDONLY", Flag::ReadOnly),
    ("O_WRONLY", Flag::WriteOnly),
    ("O_RDWR", Flag::ReadWrite),
    ("O_CREAT", Flag::Other(OpenFlags::CREATE)),
    ("O_EXCL", Flag::Other(OpenFlags::EXCLUSIVE)),
    ("O_TRUNC", Flag::Other(OpenFlags::TRUNCATE)),
    ("O_APPEND", Flag::Other(OpenFlags::APPEND)),
    ("O_NOFOLLOW", Flag::Other(OpenFlags::NO_FOLLOW)),
    ("O_DIRECTORY", Flag::Other(OpenFlags::DIRECTORY)),
    ("O_NONBLOCK", Flag::Other(OpenFlags::NONBLOCK)),
    ("O_LARGEFILE", Flag::Other(OpenFlags::LARGE_FILE)),
];

const LIMITS: &[(&str, PathconfName)] = &[
    ("PC_ACL", PathconfName::Acl),
    ("PC_ACL_MAX", PathconfName::AclMax),
    ("PC_LINK_MAX", PathconfName::LinkMax),
    ("PC_MAX_CANON", PathconfName::MaxCanon),
    ("PC_MAX_INPUT", PathconfName::MaxInput),
    ("PC_NAME_MAX", PathconfName::NameMax),
    ("PC_PATH_MAX", PathconfName::PathMax),
    ("PC_PIPE_BUF", PathconfName::PipeBuf),
    ("PC_POSIX_CHOWN_RESTRICTED", PathconfName::ChownRestricted),
    ("PC_POSIX_NO_TRUNC", PathconfName::NoTrunc),
    ("PC_POSIX_VDISABLE", PathconfName::Vdisable),
    ("PC_THREAD_SAFE", PathconfName::ThreadSafe),
];

fn names<T>(constants: &[(&'static str, T)]) -> Vec<&'static str> {
    constants.iter().map(|(name, _)| *name).collect()
}

fn find<T: Copy>(constants: &[(&'static str, T)], word: &str) -> Parsed<T> {
    let found = constants.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|(_, value)| *value).ok_or_else(|| format!("write {}", listed(&names(constants), "or")))
}

fn number<T: FromStr + Display>(word: &str, lowest: T, highest: T) -> Parsed<T> {
    word.parse().map_err(|_| format!("write a whole number from {lowest} to {highest}"))
}

fn mode(word: &str) -> Parsed<u16> {
    let mode = u16::from_str_radix(word, 8).ok().filter(|&mode| mode <= 0o7777);
    mode.ok_or("write an octal number up to 7777, as in 0644".into())
}

fn flags(word: &str) -> Parsed<OpenFlags> {
    let flags = word.split([',', '|']).map(|name| find(OPEN_FLAGS, name.trim())).collect::<Parsed<Vec<_>>>()?;
    let access = match (flags.contains(&Flag::ReadWrite), flags.contains(&Flag::WriteOnly)) {
        (true, _) => OpenFlags::READ | OpenFlags::WRITE,
        (false, true) => OpenFlags::WRITE,
        (false, false) => OpenFlags::READ,
    };
    Ok(flags.iter().fold(access, |how, flag| if let Flag::Other(other) = flag { how | *other } else { how }))
}

/// A name may be in brackets, as REXX writes it. One that is unknown is EINVAL, as such a number is.
fn limit(word: &str) -> Parsed<PathconfName> {
    let name = word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(word);
    Ok(find(LIMITS, name).unwrap_or_else(|_| PathconfName::Number(name.parse().unwrap_or(u32::MAX))))
}

fn acl_entry(word: &str) -> Option<AclEntry> {
    let word = word.to_ascii_lowercase();
    let [class, id, letters] = word.split(':').collect::<Vec<_>>()[..] else { return None };
    let who = match class {
        "u" | "user" => Principal::User(id.parse().ok()?),
        "g" | "group" => Principal::Group(id.parse().ok()?),
        _ => return None,
    };
    let bit = |letter| match letter {
        'r' => Some(4),
        'w' => Some(2),
        'x' => Some(1),
        '-' => Some(0),
        _ => None,
    };
    let permissions = letters.chars().try_fold(0, |bits, letter| Some(bits | bit(letter)?))?;
    (!letters.is_empty()).then_some(AclEntry { who, permissions })
}
