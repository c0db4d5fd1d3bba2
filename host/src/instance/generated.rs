// Generated from wit/ by `cargo xtask build`.

#![allow(unused, clippy::all, reason = "the generator writes one form for all cases")]

use super::core::{Core, State, case_of, flags_of, malformed};
use super::imports::{Emit, with_host};
use super::{Damage, Entry, Memory};
use crate::error::Error;
use crate::wit::*;

/// A job's `sandtree:fs/calls@0.1.0`.
#[derive(Clone, Copy)]
pub struct Calls<'j>(pub(crate) Entry<'j>);

impl Calls<'_> {
    /// Reads a link's target, cut to `size` bytes, and sets the link's access time. Size 0 asks for
    /// the length and leaves the time.
    ///
    /// Errors, in order: `enotsafe`; `enotsup` (a kind without links); `einval` (not a link);
    /// `econvert` (the job's CCSID cannot hold the target).
    pub fn readlink(self, path: &[u8], size: u32) -> Result<LinkTarget, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list3 = core.pass(path.as_ref())?;
            word0 = list3.address;
            word1 = list3.length;
            word2 = size as u32;
            let out = core.call::<_, u32>(1, "sandtree:fs/calls@0.1.0#readlink", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(LinkTarget {
                    length: (u32::from_le_bytes(core.get(out + 4)?) as u32) as u32,
                    bytes: core
                        .bytes(
                            (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                            (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                        )?
                        .to_owned(),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(2, "cabi_post_sandtree:fs/calls@0.1.0#readlink", (out,))?;
            Ok(answer)
        })?
    }

    /// Opens a directory stream, which keeps the job's present CCSID. `close` closes it.
    ///
    /// Errors: `enotdir`; `eacces` (no read permission).
    pub fn opendir(self, path: &[u8]) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list2 = core.pass(path.as_ref())?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(3, "sandtree:fs/calls@0.1.0#opendir", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Gives the next entry, or none at the end: `.`, `..`, then the rest in order of creation.
    /// Each name that stays while the stream is read comes exactly once, even if `rename` gives it
    /// another file. One that is added meanwhile comes after them.
    ///
    /// Errors: `ebadf` (not a directory stream).
    pub fn readdir(self, fd: u32) -> Result<Option<Dirent>, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = fd as u32;
            let out = core.call::<_, u32>(4, "sandtree:fs/calls@0.1.0#readdir", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(match (u8::from_le_bytes(core.get(out + 4)?) as u32) {
                    0 => None,
                    1 => Some(Dirent {
                        name: core
                            .bytes(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                        file_type: case_of(&FILE_TYPE, (u8::from_le_bytes(core.get(out + 4 + 4 + 8)?) as u32))?,
                        fileno: (u32::from_le_bytes(core.get(out + 4 + 4 + 12)?) as u32) as u32,
                        gen_id: (u32::from_le_bytes(core.get(out + 4 + 4 + 16)?) as u32) as u32,
                        reclen: (u32::from_le_bytes(core.get(out + 4 + 4 + 20)?) as u32) as u32,
                        ccsid: (u16::from_le_bytes(core.get(out + 4 + 4 + 24)?) as u32) as u16,
                        country: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 28)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 28 + 4)?) as u32),
                            )?
                            .to_owned(),
                        language: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 36)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 36 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(5, "cabi_post_sandtree:fs/calls@0.1.0#readdir", (out,))?;
            Ok(answer)
        })?
    }

    /// Starts a directory stream again.
    ///
    /// Errors: `ebadf` (not a directory stream).
    pub fn rewinddir(self, fd: u32) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = fd as u32;
            let out = core.call::<_, u32>(6, "sandtree:fs/calls@0.1.0#rewinddir", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Reads into buffers of the given lengths, filling each before the next, and returns one for
    /// each length. One call reads at most 32 MiB. Of a datagram, what does not fit is lost.
    ///
    /// Errors: `ebadf` (not open for reading); `eisdir`; `einval` (over 1,024 buffers, an unbound
    /// datagram socket, or an offset or total that the kind does not take); `eoverflow` (2 GB without
    /// `large-file`); `eagain` (a byte lock, or an empty pipe); `ewouldblock`; `enotconn`.
    pub fn readv(self, fd: u32, lengths: &[u32]) -> Result<Vec<Vec<u8>>, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let lengths = &lengths[..lengths.len().min(32768)];
            word0 = fd as u32;
            let list3 = core.pass_list(&lengths[..], 4, 4, |core, item4, at5| {
                core.put(at5, &(((*item4) as u32) as u32).to_le_bytes())?;
                Ok(())
            })?;
            word1 = list3.address;
            word2 = list3.length;
            let out = core.call::<_, u32>(7, "sandtree:fs/calls@0.1.0#readv", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(core.list(
                    (u32::from_le_bytes(core.get(out + 4)?) as u32),
                    (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                    8,
                    |at6| {
                        Ok(core
                            .bytes(
                                (u32::from_le_bytes(core.get(at6)?) as u32),
                                (u32::from_le_bytes(core.get(at6 + 4)?) as u32),
                            )?
                            .to_owned())
                    },
                )?),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(8, "cabi_post_sandtree:fs/calls@0.1.0#readv", (out,))?;
            Ok(answer)
        })?
    }

    /// Describes a file, or a link itself. Needs no permission on it.
    ///
    /// Errors: those of any path.
    pub fn lstat(self, path: &[u8]) -> Result<Stat, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list2 = core.pass(path.as_ref())?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(9, "sandtree:fs/calls@0.1.0#lstat", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(Stat {
                    file_type: case_of(&FILE_TYPE, (u8::from_le_bytes(core.get(out + 8)?) as u32))?,
                    mode: (u16::from_le_bytes(core.get(out + 8 + 2)?) as u32) as u16,
                    nlink: (u32::from_le_bytes(core.get(out + 8 + 4)?) as u32) as u32,
                    uid: (u32::from_le_bytes(core.get(out + 8 + 8)?) as u32) as u32,
                    gid: (u32::from_le_bytes(core.get(out + 8 + 12)?) as u32) as u32,
                    dev: (u32::from_le_bytes(core.get(out + 8 + 16)?) as u32) as u32,
                    ino: (u32::from_le_bytes(core.get(out + 8 + 20)?) as u32) as u32,
                    generation: (u32::from_le_bytes(core.get(out + 8 + 24)?) as u32) as u32,
                    size: (u64::from_le_bytes(core.get(out + 8 + 32)?) as u64) as u64,
                    blocks: (u64::from_le_bytes(core.get(out + 8 + 40)?) as u64) as u64,
                    atime: (u64::from_le_bytes(core.get(out + 8 + 48)?) as u64) as i64,
                    mtime: (u64::from_le_bytes(core.get(out + 8 + 56)?) as u64) as i64,
                    ctime: (u64::from_le_bytes(core.get(out + 8 + 64)?) as u64) as i64,
                    birthtime: (u64::from_le_bytes(core.get(out + 8 + 72)?) as u64) as i64,
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// As `lstat`, but follows a link.
    ///
    /// Errors: those of any path.
    pub fn stat(self, path: &[u8]) -> Result<Stat, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list2 = core.pass(path.as_ref())?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(10, "sandtree:fs/calls@0.1.0#stat", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(Stat {
                    file_type: case_of(&FILE_TYPE, (u8::from_le_bytes(core.get(out + 8)?) as u32))?,
                    mode: (u16::from_le_bytes(core.get(out + 8 + 2)?) as u32) as u16,
                    nlink: (u32::from_le_bytes(core.get(out + 8 + 4)?) as u32) as u32,
                    uid: (u32::from_le_bytes(core.get(out + 8 + 8)?) as u32) as u32,
                    gid: (u32::from_le_bytes(core.get(out + 8 + 12)?) as u32) as u32,
                    dev: (u32::from_le_bytes(core.get(out + 8 + 16)?) as u32) as u32,
                    ino: (u32::from_le_bytes(core.get(out + 8 + 20)?) as u32) as u32,
                    generation: (u32::from_le_bytes(core.get(out + 8 + 24)?) as u32) as u32,
                    size: (u64::from_le_bytes(core.get(out + 8 + 32)?) as u64) as u64,
                    blocks: (u64::from_le_bytes(core.get(out + 8 + 40)?) as u64) as u64,
                    atime: (u64::from_le_bytes(core.get(out + 8 + 48)?) as u64) as i64,
                    mtime: (u64::from_le_bytes(core.get(out + 8 + 56)?) as u64) as i64,
                    ctime: (u64::from_le_bytes(core.get(out + 8 + 64)?) as u64) as i64,
                    birthtime: (u64::from_le_bytes(core.get(out + 8 + 72)?) as u64) as i64,
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Describes an open file.
    ///
    /// Errors: those of any descriptor.
    pub fn fstat(self, fd: u32) -> Result<Stat, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = fd as u32;
            let out = core.call::<_, u32>(11, "sandtree:fs/calls@0.1.0#fstat", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(Stat {
                    file_type: case_of(&FILE_TYPE, (u8::from_le_bytes(core.get(out + 8)?) as u32))?,
                    mode: (u16::from_le_bytes(core.get(out + 8 + 2)?) as u32) as u16,
                    nlink: (u32::from_le_bytes(core.get(out + 8 + 4)?) as u32) as u32,
                    uid: (u32::from_le_bytes(core.get(out + 8 + 8)?) as u32) as u32,
                    gid: (u32::from_le_bytes(core.get(out + 8 + 12)?) as u32) as u32,
                    dev: (u32::from_le_bytes(core.get(out + 8 + 16)?) as u32) as u32,
                    ino: (u32::from_le_bytes(core.get(out + 8 + 20)?) as u32) as u32,
                    generation: (u32::from_le_bytes(core.get(out + 8 + 24)?) as u32) as u32,
                    size: (u64::from_le_bytes(core.get(out + 8 + 32)?) as u64) as u64,
                    blocks: (u64::from_le_bytes(core.get(out + 8 + 40)?) as u64) as u64,
                    atime: (u64::from_le_bytes(core.get(out + 8 + 48)?) as u64) as i64,
                    mtime: (u64::from_le_bytes(core.get(out + 8 + 56)?) as u64) as i64,
                    ctime: (u64::from_le_bytes(core.get(out + 8 + 64)?) as u64) as i64,
                    birthtime: (u64::from_le_bytes(core.get(out + 8 + 72)?) as u64) as i64,
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// As `lstat`, but returns the first `length` bytes of z/OS's BPXYSTAT area, which has 216.
    ///
    /// Errors: `einval` (length 0).
    pub fn bpx1lst(self, path: &[u8], length: u32) -> Result<Vec<u8>, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list3 = core.pass(path.as_ref())?;
            word0 = list3.address;
            word1 = list3.length;
            word2 = length as u32;
            let out = core.call::<_, u32>(12, "sandtree:fs/calls@0.1.0#bpx1lst", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(core
                    .bytes(
                        (u32::from_le_bytes(core.get(out + 4)?) as u32),
                        (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                    )?
                    .to_owned()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(13, "cabi_post_sandtree:fs/calls@0.1.0#bpx1lst", (out,))?;
            Ok(answer)
        })?
    }

    /// Reports a limit or option that the filesystem enforces for a file.
    ///
    /// Errors: `einval` (an unknown number, a terminal's limit for anything else, or `pipe-buf` for
    /// anything but a pipe, FIFO or directory). `thread-safe` never fails with `enotsafe`.
    pub fn pathconf(self, path: &[u8], name: PathconfName) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list4 = core.pass(path.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            match &name {
                PathconfName::ChownRestricted => {
                    word2 = 0;
                }
                PathconfName::LinkMax => {
                    word2 = 1;
                }
                PathconfName::MaxCanon => {
                    word2 = 2;
                }
                PathconfName::MaxInput => {
                    word2 = 3;
                }
                PathconfName::NameMax => {
                    word2 = 4;
                }
                PathconfName::NoTrunc => {
                    word2 = 5;
                }
                PathconfName::PathMax => {
                    word2 = 6;
                }
                PathconfName::PipeBuf => {
                    word2 = 7;
                }
                PathconfName::Vdisable => {
                    word2 = 8;
                }
                PathconfName::Acl => {
                    word2 = 9;
                }
                PathconfName::AclMax => {
                    word2 = 10;
                }
                PathconfName::ThreadSafe => {
                    word2 = 11;
                }
                PathconfName::Number(case5) => {
                    word2 = 12;
                    word3 = (*case5) as u32;
                }
            }
            let out = core.call::<_, u32>(14, "sandtree:fs/calls@0.1.0#pathconf", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// As `pathconf`, for an open file.
    ///
    /// Errors: as `pathconf`; `einval` for a socket.
    pub fn fpathconf(self, fd: u32, name: PathconfName) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            word0 = fd as u32;
            match &name {
                PathconfName::ChownRestricted => {
                    word1 = 0;
                }
                PathconfName::LinkMax => {
                    word1 = 1;
                }
                PathconfName::MaxCanon => {
                    word1 = 2;
                }
                PathconfName::MaxInput => {
                    word1 = 3;
                }
                PathconfName::NameMax => {
                    word1 = 4;
                }
                PathconfName::NoTrunc => {
                    word1 = 5;
                }
                PathconfName::PathMax => {
                    word1 = 6;
                }
                PathconfName::PipeBuf => {
                    word1 = 7;
                }
                PathconfName::Vdisable => {
                    word1 = 8;
                }
                PathconfName::Acl => {
                    word1 = 9;
                }
                PathconfName::AclMax => {
                    word1 = 10;
                }
                PathconfName::ThreadSafe => {
                    word1 = 11;
                }
                PathconfName::Number(case3) => {
                    word1 = 12;
                    word2 = (*case3) as u32;
                }
            }
            let out = core.call::<_, u32>(15, "sandtree:fs/calls@0.1.0#fpathconf", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Opens a file. `mode` is that of a new one, taken as given: there is no umask.
    ///
    /// Errors: `eexist`; `eisdir`; `enotdir`; `eloop` (`no-follow` on a link); `eacces`; `einval`
    /// (`create` with `directory`); `enxio` (an unknown device, or `nonblock` writing to a FIFO that
    /// nobody reads).
    pub fn open(self, path: &[u8], how: OpenFlags, mode: u16) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list4 = core.pass(path.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            word2 = how.as_array()[0];
            word3 = mode as u32;
            let out = core.call::<_, u32>(16, "sandtree:fs/calls@0.1.0#open", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Closes a descriptor. A file without names lives until its last one is closed.
    ///
    /// Errors: those of any descriptor.
    pub fn close(self, fd: u32) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = fd as u32;
            let out = core.call::<_, u32>(17, "sandtree:fs/calls@0.1.0#close", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes another descriptor with the same offset and flags.
    ///
    /// Errors: those of any descriptor, and of a new one.
    pub fn dup(self, fd: u32) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = fd as u32;
            let out = core.call::<_, u32>(18, "sandtree:fs/calls@0.1.0#dup", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Writes at the offset, and returns how many bytes it took: fewer when room runs out, and for the
    /// embedder at most 1 MiB.
    ///
    /// Errors: `ebadf` (not open for writing); `efbig`; `eagain` (a byte lock, or a full pipe);
    /// `ewouldblock`; `epipe`; `enotconn`; `econnrefused` (a datagram's partner is gone); `emsgsize`.
    pub fn write(self, fd: u32, data: &[u8]) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let data = &data[..data.len().min(1048576)];
            word0 = fd as u32;
            let list3 = core.pass(data.as_ref())?;
            word1 = list3.address;
            word2 = list3.length;
            let out = core.call::<_, u32>(19, "sandtree:fs/calls@0.1.0#write", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Moves the offset, and returns it.
    ///
    /// Errors: `einval` (a negative result); `espipe` (a pipe, socket or terminal); `enxio` (no data
    /// or hole from there on).
    pub fn lseek(self, fd: u32, offset: i64, whence: Whence) -> Result<u64, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u64 = 0;
            let mut word2: u32 = 0;
            word0 = fd as u32;
            word1 = offset as u64;
            word2 = whence as u32;
            let out = core.call::<_, u32>(20, "sandtree:fs/calls@0.1.0#lseek", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u64::from_le_bytes(core.get(out + 8)?) as u64) as u64),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's size. What is added is a hole.
    ///
    /// Errors: `eisdir`; `einval` (not a regular file); `eacces`; `efbig`.
    pub fn truncate(self, path: &[u8], size: u64) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u64 = 0;
            let path = &path[..path.len().min(32768)];
            let list3 = core.pass(path.as_ref())?;
            word0 = list3.address;
            word1 = list3.length;
            word2 = size as u64;
            let out = core.call::<_, u32>(21, "sandtree:fs/calls@0.1.0#truncate", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// As `truncate`, for an open file.
    ///
    /// Errors: `einval` (not a regular file that is open for writing); `efbig`.
    pub fn ftruncate(self, fd: u32, size: u64) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u64 = 0;
            word0 = fd as u32;
            word1 = size as u64;
            let out = core.call::<_, u32>(22, "sandtree:fs/calls@0.1.0#ftruncate", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes a directory.
    ///
    /// Errors: `eexist`; `eacces`; `emlink`.
    pub fn mkdir(self, path: &[u8], mode: u16) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list3 = core.pass(path.as_ref())?;
            word0 = list3.address;
            word1 = list3.length;
            word2 = mode as u32;
            let out = core.call::<_, u32>(23, "sandtree:fs/calls@0.1.0#mkdir", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes a FIFO.
    ///
    /// Errors: `eexist`; `eacces`.
    pub fn mkfifo(self, path: &[u8], mode: u16) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list3 = core.pass(path.as_ref())?;
            word0 = list3.address;
            word1 = list3.length;
            word2 = mode as u32;
            let out = core.call::<_, u32>(24, "sandtree:fs/calls@0.1.0#mkfifo", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes a symbolic link at `path`.
    ///
    /// Errors: `eexist`; `eacces`; `enotsup` (a kind without links); `enoent` (an empty target).
    pub fn symlink(self, target: &[u8], path: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let target = &target[..target.len().min(32768)];
            let path = &path[..path.len().min(32768)];
            let list4 = core.pass(target.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            let list5 = core.pass(path.as_ref())?;
            word2 = list5.address;
            word3 = list5.length;
            let out = core.call::<_, u32>(25, "sandtree:fs/calls@0.1.0#symlink", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Gives a file, or a link itself, another name.
    ///
    /// Errors: `eexist`; `exdev`; `eacces`; `eperm` (a directory); `emlink`.
    pub fn link(self, old: &[u8], new: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let old = &old[..old.len().min(32768)];
            let new = &new[..new.len().min(32768)];
            let list4 = core.pass(old.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            let list5 = core.pass(new.as_ref())?;
            word2 = list5.address;
            word3 = list5.length;
            let out = core.call::<_, u32>(26, "sandtree:fs/calls@0.1.0#link", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Moves a name, replacing what has the new one.
    ///
    /// Errors: `exdev`; `ebusy` (a mount, `.` or `..`); `einval` (into itself); `enotempty`; `eisdir`;
    /// `enotdir`; `eacces`; `eperm` (another's file in a sticky directory); `emlink`.
    pub fn rename(self, old: &[u8], new: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let old = &old[..old.len().min(32768)];
            let new = &new[..new.len().min(32768)];
            let list4 = core.pass(old.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            let list5 = core.pass(new.as_ref())?;
            word2 = list5.address;
            word3 = list5.length;
            let out = core.call::<_, u32>(27, "sandtree:fs/calls@0.1.0#rename", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Removes a name.
    ///
    /// Errors: `eisdir`; `eacces`; `eperm` (another's file in a sticky directory).
    pub fn unlink(self, path: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list2 = core.pass(path.as_ref())?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(28, "sandtree:fs/calls@0.1.0#unlink", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Removes an empty directory.
    ///
    /// Errors: `enotempty`; `enotdir`; `ebusy` (a mount); `einval` (`.`); `eacces`; `eperm`.
    pub fn rmdir(self, path: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list2 = core.pass(path.as_ref())?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(29, "sandtree:fs/calls@0.1.0#rmdir", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets the working directory of the whole job.
    ///
    /// Errors: `enotdir`; `eacces`.
    pub fn chdir(self, path: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list2 = core.pass(path.as_ref())?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(30, "sandtree:fs/calls@0.1.0#chdir", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's mode.
    ///
    /// Errors: `eperm` (not its owner).
    pub fn chmod(self, path: &[u8], mode: u16) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list3 = core.pass(path.as_ref())?;
            word0 = list3.address;
            word1 = list3.length;
            word2 = mode as u32;
            let out = core.call::<_, u32>(31, "sandtree:fs/calls@0.1.0#chmod", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's owner, group or both.
    ///
    /// Errors: `eperm`, unless the caller is user 0, or owns it and names a group of their own.
    pub fn chown(self, path: &[u8], uid: Option<u32>, gid: Option<u32>) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list6 = core.pass(path.as_ref())?;
            word0 = list6.address;
            word1 = list6.length;
            match &uid {
                None => {
                    word2 = 0;
                }
                Some(case7) => {
                    word2 = 1;
                    word3 = (*case7) as u32;
                }
            }
            match &gid {
                None => {
                    word4 = 0;
                }
                Some(case8) => {
                    word4 = 1;
                    word5 = (*case8) as u32;
                }
            }
            let out =
                core.call::<_, u32>(32, "sandtree:fs/calls@0.1.0#chown", (word0, word1, word2, word3, word4, word5))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's access and modification times.
    ///
    /// Errors: `eperm` (not its owner); `eacces` (both `now`, without write permission).
    pub fn utime(self, path: &[u8], atime: NewTime, mtime: NewTime) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u64 = 0;
            let mut word4: u32 = 0;
            let mut word5: u64 = 0;
            let path = &path[..path.len().min(32768)];
            let list6 = core.pass(path.as_ref())?;
            word0 = list6.address;
            word1 = list6.length;
            match &atime {
                NewTime::Keep => {
                    word2 = 0;
                }
                NewTime::Now => {
                    word2 = 1;
                }
                NewTime::At(case7) => {
                    word2 = 2;
                    word3 = (*case7) as u64;
                }
            }
            match &mtime {
                NewTime::Keep => {
                    word4 = 0;
                }
                NewTime::Now => {
                    word4 = 1;
                }
                NewTime::At(case8) => {
                    word4 = 2;
                    word5 = (*case8) as u64;
                }
            }
            let out =
                core.call::<_, u32>(33, "sandtree:fs/calls@0.1.0#utime", (word0, word1, word2, word3, word4, word5))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Adds an entry to a file's access list, or replaces the one for the same principal.
    ///
    /// Errors: `eperm` (not its owner); `einval` (permissions above 7); `enospc` (a full list).
    pub fn setfacl(self, path: &[u8], entry: AclEntry) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let list5 = core.pass(path.as_ref())?;
            word0 = list5.address;
            word1 = list5.length;
            match &entry.who {
                Principal::User(case6) => {
                    word2 = 0;
                    word3 = (*case6) as u32;
                }
                Principal::Group(case6) => {
                    word2 = 1;
                    word3 = (*case6) as u32;
                }
            }
            word4 = entry.permissions as u32;
            let out =
                core.call::<_, u32>(34, "sandtree:fs/calls@0.1.0#setfacl", (word0, word1, word2, word3, word4))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's security label, which `bpx1lst` reports. An empty one removes it.
    ///
    /// Errors: `eperm` (not user 0); `einval` (over 8 characters, or not printable ASCII).
    pub fn chlabel(self, path: &[u8], label: &str) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let path = &path[..path.len().min(32768)];
            let label = &label[..label.floor_char_boundary(32768)];
            let list4 = core.pass(path.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            let list5 = core.pass(label.as_ref())?;
            word2 = list5.address;
            word3 = list5.length;
            let out = core.call::<_, u32>(35, "sandtree:fs/calls@0.1.0#chlabel", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes a pipe, and returns its reading end, then its writing end.
    ///
    /// Errors: `emfile`; `enospc`.
    pub fn pipe(self) -> Result<(u32, u32), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let out = core.call::<_, u32>(36, "sandtree:fs/calls@0.1.0#pipe", ())?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((
                    (u32::from_le_bytes(core.get(out + 4)?) as u32) as u32,
                    (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32,
                )),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes a socket that is not connected, and never can be.
    ///
    /// Errors: `emfile`; `enospc`.
    pub fn socket(self, socket_type: SocketType) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = socket_type as u32;
            let out = core.call::<_, u32>(37, "sandtree:fs/calls@0.1.0#socket", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes two sockets that are connected to each other. Nothing reaches a network.
    ///
    /// Errors: `emfile`; `enospc`.
    pub fn socketpair(self, socket_type: SocketType) -> Result<(u32, u32), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = socket_type as u32;
            let out = core.call::<_, u32>(38, "sandtree:fs/calls@0.1.0#socketpair", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((
                    (u32::from_le_bytes(core.get(out + 4)?) as u32) as u32,
                    (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32,
                )),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Ends reading from a socket, writing to it, or both.
    ///
    /// Errors: `enotsock`; `einval` (no direction); `enotconn`.
    pub fn shutdown(self, fd: u32, how: Directions) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            word0 = fd as u32;
            word1 = how.as_array()[0];
            let out = core.call::<_, u32>(39, "sandtree:fs/calls@0.1.0#shutdown", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Converts UTF-8 to the job's CCSID, for use as a path. Under 1208, any bytes pass.
    ///
    /// Errors: `econvert`; `enametoolong` (over 1 MiB).
    pub fn encode(self, text: &[u8]) -> Result<Vec<u8>, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let text = &text[..text.len().min(1048577)];
            let list2 = core.pass(text.as_ref())?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(40, "sandtree:fs/calls@0.1.0#encode", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(core
                    .bytes(
                        (u32::from_le_bytes(core.get(out + 4)?) as u32),
                        (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                    )?
                    .to_owned()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(41, "cabi_post_sandtree:fs/calls@0.1.0#encode", (out,))?;
            Ok(answer)
        })?
    }

    /// Converts bytes in `ccsid`, or else the job's, to text. What cannot be decoded is U+FFFD.
    ///
    /// Errors: `einval` (an unknown CCSID); `enametoolong` (over 1 MiB).
    pub fn decode(self, bytes: &[u8], ccsid: Option<u16>) -> Result<String, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let bytes = &bytes[..bytes.len().min(1048577)];
            let list4 = core.pass(bytes.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            match &ccsid {
                None => {
                    word2 = 0;
                }
                Some(case5) => {
                    word2 = 1;
                    word3 = (*case5) as u32;
                }
            }
            let out = core.call::<_, u32>(42, "sandtree:fs/calls@0.1.0#decode", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(core
                    .text(
                        (u32::from_le_bytes(core.get(out + 4)?) as u32),
                        (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                    )?
                    .to_owned()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(43, "cabi_post_sandtree:fs/calls@0.1.0#decode", (out,))?;
            Ok(answer)
        })?
    }

    /// Gives the profile's number for an error, and any reason code that the named call adds.
    /// Never fails.
    pub(crate) fn try_explain(self, call: &str, error: Errno) -> Result<Explanation, Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let call = &call[..call.floor_char_boundary(32768)];
            let list3 = core.pass(call.as_ref())?;
            word0 = list3.address;
            word1 = list3.length;
            word2 = error as u32;
            let out = core.call::<_, u32>(44, "sandtree:fs/calls@0.1.0#explain", (word0, word1, word2))?;
            let answer = Explanation {
                name: core
                    .text((u32::from_le_bytes(core.get(out)?) as u32), (u32::from_le_bytes(core.get(out + 4)?) as u32))?
                    .to_owned(),
                code: (u32::from_le_bytes(core.get(out + 8)?) as u32) as u32,
                message: core
                    .text(
                        (u32::from_le_bytes(core.get(out + 12)?) as u32),
                        (u32::from_le_bytes(core.get(out + 12 + 4)?) as u32),
                    )?
                    .to_owned(),
                reason: match (u8::from_le_bytes(core.get(out + 20)?) as u32) {
                    0 => None,
                    1 => Some(Reason {
                        name: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 20 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 20 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                        code: (u32::from_le_bytes(core.get(out + 20 + 4 + 8)?) as u32) as u32,
                    }),
                    _ => return Err(malformed()),
                },
            };
            core.call::<_, ()>(45, "cabi_post_sandtree:fs/calls@0.1.0#explain", (out,))?;
            Ok(answer)
        })
    }
}

pub fn link_calls<T: 'static>(
    instance: &mut wasmtime::component::LinkerInstance<T>,
    calls: impl Fn(&mut T) -> Calls + Copy + Send + Sync + 'static,
) -> wasmtime::Result<()> {
    instance.func_wrap("readlink", move |mut store: wasmtime::StoreContextMut<T>, (path, size): (Vec<u8>, u32)| {
        Ok((calls(store.data_mut()).readlink(&path, size),))
    })?;
    instance.func_wrap("opendir", move |mut store: wasmtime::StoreContextMut<T>, (path,): (Vec<u8>,)| {
        Ok((calls(store.data_mut()).opendir(&path),))
    })?;
    instance.func_wrap("readdir", move |mut store: wasmtime::StoreContextMut<T>, (fd,): (u32,)| {
        Ok((calls(store.data_mut()).readdir(fd),))
    })?;
    instance.func_wrap("rewinddir", move |mut store: wasmtime::StoreContextMut<T>, (fd,): (u32,)| {
        Ok((calls(store.data_mut()).rewinddir(fd),))
    })?;
    instance.func_wrap("lstat", move |mut store: wasmtime::StoreContextMut<T>, (path,): (Vec<u8>,)| {
        Ok((calls(store.data_mut()).lstat(&path),))
    })?;
    instance.func_wrap("stat", move |mut store: wasmtime::StoreContextMut<T>, (path,): (Vec<u8>,)| {
        Ok((calls(store.data_mut()).stat(&path),))
    })?;
    instance.func_wrap("fstat", move |mut store: wasmtime::StoreContextMut<T>, (fd,): (u32,)| {
        Ok((calls(store.data_mut()).fstat(fd),))
    })?;
    instance.func_wrap("bpx1lst", move |mut store: wasmtime::StoreContextMut<T>, (path, length): (Vec<u8>, u32)| {
        Ok((calls(store.data_mut()).bpx1lst(&path, length),))
    })?;
    instance.func_wrap(
        "pathconf",
        move |mut store: wasmtime::StoreContextMut<T>, (path, name): (Vec<u8>, PathconfName)| {
            Ok((calls(store.data_mut()).pathconf(&path, name),))
        },
    )?;
    instance.func_wrap(
        "fpathconf",
        move |mut store: wasmtime::StoreContextMut<T>, (fd, name): (u32, PathconfName)| {
            Ok((calls(store.data_mut()).fpathconf(fd, name),))
        },
    )?;
    instance.func_wrap("close", move |mut store: wasmtime::StoreContextMut<T>, (fd,): (u32,)| {
        Ok((calls(store.data_mut()).close(fd),))
    })?;
    instance.func_wrap("dup", move |mut store: wasmtime::StoreContextMut<T>, (fd,): (u32,)| {
        Ok((calls(store.data_mut()).dup(fd),))
    })?;
    instance.func_wrap(
        "lseek",
        move |mut store: wasmtime::StoreContextMut<T>, (fd, offset, whence): (u32, i64, Whence)| {
            Ok((calls(store.data_mut()).lseek(fd, offset, whence),))
        },
    )?;
    instance.func_wrap("truncate", move |mut store: wasmtime::StoreContextMut<T>, (path, size): (Vec<u8>, u64)| {
        Ok((calls(store.data_mut()).truncate(&path, size),))
    })?;
    instance.func_wrap("ftruncate", move |mut store: wasmtime::StoreContextMut<T>, (fd, size): (u32, u64)| {
        Ok((calls(store.data_mut()).ftruncate(fd, size),))
    })?;
    instance.func_wrap("mkdir", move |mut store: wasmtime::StoreContextMut<T>, (path, mode): (Vec<u8>, u16)| {
        Ok((calls(store.data_mut()).mkdir(&path, mode),))
    })?;
    instance.func_wrap("mkfifo", move |mut store: wasmtime::StoreContextMut<T>, (path, mode): (Vec<u8>, u16)| {
        Ok((calls(store.data_mut()).mkfifo(&path, mode),))
    })?;
    instance.func_wrap(
        "symlink",
        move |mut store: wasmtime::StoreContextMut<T>, (target, path): (Vec<u8>, Vec<u8>)| {
            Ok((calls(store.data_mut()).symlink(&target, &path),))
        },
    )?;
    instance.func_wrap("link", move |mut store: wasmtime::StoreContextMut<T>, (old, new): (Vec<u8>, Vec<u8>)| {
        Ok((calls(store.data_mut()).link(&old, &new),))
    })?;
    instance.func_wrap("rename", move |mut store: wasmtime::StoreContextMut<T>, (old, new): (Vec<u8>, Vec<u8>)| {
        Ok((calls(store.data_mut()).rename(&old, &new),))
    })?;
    instance.func_wrap("unlink", move |mut store: wasmtime::StoreContextMut<T>, (path,): (Vec<u8>,)| {
        Ok((calls(store.data_mut()).unlink(&path),))
    })?;
    instance.func_wrap("rmdir", move |mut store: wasmtime::StoreContextMut<T>, (path,): (Vec<u8>,)| {
        Ok((calls(store.data_mut()).rmdir(&path),))
    })?;
    instance.func_wrap("chdir", move |mut store: wasmtime::StoreContextMut<T>, (path,): (Vec<u8>,)| {
        Ok((calls(store.data_mut()).chdir(&path),))
    })?;
    instance.func_wrap("chmod", move |mut store: wasmtime::StoreContextMut<T>, (path, mode): (Vec<u8>, u16)| {
        Ok((calls(store.data_mut()).chmod(&path, mode),))
    })?;
    instance.func_wrap(
        "chown",
        move |mut store: wasmtime::StoreContextMut<T>, (path, uid, gid): (Vec<u8>, Option<u32>, Option<u32>)| {
            Ok((calls(store.data_mut()).chown(&path, uid, gid),))
        },
    )?;
    instance.func_wrap(
        "utime",
        move |mut store: wasmtime::StoreContextMut<T>, (path, atime, mtime): (Vec<u8>, NewTime, NewTime)| {
            Ok((calls(store.data_mut()).utime(&path, atime, mtime),))
        },
    )?;
    instance.func_wrap(
        "setfacl",
        move |mut store: wasmtime::StoreContextMut<T>, (path, entry): (Vec<u8>, AclEntry)| {
            Ok((calls(store.data_mut()).setfacl(&path, entry),))
        },
    )?;
    instance.func_wrap(
        "chlabel",
        move |mut store: wasmtime::StoreContextMut<T>, (path, label): (Vec<u8>, String)| {
            Ok((calls(store.data_mut()).chlabel(&path, &label),))
        },
    )?;
    instance.func_wrap("pipe", move |mut store: wasmtime::StoreContextMut<T>, (): ()| {
        Ok((calls(store.data_mut()).pipe(),))
    })?;
    instance.func_wrap("socket", move |mut store: wasmtime::StoreContextMut<T>, (socket_type,): (SocketType,)| {
        Ok((calls(store.data_mut()).socket(socket_type),))
    })?;
    instance.func_wrap(
        "socketpair",
        move |mut store: wasmtime::StoreContextMut<T>, (socket_type,): (SocketType,)| {
            Ok((calls(store.data_mut()).socketpair(socket_type),))
        },
    )?;
    instance.func_wrap("shutdown", move |mut store: wasmtime::StoreContextMut<T>, (fd, how): (u32, Directions)| {
        Ok((calls(store.data_mut()).shutdown(fd, how),))
    })?;
    instance.func_wrap("encode", move |mut store: wasmtime::StoreContextMut<T>, (text,): (Vec<u8>,)| {
        Ok((calls(store.data_mut()).encode(&text),))
    })?;
    instance.func_wrap(
        "decode",
        move |mut store: wasmtime::StoreContextMut<T>, (bytes, ccsid): (Vec<u8>, Option<u16>)| {
            Ok((calls(store.data_mut()).decode(&bytes, ccsid),))
        },
    )?;
    instance.func_wrap("explain", move |mut store: wasmtime::StoreContextMut<T>, (call, error): (String, Errno)| {
        Ok((calls(store.data_mut()).explain(&call, error),))
    })?;
    Ok(())
}

/// A job's `sandtree:fs/adapter@0.1.0`.
#[derive(Clone, Copy)]
pub struct Adapter<'j>(pub(crate) Entry<'j>);

impl Adapter<'_> {
    /// Opens a file, and gives its descriptor; `mode` defaults to 0o644. Errors: as `calls.open`.
    pub fn open(self, dir: Option<u32>, path: &[u8], how: OpenFlags, mode: Option<u16>) -> Result<Step, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let mut word7: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case8) => {
                    word1 = 1;
                    word2 = (*case8) as u32;
                }
            }
            let list9 = core.pass(path.as_ref())?;
            word3 = list9.address;
            word4 = list9.length;
            word5 = how.as_array()[0];
            match &mode {
                None => {
                    word6 = 0;
                }
                Some(case10) => {
                    word6 = 1;
                    word7 = (*case10) as u32;
                }
            }
            let out = core.call::<_, u32>(
                123,
                "sandtree:fs/adapter@0.1.0#open",
                (word0, word1, word2, word3, word4, word5, word6, word7),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(match (u8::from_le_bytes(core.get(out + 4)?) as u32) {
                    0 => Step::Done((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    1 => Step::Unfinished((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    _ => return Err(malformed()),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// The preopens and their names, for WASI 0.2. One that has been closed is opened again. Errors: `emfile`.
    pub fn preopens(self) -> Result<Vec<(u32, Vec<u8>)>, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let out = core.call::<_, u32>(124, "sandtree:fs/adapter@0.1.0#preopens", ())?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(core.list(
                    (u32::from_le_bytes(core.get(out + 4)?) as u32),
                    (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                    12,
                    |at0| {
                        Ok((
                            (u32::from_le_bytes(core.get(at0)?) as u32) as u32,
                            core.bytes(
                                (u32::from_le_bytes(core.get(at0 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(at0 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                        ))
                    },
                )?),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(125, "cabi_post_sandtree:fs/adapter@0.1.0#preopens", (out,))?;
            Ok(answer)
        })?
    }

    /// Closes a descriptor. Errors: as `calls.close`.
    pub fn close(self, fd: u32) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            let out = core.call::<_, u32>(126, "sandtree:fs/adapter@0.1.0#close", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Closes a descriptor, if it is open, whatever faults and threads there are. Never fails.
    pub fn discard(self, fd: u32) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            core.call::<_, ()>(127, "sandtree:fs/adapter@0.1.0#discard", (word0, word1))?;
            Ok(())
        })
    }

    /// Reads up to `length` bytes, and gives how many. Errors: as `calls.readv`; `espipe`; `enotsock`.
    pub fn read(self, memory: &mut Memory, fd: u32, request: Request, length: u32) -> Result<Step, Errno> {
        let caller = self.0.caller;
        self.0.enter(memory, None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u64 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            match &request.position {
                Position::Current => {
                    word2 = 0;
                }
                Position::At(case7) => {
                    word2 = 1;
                    word3 = (*case7) as u64;
                }
                Position::End => {
                    word2 = 2;
                }
            }
            word4 = request.vectors as u32;
            word5 = request.how.as_array()[0];
            word6 = length as u32;
            let out = core.call::<_, u32>(
                128,
                "sandtree:fs/adapter@0.1.0#read",
                (word0, word1, word2, word3, word4, word5, word6),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(match (u8::from_le_bytes(core.get(out + 4)?) as u32) {
                    0 => Step::Done((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    1 => Step::Unfinished((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    _ => return Err(malformed()),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Writes `length` bytes, and gives how many were taken. Errors: as `calls.write`; `einval` (over 1,024 buffers); `espipe`; `enotsock`.
    pub fn write(self, memory: &mut Memory, fd: u32, request: Request, length: u32) -> Result<Step, Errno> {
        let caller = self.0.caller;
        self.0.enter(memory, None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u64 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            match &request.position {
                Position::Current => {
                    word2 = 0;
                }
                Position::At(case7) => {
                    word2 = 1;
                    word3 = (*case7) as u64;
                }
                Position::End => {
                    word2 = 2;
                }
            }
            word4 = request.vectors as u32;
            word5 = request.how.as_array()[0];
            word6 = length as u32;
            let out = core.call::<_, u32>(
                129,
                "sandtree:fs/adapter@0.1.0#write",
                (word0, word1, word2, word3, word4, word5, word6),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(match (u8::from_le_bytes(core.get(out + 4)?) as u32) {
                    0 => Step::Done((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    1 => Step::Unfinished((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    _ => return Err(malformed()),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Moves the offset. Errors: as `calls.lseek`; through WASI, `ebadf` on a directory.
    pub fn seek(self, fd: u32, offset: i64, whence: Whence) -> Result<u64, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u64 = 0;
            let mut word3: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            word2 = offset as u64;
            word3 = whence as u32;
            let out = core.call::<_, u32>(130, "sandtree:fs/adapter@0.1.0#seek", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u64::from_le_bytes(core.get(out + 8)?) as u64) as u64),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Stores a directory's entries from `cookie` on, laid out as by WASI 0.1's `fd_readdir` and cut
    /// to `size` bytes. Returns how many bytes; fewer than `size` means the end. Cookie 0 is the
    /// start, and names that are added after it was read are left out. A FIFO has type 0.
    /// Errors: `ebadf` (not open for reading); `enotdir`.
    pub fn read_entries(self, memory: &mut Memory, fd: u32, cookie: u64, size: u32) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(memory, None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u64 = 0;
            let mut word3: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            word2 = cookie as u64;
            word3 = size as u32;
            let out =
                core.call::<_, u32>(131, "sandtree:fs/adapter@0.1.0#read-entries", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// A link's target. Errors: as `calls.readlink`.
    pub fn link_target(self, dir: Option<u32>, path: &[u8]) -> Result<Vec<u8>, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case5) => {
                    word1 = 1;
                    word2 = (*case5) as u32;
                }
            }
            let list6 = core.pass(path.as_ref())?;
            word3 = list6.address;
            word4 = list6.length;
            let out =
                core.call::<_, u32>(132, "sandtree:fs/adapter@0.1.0#link-target", (word0, word1, word2, word3, word4))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(core
                    .bytes(
                        (u32::from_le_bytes(core.get(out + 4)?) as u32),
                        (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                    )?
                    .to_owned()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(133, "cabi_post_sandtree:fs/adapter@0.1.0#link-target", (out,))?;
            Ok(answer)
        })?
    }

    /// Describes a file. Errors: as `calls.stat`.
    pub fn stat(self, dir: Option<u32>, path: &[u8], follow: bool) -> Result<Stat, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case6) => {
                    word1 = 1;
                    word2 = (*case6) as u32;
                }
            }
            let list7 = core.pass(path.as_ref())?;
            word3 = list7.address;
            word4 = list7.length;
            word5 = follow as u32;
            let out =
                core.call::<_, u32>(134, "sandtree:fs/adapter@0.1.0#stat", (word0, word1, word2, word3, word4, word5))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(Stat {
                    file_type: case_of(&FILE_TYPE, (u8::from_le_bytes(core.get(out + 8)?) as u32))?,
                    mode: (u16::from_le_bytes(core.get(out + 8 + 2)?) as u32) as u16,
                    nlink: (u32::from_le_bytes(core.get(out + 8 + 4)?) as u32) as u32,
                    uid: (u32::from_le_bytes(core.get(out + 8 + 8)?) as u32) as u32,
                    gid: (u32::from_le_bytes(core.get(out + 8 + 12)?) as u32) as u32,
                    dev: (u32::from_le_bytes(core.get(out + 8 + 16)?) as u32) as u32,
                    ino: (u32::from_le_bytes(core.get(out + 8 + 20)?) as u32) as u32,
                    generation: (u32::from_le_bytes(core.get(out + 8 + 24)?) as u32) as u32,
                    size: (u64::from_le_bytes(core.get(out + 8 + 32)?) as u64) as u64,
                    blocks: (u64::from_le_bytes(core.get(out + 8 + 40)?) as u64) as u64,
                    atime: (u64::from_le_bytes(core.get(out + 8 + 48)?) as u64) as i64,
                    mtime: (u64::from_le_bytes(core.get(out + 8 + 56)?) as u64) as i64,
                    ctime: (u64::from_le_bytes(core.get(out + 8 + 64)?) as u64) as i64,
                    birthtime: (u64::from_le_bytes(core.get(out + 8 + 72)?) as u64) as i64,
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Describes an open file. Errors: as `calls.fstat`.
    pub fn fstat(self, fd: u32) -> Result<Stat, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            let out = core.call::<_, u32>(135, "sandtree:fs/adapter@0.1.0#fstat", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(Stat {
                    file_type: case_of(&FILE_TYPE, (u8::from_le_bytes(core.get(out + 8)?) as u32))?,
                    mode: (u16::from_le_bytes(core.get(out + 8 + 2)?) as u32) as u16,
                    nlink: (u32::from_le_bytes(core.get(out + 8 + 4)?) as u32) as u32,
                    uid: (u32::from_le_bytes(core.get(out + 8 + 8)?) as u32) as u32,
                    gid: (u32::from_le_bytes(core.get(out + 8 + 12)?) as u32) as u32,
                    dev: (u32::from_le_bytes(core.get(out + 8 + 16)?) as u32) as u32,
                    ino: (u32::from_le_bytes(core.get(out + 8 + 20)?) as u32) as u32,
                    generation: (u32::from_le_bytes(core.get(out + 8 + 24)?) as u32) as u32,
                    size: (u64::from_le_bytes(core.get(out + 8 + 32)?) as u64) as u64,
                    blocks: (u64::from_le_bytes(core.get(out + 8 + 40)?) as u64) as u64,
                    atime: (u64::from_le_bytes(core.get(out + 8 + 48)?) as u64) as i64,
                    mtime: (u64::from_le_bytes(core.get(out + 8 + 56)?) as u64) as i64,
                    ctime: (u64::from_le_bytes(core.get(out + 8 + 64)?) as u64) as i64,
                    birthtime: (u64::from_le_bytes(core.get(out + 8 + 72)?) as u64) as i64,
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Describes a descriptor. Meets no fault, and is not traced. Errors: `ebadf` alone.
    pub fn describe(self, fd: u32) -> Result<DescriptorStatus, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            let out = core.call::<_, u32>(136, "sandtree:fs/adapter@0.1.0#describe", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(DescriptorStatus {
                    file_type: case_of(&FILE_TYPE, (u8::from_le_bytes(core.get(out + 8)?) as u32))?,
                    how: flags_of(&OPEN_FLAGS, (u16::from_le_bytes(core.get(out + 8 + 2)?) as u32)),
                    preopen: (u8::from_le_bytes(core.get(out + 8 + 4)?) as u32) != 0,
                    standard: (u8::from_le_bytes(core.get(out + 8 + 5)?) as u32) != 0,
                    rights: (u64::from_le_bytes(core.get(out + 8 + 8)?) as u64) as u64,
                    inherited_rights: (u64::from_le_bytes(core.get(out + 8 + 16)?) as u64) as u64,
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Tells whether a call would wait. Meets no fault, and is not traced. Errors: `ebadf` alone.
    pub fn poll(self, fd: u32, interest: Interest) -> Result<Readiness, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            word2 = interest as u32;
            let out = core.call::<_, u32>(137, "sandtree:fs/adapter@0.1.0#poll", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(match (u8::from_le_bytes(core.get(out + 8)?) as u32) {
                    0 => Readiness::Waiting,
                    1 => Readiness::Ready((u64::from_le_bytes(core.get(out + 8 + 8)?) as u64) as u64),
                    2 => Readiness::HungUp((u64::from_le_bytes(core.get(out + 8 + 8)?) as u64) as u64),
                    3 => {
                        Readiness::Host(case_of(&STANDARD_STREAM, (u8::from_le_bytes(core.get(out + 8 + 8)?) as u32))?)
                    }
                    _ => return Err(malformed()),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets an open file's size. Errors: as `calls.ftruncate`.
    pub fn ftruncate(self, fd: u32, size: u64) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u64 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            word2 = size as u64;
            let out = core.call::<_, u32>(138, "sandtree:fs/adapter@0.1.0#ftruncate", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// There is no disk, so this only meets faults, and counts in a recording. Errors: `einval` (a pipe, socket or device).
    pub fn sync(self, fd: u32) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            let out = core.call::<_, u32>(139, "sandtree:fs/adapter@0.1.0#sync", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes a directory; `mode` defaults to 0o755. Errors: as `calls.mkdir`.
    pub fn mkdir(self, dir: Option<u32>, path: &[u8], mode: Option<u16>) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case7) => {
                    word1 = 1;
                    word2 = (*case7) as u32;
                }
            }
            let list8 = core.pass(path.as_ref())?;
            word3 = list8.address;
            word4 = list8.length;
            match &mode {
                None => {
                    word5 = 0;
                }
                Some(case9) => {
                    word5 = 1;
                    word6 = (*case9) as u32;
                }
            }
            let out = core.call::<_, u32>(
                140,
                "sandtree:fs/adapter@0.1.0#mkdir",
                (word0, word1, word2, word3, word4, word5, word6),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Removes a directory. Errors: as `calls.rmdir`.
    pub fn rmdir(self, dir: Option<u32>, path: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case5) => {
                    word1 = 1;
                    word2 = (*case5) as u32;
                }
            }
            let list6 = core.pass(path.as_ref())?;
            word3 = list6.address;
            word4 = list6.length;
            let out =
                core.call::<_, u32>(141, "sandtree:fs/adapter@0.1.0#rmdir", (word0, word1, word2, word3, word4))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Removes a name. Errors: as `calls.unlink`.
    pub fn unlink(self, dir: Option<u32>, path: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case5) => {
                    word1 = 1;
                    word2 = (*case5) as u32;
                }
            }
            let list6 = core.pass(path.as_ref())?;
            word3 = list6.address;
            word4 = list6.length;
            let out =
                core.call::<_, u32>(142, "sandtree:fs/adapter@0.1.0#unlink", (word0, word1, word2, word3, word4))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Makes a symbolic link. Errors: as `calls.symlink`; through WASI, `enotdir` onto `file/`.
    pub fn symlink(self, target: &[u8], dir: Option<u32>, path: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let target = &target[..target.len().min(32768)];
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            let list7 = core.pass(target.as_ref())?;
            word1 = list7.address;
            word2 = list7.length;
            match &dir {
                None => {
                    word3 = 0;
                }
                Some(case8) => {
                    word3 = 1;
                    word4 = (*case8) as u32;
                }
            }
            let list9 = core.pass(path.as_ref())?;
            word5 = list9.address;
            word6 = list9.length;
            let out = core.call::<_, u32>(
                143,
                "sandtree:fs/adapter@0.1.0#symlink",
                (word0, word1, word2, word3, word4, word5, word6),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Gives a file another name. Errors: as `calls.link`.
    pub fn link(
        self,
        old_dir: Option<u32>,
        old: &[u8],
        follow: bool,
        new_dir: Option<u32>,
        new: &[u8],
    ) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let mut word7: u32 = 0;
            let mut word8: u32 = 0;
            let mut word9: u32 = 0;
            let old = &old[..old.len().min(32768)];
            let new = &new[..new.len().min(32768)];
            word0 = caller as u32;
            match &old_dir {
                None => {
                    word1 = 0;
                }
                Some(case10) => {
                    word1 = 1;
                    word2 = (*case10) as u32;
                }
            }
            let list11 = core.pass(old.as_ref())?;
            word3 = list11.address;
            word4 = list11.length;
            word5 = follow as u32;
            match &new_dir {
                None => {
                    word6 = 0;
                }
                Some(case12) => {
                    word6 = 1;
                    word7 = (*case12) as u32;
                }
            }
            let list13 = core.pass(new.as_ref())?;
            word8 = list13.address;
            word9 = list13.length;
            let out = core.call::<_, u32>(
                144,
                "sandtree:fs/adapter@0.1.0#link",
                (word0, word1, word2, word3, word4, word5, word6, word7, word8, word9),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Moves a name. Errors: as `calls.rename`.
    pub fn rename(self, old_dir: Option<u32>, old: &[u8], new_dir: Option<u32>, new: &[u8]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let mut word7: u32 = 0;
            let mut word8: u32 = 0;
            let old = &old[..old.len().min(32768)];
            let new = &new[..new.len().min(32768)];
            word0 = caller as u32;
            match &old_dir {
                None => {
                    word1 = 0;
                }
                Some(case9) => {
                    word1 = 1;
                    word2 = (*case9) as u32;
                }
            }
            let list10 = core.pass(old.as_ref())?;
            word3 = list10.address;
            word4 = list10.length;
            match &new_dir {
                None => {
                    word5 = 0;
                }
                Some(case11) => {
                    word5 = 1;
                    word6 = (*case11) as u32;
                }
            }
            let list12 = core.pass(new.as_ref())?;
            word7 = list12.address;
            word8 = list12.length;
            let out = core.call::<_, u32>(
                145,
                "sandtree:fs/adapter@0.1.0#rename",
                (word0, word1, word2, word3, word4, word5, word6, word7, word8),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's times. Errors: as `calls.utime`.
    pub fn utime(
        self,
        dir: Option<u32>,
        path: &[u8],
        follow: bool,
        atime: NewTime,
        mtime: NewTime,
    ) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let mut word7: u64 = 0;
            let mut word8: u32 = 0;
            let mut word9: u64 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case10) => {
                    word1 = 1;
                    word2 = (*case10) as u32;
                }
            }
            let list11 = core.pass(path.as_ref())?;
            word3 = list11.address;
            word4 = list11.length;
            word5 = follow as u32;
            match &atime {
                NewTime::Keep => {
                    word6 = 0;
                }
                NewTime::Now => {
                    word6 = 1;
                }
                NewTime::At(case12) => {
                    word6 = 2;
                    word7 = (*case12) as u64;
                }
            }
            match &mtime {
                NewTime::Keep => {
                    word8 = 0;
                }
                NewTime::Now => {
                    word8 = 1;
                }
                NewTime::At(case13) => {
                    word8 = 2;
                    word9 = (*case13) as u64;
                }
            }
            let out = core.call::<_, u32>(
                146,
                "sandtree:fs/adapter@0.1.0#utime",
                (word0, word1, word2, word3, word4, word5, word6, word7, word8, word9),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets an open file's times. Errors: as `calls.utime`.
    pub fn futime(self, fd: u32, atime: NewTime, mtime: NewTime) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u64 = 0;
            let mut word4: u32 = 0;
            let mut word5: u64 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            match &atime {
                NewTime::Keep => {
                    word2 = 0;
                }
                NewTime::Now => {
                    word2 = 1;
                }
                NewTime::At(case6) => {
                    word2 = 2;
                    word3 = (*case6) as u64;
                }
            }
            match &mtime {
                NewTime::Keep => {
                    word4 = 0;
                }
                NewTime::Now => {
                    word4 = 1;
                }
                NewTime::At(case7) => {
                    word4 = 2;
                    word5 = (*case7) as u64;
                }
            }
            let out = core.call::<_, u32>(
                147,
                "sandtree:fs/adapter@0.1.0#futime",
                (word0, word1, word2, word3, word4, word5),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's mode. Errors: as `calls.chmod`.
    pub fn chmod(self, dir: Option<u32>, path: &[u8], mode: u16) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case6) => {
                    word1 = 1;
                    word2 = (*case6) as u32;
                }
            }
            let list7 = core.pass(path.as_ref())?;
            word3 = list7.address;
            word4 = list7.length;
            word5 = mode as u32;
            let out = core.call::<_, u32>(
                148,
                "sandtree:fs/adapter@0.1.0#chmod",
                (word0, word1, word2, word3, word4, word5),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets a file's owner and group. Errors: as `calls.chown`.
    pub fn chown(self, dir: Option<u32>, path: &[u8], uid: Option<u32>, gid: Option<u32>) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let mut word7: u32 = 0;
            let mut word8: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case9) => {
                    word1 = 1;
                    word2 = (*case9) as u32;
                }
            }
            let list10 = core.pass(path.as_ref())?;
            word3 = list10.address;
            word4 = list10.length;
            match &uid {
                None => {
                    word5 = 0;
                }
                Some(case11) => {
                    word5 = 1;
                    word6 = (*case11) as u32;
                }
            }
            match &gid {
                None => {
                    word7 = 0;
                }
                Some(case12) => {
                    word7 = 1;
                    word8 = (*case12) as u32;
                }
            }
            let out = core.call::<_, u32>(
                149,
                "sandtree:fs/adapter@0.1.0#chown",
                (word0, word1, word2, word3, word4, word5, word6, word7, word8),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets an open file's mode. Errors: as `calls.chmod`.
    pub fn fchmod(self, fd: u32, mode: u16) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            word2 = mode as u32;
            let out = core.call::<_, u32>(150, "sandtree:fs/adapter@0.1.0#fchmod", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Sets an open file's owner and group. Errors: as `calls.chown`.
    pub fn fchown(self, fd: u32, uid: Option<u32>, gid: Option<u32>) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            word0 = caller as u32;
            word1 = fd as u32;
            match &uid {
                None => {
                    word2 = 0;
                }
                Some(case6) => {
                    word2 = 1;
                    word3 = (*case6) as u32;
                }
            }
            match &gid {
                None => {
                    word4 = 0;
                }
                Some(case7) => {
                    word4 = 1;
                    word5 = (*case7) as u32;
                }
            }
            let out = core.call::<_, u32>(
                151,
                "sandtree:fs/adapter@0.1.0#fchown",
                (word0, word1, word2, word3, word4, word5),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// As `chown`, but for a link itself. Errors: as `calls.chown`.
    pub fn lchown(self, dir: Option<u32>, path: &[u8], uid: Option<u32>, gid: Option<u32>) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let mut word4: u32 = 0;
            let mut word5: u32 = 0;
            let mut word6: u32 = 0;
            let mut word7: u32 = 0;
            let mut word8: u32 = 0;
            let path = &path[..path.len().min(32768)];
            word0 = caller as u32;
            match &dir {
                None => {
                    word1 = 0;
                }
                Some(case9) => {
                    word1 = 1;
                    word2 = (*case9) as u32;
                }
            }
            let list10 = core.pass(path.as_ref())?;
            word3 = list10.address;
            word4 = list10.length;
            match &uid {
                None => {
                    word5 = 0;
                }
                Some(case11) => {
                    word5 = 1;
                    word6 = (*case11) as u32;
                }
            }
            match &gid {
                None => {
                    word7 = 0;
                }
                Some(case12) => {
                    word7 = 1;
                    word8 = (*case12) as u32;
                }
            }
            let out = core.call::<_, u32>(
                152,
                "sandtree:fs/adapter@0.1.0#lchown",
                (word0, word1, word2, word3, word4, word5, word6, word7, word8),
            )?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }
}

/// A job's `sandtree:fs/waits@0.1.0`.
#[derive(Clone, Copy)]
pub struct Waits<'j>(pub(crate) Entry<'j>);

impl Waits<'_> {
    /// What a call needs next. Errors: `einval` (no call has this ticket).
    pub fn needs(self, ticket: u32) -> Result<Need, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = ticket as u32;
            let out = core.call::<_, u32>(153, "sandtree:fs/waits@0.1.0#needs", (word0,))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(match (u8::from_le_bytes(core.get(out + 8)?) as u32) {
                    0 => Need::Wait(Wait {
                        watches: (u8::from_le_bytes(core.get(out + 8 + 8)?) as u32) != 0,
                        deadline: match (u8::from_le_bytes(core.get(out + 8 + 8 + 8)?) as u32) {
                            0 => None,
                            1 => Some((u64::from_le_bytes(core.get(out + 8 + 8 + 8 + 8)?) as u64) as u64),
                            _ => return Err(malformed()),
                        },
                        moved: (u8::from_le_bytes(core.get(out + 8 + 8 + 24)?) as u32) != 0,
                    }),
                    1 => Need::Input(StreamTransfer {
                        which: case_of(&STANDARD_STREAM, (u8::from_le_bytes(core.get(out + 8 + 8)?) as u32))?,
                        request: Request {
                            position: match (u8::from_le_bytes(core.get(out + 8 + 8 + 8)?) as u32) {
                                0 => Position::Current,
                                1 => Position::At((u64::from_le_bytes(core.get(out + 8 + 8 + 8 + 8)?) as u64) as u64),
                                2 => Position::End,
                                _ => return Err(malformed()),
                            },
                            vectors: (u32::from_le_bytes(core.get(out + 8 + 8 + 8 + 16)?) as u32) as u32,
                            how: flags_of(&TRANSFER_FLAGS, (u8::from_le_bytes(core.get(out + 8 + 8 + 8 + 20)?) as u32)),
                        },
                        spans: core.list(
                            (u32::from_le_bytes(core.get(out + 8 + 8 + 32)?) as u32),
                            (u32::from_le_bytes(core.get(out + 8 + 8 + 32 + 4)?) as u32),
                            8,
                            |at1| {
                                Ok(Span {
                                    address: (u32::from_le_bytes(core.get(at1)?) as u32) as u32,
                                    length: (u32::from_le_bytes(core.get(at1 + 4)?) as u32) as u32,
                                })
                            },
                        )?,
                    }),
                    2 => Need::Output(StreamTransfer {
                        which: case_of(&STANDARD_STREAM, (u8::from_le_bytes(core.get(out + 8 + 8)?) as u32))?,
                        request: Request {
                            position: match (u8::from_le_bytes(core.get(out + 8 + 8 + 8)?) as u32) {
                                0 => Position::Current,
                                1 => Position::At((u64::from_le_bytes(core.get(out + 8 + 8 + 8 + 8)?) as u64) as u64),
                                2 => Position::End,
                                _ => return Err(malformed()),
                            },
                            vectors: (u32::from_le_bytes(core.get(out + 8 + 8 + 8 + 16)?) as u32) as u32,
                            how: flags_of(&TRANSFER_FLAGS, (u8::from_le_bytes(core.get(out + 8 + 8 + 8 + 20)?) as u32)),
                        },
                        spans: core.list(
                            (u32::from_le_bytes(core.get(out + 8 + 8 + 32)?) as u32),
                            (u32::from_le_bytes(core.get(out + 8 + 8 + 32 + 4)?) as u32),
                            8,
                            |at2| {
                                Ok(Span {
                                    address: (u32::from_le_bytes(core.get(at2)?) as u32) as u32,
                                    length: (u32::from_le_bytes(core.get(at2 + 4)?) as u32) as u32,
                                })
                            },
                        )?,
                    }),
                    3 => Need::Pause,
                    4 => Need::Spawn(
                        core.text(
                            (u32::from_le_bytes(core.get(out + 8 + 8)?) as u32),
                            (u32::from_le_bytes(core.get(out + 8 + 8 + 4)?) as u32),
                        )?
                        .to_owned(),
                    ),
                    5 => Need::Join((u32::from_le_bytes(core.get(out + 8 + 8)?) as u32) as u32),
                    _ => return Err(malformed()),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 8)?) as u32))?),
                _ => return Err(malformed()),
            };
            core.call::<_, ()>(154, "cabi_post_sandtree:fs/waits@0.1.0#needs", (out,))?;
            Ok(answer)
        })?
    }

    /// Goes on with a call, which keeps its ticket. An error in reply ends it: with the bytes that it has
    /// moved, or else with that error. A call of `preview1` or `sdk` is always `done` with its `status`.
    ///
    /// Errors: those of the call; `ebadf` (its descriptor has been closed, or given to another file).
    pub fn resume(self, memory: &mut Memory, ticket: u32, reply: Result<u32, Errno>) -> Result<Step, Errno> {
        let caller = self.0.caller;
        self.0.enter(memory, None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            word0 = ticket as u32;
            match &reply {
                Ok(case3) => {
                    word1 = 0;
                    word2 = (*case3) as u32;
                }
                Err(case3) => {
                    word1 = 1;
                    word2 = (*case3) as u32;
                }
            }
            let out = core.call::<_, u32>(155, "sandtree:fs/waits@0.1.0#resume", (word0, word1, word2))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(match (u8::from_le_bytes(core.get(out + 4)?) as u32) {
                    0 => Step::Done((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    1 => Step::Unfinished((u32::from_le_bytes(core.get(out + 4 + 4)?) as u32) as u32),
                    _ => return Err(malformed()),
                }),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }
}

/// A job's `sandtree:fs/control@0.1.0`.
#[derive(Clone, Copy)]
pub struct Control<'j>(pub(crate) Entry<'j>);

impl Control<'_> {
    /// Makes the job, with its profile's starting tree and the default limits. Never fails.
    pub fn start(self, origin: Origin) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u64 = 0;
            let mut word4: u64 = 0;
            word0 = origin.profile as u32;
            word1 = origin.bare as u32;
            match &origin.clock {
                None => {
                    word2 = 0;
                }
                Some(case5) => {
                    word2 = 1;
                    word3 = (*case5) as u64;
                }
            }
            word4 = origin.hash_seed as u64;
            core.call::<_, ()>(156, "sandtree:fs/control@0.1.0#start", (word0, word1, word2, word3, word4))?;
            Ok(())
        })
    }

    /// Makes a directory, created if need be, a filesystem of its own. What it holds stays in it.
    /// Errors: `einval` (an unknown kind); those of a path.
    pub fn mount(self, path: &[u8], kind: &str) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let mut word2: u32 = 0;
                let mut word3: u32 = 0;
                let list4 = core.pass(path.as_ref())?;
                word0 = list4.address;
                word1 = list4.length;
                let list5 = core.pass(kind.as_ref())?;
                word2 = list5.address;
                word3 = list5.length;
                let out = core.call::<_, u32>(157, "sandtree:fs/control@0.1.0#mount", (word0, word1, word2, word3))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(158, "cabi_post_sandtree:fs/control@0.1.0#mount", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Lays an image, whose root directory is `root`, over a directory, created if need be. Later images have higher numbers.
    /// Gives the directory's real path. Errors: those of a path and of an image.
    pub fn attach(self, path: &[u8], image: u32, root: Node, traits: ImageTraits) -> Result<Vec<u8>, Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let all = core.pass_list(&[0][..], 112, 8, |core, _item, at| {
                    let list1 = core.pass(path.as_ref())?;
                    core.put(at, &((list1.address) as u32).to_le_bytes())?;
                    core.put(at + 4, &((list1.length) as u32).to_le_bytes())?;
                    core.put(at + 8, &((image as u32) as u32).to_le_bytes())?;
                    core.put(at + 16, &((root.id as u64) as u64).to_le_bytes())?;
                    match &root.body {
                        NodeBody::File(case2) => {
                            core.put(at + 16 + 8, &((0) as u8).to_le_bytes())?;
                            core.put(at + 16 + 8 + 8, &(((*case2) as u64) as u64).to_le_bytes())?;
                        }
                        NodeBody::Directory(case2) => {
                            core.put(at + 16 + 8, &((1) as u8).to_le_bytes())?;
                            core.put(at + 16 + 8 + 8, &(((*case2).as_array()[0]) as u8).to_le_bytes())?;
                        }
                        NodeBody::Symlink(case2) => {
                            core.put(at + 16 + 8, &((2) as u8).to_le_bytes())?;
                            let list3 = core.pass((*case2).as_ref())?;
                            core.put(at + 16 + 8 + 8, &((list3.address) as u32).to_le_bytes())?;
                            core.put(at + 16 + 8 + 8 + 4, &((list3.length) as u32).to_le_bytes())?;
                        }
                        NodeBody::Fifo => {
                            core.put(at + 16 + 8, &((3) as u8).to_le_bytes())?;
                        }
                        NodeBody::Device(case2) => {
                            core.put(at + 16 + 8, &((4) as u8).to_le_bytes())?;
                            core.put(at + 16 + 8 + 8, &(((*case2).major as u32) as u32).to_le_bytes())?;
                            core.put(at + 16 + 8 + 8 + 4, &(((*case2).minor as u32) as u32).to_le_bytes())?;
                        }
                        NodeBody::Whiteout => {
                            core.put(at + 16 + 8, &((5) as u8).to_le_bytes())?;
                        }
                    }
                    core.put(at + 16 + 24, &((root.mode as u32) as u16).to_le_bytes())?;
                    core.put(at + 16 + 28, &((root.uid as u32) as u32).to_le_bytes())?;
                    core.put(at + 16 + 32, &((root.gid as u32) as u32).to_le_bytes())?;
                    core.put(at + 16 + 36, &((root.links as u32) as u32).to_le_bytes())?;
                    core.put(at + 16 + 40, &((root.atime as u64) as u64).to_le_bytes())?;
                    core.put(at + 16 + 48, &((root.mtime as u64) as u64).to_le_bytes())?;
                    core.put(at + 16 + 56, &((root.ctime as u64) as u64).to_le_bytes())?;
                    let list4 = core.pass_list(&root.acl[..], 12, 4, |core, item5, at6| {
                        match &(*item5).who {
                            Principal::User(case7) => {
                                core.put(at6, &((0) as u8).to_le_bytes())?;
                                core.put(at6 + 4, &(((*case7) as u32) as u32).to_le_bytes())?;
                            }
                            Principal::Group(case7) => {
                                core.put(at6, &((1) as u8).to_le_bytes())?;
                                core.put(at6 + 4, &(((*case7) as u32) as u32).to_le_bytes())?;
                            }
                        }
                        core.put(at6 + 8, &(((*item5).permissions as u32) as u8).to_le_bytes())?;
                        Ok(())
                    })?;
                    core.put(at + 16 + 64, &((list4.address) as u32).to_le_bytes())?;
                    core.put(at + 16 + 64 + 4, &((list4.length) as u32).to_le_bytes())?;
                    let list8 = core.pass(root.label.as_ref())?;
                    core.put(at + 16 + 72, &((list8.address) as u32).to_le_bytes())?;
                    core.put(at + 16 + 72 + 4, &((list8.length) as u32).to_le_bytes())?;
                    let list9 = core.pass(root.locale.as_ref())?;
                    core.put(at + 16 + 80, &((list9.address) as u32).to_le_bytes())?;
                    core.put(at + 16 + 80 + 4, &((list9.length) as u32).to_le_bytes())?;
                    core.put(at + 104, &((traits.as_array()[0]) as u8).to_le_bytes())?;
                    Ok(())
                })?;
                word0 = all.address;
                let out = core.call::<_, u32>(159, "sandtree:fs/control@0.1.0#attach", (word0,))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(core
                        .bytes(
                            (u32::from_le_bytes(core.get(out + 4)?) as u32),
                            (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                        )?
                        .to_owned()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(160, "cabi_post_sandtree:fs/control@0.1.0#attach", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Makes changes at or below a path fail with `erofs`. Errors: those of a path.
    pub fn protect(self, path: &[u8]) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let list2 = core.pass(path.as_ref())?;
                word0 = list2.address;
                word1 = list2.length;
                let out = core.call::<_, u32>(161, "sandtree:fs/control@0.1.0#protect", (word0, word1))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(162, "cabi_post_sandtree:fs/control@0.1.0#protect", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// The limits in force. Never fails.
    pub fn get_limits(self) -> Result<Limits, Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let out = core.call::<_, u32>(163, "sandtree:fs/control@0.1.0#get-limits", ())?;
            let answer = Limits {
                bytes: (u64::from_le_bytes(core.get(out)?) as u64) as u64,
                inodes: (u32::from_le_bytes(core.get(out + 8)?) as u32) as u32,
                open: (u32::from_le_bytes(core.get(out + 12)?) as u32) as u32,
                threads: (u32::from_le_bytes(core.get(out + 16)?) as u32) as u32,
            };
            Ok(answer)
        })
    }

    /// Sets the limits. What the job already holds stays. Errors: `einval` (out of range).
    pub fn set_limits(self, limits: Limits) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u64 = 0;
                let mut word1: u32 = 0;
                let mut word2: u32 = 0;
                let mut word3: u32 = 0;
                word0 = limits.bytes as u64;
                word1 = limits.inodes as u32;
                word2 = limits.open as u32;
                word3 = limits.threads as u32;
                let out =
                    core.call::<_, u32>(164, "sandtree:fs/control@0.1.0#set-limits", (word0, word1, word2, word3))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(165, "cabi_post_sandtree:fs/control@0.1.0#set-limits", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Sends file data to `images.spill` while the job holds this many bytes in memory. Errors: `einval` (over 3 GiB).
    pub fn set_resident(self, bytes: u64) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u64 = 0;
                word0 = bytes as u64;
                let out = core.call::<_, u32>(166, "sandtree:fs/control@0.1.0#set-resident", (word0,))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(167, "cabi_post_sandtree:fs/control@0.1.0#set-resident", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Sets the working directory, which modules also get as `PWD`, and gives its real path. Errors: those of a path.
    pub fn set_cwd(self, path: &[u8]) -> Result<Vec<u8>, Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let list2 = core.pass(path.as_ref())?;
                word0 = list2.address;
                word1 = list2.length;
                let out = core.call::<_, u32>(168, "sandtree:fs/control@0.1.0#set-cwd", (word0, word1))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(core
                        .bytes(
                            (u32::from_le_bytes(core.get(out + 4)?) as u32),
                            (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                        )?
                        .to_owned()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(169, "cabi_post_sandtree:fs/control@0.1.0#set-cwd", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Hands programs this directory, after those added before it, in place of `/`. A relative path starts at the
    /// working directory. Errors: those of a path.
    pub fn add_preopen(self, path: &[u8]) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let list2 = core.pass(path.as_ref())?;
                word0 = list2.address;
                word1 = list2.length;
                let out = core.call::<_, u32>(170, "sandtree:fs/control@0.1.0#add-preopen", (word0, word1))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(171, "cabi_post_sandtree:fs/control@0.1.0#add-preopen", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Sets the user, group and further groups of the job's calls. Never fails.
    pub fn set_user(self, uid: u32, gid: u32, groups: &[u32]) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            word0 = uid as u32;
            word1 = gid as u32;
            let list4 = core.pass_list(&groups[..], 4, 4, |core, item5, at6| {
                core.put(at6, &(((*item5) as u32) as u32).to_le_bytes())?;
                Ok(())
            })?;
            word2 = list4.address;
            word3 = list4.length;
            core.call::<_, ()>(172, "sandtree:fs/control@0.1.0#set-user", (word0, word1, word2, word3))?;
            Ok(())
        })
    }

    /// Sets the job's CCSID; 65535 stands for the default one. Errors: `einval` (unknown).
    pub fn set_ccsid(self, ccsid: u16) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                word0 = ccsid as u32;
                let out = core.call::<_, u32>(173, "sandtree:fs/control@0.1.0#set-ccsid", (word0,))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(174, "cabi_post_sandtree:fs/control@0.1.0#set-ccsid", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Sets the CCSID that 65535 stands for. Errors: `einval` (unknown).
    pub fn set_default_ccsid(self, ccsid: u16) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                word0 = ccsid as u32;
                let out = core.call::<_, u32>(175, "sandtree:fs/control@0.1.0#set-default-ccsid", (word0,))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(176, "cabi_post_sandtree:fs/control@0.1.0#set-default-ccsid", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Sets the country and language that new entries keep. Errors: `einval` (not 2 and 3 letters).
    pub fn set_locale(self, country: &str, language: &str) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let mut word2: u32 = 0;
                let mut word3: u32 = 0;
                let list4 = core.pass(country.as_ref())?;
                word0 = list4.address;
                word1 = list4.length;
                let list5 = core.pass(language.as_ref())?;
                word2 = list5.address;
                word3 = list5.length;
                let out =
                    core.call::<_, u32>(177, "sandtree:fs/control@0.1.0#set-locale", (word0, word1, word2, word3))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(178, "cabi_post_sandtree:fs/control@0.1.0#set-locale", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Under `ibm-i`, has `readdir` give cached entries: removed names may still come, and new ones do not. Never fails.
    pub fn set_cached_readdir(self, on: bool) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = on as u32;
            core.call::<_, ()>(179, "sandtree:fs/control@0.1.0#set-cached-readdir", (word0,))?;
            Ok(())
        })
    }

    /// Fixes the clock, which then also seeds all randomness, or with none goes back to the platform's. Never fails.
    pub fn set_clock(self, clock: Option<i64>) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u64 = 0;
            match &clock {
                None => {
                    word0 = 0;
                }
                Some(case2) => {
                    word0 = 1;
                    word1 = (*case2) as u64;
                }
            }
            core.call::<_, ()>(180, "sandtree:fs/control@0.1.0#set-clock", (word0, word1))?;
            Ok(())
        })
    }

    /// The job counts as having at least this many threads. Errors: `einval` (0, or over the cap).
    pub fn set_threads(self, count: u32) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                word0 = count as u32;
                let out = core.call::<_, u32>(181, "sandtree:fs/control@0.1.0#set-threads", (word0,))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(182, "cabi_post_sandtree:fs/control@0.1.0#set-threads", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Counts a thread in. In an idle job, sets up descriptors 0 to 2 afresh, and the preopens from 3 on.
    /// `streams` tells how the host's are open: no flags mean closed, and an empty list means pipes.
    /// Errors: `eagain` (the cap on threads).
    pub fn begin_thread(self, streams: &[OpenFlags]) -> Result<(), Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let list2 = core.pass_list(&streams[..], 2, 2, |core, item3, at4| {
                core.put(at4, &(((*item3).as_array()[0]) as u16).to_le_bytes())?;
                Ok(())
            })?;
            word0 = list2.address;
            word1 = list2.length;
            let out = core.call::<_, u32>(183, "sandtree:fs/control@0.1.0#begin-thread", (word0, word1))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok(()),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 1)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Opens a directory for programs, as their lowest free descriptor, which they know by `name`. Meets no fault,
    /// and is not traced. The root is the preopen, also in a job that would have none. Errors: `emfile`; those of a path.
    pub fn preopen(self, path: &[u8], name: &[u8]) -> Result<u32, Errno> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            let mut word1: u32 = 0;
            let mut word2: u32 = 0;
            let mut word3: u32 = 0;
            let list4 = core.pass(path.as_ref())?;
            word0 = list4.address;
            word1 = list4.length;
            let list5 = core.pass(name.as_ref())?;
            word2 = list5.address;
            word3 = list5.length;
            let out = core.call::<_, u32>(184, "sandtree:fs/control@0.1.0#preopen", (word0, word1, word2, word3))?;
            let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                0 => Ok((u32::from_le_bytes(core.get(out + 4)?) as u32) as u32),
                1 => Err(case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?),
                _ => return Err(malformed()),
            };
            Ok(answer)
        })?
    }

    /// Counts a thread out. After the last, closes the programs' descriptors. Never fails.
    pub fn end_thread(self) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            core.call::<_, ()>(185, "sandtree:fs/control@0.1.0#end-thread", ())?;
            Ok(())
        })
    }

    /// Makes `call` (`*`: any) fail with the named errno on paths that match `glob`: always, or only
    /// the `nth` time. Errors: `einval` (an unknown call or errno, or `nth` 0).
    pub fn add_fault(self, call: &str, glob: &[u8], errno: &str, nth: Option<u32>) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let mut word2: u32 = 0;
                let mut word3: u32 = 0;
                let mut word4: u32 = 0;
                let mut word5: u32 = 0;
                let mut word6: u32 = 0;
                let mut word7: u32 = 0;
                let list8 = core.pass(call.as_ref())?;
                word0 = list8.address;
                word1 = list8.length;
                let list9 = core.pass(glob.as_ref())?;
                word2 = list9.address;
                word3 = list9.length;
                let list10 = core.pass(errno.as_ref())?;
                word4 = list10.address;
                word5 = list10.length;
                match &nth {
                    None => {
                        word6 = 0;
                    }
                    Some(case11) => {
                        word6 = 1;
                        word7 = (*case11) as u32;
                    }
                }
                let out = core.call::<_, u32>(
                    186,
                    "sandtree:fs/control@0.1.0#add-fault",
                    (word0, word1, word2, word3, word4, word5, word6, word7),
                )?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(187, "cabi_post_sandtree:fs/control@0.1.0#add-fault", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Removes every fault. Never fails.
    pub fn clear_faults(self) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            core.call::<_, ()>(188, "sandtree:fs/control@0.1.0#clear-faults", ())?;
            Ok(())
        })
    }

    /// Starts or stops reporting calls to `platform.trace`. Never fails.
    pub fn set_trace(self, on: bool) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = on as u32;
            core.call::<_, ()>(189, "sandtree:fs/control@0.1.0#set-trace", (word0,))?;
            Ok(())
        })
    }

    /// Another job locks bytes of a file; length 0 means all from `start` on.
    /// Errors: `einval` (not a regular file); those of a path.
    pub fn lock(self, path: &[u8], start: u64, length: u64) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let mut word2: u64 = 0;
                let mut word3: u64 = 0;
                let list4 = core.pass(path.as_ref())?;
                word0 = list4.address;
                word1 = list4.length;
                word2 = start as u64;
                word3 = length as u64;
                let out = core.call::<_, u32>(190, "sandtree:fs/control@0.1.0#lock", (word0, word1, word2, word3))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(191, "cabi_post_sandtree:fs/control@0.1.0#lock", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// The other job drops its locks on a file. Errors: those of a path.
    pub fn unlock(self, path: &[u8]) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let list2 = core.pass(path.as_ref())?;
                word0 = list2.address;
                word1 = list2.length;
                let out = core.call::<_, u32>(192, "sandtree:fs/control@0.1.0#unlock", (word0, word1))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(193, "cabi_post_sandtree:fs/control@0.1.0#unlock", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// What the job holds. Never fails.
    pub fn get_usage(self) -> Result<Usage, Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let out = core.call::<_, u32>(194, "sandtree:fs/control@0.1.0#get-usage", ())?;
            let answer = Usage {
                bytes: (u64::from_le_bytes(core.get(out)?) as u64) as u64,
                inodes: (u32::from_le_bytes(core.get(out + 8)?) as u32) as u32,
                open: (u32::from_le_bytes(core.get(out + 12)?) as u32) as u32,
                threads: (u32::from_le_bytes(core.get(out + 16)?) as u32) as u32,
            };
            Ok(answer)
        })
    }

    /// What differs from the tree that the job started with, sorted by path.
    /// Errors: `enametoolong` (a path over 16 KiB); `enomem` (over 128 MiB of paths); those of an image.
    pub fn changes(self) -> Result<Vec<Change>, Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let out = core.call::<_, u32>(195, "sandtree:fs/control@0.1.0#changes", ())?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(core.list(
                        (u32::from_le_bytes(core.get(out + 4)?) as u32),
                        (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                        40,
                        |at0| {
                            Ok(Change {
                                kind: case_of(&CHANGE_KIND, (u8::from_le_bytes(core.get(at0)?) as u32))?,
                                path: core
                                    .bytes(
                                        (u32::from_le_bytes(core.get(at0 + 4)?) as u32),
                                        (u32::from_le_bytes(core.get(at0 + 4 + 4)?) as u32),
                                    )?
                                    .to_owned(),
                                unlisted: (u8::from_le_bytes(core.get(at0 + 12)?) as u32) != 0,
                                origin: match (u8::from_le_bytes(core.get(at0 + 16)?) as u32) {
                                    0 => None,
                                    1 => Some((
                                        (u32::from_le_bytes(core.get(at0 + 16 + 8)?) as u32) as u32,
                                        (u64::from_le_bytes(core.get(at0 + 16 + 8 + 8)?) as u64) as u64,
                                    )),
                                    _ => return Err(malformed()),
                                },
                            })
                        },
                    )?),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(196, "cabi_post_sandtree:fs/control@0.1.0#changes", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Writes a tar archive to `platform.emit`. Errors: `enomem` (over 128 MiB of paths to remember);
    /// those of `emit`. Two mean that the archive was finished, but lacks something: `enametoolong`
    /// (a path over 16 KiB) and `estale` (what an image could not give).
    pub fn save(self, emit: &mut Emit, scope: Scope) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), Some(emit), |core| {
                let mut word0: u32 = 0;
                word0 = scope as u32;
                let out = core.call::<_, u32>(197, "sandtree:fs/control@0.1.0#save", (word0,))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(198, "cabi_post_sandtree:fs/control@0.1.0#save", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Follows a commit: what the host's directories now hold is no longer a change. Errors: those of an image.
    pub fn rebase(self) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let out = core.call::<_, u32>(199, "sandtree:fs/control@0.1.0#rebase", ())?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(200, "cabi_post_sandtree:fs/control@0.1.0#rebase", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Starts to record the effects of calls, for a model of power cuts. It turns the trace on. Never fails.
    pub fn start_recording(self, durability: Durability) -> Result<(), Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let mut word0: u32 = 0;
            word0 = durability as u32;
            core.call::<_, ()>(201, "sandtree:fs/control@0.1.0#start-recording", (word0,))?;
            Ok(())
        })
    }

    /// Ends that, and gives the files that the effects are about, and the effects.
    /// Errors: `einval` (not recording); `enomem` (over 256 MiB of effects).
    pub fn end_recording(self) -> Result<(Vec<u8>, Vec<Effect>), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let out = core.call::<_, u32>(202, "sandtree:fs/control@0.1.0#end-recording", ())?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok((
                        core.bytes(
                            (u32::from_le_bytes(core.get(out + 4)?) as u32),
                            (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                        )?
                        .to_owned(),
                        core.list(
                            (u32::from_le_bytes(core.get(out + 4 + 8)?) as u32),
                            (u32::from_le_bytes(core.get(out + 4 + 8 + 4)?) as u32),
                            32,
                            |at0| {
                                Ok(Effect {
                                    call: (u32::from_le_bytes(core.get(at0)?) as u32) as u32,
                                    synced_by: match (u8::from_le_bytes(core.get(at0 + 4)?) as u32) {
                                        0 => None,
                                        1 => Some((u32::from_le_bytes(core.get(at0 + 4 + 4)?) as u32) as u32),
                                        _ => return Err(malformed()),
                                    },
                                    needs: core.list(
                                        (u32::from_le_bytes(core.get(at0 + 12)?) as u32),
                                        (u32::from_le_bytes(core.get(at0 + 12 + 4)?) as u32),
                                        4,
                                        |at1| Ok((u32::from_le_bytes(core.get(at1)?) as u32) as u32),
                                    )?,
                                    is_data: (u8::from_le_bytes(core.get(at0 + 20)?) as u32) != 0,
                                    bytes: core
                                        .bytes(
                                            (u32::from_le_bytes(core.get(at0 + 24)?) as u32),
                                            (u32::from_le_bytes(core.get(at0 + 24 + 4)?) as u32),
                                        )?
                                        .to_owned(),
                                })
                            },
                        )?,
                    )),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(203, "cabi_post_sandtree:fs/control@0.1.0#end-recording", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// In a job that is as the recorded one began: takes its files, and then the bytes of some effects, each with all
    /// that it needs. Errors: `estale` (the job is otherwise); `einval` (no recording gave that); those of an image.
    pub fn replay(self, recorded: &[u8]) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let mut word0: u32 = 0;
                let mut word1: u32 = 0;
                let list2 = core.pass(recorded.as_ref())?;
                word0 = list2.address;
                word1 = list2.length;
                let out = core.call::<_, u32>(204, "sandtree:fs/control@0.1.0#replay", (word0, word1))?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(205, "cabi_post_sandtree:fs/control@0.1.0#replay", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// Recounts links and usage. Errors: `edamage`, which means a fault in sandtree.
    pub fn verify(self) -> Result<(), Error> {
        let caller = self.0.caller;
        self.0
            .enter(&mut Memory::none(), None, |core| {
                let out = core.call::<_, u32>(206, "sandtree:fs/control@0.1.0#verify", ())?;
                let answer = match (u8::from_le_bytes(core.get(out)?) as u32) {
                    0 => Ok(()),
                    1 => Err(Refusal {
                        errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(out + 4)?) as u32))?,
                        message: core
                            .text(
                                (u32::from_le_bytes(core.get(out + 4 + 4)?) as u32),
                                (u32::from_le_bytes(core.get(out + 4 + 4 + 4)?) as u32),
                            )?
                            .to_owned(),
                    }),
                    _ => return Err(malformed()),
                };
                core.call::<_, ()>(207, "cabi_post_sandtree:fs/control@0.1.0#verify", (out,))?;
                Ok(answer)
            })?
            .map_err(Error::from)
    }

    /// The names that this interface takes. Never fails.
    pub fn get_catalog(self) -> Result<Catalog, Damage> {
        let caller = self.0.caller;
        self.0.enter(&mut Memory::none(), None, |core| {
            let out = core.call::<_, u32>(208, "sandtree:fs/control@0.1.0#get-catalog", ())?;
            let answer = Catalog {
                errnos: core.list(
                    (u32::from_le_bytes(core.get(out)?) as u32),
                    (u32::from_le_bytes(core.get(out + 4)?) as u32),
                    24,
                    |at0| {
                        Ok(ErrnoNumbers {
                            errno: case_of(&ERRNO, (u8::from_le_bytes(core.get(at0)?) as u32))?,
                            name: core
                                .text(
                                    (u32::from_le_bytes(core.get(at0 + 4)?) as u32),
                                    (u32::from_le_bytes(core.get(at0 + 4 + 4)?) as u32),
                                )?
                                .to_owned(),
                            message: core
                                .text(
                                    (u32::from_le_bytes(core.get(at0 + 12)?) as u32),
                                    (u32::from_le_bytes(core.get(at0 + 12 + 4)?) as u32),
                                )?
                                .to_owned(),
                            wasi: (u16::from_le_bytes(core.get(at0 + 20)?) as u32) as u16,
                            zos: (u16::from_le_bytes(core.get(at0 + 22)?) as u32) as u16,
                        })
                    },
                )?,
                kinds: core.list(
                    (u32::from_le_bytes(core.get(out + 8)?) as u32),
                    (u32::from_le_bytes(core.get(out + 8 + 4)?) as u32),
                    8,
                    |at1| {
                        Ok(core
                            .text(
                                (u32::from_le_bytes(core.get(at1)?) as u32),
                                (u32::from_le_bytes(core.get(at1 + 4)?) as u32),
                            )?
                            .to_owned())
                    },
                )?,
                calls: core.list(
                    (u32::from_le_bytes(core.get(out + 16)?) as u32),
                    (u32::from_le_bytes(core.get(out + 16 + 4)?) as u32),
                    8,
                    |at2| {
                        Ok(core
                            .text(
                                (u32::from_le_bytes(core.get(at2)?) as u32),
                                (u32::from_le_bytes(core.get(at2 + 4)?) as u32),
                            )?
                            .to_owned())
                    },
                )?,
                ccsids: core.list(
                    (u32::from_le_bytes(core.get(out + 24)?) as u32),
                    (u32::from_le_bytes(core.get(out + 24 + 4)?) as u32),
                    2,
                    |at3| Ok((u16::from_le_bytes(core.get(at3)?) as u32) as u16),
                )?,
            };
            core.call::<_, ()>(209, "cabi_post_sandtree:fs/control@0.1.0#get-catalog", (out,))?;
            Ok(answer)
        })
    }
}

static ERRNO: [Errno; 68] = [
    Errno::E2big,
    Errno::Eacces,
    Errno::Eaddrnotavail,
    Errno::Eagain,
    Errno::Ebadf,
    Errno::Ebadfid,
    Errno::Ebadname,
    Errno::Ebusy,
    Errno::Ecanceled,
    Errno::Econnaborted,
    Errno::Econnrefused,
    Errno::Econnreset,
    Errno::Econvert,
    Errno::Edamage,
    Errno::Edeadlk,
    Errno::Edquot,
    Errno::Eexist,
    Errno::Efault,
    Errno::Efbig,
    Errno::Efilecvt,
    Errno::Ehostdown,
    Errno::Ehostunreach,
    Errno::Eilseq,
    Errno::Eintr,
    Errno::Einval,
    Errno::Eio,
    Errno::Eisdir,
    Errno::Eloop,
    Errno::Emfile,
    Errno::Emlink,
    Errno::Emsgsize,
    Errno::Enametoolong,
    Errno::Enetdown,
    Errno::Enetreset,
    Errno::Enetunreach,
    Errno::Enfile,
    Errno::Enobufs,
    Errno::Enodev,
    Errno::Enoent,
    Errno::Enolck,
    Errno::Enomem,
    Errno::Enospc,
    Errno::Enosys,
    Errno::Enotavail,
    Errno::Enotconn,
    Errno::Enotdir,
    Errno::Enotempty,
    Errno::Enotsafe,
    Errno::Enotsock,
    Errno::Enotsup,
    Errno::Enotty,
    Errno::Enxio,
    Errno::Eoverflow,
    Errno::Eperm,
    Errno::Epipe,
    Errno::Erange,
    Errno::Erestart,
    Errno::Erofs,
    Errno::Eroobj,
    Errno::Espipe,
    Errno::Esrch,
    Errno::Estale,
    Errno::Etimedout,
    Errno::Etxtbsy,
    Errno::Eunatch,
    Errno::Eunknown,
    Errno::Ewouldblock,
    Errno::Exdev,
];
static FILE_TYPE: [FileType; 7] = [
    FileType::File,
    FileType::Directory,
    FileType::Symlink,
    FileType::Fifo,
    FileType::CharacterDevice,
    FileType::StreamSocket,
    FileType::DatagramSocket,
];
static OPEN_FLAGS: [OpenFlags; 13] = [
    OpenFlags::READ,
    OpenFlags::WRITE,
    OpenFlags::CREATE,
    OpenFlags::EXCLUSIVE,
    OpenFlags::TRUNCATE,
    OpenFlags::APPEND,
    OpenFlags::NO_FOLLOW,
    OpenFlags::DIRECTORY,
    OpenFlags::NONBLOCK,
    OpenFlags::LARGE_FILE,
    OpenFlags::SYNC,
    OpenFlags::DATA_SYNC,
    OpenFlags::READ_SYNC,
];
static WHENCE: [Whence; 5] = [Whence::Start, Whence::Current, Whence::End, Whence::Data, Whence::Hole];
static DIRECTIONS: [Directions; 2] = [Directions::READ, Directions::WRITE];
static STANDARD_STREAM: [StandardStream; 3] = [StandardStream::Input, StandardStream::Output, StandardStream::Error];
static TRANSFER_FLAGS: [TransferFlags; 3] = [TransferFlags::RESUMED, TransferFlags::SOCKET, TransferFlags::PEEK];
static INTEREST: [Interest; 3] = [Interest::Read, Interest::Write, Interest::Partner];
static CHANGE_KIND: [ChangeKind; 3] = [ChangeKind::Added, ChangeKind::Modified, ChangeKind::Deleted];

/// Tells `$link` of each import of a program: its module and name, its export's slot and name, and its parameters.
macro_rules! program_imports {
    ($link:ident) => {
        $link!("wasi_snapshot_preview1", "args_get", 46, "sandtree:fs/preview1@0.1.0#args-get", (pointers: u32,buffer: u32,));
        $link!("wasi_snapshot_preview1", "args_sizes_get", 47, "sandtree:fs/preview1@0.1.0#args-sizes-get", (count: u32,size: u32,));
        $link!("wasi_snapshot_preview1", "environ_get", 48, "sandtree:fs/preview1@0.1.0#environ-get", (pointers: u32,buffer: u32,));
        $link!("wasi_snapshot_preview1", "environ_sizes_get", 49, "sandtree:fs/preview1@0.1.0#environ-sizes-get", (count: u32,size: u32,));
        $link!("wasi_snapshot_preview1", "clock_res_get", 50, "sandtree:fs/preview1@0.1.0#clock-res-get", (clock: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "clock_time_get", 51, "sandtree:fs/preview1@0.1.0#clock-time-get", (clock: u32,precision: u64,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_advise", 52, "sandtree:fs/preview1@0.1.0#fd-advise", (fd: u32,offset: u64,length: u64,advice: u32,));
        $link!("wasi_snapshot_preview1", "fd_allocate", 53, "sandtree:fs/preview1@0.1.0#fd-allocate", (fd: u32,offset: u64,length: u64,));
        $link!("wasi_snapshot_preview1", "fd_close", 54, "sandtree:fs/preview1@0.1.0#fd-close", (fd: u32,));
        $link!("wasi_snapshot_preview1", "fd_datasync", 55, "sandtree:fs/preview1@0.1.0#fd-datasync", (fd: u32,));
        $link!("wasi_snapshot_preview1", "fd_fdstat_get", 56, "sandtree:fs/preview1@0.1.0#fd-fdstat-get", (fd: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_fdstat_set_flags", 57, "sandtree:fs/preview1@0.1.0#fd-fdstat-set-flags", (fd: u32,fdflags: u32,));
        $link!("wasi_snapshot_preview1", "fd_fdstat_set_rights", 58, "sandtree:fs/preview1@0.1.0#fd-fdstat-set-rights", (fd: u32,rights: u64,inherited: u64,));
        $link!("wasi_snapshot_preview1", "fd_filestat_get", 59, "sandtree:fs/preview1@0.1.0#fd-filestat-get", (fd: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_filestat_set_size", 60, "sandtree:fs/preview1@0.1.0#fd-filestat-set-size", (fd: u32,size: u64,));
        $link!("wasi_snapshot_preview1", "fd_filestat_set_times", 61, "sandtree:fs/preview1@0.1.0#fd-filestat-set-times", (fd: u32,atime: u64,mtime: u64,fstflags: u32,));
        $link!("wasi_snapshot_preview1", "fd_pread", 62, "sandtree:fs/preview1@0.1.0#fd-pread", (fd: u32,vectors: u32,count: u32,offset: u64,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_prestat_dir_name", 63, "sandtree:fs/preview1@0.1.0#fd-prestat-dir-name", (fd: u32,buffer: u32,size: u32,));
        $link!("wasi_snapshot_preview1", "fd_prestat_get", 64, "sandtree:fs/preview1@0.1.0#fd-prestat-get", (fd: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_pwrite", 65, "sandtree:fs/preview1@0.1.0#fd-pwrite", (fd: u32,vectors: u32,count: u32,offset: u64,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_read", 66, "sandtree:fs/preview1@0.1.0#fd-read", (fd: u32,vectors: u32,count: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_readdir", 67, "sandtree:fs/preview1@0.1.0#fd-readdir", (fd: u32,buffer: u32,size: u32,cookie: u64,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_renumber", 68, "sandtree:fs/preview1@0.1.0#fd-renumber", (fd: u32,to: u32,));
        $link!("wasi_snapshot_preview1", "fd_seek", 69, "sandtree:fs/preview1@0.1.0#fd-seek", (fd: u32,offset: i64,whence: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_sync", 70, "sandtree:fs/preview1@0.1.0#fd-sync", (fd: u32,));
        $link!("wasi_snapshot_preview1", "fd_tell", 71, "sandtree:fs/preview1@0.1.0#fd-tell", (fd: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "fd_write", 72, "sandtree:fs/preview1@0.1.0#fd-write", (fd: u32,vectors: u32,count: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "path_create_directory", 73, "sandtree:fs/preview1@0.1.0#path-create-directory", (dir: u32,path: u32,length: u32,));
        $link!("wasi_snapshot_preview1", "path_filestat_get", 74, "sandtree:fs/preview1@0.1.0#path-filestat-get", (dir: u32,lookup: u32,path: u32,length: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "path_filestat_set_times", 75, "sandtree:fs/preview1@0.1.0#path-filestat-set-times", (dir: u32,lookup: u32,path: u32,length: u32,atime: u64,mtime: u64,fstflags: u32,));
        $link!("wasi_snapshot_preview1", "path_link", 76, "sandtree:fs/preview1@0.1.0#path-link", (old_dir: u32,lookup: u32,old: u32,old_length: u32,dir: u32,path: u32,length: u32,));
        $link!("wasi_snapshot_preview1", "path_open", 77, "sandtree:fs/preview1@0.1.0#path-open", (dir: u32,lookup: u32,path: u32,length: u32,oflags: u32,rights: u64,inherited: u64,fdflags: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "path_readlink", 78, "sandtree:fs/preview1@0.1.0#path-readlink", (dir: u32,path: u32,length: u32,buffer: u32,size: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "path_remove_directory", 79, "sandtree:fs/preview1@0.1.0#path-remove-directory", (dir: u32,path: u32,length: u32,));
        $link!("wasi_snapshot_preview1", "path_rename", 80, "sandtree:fs/preview1@0.1.0#path-rename", (old_dir: u32,old: u32,old_length: u32,dir: u32,path: u32,length: u32,));
        $link!("wasi_snapshot_preview1", "path_symlink", 81, "sandtree:fs/preview1@0.1.0#path-symlink", (target: u32,target_length: u32,dir: u32,path: u32,length: u32,));
        $link!("wasi_snapshot_preview1", "path_unlink_file", 82, "sandtree:fs/preview1@0.1.0#path-unlink-file", (dir: u32,path: u32,length: u32,));
        $link!("wasi_snapshot_preview1", "poll_oneoff", 83, "sandtree:fs/preview1@0.1.0#poll-oneoff", (subscriptions: u32,events: u32,count: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "proc_raise", 84, "sandtree:fs/preview1@0.1.0#proc-raise", (signal: u32,));
        $link!("wasi_snapshot_preview1", "random_get", 85, "sandtree:fs/preview1@0.1.0#random-get", (buffer: u32,size: u32,));
        $link!("wasi_snapshot_preview1", "sched_yield", 86, "sandtree:fs/preview1@0.1.0#sched-yield", ());
        $link!("wasi_snapshot_preview1", "sock_accept", 87, "sandtree:fs/preview1@0.1.0#sock-accept", (fd: u32,fdflags: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "sock_recv", 88, "sandtree:fs/preview1@0.1.0#sock-recv", (fd: u32,vectors: u32,count: u32,riflags: u32,out: u32,out_flags: u32,));
        $link!("wasi_snapshot_preview1", "sock_send", 89, "sandtree:fs/preview1@0.1.0#sock-send", (fd: u32,vectors: u32,count: u32,siflags: u32,out: u32,));
        $link!("wasi_snapshot_preview1", "sock_shutdown", 90, "sandtree:fs/preview1@0.1.0#sock-shutdown", (fd: u32,how: u32,));
        $link!("wasi_unstable", "fd_filestat_get", 91, "sandtree:fs/unstable@0.1.0#fd-filestat-get", (fd: u32,out: u32,));
        $link!("wasi_unstable", "fd_seek", 92, "sandtree:fs/unstable@0.1.0#fd-seek", (fd: u32,offset: i64,whence: u32,out: u32,));
        $link!("wasi_unstable", "path_filestat_get", 93, "sandtree:fs/unstable@0.1.0#path-filestat-get", (dir: u32,lookup: u32,path: u32,length: u32,out: u32,));
        $link!("wasi_unstable", "poll_oneoff", 94, "sandtree:fs/unstable@0.1.0#poll-oneoff", (subscriptions: u32,events: u32,count: u32,out: u32,));
        $link!("sandtree", "bind", 95, "sandtree:fs/sdk@0.1.0#bind", (fd: u32,port: u32,));
        $link!("sandtree", "bpx1lst", 96, "sandtree:fs/sdk@0.1.0#bpx1lst", (path: u32,length: u32,area: u32,size: u32,codes: u32,));
        $link!("sandtree", "chdir", 97, "sandtree:fs/sdk@0.1.0#chdir", (dir: u32,path: u32,length: u32,));
        $link!("sandtree", "chmod", 98, "sandtree:fs/sdk@0.1.0#chmod", (path: u32,length: u32,mode: u32,));
        $link!("sandtree", "chown", 99, "sandtree:fs/sdk@0.1.0#chown", (path: u32,length: u32,uid: u32,gid: u32,));
        $link!("sandtree", "connect", 100, "sandtree:fs/sdk@0.1.0#connect", (fd: u32,port: u32,));
        $link!("sandtree", "decode", 101, "sandtree:fs/sdk@0.1.0#decode", (bytes: u32,length: u32,ccsid: u32,buffer: u32,size: u32,out: u32,));
        $link!("sandtree", "dup", 102, "sandtree:fs/sdk@0.1.0#dup", (fd: u32,out: u32,));
        $link!("sandtree", "encode", 103, "sandtree:fs/sdk@0.1.0#encode", (text: u32,length: u32,buffer: u32,size: u32,out: u32,));
        $link!("sandtree", "fpathconf", 104, "sandtree:fs/sdk@0.1.0#fpathconf", (fd: u32,name: u32,out: u32,));
        $link!("sandtree", "fstat", 105, "sandtree:fs/sdk@0.1.0#fstat", (fd: u32,out: u32,));
        $link!("sandtree", "getcwd", 106, "sandtree:fs/sdk@0.1.0#getcwd", (buffer: u32,size: u32,out: u32,));
        $link!("sandtree", "mkdir", 107, "sandtree:fs/sdk@0.1.0#mkdir", (path: u32,length: u32,mode: u32,));
        $link!("sandtree", "mkfifo", 108, "sandtree:fs/sdk@0.1.0#mkfifo", (path: u32,length: u32,mode: u32,));
        $link!("sandtree", "open", 109, "sandtree:fs/sdk@0.1.0#open", (path: u32,length: u32,how: u32,mode: u32,out: u32,));
        $link!("sandtree", "pathconf", 110, "sandtree:fs/sdk@0.1.0#pathconf", (path: u32,length: u32,name: u32,out: u32,));
        $link!("sandtree", "pipe", 111, "sandtree:fs/sdk@0.1.0#pipe", (out: u32,));
        $link!("sandtree", "readdir", 112, "sandtree:fs/sdk@0.1.0#readdir", (fd: u32,entry: u32,out: u32,));
        $link!("sandtree", "readlink", 113, "sandtree:fs/sdk@0.1.0#readlink", (path: u32,length: u32,buffer: u32,size: u32,out: u32,));
        $link!("sandtree", "rewinddir", 114, "sandtree:fs/sdk@0.1.0#rewinddir", (fd: u32,));
        $link!("sandtree", "sendto", 115, "sandtree:fs/sdk@0.1.0#sendto", (fd: u32,data: u32,length: u32,port: u32,));
        $link!("sandtree", "set_receive_timeout", 116, "sandtree:fs/sdk@0.1.0#set-receive-timeout", (fd: u32,nanoseconds: u64,));
        $link!("sandtree", "socket", 117, "sandtree:fs/sdk@0.1.0#socket", (socket_type: u32,out: u32,));
        $link!("sandtree", "socketpair", 118, "sandtree:fs/sdk@0.1.0#socketpair", (socket_type: u32,out: u32,));
        $link!("sandtree", "stat", 119, "sandtree:fs/sdk@0.1.0#stat", (path: u32,length: u32,follow: u32,out: u32,));
        $link!("sandtree", "thread_join", 120, "sandtree:fs/sdk@0.1.0#thread-join", (thread: u32,out: u32,));
        $link!("sandtree", "thread_self", 121, "sandtree:fs/sdk@0.1.0#thread-self", (out: u32,));
        $link!("sandtree", "thread_spawn", 122, "sandtree:fs/sdk@0.1.0#thread-spawn", (args: u32,length: u32,out: u32,));
    };
}
pub(crate) use program_imports;

pub const SLOTS: usize = 210;

pub fn link_imports(linker: &mut wasmtime::Linker<State>) -> wasmtime::Result<()> {
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "lookup",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u64, word2: u32, word3: u32, word4: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.lookup(word0 as u32, word1 as u64, core.bytes(word2, word3)?);
                let out = word4 as u32;
                match &answer {
                    Ok(case5) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                        match &(*case5) {
                            None => {
                                core.put(out + 8, &((0) as u8).to_le_bytes())?;
                            }
                            Some(case6) => {
                                core.put(out + 8, &((1) as u8).to_le_bytes())?;
                                core.put(out + 8 + 8, &(((*case6).id as u64) as u64).to_le_bytes())?;
                                match &(*case6).body {
                                    NodeBody::File(case7) => {
                                        core.put(out + 8 + 8 + 8, &((0) as u8).to_le_bytes())?;
                                        core.put(out + 8 + 8 + 8 + 8, &(((*case7) as u64) as u64).to_le_bytes())?;
                                    }
                                    NodeBody::Directory(case7) => {
                                        core.put(out + 8 + 8 + 8, &((1) as u8).to_le_bytes())?;
                                        core.put(out + 8 + 8 + 8 + 8, &(((*case7).as_array()[0]) as u8).to_le_bytes())?;
                                    }
                                    NodeBody::Symlink(case7) => {
                                        core.put(out + 8 + 8 + 8, &((2) as u8).to_le_bytes())?;
                                        let list8 = core.pass((*case7).as_ref())?;
                                        core.put(out + 8 + 8 + 8 + 8, &((list8.address) as u32).to_le_bytes())?;
                                        core.put(out + 8 + 8 + 8 + 8 + 4, &((list8.length) as u32).to_le_bytes())?;
                                    }
                                    NodeBody::Fifo => {
                                        core.put(out + 8 + 8 + 8, &((3) as u8).to_le_bytes())?;
                                    }
                                    NodeBody::Device(case7) => {
                                        core.put(out + 8 + 8 + 8, &((4) as u8).to_le_bytes())?;
                                        core.put(out + 8 + 8 + 8 + 8, &(((*case7).major as u32) as u32).to_le_bytes())?;
                                        core.put(
                                            out + 8 + 8 + 8 + 8 + 4,
                                            &(((*case7).minor as u32) as u32).to_le_bytes(),
                                        )?;
                                    }
                                    NodeBody::Whiteout => {
                                        core.put(out + 8 + 8 + 8, &((5) as u8).to_le_bytes())?;
                                    }
                                }
                                core.put(out + 8 + 8 + 24, &(((*case6).mode as u32) as u16).to_le_bytes())?;
                                core.put(out + 8 + 8 + 28, &(((*case6).uid as u32) as u32).to_le_bytes())?;
                                core.put(out + 8 + 8 + 32, &(((*case6).gid as u32) as u32).to_le_bytes())?;
                                core.put(out + 8 + 8 + 36, &(((*case6).links as u32) as u32).to_le_bytes())?;
                                core.put(out + 8 + 8 + 40, &(((*case6).atime as u64) as u64).to_le_bytes())?;
                                core.put(out + 8 + 8 + 48, &(((*case6).mtime as u64) as u64).to_le_bytes())?;
                                core.put(out + 8 + 8 + 56, &(((*case6).ctime as u64) as u64).to_le_bytes())?;
                                let list9 = core.pass_list(&(*case6).acl[..], 12, 4, |core, item10, at11| {
                                    match &(*item10).who {
                                        Principal::User(case12) => {
                                            core.put(at11, &((0) as u8).to_le_bytes())?;
                                            core.put(at11 + 4, &(((*case12) as u32) as u32).to_le_bytes())?;
                                        }
                                        Principal::Group(case12) => {
                                            core.put(at11, &((1) as u8).to_le_bytes())?;
                                            core.put(at11 + 4, &(((*case12) as u32) as u32).to_le_bytes())?;
                                        }
                                    }
                                    core.put(at11 + 8, &(((*item10).permissions as u32) as u8).to_le_bytes())?;
                                    Ok(())
                                })?;
                                core.put(out + 8 + 8 + 64, &((list9.address) as u32).to_le_bytes())?;
                                core.put(out + 8 + 8 + 64 + 4, &((list9.length) as u32).to_le_bytes())?;
                                let list13 = core.pass((*case6).label.as_ref())?;
                                core.put(out + 8 + 8 + 72, &((list13.address) as u32).to_le_bytes())?;
                                core.put(out + 8 + 8 + 72 + 4, &((list13.length) as u32).to_le_bytes())?;
                                let list14 = core.pass((*case6).locale.as_ref())?;
                                core.put(out + 8 + 8 + 80, &((list14.address) as u32).to_le_bytes())?;
                                core.put(out + 8 + 8 + 80 + 4, &((list14.length) as u32).to_le_bytes())?;
                            }
                        }
                    }
                    Err(case5) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case5) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "entries",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u64, word2: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.entries(word0 as u32, word1 as u64);
                let out = word2 as u32;
                match &answer {
                    Ok(case3) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                        let list4 = core.pass_list(&(*case3)[..], 96, 8, |core, item5, at6| {
                            let list7 = core.pass((*item5).name.as_ref())?;
                            core.put(at6, &((list7.address) as u32).to_le_bytes())?;
                            core.put(at6 + 4, &((list7.length) as u32).to_le_bytes())?;
                            core.put(at6 + 8, &(((*item5).node.id as u64) as u64).to_le_bytes())?;
                            match &(*item5).node.body {
                                NodeBody::File(case8) => {
                                    core.put(at6 + 8 + 8, &((0) as u8).to_le_bytes())?;
                                    core.put(at6 + 8 + 8 + 8, &(((*case8) as u64) as u64).to_le_bytes())?;
                                }
                                NodeBody::Directory(case8) => {
                                    core.put(at6 + 8 + 8, &((1) as u8).to_le_bytes())?;
                                    core.put(at6 + 8 + 8 + 8, &(((*case8).as_array()[0]) as u8).to_le_bytes())?;
                                }
                                NodeBody::Symlink(case8) => {
                                    core.put(at6 + 8 + 8, &((2) as u8).to_le_bytes())?;
                                    let list9 = core.pass((*case8).as_ref())?;
                                    core.put(at6 + 8 + 8 + 8, &((list9.address) as u32).to_le_bytes())?;
                                    core.put(at6 + 8 + 8 + 8 + 4, &((list9.length) as u32).to_le_bytes())?;
                                }
                                NodeBody::Fifo => {
                                    core.put(at6 + 8 + 8, &((3) as u8).to_le_bytes())?;
                                }
                                NodeBody::Device(case8) => {
                                    core.put(at6 + 8 + 8, &((4) as u8).to_le_bytes())?;
                                    core.put(at6 + 8 + 8 + 8, &(((*case8).major as u32) as u32).to_le_bytes())?;
                                    core.put(at6 + 8 + 8 + 8 + 4, &(((*case8).minor as u32) as u32).to_le_bytes())?;
                                }
                                NodeBody::Whiteout => {
                                    core.put(at6 + 8 + 8, &((5) as u8).to_le_bytes())?;
                                }
                            }
                            core.put(at6 + 8 + 24, &(((*item5).node.mode as u32) as u16).to_le_bytes())?;
                            core.put(at6 + 8 + 28, &(((*item5).node.uid as u32) as u32).to_le_bytes())?;
                            core.put(at6 + 8 + 32, &(((*item5).node.gid as u32) as u32).to_le_bytes())?;
                            core.put(at6 + 8 + 36, &(((*item5).node.links as u32) as u32).to_le_bytes())?;
                            core.put(at6 + 8 + 40, &(((*item5).node.atime as u64) as u64).to_le_bytes())?;
                            core.put(at6 + 8 + 48, &(((*item5).node.mtime as u64) as u64).to_le_bytes())?;
                            core.put(at6 + 8 + 56, &(((*item5).node.ctime as u64) as u64).to_le_bytes())?;
                            let list10 = core.pass_list(&(*item5).node.acl[..], 12, 4, |core, item11, at12| {
                                match &(*item11).who {
                                    Principal::User(case13) => {
                                        core.put(at12, &((0) as u8).to_le_bytes())?;
                                        core.put(at12 + 4, &(((*case13) as u32) as u32).to_le_bytes())?;
                                    }
                                    Principal::Group(case13) => {
                                        core.put(at12, &((1) as u8).to_le_bytes())?;
                                        core.put(at12 + 4, &(((*case13) as u32) as u32).to_le_bytes())?;
                                    }
                                }
                                core.put(at12 + 8, &(((*item11).permissions as u32) as u8).to_le_bytes())?;
                                Ok(())
                            })?;
                            core.put(at6 + 8 + 64, &((list10.address) as u32).to_le_bytes())?;
                            core.put(at6 + 8 + 64 + 4, &((list10.length) as u32).to_le_bytes())?;
                            let list14 = core.pass((*item5).node.label.as_ref())?;
                            core.put(at6 + 8 + 72, &((list14.address) as u32).to_le_bytes())?;
                            core.put(at6 + 8 + 72 + 4, &((list14.length) as u32).to_le_bytes())?;
                            let list15 = core.pass((*item5).node.locale.as_ref())?;
                            core.put(at6 + 8 + 80, &((list15.address) as u32).to_le_bytes())?;
                            core.put(at6 + 8 + 80 + 4, &((list15.length) as u32).to_le_bytes())?;
                            Ok(())
                        })?;
                        core.put(out + 4, &((list4.address) as u32).to_le_bytes())?;
                        core.put(out + 4 + 4, &((list4.length) as u32).to_le_bytes())?;
                    }
                    Err(case3) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 4, &(((*case3) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "read",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u64, word2: u64, word3: u32, word4: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.read(word0 as u32, word1 as u64, word2 as u64, word3 as u32);
                let out = word4 as u32;
                match &answer {
                    Ok(case5) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                        let list6 = core.pass((*case5).as_ref())?;
                        core.put(out + 4, &((list6.address) as u32).to_le_bytes())?;
                        core.put(out + 4 + 4, &((list6.length) as u32).to_le_bytes())?;
                    }
                    Err(case5) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 4, &(((*case5) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "read-into",
        |mut caller: wasmtime::Caller<State>,
         word0: u32,
         word1: u64,
         word2: u64,
         word3: u32,
         word4: u32,
         word5: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.read_into(
                    word0 as u32,
                    word1 as u64,
                    word2 as u64,
                    Span { address: word3 as u32, length: word4 as u32 },
                );
                let out = word5 as u32;
                match &answer {
                    Ok(()) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                    }
                    Err(case6) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 1, &(((*case6) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "next-data",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u64, word2: u64, word3: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.next_data(word0 as u32, word1 as u64, word2 as u64);
                let out = word3 as u32;
                match &answer {
                    Ok(case4) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                        match &(*case4) {
                            None => {
                                core.put(out + 8, &((0) as u8).to_le_bytes())?;
                            }
                            Some(case5) => {
                                core.put(out + 8, &((1) as u8).to_le_bytes())?;
                                core.put(out + 8 + 8, &(((*case5).0 as u64) as u64).to_le_bytes())?;
                                core.put(out + 8 + 8 + 8, &(((*case5).1 as u64) as u64).to_le_bytes())?;
                            }
                        }
                    }
                    Err(case4) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case4) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "claim",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u64| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.claim(word0 as u32, word1 as u64);
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "keep",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u64| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.keep(word0 as u32, word1 as u64);
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/images@0.1.0",
        "spill",
        |mut caller: wasmtime::Caller<State>, word0: u64, word1: u32, word2: u32, word3: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.spill(word0 as u64, core.bytes(word1, word2)?);
                let out = word3 as u32;
                match &answer {
                    Ok(()) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                    }
                    Err(case4) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 1, &(((*case4) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap("sandtree:fs/platform@0.1.0", "now", |mut caller: wasmtime::Caller<State>| {
        with_host(&mut Core::of(&mut caller), |core, host| {
            let answer = host.now();
            Ok(answer as u64)
        })
    })?;
    linker.func_wrap("sandtree:fs/platform@0.1.0", "entropy", |mut caller: wasmtime::Caller<State>, word0: u32| {
        with_host(&mut Core::of(&mut caller), |core, host| {
            let answer = host.entropy();
            let out = word0 as u32;
            let list1 = core.pass(answer.as_ref())?;
            core.put(out, &((list1.address) as u32).to_le_bytes())?;
            core.put(out + 4, &((list1.length) as u32).to_le_bytes())?;
            Ok(())
        })
    })?;
    linker.func_wrap(
        "sandtree:fs/platform@0.1.0",
        "warn",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.warn(core.text(word0, word1)?);
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/platform@0.1.0",
        "emit",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32, word2: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.emit(core.bytes(word0, word1)?);
                let out = word2 as u32;
                match &answer {
                    Ok(()) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                    }
                    Err(case3) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 1, &(((*case3) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/platform@0.1.0",
        "prepare",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32, word2: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.prepare(core.bytes(word0, word1)?, word2 as u32);
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/platform@0.1.0",
        "trace",
        |mut caller: wasmtime::Caller<State>,
         word0: u32,
         word1: u32,
         word2: u32,
         word3: u32,
         word4: u32,
         word5: u32,
         word6: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.trace(TraceEvent {
                    call: core.text(word0, word1)?.to_owned(),
                    path: core.bytes(word2, word3)?.to_owned(),
                    line: core.text(word4, word5)?.to_owned(),
                    faultable: word6 != 0,
                });
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/memory@0.1.0",
        "contains",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.contains(word0 as u32, word1 as u32);
                Ok(answer as u32)
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/memory@0.1.0",
        "load",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32, word2: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.load(word0 as u32, word1 as u32);
                let out = word2 as u32;
                match &answer {
                    None => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                    }
                    Some(case3) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        let list4 = core.pass((*case3).as_ref())?;
                        core.put(out + 4, &((list4.address) as u32).to_le_bytes())?;
                        core.put(out + 4 + 4, &((list4.length) as u32).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/memory@0.1.0",
        "load-into",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32, word2: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.load_into(core, word0 as u32, word1 as u32, word2 as u32);
                Ok(answer as u32)
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/memory@0.1.0",
        "store",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32, word2: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.store(word0 as u32, core.bytes(word1, word2)?);
                Ok(answer as u32)
            })
        },
    )?;
    linker.func_wrap("sandtree:fs/process@0.1.0", "thread", |mut caller: wasmtime::Caller<State>| {
        with_host(&mut Core::of(&mut caller), |core, host| {
            let answer = host.thread();
            Ok(answer as u32)
        })
    })?;
    linker.func_wrap("sandtree:fs/process@0.1.0", "args", |mut caller: wasmtime::Caller<State>, word0: u32| {
        with_host(&mut Core::of(&mut caller), |core, host| {
            let answer = host.args();
            let out = word0 as u32;
            let list1 = core.pass_list(&answer[..], 8, 4, |core, item2, at3| {
                let list4 = core.pass((*item2).as_ref())?;
                core.put(at3, &((list4.address) as u32).to_le_bytes())?;
                core.put(at3 + 4, &((list4.length) as u32).to_le_bytes())?;
                Ok(())
            })?;
            core.put(out, &((list1.address) as u32).to_le_bytes())?;
            core.put(out + 4, &((list1.length) as u32).to_le_bytes())?;
            Ok(())
        })
    })?;
    linker.func_wrap("sandtree:fs/process@0.1.0", "variables", |mut caller: wasmtime::Caller<State>, word0: u32| {
        with_host(&mut Core::of(&mut caller), |core, host| {
            let answer = host.variables();
            let out = word0 as u32;
            let list1 = core.pass_list(&answer[..], 8, 4, |core, item2, at3| {
                let list4 = core.pass((*item2).as_ref())?;
                core.put(at3, &((list4.address) as u32).to_le_bytes())?;
                core.put(at3 + 4, &((list4.length) as u32).to_le_bytes())?;
                Ok(())
            })?;
            core.put(out, &((list1.address) as u32).to_le_bytes())?;
            core.put(out + 4, &((list1.length) as u32).to_le_bytes())?;
            Ok(())
        })
    })?;
    linker.func_wrap("sandtree:fs/process@0.1.0", "monotonic", |mut caller: wasmtime::Caller<State>| {
        with_host(&mut Core::of(&mut caller), |core, host| {
            let answer = host.monotonic();
            Ok(answer as u64)
        })
    })?;
    linker.func_wrap(
        "sandtree:fs/process@0.1.0",
        "resolution",
        |mut caller: wasmtime::Caller<State>, word0: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.resolution(word0 != 0);
                Ok(answer as u32)
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/process@0.1.0",
        "poll-stream",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32, word2: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.poll_stream(case_of(&STANDARD_STREAM, word0)?, case_of(&INTEREST, word1)?);
                let out = word2 as u32;
                match &answer {
                    Readiness::Waiting => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                    }
                    Readiness::Ready(case3) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case3) as u64) as u64).to_le_bytes())?;
                    }
                    Readiness::HungUp(case3) => {
                        core.put(out, &((2) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case3) as u64) as u64).to_le_bytes())?;
                    }
                    Readiness::Host(case3) => {
                        core.put(out, &((3) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case3) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/process@0.1.0",
        "describe-stream",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.describe_stream(case_of(&STANDARD_STREAM, word0)?);
                let out = word1 as u32;
                match &answer {
                    None => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                    }
                    Some(case2) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case2).file_type as u32) as u8).to_le_bytes())?;
                        core.put(out + 8 + 1, &(((*case2).terminal as u32) as u8).to_le_bytes())?;
                        core.put(out + 8 + 8, &(((*case2).size as u64) as u64).to_le_bytes())?;
                        core.put(out + 8 + 16, &(((*case2).mtime as u64) as u64).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    linker.func_wrap(
        "sandtree:fs/process@0.1.0",
        "act-on-stream",
        |mut caller: wasmtime::Caller<State>, word0: u32, word1: u32, word2: u64, word3: u32, word4: u32| {
            with_host(&mut Core::of(&mut caller), |core, host| {
                let answer = host.act_on_stream(
                    case_of(&STANDARD_STREAM, word0)?,
                    match word1 {
                        0 => StreamAction::Seek((word2 as i64, case_of(&WHENCE, word3)?)),
                        1 => StreamAction::Resize(word2 as u64),
                        2 => StreamAction::Sync,
                        3 => StreamAction::Shutdown(flags_of(&DIRECTIONS, word2 as u32)),
                        _ => return Err(malformed()),
                    },
                );
                let out = word4 as u32;
                match &answer {
                    Ok(case5) => {
                        core.put(out, &((0) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case5) as u64) as u64).to_le_bytes())?;
                    }
                    Err(case5) => {
                        core.put(out, &((1) as u8).to_le_bytes())?;
                        core.put(out + 8, &(((*case5) as u32) as u8).to_le_bytes())?;
                    }
                }
                Ok(())
            })
        },
    )?;
    Ok(())
}
