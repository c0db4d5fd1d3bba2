//! The bytes of a tar archive: ustar headers, with pax records for what they cannot hold.
//! Written here because the `tar` crate has neither pax sparse files nor byte names on wasm32.

use std::ops::Range;

use crate::Result;
use crate::embedder_types::DeviceNumbers;
use crate::tree::Times;
use crate::types::Timestamp;

pub const BLOCK: usize = 512;

/// Output is gathered into pieces of about this size.
const PIECE: usize = 64 << 10;

const NAME_FIELD: usize = 100;
const NANOSECONDS: i64 = 1_000_000_000;

#[derive(Clone, Copy)]
pub enum MemberType {
    File,
    HardLink,
    Symlink,
    Device(DeviceNumbers),
    Directory,
    Fifo,
    PaxRecords,
}

pub struct Member<'m> {
    pub name: Vec<u8>,
    pub member_type: MemberType,
    pub link: &'m [u8],
    /// How many bytes follow the header.
    pub size: u64,
    pub mode: u16,
    pub uid: u32,
    pub gid: u32,
    pub times: Times,
    /// `name` or `link` differs from the job's.
    pub escaped: bool,
    pub records: Vec<(&'static str, Vec<u8>)>,
}

impl Member<'_> {
    /// An empty regular file of root's, from 1970.
    pub fn empty(name: Vec<u8>) -> Self {
        let times = Times { access: 0, modification: 0, change: 0, birth: 0 };
        Self {
            name,
            member_type: MemberType::File,
            link: b"",
            size: 0,
            mode: 0o644,
            uid: 0,
            gid: 0,
            times,
            escaped: false,
            records: Vec::new(),
        }
    }

    /// The ustar header. What does not fit in it is added to `records`.
    fn header(&mut self) -> [u8; BLOCK] {
        let mut header = [0; BLOCK];
        for (offset, key, text) in [(0, "path", &self.name[..]), (157, "linkpath", self.link)] {
            let fitting = &text[..text.len().min(NAME_FIELD)];
            header[offset..offset + fitting.len()].copy_from_slice(fitting);
            if text.len() > NAME_FIELD {
                // First, so that a sparse file's real name overrides it in any reader.
                self.records.insert(0, (key, text.to_vec()));
            }
        }
        for (field, key, number) in
            [(108..116, "uid", self.uid.into()), (116..124, "gid", self.gid.into()), (124..136, "size", self.size)]
        {
            if !put_octal(&mut header[field], number) {
                self.records.push((key, number.to_string().into()));
            }
        }
        let Times { access, modification, change, .. } = self.times;
        let seconds = u64::try_from(modification.div_euclid(NANOSECONDS));
        if !put_octal(&mut header[136..148], seconds.unwrap_or(u64::MAX)) || modification % NANOSECONDS != 0 {
            self.records.push(("mtime", decimal_seconds(modification)));
        }
        let other_times = [("atime", access), ("ctime", change)].into_iter().filter(|(_, time)| *time != modification);
        self.records.extend(other_times.map(|(key, time)| (key, decimal_seconds(time))));

        if self.escaped {
            self.records.push(("SCHILY.xattr.user.sandtree.escaped", b"1".into()));
        }
        // Tools pass over an extended attribute without a warning, but fail to set one on a link or a FIFO.
        if !matches!(self.member_type, MemberType::File | MemberType::Directory) {
            for (key, _) in &mut self.records {
                *key = key.strip_prefix("SCHILY.xattr.user.").unwrap_or(key);
            }
        }
        if self.records.iter().any(|(_, value)| str::from_utf8(value).is_err()) {
            self.records.insert(0, ("hdrcharset", b"BINARY".into()));
        }

        put_octal(&mut header[100..108], self.mode.into());
        header[156] = match self.member_type {
            MemberType::File => b'0',
            MemberType::HardLink => b'1',
            MemberType::Symlink => b'2',
            MemberType::Device(DeviceNumbers { major, minor }) => {
                put_octal(&mut header[329..337], major.into());
                put_octal(&mut header[337..345], minor.into());
                b'3'
            }
            MemberType::Directory => b'5',
            MemberType::Fifo => b'6',
            MemberType::PaxRecords => b'x',
        };
        header[257..265].copy_from_slice(b"ustar\x0000");
        header[148..156].fill(b' ');
        let checksum = header.iter().map(|&byte| u64::from(byte)).sum();
        put_octal(&mut header[148..155], checksum);
        header
    }
}

