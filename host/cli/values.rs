//! The forms of the options' values.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use clap_lex::OsStrExt;

type Parsed<T> = Result<T, String>;

/// `HOST[::GUEST]`.
#[derive(Clone, Debug)]
pub struct Placement {
    pub host: PathBuf,
    pub guest: Option<String>,
}

pub fn placement(text: &str) -> Parsed<Placement> {
    // Either path may hold `::` itself. HOST is the shortest that exists.
    let splits = text.match_indices("::").map(|(at, _)| (&text[..at], Some(&text[at + 2..])));
    let mut readings = splits.chain([(text, None)]).peekable();
    let first = *readings.peek().unwrap_or(&(text, None));
    let (host, guest) = readings.find(|(host, _)| Path::new(host).exists()).unwrap_or(first);
    if host.is_empty() || guest == Some("") {
        return Err("a path is empty".into());
    }
    Ok(Placement { host: host.into(), guest: guest.map(String::from) })
}

/// `GUEST::KIND`.
pub fn mount(text: &str) -> Parsed<(String, String)> {
    let parts = text.rsplit_once("::").filter(|(path, _)| !path.is_empty());
    parts.map(|(path, kind)| (path.into(), kind.into())).ok_or("write GUEST::KIND, as in /mnt::nfs".into())
}

/// `NAME[=VALUE]`.
pub fn variable(text: OsString) -> Parsed<(OsString, Option<OsString>)> {
    let (name, value) = text.split_once("=").map_or((&*text, None), |(name, value)| (name, Some(value.into())));
    if name.is_empty() { Err("the variable has no name".into()) } else { Ok((name.into(), value)) }
}

/// `UID[:GID]`. The group defaults to the user's number.
pub fn user(text: &str) -> Parsed<(u32, u32)> {
    let (uid, gid) = text.split_once(':').unwrap_or((text, text));
    uid.parse().ok().zip(gid.parse().ok()).ok_or("write numbers, as in 1000 or 1000:100".into())
}

/// `COUNTRY:LANGUAGE`.
pub fn locale(text: &str) -> Parsed<(String, String)> {
    text.split_once(':')
        .map(|(country, language)| (country.into(), language.into()))
        .ok_or("write COUNTRY:LANGUAGE, as in DE:DEU".into())
}

/// Seconds since 1970, as far as the filesystem counts them.
pub fn clock(text: &str) -> Parsed<SystemTime> {
    const SECONDS_MAX: u64 = i64::MAX as u64 / 1_000_000_000;
    let seconds = text.parse().ok().filter(|&seconds| seconds <= SECONDS_MAX);
    let seconds = seconds.ok_or(format!("write whole seconds since 1970, from 0 to {SECONDS_MAX}"))?;
    Ok(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds))
}

pub fn size(text: &str) -> Parsed<u64> {
    parse_size::parse_size(text).map_err(|_| "write a size, as in 4096, 500kB or 64MiB".into())
}

/// A timeout, where zero stands for none. A bare number is seconds.
pub fn duration(text: &str) -> Parsed<Duration> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.or_else(|| humantime::parse_duration(text).ok()).ok_or("write a duration, as in 500ms, 2s or 1h".into())
}
