//! An error to inject.

use std::fmt;
use std::str::FromStr;

use crate::instance::catalog;
use crate::{Errno, Error, Result};

/// Makes a call fail on the paths that match a glob. As text it is `CALL:GLOB:ERRNO[:NTH]`.
///
/// ```
/// use sandtree::{Errno, Fault};
///
/// assert_eq!("write:/data/*:ENOSPC:3".parse::<Fault>()?, Fault::new("write", "/data/*", Errno::Enospc).nth(3));
/// # Ok::<(), sandtree::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub(crate) call: String,
    pub(crate) glob: String,
    pub(crate) errno: Errno,
    pub(crate) nth: Option<u32>,
}

impl Fault {
    /// A fault that strikes every time. `call` may be `*`. In `glob`, `*` matches slashes too.
    pub fn new(call: impl Into<String>, glob: impl Into<String>, errno: Errno) -> Self {
        Self { call: call.into(), glob: glob.into(), errno, nth: None }
    }

    /// Strikes only the matching call with this number, counted from 1.
    #[must_use]
    pub fn nth(self, nth: u32) -> Self {
        Self { nth: Some(nth), ..self }
    }

    /// The calls that a fault can name.
    pub fn calls() -> impl Iterator<Item = &'static str> {
        catalog().into_iter().flat_map(|catalog| &catalog.calls).map(String::as_str)
    }
}

impl FromStr for Fault {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || {
            Error::Setting(format!(
                "`{text}` is not a fault: write CALL:GLOB:ERRNO[:NTH], as in 'write:/data/*:ENOSPC'"
            ))
        };
        // The glob may hold colons, so the other fields are taken from both ends.
        let (call, rest) = text.split_once(':').ok_or_else(malformed)?;
        let (rest, nth) = match rest.rsplit_once(':').ok_or_else(malformed)? {
            (rest, last) if !last.starts_with(char::is_alphabetic) => {
                (rest, Some(last.parse().map_err(|_| malformed())?))
            }
            _ => (rest, None),
        };
        let (glob, errno) = rest.rsplit_once(':').ok_or_else(malformed)?;
        Ok(Self { nth, ..Self::new(call, glob, errno.parse()?) })
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.call, self.glob, self.errno)?;
        self.nth.map_or(Ok(()), |nth| write!(out, ":{nth}"))
    }
}
