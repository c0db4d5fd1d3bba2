//! `sandtree:fs/calls` and `sandtree:fs/threads`, for a program. Most calls go straight to the
//! component; those that it answers with "wait" or "the host's stream" are finished here.

use wasmtime::StoreContextMut;
use wasmtime::component::Linker;

use crate::Thread;
use crate::calls::{AclEntry, Directions, Errno, Fd, NewTime, OpenFlags, PathconfName, SocketType, Whence};
use crate::component::{Caller, Position, Request};
use crate::thread::{Context, Failure, Waiting, complete};

/// The most that one `readv` reads, as the WIT states.
const READV_MAX: u64 = 32 << 20;

type Path = Vec<u8>;

pub fn add_to_linker<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
    waiting: Waiting,
) -> wasmtime::Result<()> {
    macro_rules! immediate {
        ($instance:ident, |$context:ident| $receiver:expr; $($name:ident($($param:ident: $type:ty),*) => ($($arg:expr),*);)*) => {$(
            $instance.func_wrap(stringify!($name), move |mut store: StoreContextMut<T>, ($($param,)*): ($($type,)*)| {
                let $context = &thread(store.data_mut()).context;
                Ok(($receiver.$name($($arg),*),))
            })?;
        )*};
    }
    macro_rules! may_wait {
        ($instance:ident; $($name:ident($($param:ident: $type:ty),*);)*) => {$(
            match waiting {
                Waiting::Blocks => $instance.func_wrap(stringify!($name), move |mut store: StoreContextMut<T>, ($($param,)*): ($($type,)*)| {
                    Ok((Failure::split(complete($name(&thread(store.data_mut()).context, waiting, $($param),*)))?,))
                }),
                Waiting::Yields => $instance.func_wrap_async(stringify!($name), move |mut store: StoreContextMut<T>, ($($param,)*): ($($type,)*)| {
                    Box::new(async move { Ok((Failure::split($name(&thread(store.data_mut()).context, waiting, $($param),*).await)?,)) })
                }),
            }?;
        )*};
    }

    let mut calls = linker.instance("sandtree:fs/calls@0.1.0")?;
    immediate! { calls, |context| context.calls();
        readlink(path: Path, size: u32) => (&path, size);
        opendir(path: Path) => (&path);
        readdir(fd: Fd) => (fd);
        rewinddir(fd: Fd) => (fd);
        lstat(path: Path) => (&path);
        stat(path: Path) => (&path);
        fstat(fd: Fd) => (fd);
        bpx1lst(path: Path, length: u32) => (&path, length);
        pathconf(path: Path, name: PathconfName) => (&path, name);
        fpathconf(fd: Fd, name: PathconfName) => (fd, name);
        close(fd: Fd) => (fd);
        dup(fd: Fd) => (fd);
        lseek(fd: Fd, offset: i64, whence: Whence) => (fd, offset, whence);
        truncate(path: Path, size: u64) => (&path, size);
        ftruncate(fd: Fd, size: u64) => (fd, size);
        mkdir(path: Path, mode: u16) => (&path, mode);
        mkfifo(path: Path, mode: u16) => (&path, mode);
        symlink(target: Path, path: Path) => (&target, &path);
        link(old: Path, new: Path) => (&old, &new);
        rename(old: Path, new: Path) => (&old, &new);
        unlink(path: Path) => (&path);
        rmdir(path: Path) => (&path);
        chdir(path: Path) => (&path);
        chmod(path: Path, mode: u16) => (&path, mode);
        chown(path: Path, uid: Option<u32>, gid: Option<u32>) => (&path, uid, gid);
        utime(path: Path, atime: NewTime, mtime: NewTime) => (&path, atime, mtime);
        setfacl(path: Path, entry: AclEntry) => (&path, entry);
        chlabel(path: Path, label: String) => (&path, &label);
        pipe() => ();
        socket(socket_type: SocketType) => (socket_type);
        socketpair(socket_type: SocketType) => (socket_type);
        shutdown(fd: Fd, how: Directions) => (fd, how);
        encode(text: Vec<u8>) => (&text);
        decode(bytes: Path, ccsid: Option<u16>) => (&bytes, ccsid);
        explain(call: String, errno: Errno) => (&call, errno);
    }
    may_wait! { calls;
        open(path: Path, how: OpenFlags, mode: u16);
        readv(fd: Fd, lengths: Vec<u32>);
        write(fd: Fd, data: Vec<u8>);
    }

    let mut threads = linker.instance("sandtree:fs/threads@0.1.0")?;
    threads
        .func_wrap("current", move |mut store: StoreContextMut<T>, (): ()| Ok((thread(store.data_mut()).number(),)))?;
    immediate! { threads, |context| context;
        spawn(args: Vec<String>) => (args.iter().map(String::as_str));
    }
    may_wait! { threads;
        join(number: u32);
    }
    Ok(())
}

async fn open(context: &Context, waiting: Waiting, path: Path, how: OpenFlags, mode: u16) -> Result<Fd, Failure> {
    context.open(waiting, Caller::Native, (None, &path), how, Some(mode)).await
}

async fn readv(context: &Context, waiting: Waiting, fd: Fd, lengths: Vec<u32>) -> Result<Vec<Vec<u8>>, Failure> {
    let request = Request { vectors: lengths.len() as u32, ..Request::plain(Position::Current) };
    // The host holds the bytes first, and only then finds that they do not fit the program's memory.
    let room = if context.is_launched() { context.job.limits().memory } else { READV_MAX };
    let total = lengths.iter().map(|&length| u64::from(length)).sum::<u64>().min(READV_MAX).min(room);
    let mut data = Vec::new();
    context
        .read(waiting, Caller::Native, fd, request, total, &mut |bytes: &[u8]| data.extend_from_slice(bytes))
        .await?;
    let mut rest = &data[..];
    Ok(lengths
        .iter()
        .map(|&length| rest.split_off(..rest.len().min(length as usize)).unwrap_or_default().to_vec())
        .collect())
}

async fn write(context: &Context, waiting: Waiting, fd: Fd, data: Vec<u8>) -> Result<u32, Failure> {
    context.write(waiting, Caller::Native, fd, Request::plain(Position::Current), &[&data]).await
}

async fn join(context: &Context, waiting: Waiting, number: u32) -> Result<i32, Failure> {
    context.join(waiting, number).await
}
