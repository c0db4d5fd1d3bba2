//! The calls of `wit/calls.wit`, made by the embedder as the job's programs would make them.
//!
//! Unlike [`Fs`](crate::fs::Fs), these use the programs' descriptors, user, working directory and
//! CCSID; they meet faults and ENOTSAFE, and are traced. They never wait: a read that would gets
//! EAGAIN, or EWOULDBLOCK on a socket. The WIT file lists each call's errors.
//!
//! ```
//! use sandtree::{Errno, Job, Profile};
//!
//! let job = Job::builder().profile(Profile::IbmI).threads(2).build()?;
//! let calls = job.calls();
//! calls.symlink(b"target", b"/home/link")?;
//! assert_eq!(calls.readlink(b"/home/link", 3)?.bytes, b"tar");
//! assert_eq!(calls.opendir(b"/QDLS"), Err(Errno::Enotsafe));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::Job;
pub use crate::component::types::{
    AclEntry, Directions, Dirent, Errno, Explanation, Fd, FileType, LinkTarget, NewTime, OpenFlags, PathconfName,
    Principal, Reason, SocketType, Stat, Timestamp, Whence,
};
use crate::component::{CROSSING_MAX, Instance, bounded};

/// A job's calls, from [`Job::calls`].
#[derive(Clone, Copy)]
pub struct Calls<'j> {
    pub(crate) job: &'j Job,
    /// For the trace.
    pub(crate) thread: u32,
}

