//! The `adapter` interface.

use sandtree_guest::embedder_types::{Caller, DescriptorStatus, Interest, Opened, Readiness, Request, Transfer};
use sandtree_guest::types::{Directions, NewTime, OpenFlags, Stat, Timestamp, Whence};
use sandtree_guest::{At, Fd, Handle, Result, Target};

use crate::bindings::exports::sandtree::fs::adapter::Guest;
use crate::bindings::sandtree::fs::platform::deliver;
use crate::imports::{dated, delivering};
use crate::{Filesystem, heap, job};

fn target(at: At, follow: bool) -> Target {
    if follow { Target::Path(at) } else { Target::Link(at) }
}

impl Guest for Filesystem {
    fn open(caller: Caller, dir: Option<Fd>, path: Vec<u8>, how: OpenFlags, mode: Option<u16>) -> Result<Opened> {
        job(|job| job.open(At { caller, dir, path: &path }, how, mode))
    }

    fn open_preopen() -> Result<Option<Fd>> {
        job(|job| job.open_preopen())
    }

    fn close(caller: Caller, fd: Fd) -> Result<()> {
        job(|job| job.close(Handle { caller, fd }))
    }

    fn discard(caller: Caller, fd: Fd) {
        job(|job| job.discard(Handle { caller, fd }));
    }

    fn renumber(caller: Caller, fd: Fd, to: Fd) -> Result<()> {
        job(|job| job.renumber(Handle { caller, fd }, to))
    }

    fn read(caller: Caller, fd: Fd, request: Request, length: u64) -> Result<Transfer> {
        delivering(|| job(|job| job.read(Handle { caller, fd }, request, length, &mut deliver)))
    }

    fn write(caller: Caller, fd: Fd, request: Request, data: Vec<u8>) -> Result<Transfer> {
        heap::keep_ahead();
        job(|job| job.write(Handle { caller, fd }, request, data))
    }

    fn seek(caller: Caller, fd: Fd, offset: i64, whence: Whence) -> Result<u64> {
        job(|job| job.lseek(Handle { caller, fd }, offset, whence))
    }

    fn read_entries(caller: Caller, fd: Fd, cookie: u64, size: u32) -> Result<u32> {
        job(|job| job.read_entries(Handle { caller, fd }, cookie, size, &mut deliver))
    }

    fn readlink(caller: Caller, dir: Option<Fd>, path: Vec<u8>, size: u32) -> Result<u32> {
        let target = job(|job| job.readlink(At { caller, dir, path: &path }, size))?;
        deliver(&target.bytes);
        Ok(target.length)
    }

    fn read_dated(caller: Caller, now: Timestamp, fd: Fd, request: Request, length: u64) -> Result<Transfer> {
        dated(now, || Self::read(caller, fd, request, length))
    }

    fn write_dated(caller: Caller, now: Timestamp, fd: Fd, request: Request, data: Vec<u8>) -> Result<Transfer> {
        dated(now, || Self::write(caller, fd, request, data))
    }

    fn readlink_dated(caller: Caller, now: Timestamp, dir: Option<Fd>, path: Vec<u8>, size: u32) -> Result<u32> {
        dated(now, || Self::readlink(caller, dir, path, size))
    }

    fn stat(caller: Caller, dir: Option<Fd>, path: Vec<u8>, follow: bool) -> Result<Stat> {
        job(|job| job.stat(target(At { caller, dir, path: &path }, follow)))
    }

    fn fstat(caller: Caller, fd: Fd) -> Result<Stat> {
        job(|job| job.stat(Target::Open(Handle { caller, fd })))
    }

    fn describe(caller: Caller, fd: Fd) -> Result<DescriptorStatus> {
        job(|job| job.describe(Handle { caller, fd }))
    }

    fn identify(caller: Caller, fd: Fd) -> Result<u64> {
        job(|job| job.identify(Handle { caller, fd }))
    }

    fn set_flags(caller: Caller, fd: Fd, how: OpenFlags) -> Result<()> {
        job(|job| job.set_flags(Handle { caller, fd }, how))
    }

