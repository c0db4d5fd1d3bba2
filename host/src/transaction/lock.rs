//! Keeping transactions apart, also where one's directory lies inside another's.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use crate::os::{Directory, Open};

const PATIENCE: Duration = Duration::from_secs(60);

/// An exclusive lock on some directories, and a shared one on each above them. It ends with the process.
pub struct Lock {
    _held: Vec<File>,
}

impl Lock {
    pub fn take<'d>(tops: impl IntoIterator<Item = &'d Directory>) -> io::Result<Self> {
        // In one order for everybody, or two could wait for each other.
        let mut wanted = BTreeMap::new();
        for top in tops {
            let (mut next, mut below) = (Some(top.try_clone()?), None);
            while let Some(directory) = next {
                let identity = directory.status()?.identity;
                let entry = wanted.entry(identity).or_insert_with(|| (directory.open_file(b"."), false));
                entry.1 |= below.is_none();
                next = directory.pass_into(b"..").ok().filter(|_| below.replace(identity) != Some(identity));
            }
        }
        let (start, mut held) = (Instant::now(), Vec::new());
        for (file, is_exclusive) in wanted.into_values() {
            let file = match file {
                Err(_) if !is_exclusive => continue,
                file => file?,
            };
            // Where there are no locks, making the staging directory still keeps two transactions apart.
            while let Err(TryLockError::WouldBlock) =
                if is_exclusive { file.try_lock() } else { file.try_lock_shared() }
            {
                if start.elapsed() > PATIENCE {
                    return Err(io::Error::new(ErrorKind::TimedOut, "another process has kept it locked for a minute"));
                }
                std::thread::sleep((start.elapsed() / 8).max(Duration::from_millis(1)).min(PATIENCE / 100));
            }
            held.push(file);
        }
        Ok(Self { _held: held })
    }
}