macro_rules! forward {
    ($($(#[$doc:meta])* fn $name:ident($($param:ident: $type:ty),*) -> $answer:ty = $export:ident($($arg:expr),*);)*) => {
        $($(#[$doc])* pub fn $name(self, $($param: $type),*) -> Result<$answer, Errno> {
            self.job.call(self.thread, |Instance { store, exports }| exports.sandtree_fs_calls().$export(store, $($arg),*))?
        })*
    };
}

impl Calls<'_> {
    forward! {
        /// Reads a link's target, cut to `size` bytes. Size 0 asks for the length.
        fn readlink(path: &[u8], size: u32) -> LinkTarget = call_readlink(&lent(path), size);
        /// Opens a directory stream, which keeps the job's present CCSID.
        fn opendir(path: &[u8]) -> Fd = call_opendir(&lent(path));
        /// Gives a directory stream's next entry, or none at the end.
        fn readdir(fd: Fd) -> Option<Dirent> = call_readdir(fd);
        /// Starts a directory stream again.
        fn rewinddir(fd: Fd) -> () = call_rewinddir(fd);
        /// Reads into buffers of these lengths, filling each before the next; at most 32 MiB.
        fn readv(fd: Fd, lengths: &[u32]) -> Vec<Vec<u8>> = call_readv(fd, &lengths[..lengths.len().min(CROSSING_MAX / 4)]);
        /// Describes a file, or a link itself.
        fn lstat(path: &[u8]) -> Stat = call_lstat(&lent(path));
        /// Describes a file, following a link.
        fn stat(path: &[u8]) -> Stat = call_stat(&lent(path));
        /// Describes an open file.
        fn fstat(fd: Fd) -> Stat = call_fstat(fd);
        /// As `lstat`, but returns the first `length` bytes of z/OS's BPXYSTAT area.
        fn bpx1lst(path: &[u8], length: u32) -> Vec<u8> = call_bpx1lst(&lent(path), length);
        /// Reports a limit or option that the filesystem enforces for a file.
        fn pathconf(path: &[u8], name: PathconfName) -> u32 = call_pathconf(&lent(path), name);
        /// As `pathconf`, for an open file.
        fn fpathconf(fd: Fd, name: PathconfName) -> u32 = call_fpathconf(fd, name);
        /// Opens a file. `mode` is that of a new one.
        fn open(path: &[u8], how: OpenFlags, mode: u16) -> Fd = call_open(&lent(path), how, mode);
        /// Closes a descriptor.
        fn close(fd: Fd) -> () = call_close(fd);
        /// Makes another descriptor with the same offset and flags.
        fn dup(fd: Fd) -> Fd = call_dup(fd);
        /// Writes at the offset, and returns how many bytes it took: at most 1 MiB.
        fn write(fd: Fd, data: &[u8]) -> u32 = call_write(fd, &data[..data.len().min(CROSSING_MAX)]);
        /// Moves the offset, and returns it.
        fn lseek(fd: Fd, offset: i64, whence: Whence) -> u64 = call_lseek(fd, offset, whence);
        /// Sets a file's size.
        fn truncate(path: &[u8], size: u64) -> () = call_truncate(&lent(path), size);
        /// Sets an open file's size.
        fn ftruncate(fd: Fd, size: u64) -> () = call_ftruncate(fd, size);
        /// Makes a directory.
        fn mkdir(path: &[u8], mode: u16) -> () = call_mkdir(&lent(path), mode);
        /// Makes a FIFO.
        fn mkfifo(path: &[u8], mode: u16) -> () = call_mkfifo(&lent(path), mode);
        /// Makes a symbolic link at `path`.
        fn symlink(target: &[u8], path: &[u8]) -> () = call_symlink(&lent(target), &lent(path));
        /// Gives a file another name.
        fn link(old: &[u8], new: &[u8]) -> () = call_link(&lent(old), &lent(new));
        /// Moves a name, replacing what has the new one.
        fn rename(old: &[u8], new: &[u8]) -> () = call_rename(&lent(old), &lent(new));
        /// Removes a name.
        fn unlink(path: &[u8]) -> () = call_unlink(&lent(path));
        /// Removes an empty directory.
        fn rmdir(path: &[u8]) -> () = call_rmdir(&lent(path));
        /// Sets the job's working directory.
        fn chdir(path: &[u8]) -> () = call_chdir(&lent(path));
        /// Sets a file's mode.
        fn chmod(path: &[u8], mode: u16) -> () = call_chmod(&lent(path), mode);
        /// Sets a file's owner, group or both.
        fn chown(path: &[u8], uid: Option<u32>, gid: Option<u32>) -> () = call_chown(&lent(path), uid, gid);
        /// Sets a file's access and modification times.
        fn utime(path: &[u8], atime: NewTime, mtime: NewTime) -> () = call_utime(&lent(path), atime, mtime);
        /// Adds an entry to a file's access list, or replaces the one for the same principal.
        fn setfacl(path: &[u8], entry: AclEntry) -> () = call_setfacl(&lent(path), entry);
        /// Sets a file's security label.
        fn chlabel(path: &[u8], label: &str) -> () = call_chlabel(&lent(path), bounded_word(label));
        /// Makes a pipe, and returns its reading end, then its writing end.
        fn pipe() -> (Fd, Fd) = call_pipe();
        /// Makes a socket that is not connected.
        fn socket(socket_type: SocketType) -> Fd = call_socket(socket_type);
        /// Makes two sockets that are connected to each other.
        fn socketpair(socket_type: SocketType) -> (Fd, Fd) = call_socketpair(socket_type);
        /// Ends reading from a socket, writing to it, or both.
        fn shutdown(fd: Fd, how: Directions) -> () = call_shutdown(fd, how);
    }

    /// Converts UTF-8 to the job's CCSID, for use as a path. Over 1 MiB is ENAMETOOLONG.
    pub fn encode(self, text: &[u8]) -> Result<Vec<u8>, Errno> {
        let text = convertible(text)?;
        self.job.ask(self.thread, |Instance { store, exports }| exports.sandtree_fs_calls().call_encode(store, text))?
    }

    /// Converts bytes in `ccsid`, or else the job's, to text. Over 1 MiB is ENAMETOOLONG.
    pub fn decode(self, bytes: &[u8], ccsid: Option<u16>) -> Result<String, Errno> {
        let bytes = convertible(bytes)?;
        self.job.ask(self.thread, |Instance { store, exports }| {
            exports.sandtree_fs_calls().call_decode(store, &bytes.to_vec(), ccsid)
        })?
    }

    /// Gives the profile's number for an error, and any reason code that the named call adds.
    pub fn explain(self, call: &str, errno: Errno) -> Explanation {
        let explained = self.job.ask(self.thread, |Instance { store, exports }| {
            exports.sandtree_fs_calls().call_explain(store, bounded_word(call), errno)
        });
        // A broken job can no longer say what its profile is.
        explained.unwrap_or_else(|_| Explanation {
            name: errno.name().into(),
            code: errno.numbers().map_or(0, |numbers| numbers.wasi.into()),
            message: errno.message().into(),
            reason: None,
        })
    }
}

fn bounded_word(word: &str) -> &str {
    &word[..word.floor_char_boundary(256)]
}

fn convertible(bytes: &[u8]) -> Result<&[u8], Errno> {
    if bytes.len() <= CROSSING_MAX { Ok(bytes) } else { Err(Errno::Enametoolong) }
}

/// The generated bindings take the WIT's `path` only as a `Vec`.
fn lent(path: &[u8]) -> Vec<u8> {
    bounded(path).to_vec()
}
