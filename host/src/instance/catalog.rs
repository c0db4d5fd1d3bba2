//! The guest's tables of names and numbers, asked for once.

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use super::Instance;
use crate::error::{Error, Result};
use crate::escaped::Escaped;
use crate::wit::{Catalog, Errno, ErrnoNumbers};

pub fn catalog() -> Result<&'static Catalog> {
    static CATALOG: OnceLock<Catalog> = OnceLock::new();
    if let Some(catalog) = CATALOG.get() {
        return Ok(catalog);
    }
    let catalog = Instance::new(Vec::new(), None, None)?.control().get_catalog()?;
    Ok(CATALOG.get_or_init(|| catalog))
}

impl Errno {
    /// None only if the component cannot be started at all.
    fn numbers(self) -> Option<&'static ErrnoNumbers> {
        catalog().ok()?.errnos.get(self as usize)
    }

    pub(crate) fn wasi_number(self) -> u32 {
        const EIO: u32 = 29;
        self.numbers().map_or(EIO, |numbers| numbers.wasi.into())
    }

    /// Its name, as in `ENOENT`.
    pub fn name(self) -> &'static str {
        self.numbers().map_or("EUNKNOWN", |numbers| &numbers.name)
    }

    /// A few words for people.
    pub fn message(self) -> &'static str {
        self.numbers().map_or("Unknown error", |numbers| &numbers.message)
    }

    /// Every errno, by name.
    pub fn all() -> impl Iterator<Item = Self> {
        catalog().into_iter().flat_map(|catalog| &catalog.errnos).map(|numbers| numbers.errno)
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}

impl std::error::Error for Errno {}

impl FromStr for Errno {
    type Err = Error;

    /// Takes a name in any letter case.
    fn from_str(name: &str) -> Result<Self> {
        let found = catalog()?.errnos.iter().find(|numbers| numbers.name.eq_ignore_ascii_case(name));
        let unknown = || Error::Setting(format!("there is no errno named `{name}`; use a name such as EIO or ENOSPC"));
        found.map(|numbers| numbers.errno).ok_or_else(unknown)
    }
}

impl Error {
    /// Words the failure to do something to a path of the job.
    pub(crate) fn call<'a>(action: &'a str, path: &'a [u8]) -> impl FnOnce(Errno) -> Self + 'a {
        move |errno| Self::Call {
            errno,
            message: format!("cannot {action} {}: {} ({errno})", Escaped(path), errno.message()),
        }
    }
}
