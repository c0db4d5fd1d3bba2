//! The component's `adapter` interface, as one caller of one job sees it.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::calls::{Directions, FileType, NewTime, OpenFlags, Stat, Whence};
use crate::component::imports::now;
use crate::component::packed::{BATCH_SIZE, take_entry};
use crate::component::sink::{ANSWER, Sink};
use crate::component::{
    Caller, DescriptorStatus, Instance, Interest, Locked, Opened, Position, Readiness, Request, Transfer, TransferFlags,
};
use crate::{Errno, Job};

/// The most data that is handed to the component at a time.
pub const CROSSING_MAX: usize = 1 << 20;

/// Cuts a path to a length that the guest still refuses, since it must be allocated there first.
pub fn bounded(path: &[u8]) -> &[u8] {
    &path[..path.len().min(32 << 10)]
}

#[derive(Clone, Copy)]
pub struct Gate<'j> {
    pub job: &'j Job,
    pub caller: Caller,
    /// For the trace.
    pub thread: u32,
    /// For a read or write that may take several tries: the open file that it began on. Another thread
    /// may close the descriptor meanwhile, and the rest must not go to whatever gets its number.
    pub open_file: Option<&'j OnceLock<u64>>,
}

macro_rules! forward {
    (through $enter:ident; $(fn $name:ident($($param:ident: $type:ty),*) -> $answer:ty = $export:ident($($arg:expr),*);)*) => {
        $(pub fn $name(self, $($param: $type),*) -> Result<$answer, Errno> {
            self.$enter(|Instance { store, exports }| exports.sandtree_fs_adapter().$export(store, self.caller, $($arg),*))?
        })*
    };
}

type Dir = Option<u32>;

/// One try at a read or write. The outer error is a trap.
type Tried = wasmtime::Result<Result<Transfer, Errno>>;

