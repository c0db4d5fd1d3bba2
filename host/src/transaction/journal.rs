//! The record of a transaction's steps, by which the next command finishes or undoes it.
//!
//! It is read as untrusted: it must name the very directory that holds it, and no name in it can lead outside.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};

use serde::{Deserialize, Serialize};

use super::{Mark, Names, Plan, foreign};
use crate::os::{Directory, Open};

const DRAFT: &[u8] = b"draft";
const BEGUN: &[u8] = b"begun";
pub const DONE: &[u8] = b"done";
const FORMAT: &str = "sandtree journal 1";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// No step has been taken, or all have been undone.
    Staging,
    Begun,
    Done,
}

/// What happens under one name.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Step {
    /// What the host has there.
    pub old: Option<Mark>,
    /// Whether that goes, and what was staged comes. Otherwise it stays.
    pub swaps: bool,
    /// What was staged.
    pub new: Option<Mark>,
    /// For a directory that goes: the `Survey::fingerprint` of all below it.
    pub below: Option<u64>,
    /// For a directory.
    pub mode: Option<u16>,
    /// The access and modification times.
    pub times: Option<(i64, i64)>,
}

#[derive(Default)]
pub struct Journal {
    /// Shared by the transactions that stand or fall together.
    pub token: Vec<u8>,
    /// Their directories.
    pub peers: Vec<OsString>,
    pub plan: Plan,
}

type Stored = (String, u64, Vec<u8>, Vec<OsString>, Vec<(Option<usize>, Vec<u8>, Step)>);

pub fn write(staging: &Directory, token: &[u8], peers: &[OsString], plan: &Plan) -> io::Result<()> {
    let steps =
        plan.steps.iter().enumerate().map(|(index, step)| (plan.names.parent(index), plan.names.name(index), step));
    let stored = (FORMAT, staging.status()?.identity.1, token, peers, steps.collect::<Vec<_>>());
    let mut file = staging.create_file(DRAFT, 0o600)?;
    file.write_all(&postcard::to_stdvec(&stored).map_err(io::Error::other)?)?;
    // A journal must not last without the files that it speaks of.
    if plan.syncs_each() { file.sync_all().and_then(|()| staging.sync()) } else { staging.sync_filesystem() }?;
    staging.rename(DRAFT, staging, BEGUN)
}

pub fn progress(staging: &Directory) -> io::Result<Progress> {
    Ok(match (staging.find(BEGUN)?, staging.find(DONE)?) {
        (_, Some(_)) => Progress::Done,
        (Some(_), _) => Progress::Begun,
        _ => Progress::Staging,
    })
}

pub fn read(staging: &Directory) -> io::Result<(Progress, Journal)> {
    let (progress, mut bytes) = (progress(staging)?, Vec::new());
    if progress == Progress::Staging {
        return Ok((progress, Journal::default()));
    }
    let file = staging.open_file(if progress == Progress::Done { DONE } else { BEGUN })?;
    (&file).take(file.status()?.size).read_to_end(&mut bytes)?;
    let (format, inode, token, peers, steps): Stored = postcard::from_bytes(&bytes).map_err(|_| foreign())?;
    if format != FORMAT || inode != staging.status()?.identity.1 {
        return Err(foreign());
    }
    let mut plan = Plan { names: Names::default(), steps: Vec::new() };
    for (parent, name, step) in steps {
        let is_top = name == b"." && parent.is_none() && !step.swaps;
        let is_entry = !matches!(&name[..], b"" | b"." | b"..") && !name.contains(&b'/');
        if !(is_top || is_entry)
            || parent.is_some_and(|parent| parent >= plan.steps.len() || plan.names.name(parent) == b".")
        {
            return Err(foreign());
        }
        plan.names.push(parent, name);
        plan.steps.push(step);
    }
    Ok((progress, Journal { token, peers, plan }))
}

pub fn mark_done(staging: &Directory) -> io::Result<()> {
    staging.rename(BEGUN, staging, DONE)
}

/// Marks it as done if it is not yet, and makes that last.
pub fn keep_done(staging: &Directory) -> io::Result<()> {
    match mark_done(staging) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => staging.sync(),
    }
}

pub fn remove(staging: &Directory) -> io::Result<()> {
    staging.remove_file(BEGUN)
}
