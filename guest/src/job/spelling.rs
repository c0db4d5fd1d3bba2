//! Paths made absolute by their spelling alone, as faults match them and the trace shows them.

use crate::embedder_types::Caller;
use crate::job::{At, Handle, Job};

/// Every open file keeps one, and few are ever looked at. So it is tidied only then, which spares an
/// `open` a fifth of its instructions.
pub struct Spelling(Box<[u8]>);

impl Spelling {
    pub fn of(absolute: &[u8]) -> Self {
        Self(absolute.into())
    }

    /// The path without `.`, `..` and spare slashes.
    pub fn tidy(&self) -> Vec<u8> {
        let mut tidy = Vec::with_capacity(self.0.len());
        for component in self.0.split(|&byte| byte == b'/') {
            match component {
                b"" | b"." => {}
                b".." => tidy.truncate(tidy.iter().rposition(|&byte| byte == b'/').unwrap_or(0)),
                name => {
                    tidy.push(b'/');
                    tidy.extend_from_slice(name);
                }
            }
        }
        if tidy.is_empty() { b"/".into() } else { tidy }
    }
}

impl Job {
    pub(crate) fn spelling(&self, at: At) -> Spelling {
        let path = self.charset(at.caller).decode(at.path).unwrap_or(at.path.into());
        let start: &[u8] = match at.dir {
            _ if path.starts_with(b"/") => b"",
            Some(fd) => self.descriptors.get(Handle { caller: at.caller, fd }).map_or(b"", |file| &file.path.0),
            None if at.caller == Caller::Embedder => b"",
            None => &self.working_directory.path.0,
        };
        let mut joined = Vec::with_capacity(start.len() + 1 + path.len());
        joined.extend(start.iter().chain(b"/"));
        joined.extend_from_slice(&path);
        let spelling = Spelling(joined.into());

        // A program can open ever deeper directories.
        let length_max = self.profile.path_max + 1;
        if spelling.0.len() <= length_max {
            return spelling;
        }
        let tidy = spelling.tidy();
        Spelling::of(&tidy[..tidy.len().min(length_max)])
    }
}