/// Fills a field with digits and a null; with 0, and false, if the number does not fit.
fn put_octal(field: &mut [u8], number: u64) -> bool {
    let digits = field.len() - 1;
    let fits = number >> (3 * digits) == 0;
    field.copy_from_slice(format!("{:0digits$o}\0", if fits { number } else { 0 }).as_bytes());
    fits
}

fn decimal_seconds(time: Timestamp) -> Vec<u8> {
    let (sign, nanoseconds) = (if time < 0 { "-" } else { "" }, time.unsigned_abs());
    let text = format!("{sign}{}.{:09}", nanoseconds / NANOSECONDS as u64, nanoseconds % NANOSECONDS as u64);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// `LENGTH KEY=VALUE\n`, where the length counts its own digits.
fn pax_record(key: &str, value: &[u8]) -> Vec<u8> {
    let rest = key.len() + value.len() + 3;
    let digits = |number: usize| number.ilog10() as usize + 1;
    let length = rest + digits(rest + digits(rest));
    [format!("{length} {key}=").as_bytes(), value, b"\n"].concat()
}

pub struct TarWriter<'e> {
    emit: &'e mut dyn FnMut(&[u8]) -> Result<()>,
    pending: Vec<u8>,
    /// How far into a block the archive is.
    within_block: usize,
}

impl<'e> TarWriter<'e> {
    pub fn new(emit: &'e mut dyn FnMut(&[u8]) -> Result<()>) -> Self {
        Self { emit, pending: Vec::new(), within_block: 0 }
    }

    /// Writes a member's headers. Its `size` bytes follow through `write`, and then `pad`.
    pub fn begin(&mut self, mut member: Member) -> Result<()> {
        let header = member.header();
        if !member.records.is_empty() {
            let records: Vec<u8> = member.records.iter().flat_map(|(key, value)| pax_record(key, value)).collect();
            let mut pax = Member {
                member_type: MemberType::PaxRecords,
                size: records.len() as u64,
                ..Member::empty(b"PaxHeader".into())
            };
            self.write(&pax.header())?;
            self.write(&records)?;
            self.pad()?;
        }
        self.write(&header)
    }

    /// As `begin`, for a file of `size` bytes of which only `runs` follow: GNU's sparse format 1.0.
    /// Its header has the name `stand_in`.
    pub fn begin_sparse(
        &mut self,
        mut member: Member,
        stand_in: Vec<u8>,
        size: u64,
        runs: &[Range<u64>],
    ) -> Result<()> {
        // GNU tar takes a file's size from its last run.
        let closing = runs.last().is_none_or(|last| last.end < size).then_some(size..size);
        let mut map = format!("{}\n", runs.len() + closing.iter().len());
        map.extend(runs.iter().chain(&closing).map(|run| format!("{}\n{}\n", run.start, run.end - run.start)));

        member.records.extend([
            ("GNU.sparse.major", b"1".into()),
            ("GNU.sparse.minor", b"0".into()),
            ("GNU.sparse.name", std::mem::replace(&mut member.name, stand_in)),
            ("GNU.sparse.realsize", size.to_string().into()),
        ]);
        member.size += map.len().next_multiple_of(BLOCK) as u64;
        self.begin(member)?;
        self.write(map.as_bytes())?;
        self.pad()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.within_block = (self.within_block + bytes.len()) % BLOCK;
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= PIECE { self.flush() } else { Ok(()) }
    }

    pub fn pad(&mut self) -> Result<()> {
        self.write(&[0; BLOCK][..(BLOCK - self.within_block) % BLOCK])
    }

    pub fn finish(mut self) -> Result<()> {
        self.write(&[0; 2 * BLOCK])?;
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        (self.emit)(&self.pending)?;
        self.pending.clear();
        Ok(())
    }
}
