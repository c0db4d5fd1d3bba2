//! The `calls` interface, which every component of this library exports.

/// Implements `calls` for `Filesystem`, over the caller's `bindings` and its function `job`, which lends
/// a [`Job`](crate::Job) or a stand-in for one. It is a macro because each component generates its own trait.
#[macro_export]
macro_rules! export_calls {
    () => {
        mod calls {
            use $crate::embedder_types::Caller;
            use $crate::types::{
                AclEntry, Directions, Dirent, Errno, Explanation, LinkTarget, NewTime, OpenFlags, PathconfName,
                SocketType, Stat, Whence,
            };
            use $crate::{At, Fd, Handle, Result, Target};

            use super::bindings::exports::sandtree::fs::calls::Guest;
            use super::{Filesystem, job};

            fn at(path: &[u8]) -> At<'_> {
                At::new(Caller::Native, path)
            }

            fn handle(fd: Fd) -> Handle {
                Handle { caller: Caller::Native, fd }
            }

            impl Guest for Filesystem {
                fn readlink(path: Vec<u8>, size: u32) -> Result<LinkTarget> {
                    job(|job| job.readlink(at(&path), size))
                }

                fn opendir(path: Vec<u8>) -> Result<Fd> {
                    job(|job| job.opendir(at(&path)))
                }

                fn readdir(fd: Fd) -> Result<Option<Dirent>> {
                    job(|job| job.readdir(handle(fd)))
                }

                fn rewinddir(fd: Fd) -> Result<()> {
                    job(|job| job.rewinddir(handle(fd)))
                }

                fn readv(fd: Fd, lengths: Vec<u32>) -> Result<Vec<Vec<u8>>> {
                    job(|job| job.readv(handle(fd), &lengths))
                }

                fn lstat(path: Vec<u8>) -> Result<Stat> {
                    job(|job| job.stat(Target::Link(at(&path))))
                }

                fn stat(path: Vec<u8>) -> Result<Stat> {
                    job(|job| job.stat(Target::Path(at(&path))))
                }

                fn fstat(fd: Fd) -> Result<Stat> {
                    job(|job| job.stat(Target::Open(handle(fd))))
                }

                fn bpx1lst(path: Vec<u8>, length: u32) -> Result<Vec<u8>> {
                    job(|job| job.bpx1lst(at(&path), length))
                }

                fn pathconf(path: Vec<u8>, name: PathconfName) -> Result<u32> {
                    job(|job| job.pathconf(Target::Path(at(&path)), name))
                }

                fn fpathconf(fd: Fd, name: PathconfName) -> Result<u32> {
                    job(|job| job.pathconf(Target::Open(handle(fd)), name))
                }

                fn open(path: Vec<u8>, how: OpenFlags, mode: u16) -> Result<Fd> {
                    job(|job| Ok(job.open(at(&path), how, Some(mode))?.fd))
                }

                fn close(fd: Fd) -> Result<()> {
                    job(|job| job.close(handle(fd)))
                }

                fn dup(fd: Fd) -> Result<Fd> {
                    job(|job| job.dup(handle(fd)))
                }

                fn write(fd: Fd, data: Vec<u8>) -> Result<u32> {
                    job(|job| job.write_now(handle(fd), data))
                }

                fn lseek(fd: Fd, offset: i64, whence: Whence) -> Result<u64> {
                    job(|job| job.lseek(handle(fd), offset, whence))
                }

                fn truncate(path: Vec<u8>, size: u64) -> Result<()> {
                    job(|job| job.truncate(Target::Path(at(&path)), size))
                }

                fn ftruncate(fd: Fd, size: u64) -> Result<()> {
                    job(|job| job.truncate(Target::Open(handle(fd)), size))
                }

                fn mkdir(path: Vec<u8>, mode: u16) -> Result<()> {
                    job(|job| job.mkdir(at(&path), Some(mode)))
                }

                fn mkfifo(path: Vec<u8>, mode: u16) -> Result<()> {
                    job(|job| job.mkfifo(at(&path), mode))
                }

                fn symlink(target: Vec<u8>, path: Vec<u8>) -> Result<()> {
                    job(|job| job.symlink(&target, at(&path)))
                }

                fn link(old: Vec<u8>, new: Vec<u8>) -> Result<()> {
                    job(|job| job.link(at(&old), false, at(&new)))
                }

                fn rename(old: Vec<u8>, new: Vec<u8>) -> Result<()> {
                    job(|job| job.rename(at(&old), at(&new)))
                }

                fn unlink(path: Vec<u8>) -> Result<()> {
                    job(|job| job.unlink(at(&path)))
                }

                fn rmdir(path: Vec<u8>) -> Result<()> {
                    job(|job| job.rmdir(at(&path)))
                }

                fn chdir(path: Vec<u8>) -> Result<()> {
                    job(|job| job.chdir(at(&path)))
                }

                fn chmod(path: Vec<u8>, mode: u16) -> Result<()> {
                    job(|job| job.chmod(at(&path), mode))
                }

                fn chown(path: Vec<u8>, uid: Option<u32>, gid: Option<u32>) -> Result<()> {
                    job(|job| job.chown(at(&path), uid, gid))
                }

                fn utime(path: Vec<u8>, atime: NewTime, mtime: NewTime) -> Result<()> {
                    job(|job| job.utime(Target::Path(at(&path)), atime, mtime))
                }

                fn setfacl(path: Vec<u8>, entry: AclEntry) -> Result<()> {
                    job(|job| job.setfacl(at(&path), entry))
                }

                fn chlabel(path: Vec<u8>, label: String) -> Result<()> {
                    job(|job| job.chlabel(at(&path), &label))
                }

                fn pipe() -> Result<(Fd, Fd)> {
                    job(|job| job.pipe(Caller::Native))
                }

                fn socket(socket_type: SocketType) -> Result<Fd> {
                    job(|job| job.socket(Caller::Native, socket_type))
                }

                fn socketpair(socket_type: SocketType) -> Result<(Fd, Fd)> {
                    job(|job| job.socketpair(Caller::Native, socket_type))
                }

                fn shutdown(fd: Fd, how: Directions) -> Result<()> {
                    job(|job| job.shutdown(handle(fd), how))
                }

                fn encode(text: Vec<u8>) -> Result<Vec<u8>> {
                    job(|job| job.encode(&text))
                }

                fn decode(bytes: Vec<u8>, ccsid: Option<u16>) -> Result<String> {
                    job(|job| job.decode(&bytes, ccsid))
                }

                fn explain(call: String, error: Errno) -> Explanation {
                    job(|job| job.explain(&call, error))
                }
            }
        }
    };
}
