//! The `adapter` and `waits` interfaces.

use sandtree_guest::embedder_types::{Caller, DescriptorStatus, Interest, Need, Readiness, Request, Step, Ticket};
use sandtree_guest::types::{NewTime, OpenFlags, Stat, Whence};
use sandtree_guest::waits::{self, Buffers, Progress, Reading, Writing};
use sandtree_guest::{At, Fd, Handle, Job, Result, Sink, Target, with_job};

use crate::bindings::exports::sandtree::fs::{self as exported, adapter::Guest};
use crate::imports::Imports;
use crate::{Filesystem, job, state};

fn begin(call: impl FnOnce(&mut Job) -> Result<Progress>) -> Result<Step> {
    state(|job, waits| Ok(waits.keep(call(job)?)))
}

impl exported::waits::Guest for Filesystem {
    fn needs(ticket: Ticket) -> Result<Need> {
        state(|_, waits| waits.need(ticket))
    }

    fn resume(ticket: Ticket, answer: Result<u32>) -> Result<Step> {
        state(|job, waits| waits.resume(job, &Imports, ticket, answer))
    }
}

impl Guest for Filesystem {
    fn open(caller: Caller, dir: Option<Fd>, path: Vec<u8>, how: OpenFlags, mode: Option<u16>) -> Result<Step> {
        begin(|job| waits::open(job, At { caller, dir, path: &path }, how, mode))
    }

    fn read(caller: Caller, fd: Fd, request: Request, length: u32) -> Result<Step> {
        begin(|job| Reading::new(Handle { caller, fd }, request, Buffers::at(0, length)).run(job, &Imports))
    }

    fn write(caller: Caller, fd: Fd, request: Request, length: u32) -> Result<Step> {
        begin(|job| Writing::new(Handle { caller, fd }, request, Buffers::at(0, length)).run(job, &Imports))
    }

    fn read_entries(caller: Caller, fd: Fd, cookie: u64, size: u32) -> Result<u32> {
        let mut buffers = Buffers::at(0, size);
        let mut sink = buffers.filler(&Imports);
        job(|job| job.read_entries(Handle { caller, fd }, cookie, size, &mut |bytes| sink.take(bytes)))
    }

    with_job! { |job|
        preopens() -> Result<Vec<(Fd, Vec<u8>)>> = job.preopens();
        close(caller: Caller, fd: Fd) -> Result<()> = job.close(Handle { caller, fd });
        discard(caller: Caller, fd: Fd) = job.discard(Handle { caller, fd });
        seek(caller: Caller, fd: Fd, offset: i64, whence: Whence) -> Result<u64> =
            job.lseek(Handle { caller, fd }, offset, whence);
        link_target(caller: Caller, dir: Option<Fd>, path: Vec<u8>) -> Result<Vec<u8>> =
            Ok(job.readlink(At { caller, dir, path: &path }, u32::MAX)?.bytes);
        stat(caller: Caller, dir: Option<Fd>, path: Vec<u8>, follow: bool) -> Result<Stat> =
            job.stat(Target::of(At { caller, dir, path: &path }, follow));
        fstat(caller: Caller, fd: Fd) -> Result<Stat> = job.stat(Target::Open(Handle { caller, fd }));
        describe(caller: Caller, fd: Fd) -> Result<DescriptorStatus> = job.describe(Handle { caller, fd });
        poll(caller: Caller, fd: Fd, interest: Interest) -> Result<Readiness> =
            job.poll(Handle { caller, fd }, interest);
        ftruncate(caller: Caller, fd: Fd, size: u64) -> Result<()> =
            job.truncate(Target::Open(Handle { caller, fd }), size);
        sync(caller: Caller, fd: Fd) -> Result<()> = job.sync(Handle { caller, fd });
        mkdir(caller: Caller, dir: Option<Fd>, path: Vec<u8>, mode: Option<u16>) -> Result<()> =
            job.mkdir(At { caller, dir, path: &path }, mode);
        rmdir(caller: Caller, dir: Option<Fd>, path: Vec<u8>) -> Result<()> =
            job.rmdir(At { caller, dir, path: &path });
        unlink(caller: Caller, dir: Option<Fd>, path: Vec<u8>) -> Result<()> =
            job.unlink(At { caller, dir, path: &path });
        symlink(caller: Caller, target: Vec<u8>, dir: Option<Fd>, path: Vec<u8>) -> Result<()> =
            job.symlink(&target, At { caller, dir, path: &path });
        link(caller: Caller, old_dir: Option<Fd>, old: Vec<u8>, follow: bool, new_dir: Option<Fd>, new: Vec<u8>) -> Result<()> =
            job.link(At { caller, dir: old_dir, path: &old }, follow, At { caller, dir: new_dir, path: &new });
        rename(caller: Caller, old_dir: Option<Fd>, old: Vec<u8>, new_dir: Option<Fd>, new: Vec<u8>) -> Result<()> =
            job.rename(At { caller, dir: old_dir, path: &old }, At { caller, dir: new_dir, path: &new });
        utime(caller: Caller, dir: Option<Fd>, path: Vec<u8>, follow: bool, atime: NewTime, mtime: NewTime) -> Result<()> =
            job.utime(Target::of(At { caller, dir, path: &path }, follow), atime, mtime);
        futime(caller: Caller, fd: Fd, atime: NewTime, mtime: NewTime) -> Result<()> =
            job.utime(Target::Open(Handle { caller, fd }), atime, mtime);
        chmod(caller: Caller, dir: Option<Fd>, path: Vec<u8>, mode: u16) -> Result<()> =
            job.chmod(At { caller, dir, path: &path }, mode);
        chown(caller: Caller, dir: Option<Fd>, path: Vec<u8>, uid: Option<u32>, gid: Option<u32>) -> Result<()> =
            job.chown(At { caller, dir, path: &path }, uid, gid);
        fchmod(caller: Caller, fd: Fd, mode: u16) -> Result<()> = job.chmod(Target::Open(Handle { caller, fd }), mode);
        fchown(caller: Caller, fd: Fd, uid: Option<u32>, gid: Option<u32>) -> Result<()> =
            job.chown(Target::Open(Handle { caller, fd }), uid, gid);
        lchown(caller: Caller, dir: Option<Fd>, path: Vec<u8>, uid: Option<u32>, gid: Option<u32>) -> Result<()> =
            job.chown(Target::Link(At { caller, dir, path: &path }), uid, gid);
    }
}
