//! What pax records and GNU's long names say about the next entry.

use std::rc::Rc;
use std::str::FromStr;

use crate::builder::Naming;
use crate::flaw::Flaw;
use crate::index::NANOSECONDS;

#[derive(Default)]
pub struct Extensions {
    pub shared: Shared,
    pub acl: Option<Vec<u8>>,
    pub label: String,
    pub naming: Naming,
    pub escaped: bool,
    pub sparse: Sparse,
}

/// What a global header may set for all that follow it.
#[derive(Clone, Default)]
pub struct Shared {
    pub path: Option<Rc<[u8]>>,
    pub link: Option<Rc<[u8]>>,
    pub size: Option<u64>,
    pub uid: Option<u32>,
    pub gid: Option<u32>,
    pub atime: Option<i64>,
    pub mtime: Option<i64>,
    pub ctime: Option<i64>,
}

/// GNU's sparse formats 0.0, 0.1 and 1.0.
#[derive(Default)]
pub struct Sparse {
    pub major: u32,
    pub path: Option<Rc<[u8]>>,
    pub size: Option<u64>,
    /// Offsets and lengths, in turn.
    pub map: Vec<u64>,
}

impl Extensions {
    pub fn over(shared: &Shared) -> Self {
        Self { shared: shared.clone(), ..Self::default() }
    }

    /// Takes records of the form `LENGTH KEY=VALUE\n`. A value may hold any bytes.
    pub fn add_records(&mut self, mut records: &[u8]) -> Result<(), Flaw> {
        // A later header's map replaces an earlier one's, or a chain of headers could grow it without end.
        self.sparse.map.clear();
        while records.first().is_some_and(|&byte| byte != 0) {
            let (key, value) = next_record(&mut records).ok_or_else(|| Flaw::corrupt("a pax record is malformed"))?;
            if value.is_empty() {
                self.unset(key);
            } else if self.set(key, value).is_none() {
                return Err(Flaw::corrupt(format_args!("the pax record {} is not valid", key.escape_ascii())));
            }
        }
        Ok(())
    }

    /// Takes back an earlier record, even a global one, so that the entry's own header counts.
    fn unset(&mut self, key: &[u8]) {
        match key {
            b"path" => self.shared.path = None,
            b"linkpath" => self.shared.link = None,
            b"size" => self.shared.size = None,
            b"uid" => self.shared.uid = None,
            b"gid" => self.shared.gid = None,
            b"atime" => self.shared.atime = None,
            b"mtime" => self.shared.mtime = None,
            b"ctime" => self.shared.ctime = None,
            b"SCHILY.acl.access" => self.acl = None,
            _ => {}
        }
    }

    /// Names are taken as bytes, so `hdrcharset` changes nothing.
    fn set(&mut self, key: &[u8], value: &[u8]) -> Option<()> {
        let id = || decimal(value).or_else(|| decimal(value).map(i32::cast_unsigned));
        match key {
            b"path" => self.shared.path = Some(value.into()),
            b"linkpath" => self.shared.link = Some(value.into()),
            b"size" => self.shared.size = Some(decimal(value)?),
            b"uid" => self.shared.uid = Some(id()?),
            b"gid" => self.shared.gid = Some(id()?),
            b"atime" => self.shared.atime = Some(time(value)?),
            b"mtime" => self.shared.mtime = Some(time(value)?),
            b"ctime" => self.shared.ctime = Some(time(value)?),
            b"SCHILY.acl.access" => self.acl = Some(value.into()),
            b"SCHILY.xattr.user.sandtree.label" | b"sandtree.label" => {
                self.label = str::from_utf8(value).ok().filter(|label| label.len() <= 8 && label.is_ascii())?.into();
            }
            b"SCHILY.xattr.user.sandtree.locale" | b"sandtree.locale" => {
                self.naming.locale = Some(value.try_into().ok()?)
            }
            b"SCHILY.xattr.user.sandtree.escaped" | b"sandtree.escaped" => self.escaped = true,
            // Saves of the first format have these two instead.
            b"SCHILY.xattr.user.sandtree.literal" => self.naming.literal = true,
            b"SCHILY.xattr.user.sandtree.whiteout" => self.naming.whiteout = true,
            b"GNU.sparse.major" => self.sparse.major = decimal(value)?,
            b"GNU.sparse.name" => self.sparse.path = Some(value.into()),
            b"GNU.sparse.size" | b"GNU.sparse.realsize" => self.sparse.size = Some(decimal(value)?),
            b"GNU.sparse.offset" | b"GNU.sparse.numbytes" => self.sparse.map.push(decimal(value)?),
            b"GNU.sparse.map" => {
                self.sparse.map = value.split(|&byte| byte == b',').map(decimal).collect::<Option<_>>()?;
            }
            _ => {}
        }
        Some(())
    }
}

fn next_record<'r>(records: &mut &'r [u8]) -> Option<(&'r [u8], &'r [u8])> {
    let space = records.iter().position(|&byte| byte == b' ')?;
    let length: usize = decimal(&records[..space])?;
    let record = records.split_off(..length)?.get(space + 1..)?.strip_suffix(b"\n")?;
    let equals = record.iter().position(|&byte| byte == b'=')?;
    Some((&record[..equals], &record[equals + 1..]))
}

pub fn decimal<T: FromStr>(digits: &[u8]) -> Option<T> {
    str::from_utf8(digits).ok()?.parse().ok()
}

/// Decimal seconds as nanoseconds. A time that is out of range becomes the nearest in range.
fn time(text: &[u8]) -> Option<i64> {
    let mut parts = text.splitn(2, |&byte| byte == b'.');
    let (seconds, fraction) = (decimal::<i64>(parts.next()?)?, parts.next().unwrap_or_default());
    if !fraction.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let nanoseconds =
        fraction.iter().chain(b"000000000").take(9).fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
    Some(seconds.saturating_mul(NANOSECONDS).saturating_add(if text.starts_with(b"-") {
        -nanoseconds
    } else {
        nanoseconds
    }))
}