    fn poll(caller: Caller, fd: Fd, interest: Interest) -> Result<Readiness> {
        job(|job| job.poll(Handle { caller, fd }, interest))
    }

    fn ftruncate(caller: Caller, fd: Fd, size: u64) -> Result<()> {
        job(|job| job.truncate(Target::Open(Handle { caller, fd }), size))
    }

    fn allocate(caller: Caller, fd: Fd, offset: u64, length: u64) -> Result<()> {
        job(|job| job.allocate(Handle { caller, fd }, offset, length))
    }

    fn sync(caller: Caller, fd: Fd) -> Result<()> {
        job(|job| job.sync(Handle { caller, fd }))
    }

    fn mkdir(caller: Caller, dir: Option<Fd>, path: Vec<u8>, mode: Option<u16>) -> Result<()> {
        job(|job| job.mkdir(At { caller, dir, path: &path }, mode))
    }

    fn rmdir(caller: Caller, dir: Option<Fd>, path: Vec<u8>) -> Result<()> {
        job(|job| job.rmdir(At { caller, dir, path: &path }))
    }

    fn unlink(caller: Caller, dir: Option<Fd>, path: Vec<u8>) -> Result<()> {
        job(|job| job.unlink(At { caller, dir, path: &path }))
    }

    fn symlink(caller: Caller, target: Vec<u8>, dir: Option<Fd>, path: Vec<u8>) -> Result<()> {
        job(|job| job.symlink(&target, At { caller, dir, path: &path }))
    }

    fn link(
        caller: Caller,
        old_dir: Option<Fd>,
        old: Vec<u8>,
        follow: bool,
        new_dir: Option<Fd>,
        new: Vec<u8>,
    ) -> Result<()> {
        job(|job| job.link(At { caller, dir: old_dir, path: &old }, follow, At { caller, dir: new_dir, path: &new }))
    }

    fn rename(caller: Caller, old_dir: Option<Fd>, old: Vec<u8>, new_dir: Option<Fd>, new: Vec<u8>) -> Result<()> {
        job(|job| job.rename(At { caller, dir: old_dir, path: &old }, At { caller, dir: new_dir, path: &new }))
    }

    fn utime(
        caller: Caller,
        dir: Option<Fd>,
        path: Vec<u8>,
        follow: bool,
        atime: NewTime,
        mtime: NewTime,
    ) -> Result<()> {
        job(|job| job.utime(target(At { caller, dir, path: &path }, follow), atime, mtime))
    }

    fn futime(caller: Caller, fd: Fd, atime: NewTime, mtime: NewTime) -> Result<()> {
        job(|job| job.utime(Target::Open(Handle { caller, fd }), atime, mtime))
    }

    fn chmod(caller: Caller, dir: Option<Fd>, path: Vec<u8>, mode: u16) -> Result<()> {
        job(|job| job.chmod(At { caller, dir, path: &path }, mode))
    }

    fn chown(caller: Caller, dir: Option<Fd>, path: Vec<u8>, uid: Option<u32>, gid: Option<u32>) -> Result<()> {
        job(|job| job.chown(At { caller, dir, path: &path }, uid, gid))
    }

    fn fchmod(caller: Caller, fd: Fd, mode: u16) -> Result<()> {
        job(|job| job.chmod(Target::Open(Handle { caller, fd }), mode))
    }

    fn fchown(caller: Caller, fd: Fd, uid: Option<u32>, gid: Option<u32>) -> Result<()> {
        job(|job| job.chown(Target::Open(Handle { caller, fd }), uid, gid))
    }

    fn lchown(caller: Caller, dir: Option<Fd>, path: Vec<u8>, uid: Option<u32>, gid: Option<u32>) -> Result<()> {
        job(|job| job.chown(Target::Link(At { caller, dir, path: &path }), uid, gid))
    }

    fn shutdown(caller: Caller, fd: Fd, how: Directions) -> Result<()> {
        job(|job| job.shutdown(Handle { caller, fd }, how))
    }
}
