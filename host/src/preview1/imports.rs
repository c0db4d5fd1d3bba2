//! Every import, with its signature.

use wasmtime::{Caller, Linker};

use crate::Thread;
use crate::preview1::{Call, I32Exit, Outcome, abi};
use crate::thread::{Failure, Waiting, complete};

const WASI: &str = "wasi_snapshot_preview1";
const SDK: &str = "sandtree";

/// What an import returns: 0, or an errno's number.
fn status(outcome: Outcome) -> wasmtime::Result<u32> {
    Ok(Failure::split(outcome)?.map_or_else(|errno| abi::errno(errno).into(), |()| 0))
}

pub fn add_to_linker<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
    waiting: Waiting,
) -> wasmtime::Result<()> {
    macro_rules! immediate {
        ($module:expr; $($name:ident($($arg:ident: $type:ty),*);)*) => {$(
            linker.func_wrap($module, stringify!($name), move |mut caller: Caller<'_, T>, $($arg: $type),*| {
                status(Call::new(&mut caller, thread, waiting).$name($($arg),*))
            })?;
        )*};
    }
    macro_rules! may_wait {
        ($module:expr; $($name:ident($($arg:ident: $type:ty),*);)*) => {$(
            match waiting {
                Waiting::Blocks => linker.func_wrap($module, stringify!($name), move |mut caller: Caller<'_, T>, $($arg: $type),*| {
                    status(complete(Call::new(&mut caller, thread, waiting).$name($($arg),*)))
                }),
                Waiting::Yields => linker.func_wrap_async($module, stringify!($name), move |mut caller: Caller<'_, T>, ($($arg,)*): ($($type,)*)| {
                    Box::new(async move { status(Call::new(&mut caller, thread, waiting).$name($($arg),*).await) })
                }),
            }?;
        )*};
    }

    linker.func_wrap(WASI, "proc_exit", |status: i32| -> wasmtime::Result<()> { Err(I32Exit(status).into()) })?;
    immediate! { WASI;
        args_get(pointers: u32, buffer: u32);
        args_sizes_get(count: u32, size: u32);
        environ_get(pointers: u32, buffer: u32);
        environ_sizes_get(count: u32, size: u32);
        clock_res_get(clock: u32, out: u32);
        clock_time_get(clock: u32, precision: u64, out: u32);
        fd_advise(fd: u32, offset: u64, length: u64, advice: u32);
        fd_allocate(fd: u32, offset: u64, length: u64);
        fd_close(fd: u32);
        fd_datasync(fd: u32);
        fd_fdstat_get(fd: u32, out: u32);
        fd_fdstat_set_flags(fd: u32, flags: u32);
        fd_fdstat_set_rights(fd: u32, rights: u64, inherited: u64);
        fd_filestat_get(fd: u32, out: u32);
        fd_filestat_set_size(fd: u32, size: u64);
        fd_filestat_set_times(fd: u32, atime: u64, mtime: u64, flags: u32);
        fd_prestat_get(fd: u32, out: u32);
        fd_prestat_dir_name(fd: u32, buffer: u32, size: u32);
        fd_readdir(fd: u32, buffer: u32, size: u32, cookie: u64, out: u32);
        fd_renumber(fd: u32, to: u32);
        fd_seek(fd: u32, offset: i64, whence: u32, out: u32);
        fd_sync(fd: u32);
        fd_tell(fd: u32, out: u32);
        path_create_directory(dir: u32, path: u32, length: u32);
        path_filestat_get(dir: u32, lookup: u32, path: u32, length: u32, out: u32);
        path_filestat_set_times(dir: u32, lookup: u32, path: u32, length: u32, atime: u64, mtime: u64, flags: u32);
        path_link(old_dir: u32, lookup: u32, old: u32, old_length: u32, dir: u32, new: u32, length: u32);
        path_readlink(dir: u32, path: u32, length: u32, buffer: u32, size: u32, out: u32);
        path_remove_directory(dir: u32, path: u32, length: u32);
        path_rename(old_dir: u32, old: u32, old_length: u32, dir: u32, new: u32, length: u32);
        path_symlink(target: u32, target_length: u32, dir: u32, path: u32, length: u32);
        path_unlink_file(dir: u32, path: u32, length: u32);
        proc_raise(signal: u32);
        random_get(buffer: u32, size: u32);
        sched_yield();
        sock_accept(fd: u32, flags: u32, out: u32);
        sock_shutdown(fd: u32, how: u32);
    }
    may_wait! { WASI;
        fd_pread(fd: u32, vectors: u32, count: u32, offset: u64, out: u32);
        fd_pwrite(fd: u32, vectors: u32, count: u32, offset: u64, out: u32);
        fd_read(fd: u32, vectors: u32, count: u32, out: u32);
        fd_write(fd: u32, vectors: u32, count: u32, out: u32);
        path_open(dir: u32, lookup: u32, path: u32, length: u32, oflags: u32, rights: u64, inherited: u64, flags: u32, out: u32);
        poll_oneoff(subscriptions: u32, events: u32, count: u32, out: u32);
        sock_recv(fd: u32, vectors: u32, count: u32, flags: u32, out: u32, out_flags: u32);
        sock_send(fd: u32, vectors: u32, count: u32, flags: u32, out: u32);
    }

    immediate! { SDK;
        bpx1lst(path: u32, length: u32, area: u32, size: u32, codes: u32);
        chmod(path: u32, length: u32, mode: u32);
        chown(path: u32, length: u32, uid: u32, gid: u32);
        dup(fd: u32, out: u32);
        encode(text: u32, length: u32, buffer: u32, size: u32, out: u32);
        fpathconf(fd: u32, name: u32, out: u32);
        fstat(fd: u32, out: u32);
        mkdir(path: u32, length: u32, mode: u32);
        mkfifo(path: u32, length: u32, mode: u32);
        pathconf(path: u32, length: u32, name: u32, out: u32);
        pipe(out: u32);
        readdir(fd: u32, entry: u32, out: u32);
        readlink(path: u32, length: u32, buffer: u32, size: u32, out: u32);
        rewinddir(fd: u32);
        socket(socket_type: u32, out: u32);
        socketpair(socket_type: u32, out: u32);
        stat(path: u32, length: u32, follow: u32, out: u32);
        thread_self(out: u32);
        thread_spawn(args: u32, length: u32, out: u32);
    }
    may_wait! { SDK;
        open(path: u32, length: u32, how: u32, mode: u32, out: u32);
        thread_join(number: u32, out: u32);
    }
    Ok(())
}