impl Gate<'_> {
    fn ask<T>(self, call: impl FnOnce(&mut Instance) -> wasmtime::Result<T>) -> Result<T, Errno> {
        self.job.ask(self.thread, call)
    }

    fn ask_and_wake<T>(self, call: impl FnOnce(&mut Instance) -> wasmtime::Result<T>) -> Result<T, Errno> {
        let result = self.ask(call);
        self.job.activity().announce();
        result
    }

    fn call<T>(self, call: impl FnOnce(&mut Instance) -> wasmtime::Result<T>) -> Result<T, Errno> {
        self.job.call(self.thread, call)
    }

    forward! { through call;
        fn renumber(fd: u32, to: u32) -> () = call_renumber(fd, to);
        fn set_flags(fd: u32, how: OpenFlags) -> () = call_set_flags(fd, how);
    }

    forward! { through ask;
        fn poll(fd: u32, interest: Interest) -> Readiness = call_poll(fd, interest);
        fn identify(fd: u32) -> u64 = call_identify(fd);
    }

    forward! { through ask_and_wake;
        fn open(dir: Dir, path: &[u8], how: OpenFlags, mode: Option<u16>) -> Opened = call_open(dir, bounded(path), how, mode);
        fn seek(fd: u32, offset: i64, whence: Whence) -> u64 = call_seek(fd, offset, whence);
        fn stat(dir: Dir, path: &[u8], follow: bool) -> Stat = call_stat(dir, bounded(path), follow);
        fn fstat(fd: u32) -> Stat = call_fstat(fd);
        fn ftruncate(fd: u32, size: u64) -> () = call_ftruncate(fd, size);
        fn allocate(fd: u32, offset: u64, length: u64) -> () = call_allocate(fd, offset, length);
        fn sync(fd: u32) -> () = call_sync(fd);
        fn mkdir(dir: Dir, path: &[u8], mode: Option<u16>) -> () = call_mkdir(dir, bounded(path), mode);
        fn rmdir(dir: Dir, path: &[u8]) -> () = call_rmdir(dir, bounded(path));
        fn unlink(dir: Dir, path: &[u8]) -> () = call_unlink(dir, bounded(path));
        fn symlink(target: &[u8], dir: Dir, path: &[u8]) -> () = call_symlink(bounded(target), dir, bounded(path));
        fn link(old_dir: Dir, old: &[u8], follow: bool, dir: Dir, new: &[u8]) -> () = call_link(old_dir, bounded(old), follow, dir, bounded(new));
        fn rename(old_dir: Dir, old: &[u8], dir: Dir, new: &[u8]) -> () = call_rename(old_dir, bounded(old), dir, bounded(new));
        fn utime(dir: Dir, path: &[u8], follow: bool, atime: NewTime, mtime: NewTime) -> () = call_utime(dir, bounded(path), follow, atime, mtime);
        fn futime(fd: u32, atime: NewTime, mtime: NewTime) -> () = call_futime(fd, atime, mtime);
        fn chmod(dir: Dir, path: &[u8], mode: u16) -> () = call_chmod(dir, bounded(path), mode);
        fn chown(dir: Dir, path: &[u8], uid: Option<u32>, gid: Option<u32>) -> () = call_chown(dir, bounded(path), uid, gid);
        fn shutdown(fd: u32, how: Directions) -> () = call_shutdown(fd, how);
    }

    pub fn open_preopen(self) -> Result<Option<u32>, Errno> {
        self.ask(|Instance { store, exports }| exports.sandtree_fs_adapter().call_open_preopen(store))?
    }

    pub fn close(self, fd: u32) -> Result<(), Errno> {
        let closed = self.job.with_lock(self.thread, |Locked { instance: Instance { store, exports }, preopen }| {
            preopen.take_if(|(own, _)| *own == fd);
            exports.sandtree_fs_adapter().call_close(store, self.caller, fd)
        });
        self.job.activity().announce();
        closed?
    }

    pub fn discard(self, fd: u32) {
        // A broken job has nothing left to close.
        _ = self.call(|Instance { store, exports }| exports.sandtree_fs_adapter().call_discard(store, self.caller, fd));
    }

    pub fn describe(self, fd: u32) -> Result<DescriptorStatus, Errno> {
        self.job.with_lock(self.thread, |Locked { instance: Instance { store, exports }, preopen }| {
            if let Some((_, status)) = preopen.filter(|&(own, _)| own == fd && self.caller != Caller::Embedder) {
                return Ok(Ok(status));
            }
            let described = exports.sandtree_fs_adapter().call_describe(store, self.caller, fd)?;
            *preopen = described.ok().filter(|status| status.preopen).map(|status| (fd, status)).or(*preopen);
            Ok(described)
        })?
    }

    /// Makes a call whose answer is delivered to `sink`. It wakes nobody.
    fn fetch<T>(
        self,
        sink: &mut dyn Sink,
        call: impl FnOnce(&mut Instance) -> wasmtime::Result<Result<T, Errno>>,
    ) -> Result<T, Errno> {
        ANSWER.set(sink, || self.ask(call))?
    }

    pub fn readlink(self, dir: Dir, path: &[u8], size: u32, mut sink: impl FnMut(&[u8])) -> Result<u32, Errno> {
        self.fetch(&mut sink, |Instance { store, exports }| {
            exports.sandtree_fs_adapter().call_readlink_dated(store, self.caller, now(), dir, bounded(path), size)
        })
    }

    /// A link's whole target.
    pub fn link_target(self, dir: Dir, path: &[u8]) -> Result<Vec<u8>, Errno> {
        let mut target = Vec::new();
        self.readlink(dir, path, u32::MAX, |bytes| target.extend_from_slice(bytes))?;
        Ok(target)
    }

    /// Entries in the layout of WASI 0.1's `fd_readdir`.
    pub fn read_entries(self, fd: u32, cookie: u64, size: u32, mut sink: impl FnMut(&[u8])) -> Result<u32, Errno> {
        self.fetch(&mut sink, |Instance { store, exports }| {
            exports.sandtree_fs_adapter().call_read_entries(store, self.caller, fd, cookie, size)
        })
    }

    /// The next entries of a directory, without `.` and `..`; none at its end. Moves `cookie` past them.
    pub fn next_entries(self, fd: u32, cookie: &mut u64) -> Result<Vec<(Vec<u8>, FileType)>, Errno> {
        let mut packed = Vec::new();
        self.read_entries(fd, *cookie, BATCH_SIZE, |bytes| packed.extend_from_slice(bytes))?;
        let (mut rest, mut entries) = (&packed[..], Vec::new());
        while let Some((next_cookie, name, file_type)) = take_entry(&mut rest) {
            *cookie = next_cookie;
            if !matches!(name, b"." | b"..") {
                entries.push((name.to_vec(), file_type));
            }
        }
        Ok(entries)
    }

    pub fn read(self, fd: u32, request: Request, length: u64, sink: &mut dyn Sink) -> Result<Transfer, Errno> {
        let transfer = self.fetch(sink, |instance| {
            self.on_same_file(instance, fd, None, |Instance { store, exports }| {
                store.data_mut().reading = true;
                let transfer =
                    exports.sandtree_fs_adapter().call_read_dated(&mut *store, self.caller, now(), fd, request, length);
                store.data_mut().reading = false;
                transfer
            })
        });
        self.wake_unless_waiting(transfer)
    }

    /// Writes `buffers` from byte `skip` on, under one hold of the lock, so that no other thread's
    /// write lands in the middle. Stops at the first piece that is not taken whole.
    pub fn write(self, fd: u32, request: Request, buffers: &[&[u8]], skip: usize) -> Result<Transfer, Errno> {
        let wanted = buffers.iter().map(|buffer| buffer.len()).sum::<usize>() - skip;
        let transfer = self.ask(|instance| {
            self.on_same_file(instance, fd, Some(wanted), |instance| {
                self.write_pieces(instance, fd, request, buffers, skip)
            })
        });
        self.wake_unless_waiting(transfer?)
    }

    fn write_pieces(
        self,
        Instance { store, exports }: &mut Instance,
        fd: u32,
        mut request: Request,
        buffers: &[&[u8]],
        skip: usize,
    ) -> Tried {
        let (start, mut written) = (request.position, 0);
        loop {
            let piece = gather(buffers, skip + written);
            if written > 0 && piece.is_empty() {
                break;
            }
            if let Position::At(offset) = start {
                request.position = Position::At(offset.saturating_add((skip + written) as u64));
            }
            match exports.sandtree_fs_adapter().call_write_dated(
                &mut *store,
                self.caller,
                now(),
                fd,
                request,
                &piece,
            )? {
                Ok(Transfer::Done(count)) if count as usize == CROSSING_MAX => written += CROSSING_MAX,
                Ok(Transfer::Done(count)) => break written += count as usize,
                other if written == 0 => return Ok(other),
                _ => break,
            }
            request.how |= TransferFlags::RESUMED;
        }
        Ok(Ok(Transfer::Done(written as u32)))
    }

    /// Makes one try, unless the descriptor has changed hands since the last. The file is noted only if
    /// another try follows: after a wait, or after a write that took less than it `wanted`.
    fn on_same_file(
        self,
        instance: &mut Instance,
        fd: u32,
        wanted: Option<usize>,
        attempt: impl FnOnce(&mut Instance) -> Tried,
    ) -> Tried {
        let identify = |Instance { store, exports }: &mut Instance| {
            exports.sandtree_fs_adapter().call_identify(store, self.caller, fd)
        };
        if let Some(&earlier) = self.open_file.and_then(OnceLock::get)
            && identify(instance)? != Ok(earlier)
        {
            return Ok(Err(Errno::Ebadf));
        }
        let transfer = attempt(instance)?;
        let goes_on = match transfer {
            Ok(Transfer::Done(count)) => wanted.is_some_and(|wanted| (count as usize) < wanted),
            other => other == Ok(Transfer::Wait),
        };
        if goes_on
            && let Some(open_file) = self.open_file
            && let Ok(serial) = identify(instance)?
        {
            _ = open_file.set(serial);
        }
        Ok(transfer)
    }

    /// Threads that woke each other just by looking would never sleep.
    fn wake_unless_waiting(self, transfer: Result<Transfer, Errno>) -> Result<Transfer, Errno> {
        if transfer != Ok(Transfer::Wait) {
            self.job.activity().announce();
        }
        transfer
    }
}

impl Request {
    /// A read or write of one buffer.
    pub fn plain(position: Position) -> Self {
        Self { position, vectors: 1, how: TransferFlags::empty() }
    }
}

/// The bytes of `buffers` from `skip` on, as many as one crossing takes. Copies only to join buffers.
fn gather<'b>(buffers: &[&'b [u8]], mut skip: usize) -> Cow<'b, [u8]> {
    let mut piece = Cow::Borrowed(&[][..]);
    for buffer in buffers {
        let rest = buffer.get(skip..).unwrap_or_default();
        let part = &rest[..rest.len().min(CROSSING_MAX - piece.len())];
        skip = skip.saturating_sub(buffer.len());
        if piece.is_empty() {
            piece = part.into();
        } else if !part.is_empty() {
            piece.to_mut().extend_from_slice(part);
        }
    }
    piece
}
