//! For the components that export this library.

/// Defines functions that each lend the job, through the caller's function `job`, to one expression.
#[macro_export]
macro_rules! with_job {
    (|$job:ident| $($name:ident($($param:ident: $type:ty),*) $(-> $result:ty)? = $body:expr;)*) => {
        $(fn $name($($param: $type),*) $(-> $result)? {
            job(|$job| $body)
        })*
    };
}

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
                $crate::with_job! { |job|
                    readlink(path: Vec<u8>, size: u32) -> Result<LinkTarget> = job.readlink(at(&path), size);
                    opendir(path: Vec<u8>) -> Result<Fd> = job.opendir(at(&path));
                    readdir(fd: Fd) -> Result<Option<Dirent>> = job.readdir(handle(fd));
                    rewinddir(fd: Fd) -> Result<()> = job.rewinddir(handle(fd));
                    readv(fd: Fd, lengths: Vec<u32>) -> Result<Vec<Vec<u8>>> = job.readv(handle(fd), &lengths);
                    lstat(path: Vec<u8>) -> Result<Stat> = job.stat(Target::Link(at(&path)));
                    stat(path: Vec<u8>) -> Result<Stat> = job.stat(Target::Path(at(&path)));
                    fstat(fd: Fd) -> Result<Stat> = job.stat(Target::Open(handle(fd)));
                    bpx1lst(path: Vec<u8>, length: u32) -> Result<Vec<u8>> = job.bpx1lst(at(&path), length);
                    pathconf(path: Vec<u8>, name: PathconfName) -> Result<u32> =
                        job.pathconf(Target::Path(at(&path)), name);
                    fpathconf(fd: Fd, name: PathconfName) -> Result<u32> = job.pathconf(Target::Open(handle(fd)), name);
                    open(path: Vec<u8>, how: OpenFlags, mode: u16) -> Result<Fd> =
                        Ok(job.open(at(&path), how, Some(mode))?.fd);
                    close(fd: Fd) -> Result<()> = job.close(handle(fd));
                    dup(fd: Fd) -> Result<Fd> = job.dup(handle(fd));
                    write(fd: Fd, data: Vec<u8>) -> Result<u32> = job.write_now(handle(fd), data);
                    lseek(fd: Fd, offset: i64, whence: Whence) -> Result<u64> = job.lseek(handle(fd), offset, whence);
                    truncate(path: Vec<u8>, size: u64) -> Result<()> = job.truncate(Target::Path(at(&path)), size);
                    ftruncate(fd: Fd, size: u64) -> Result<()> = job.truncate(Target::Open(handle(fd)), size);
                    mkdir(path: Vec<u8>, mode: u16) -> Result<()> = job.mkdir(at(&path), Some(mode));
                    mkfifo(path: Vec<u8>, mode: u16) -> Result<()> = job.mkfifo(at(&path), mode);
                    symlink(target: Vec<u8>, path: Vec<u8>) -> Result<()> = job.symlink(&target, at(&path));
                    link(old: Vec<u8>, new: Vec<u8>) -> Result<()> = job.link(at(&old), false, at(&new));
                    rename(old: Vec<u8>, new: Vec<u8>) -> Result<()> = job.rename(at(&old), at(&new));
                    unlink(path: Vec<u8>) -> Result<()> = job.unlink(at(&path));
                    rmdir(path: Vec<u8>) -> Result<()> = job.rmdir(at(&path));
                    chdir(path: Vec<u8>) -> Result<()> = job.chdir(at(&path));
                    chmod(path: Vec<u8>, mode: u16) -> Result<()> = job.chmod(at(&path), mode);
                    chown(path: Vec<u8>, uid: Option<u32>, gid: Option<u32>) -> Result<()> =
                        job.chown(at(&path), uid, gid);
                    utime(path: Vec<u8>, atime: NewTime, mtime: NewTime) -> Result<()> =
                        job.utime(Target::Path(at(&path)), atime, mtime);
                    setfacl(path: Vec<u8>, entry: AclEntry) -> Result<()> = job.setfacl(at(&path), entry);
                    chlabel(path: Vec<u8>, label: String) -> Result<()> = job.chlabel(at(&path), &label);
                    pipe() -> Result<(Fd, Fd)> = job.pipe(Caller::Native);
                    socket(socket_type: SocketType) -> Result<Fd> = job.socket(Caller::Native, socket_type);
                    socketpair(socket_type: SocketType) -> Result<(Fd, Fd)> =
                        job.socketpair(Caller::Native, socket_type);
                    shutdown(fd: Fd, how: Directions) -> Result<()> = job.shutdown(handle(fd), how);
                    encode(text: Vec<u8>) -> Result<Vec<u8>> = job.encode(&text);
                    decode(bytes: Vec<u8>, ccsid: Option<u16>) -> Result<String> = job.decode(&bytes, ccsid);
                    explain(call: String, error: Errno) -> Explanation = job.explain(&call, error);
                }
            }
        }
    };
}
