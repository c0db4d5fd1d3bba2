// Generated from wit/ by `cargo xtask build`.

impl crate::bindings::exports::sandtree::fs::preview1::Guest for crate::Filesystem {
    fn args_get(extent: u32, pointers: u32, buffer: u32) -> u32 {
        crate::serve(extent, |call| call.args_get(pointers, buffer))
    }
    fn args_sizes_get(extent: u32, count: u32, size: u32) -> u32 {
        crate::serve(extent, |call| call.args_sizes_get(count, size))
    }
    fn environ_get(extent: u32, pointers: u32, buffer: u32) -> u32 {
        crate::serve(extent, |call| call.environ_get(pointers, buffer))
    }
    fn environ_sizes_get(extent: u32, count: u32, size: u32) -> u32 {
        crate::serve(extent, |call| call.environ_sizes_get(count, size))
    }
    fn clock_res_get(extent: u32, clock: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.clock_res_get(clock, out))
    }
    fn clock_time_get(extent: u32, clock: u32, precision: u64, out: u32) -> u32 {
        crate::serve(extent, |call| call.clock_time_get(clock, precision, out))
    }
    fn fd_advise(extent: u32, fd: u32, offset: u64, length: u64, advice: u32) -> u32 {
        crate::serve(extent, |call| call.fd_advise(fd, offset, length, advice))
    }
    fn fd_allocate(extent: u32, fd: u32, offset: u64, length: u64) -> u32 {
        crate::serve(extent, |call| call.fd_allocate(fd, offset, length))
    }
    fn fd_close(extent: u32, fd: u32) -> u32 {
        crate::serve(extent, |call| call.fd_close(fd))
    }
    fn fd_datasync(extent: u32, fd: u32) -> u32 {
        crate::serve(extent, |call| call.fd_datasync(fd))
    }
    fn fd_fdstat_get(extent: u32, fd: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_fdstat_get(fd, out))
    }
    fn fd_fdstat_set_flags(extent: u32, fd: u32, fdflags: u32) -> u32 {
        crate::serve(extent, |call| call.fd_fdstat_set_flags(fd, fdflags))
    }
    fn fd_fdstat_set_rights(extent: u32, fd: u32, rights: u64, inherited: u64) -> u32 {
        crate::serve(extent, |call| call.fd_fdstat_set_rights(fd, rights, inherited))
    }
    fn fd_filestat_get(extent: u32, fd: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_filestat_get(fd, out))
    }
    fn fd_filestat_set_size(extent: u32, fd: u32, size: u64) -> u32 {
        crate::serve(extent, |call| call.fd_filestat_set_size(fd, size))
    }
    fn fd_filestat_set_times(extent: u32, fd: u32, atime: u64, mtime: u64, fstflags: u32) -> u32 {
        crate::serve(extent, |call| call.fd_filestat_set_times(fd, atime, mtime, fstflags))
    }
    fn fd_pread(extent: u32, fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_pread(fd, vectors, count, offset, out))
    }
    fn fd_prestat_dir_name(extent: u32, fd: u32, buffer: u32, size: u32) -> u32 {
        crate::serve(extent, |call| call.fd_prestat_dir_name(fd, buffer, size))
    }
    fn fd_prestat_get(extent: u32, fd: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_prestat_get(fd, out))
    }
    fn fd_pwrite(extent: u32, fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_pwrite(fd, vectors, count, offset, out))
    }
    fn fd_read(extent: u32, fd: u32, vectors: u32, count: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_read(fd, vectors, count, out))
    }
    fn fd_readdir(extent: u32, fd: u32, buffer: u32, size: u32, cookie: u64, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_readdir(fd, buffer, size, cookie, out))
    }
    fn fd_renumber(extent: u32, fd: u32, to: u32) -> u32 {
        crate::serve(extent, |call| call.fd_renumber(fd, to))
    }
    fn fd_seek(extent: u32, fd: u32, offset: i64, whence: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_seek(fd, offset, whence, out))
    }
    fn fd_sync(extent: u32, fd: u32) -> u32 {
        crate::serve(extent, |call| call.fd_sync(fd))
    }
    fn fd_tell(extent: u32, fd: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_tell(fd, out))
    }
    fn fd_write(extent: u32, fd: u32, vectors: u32, count: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fd_write(fd, vectors, count, out))
    }
    fn path_create_directory(extent: u32, dir: u32, path: u32, length: u32) -> u32 {
        crate::serve(extent, |call| call.path_create_directory(dir, path, length))
    }
    fn path_filestat_get(extent: u32, dir: u32, lookup: u32, path: u32, length: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.path_filestat_get(dir, lookup, path, length, out))
    }
    fn path_filestat_set_times(
        extent: u32,
        dir: u32,
        lookup: u32,
        path: u32,
        length: u32,
        atime: u64,
        mtime: u64,
        fstflags: u32,
    ) -> u32 {
        crate::serve(extent, |call| call.path_filestat_set_times(dir, lookup, path, length, atime, mtime, fstflags))
    }
    fn path_link(
        extent: u32,
        old_dir: u32,
        lookup: u32,
        old: u32,
        old_length: u32,
        dir: u32,
        path: u32,
        length: u32,
    ) -> u32 {
        crate::serve(extent, |call| call.path_link(old_dir, lookup, old, old_length, dir, path, length))
    }
    fn path_open(
        extent: u32,
        dir: u32,
        lookup: u32,
        path: u32,
        length: u32,
        oflags: u32,
        rights: u64,
        inherited: u64,
        fdflags: u32,
        out: u32,
    ) -> u32 {
        crate::serve(extent, |call| call.path_open(dir, lookup, path, length, oflags, rights, inherited, fdflags, out))
    }
    fn path_readlink(extent: u32, dir: u32, path: u32, length: u32, buffer: u32, size: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.path_readlink(dir, path, length, buffer, size, out))
    }
    fn path_remove_directory(extent: u32, dir: u32, path: u32, length: u32) -> u32 {
        crate::serve(extent, |call| call.path_remove_directory(dir, path, length))
    }
    fn path_rename(extent: u32, old_dir: u32, old: u32, old_length: u32, dir: u32, path: u32, length: u32) -> u32 {
        crate::serve(extent, |call| call.path_rename(old_dir, old, old_length, dir, path, length))
    }
    fn path_symlink(extent: u32, target: u32, target_length: u32, dir: u32, path: u32, length: u32) -> u32 {
        crate::serve(extent, |call| call.path_symlink(target, target_length, dir, path, length))
    }
    fn path_unlink_file(extent: u32, dir: u32, path: u32, length: u32) -> u32 {
        crate::serve(extent, |call| call.path_unlink_file(dir, path, length))
    }
    fn poll_oneoff(extent: u32, subscriptions: u32, events: u32, count: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.poll_oneoff(subscriptions, events, count, out))
    }
    fn proc_raise(extent: u32, signal: u32) -> u32 {
        crate::serve(extent, |call| call.proc_raise(signal))
    }
    fn random_get(extent: u32, buffer: u32, size: u32) -> u32 {
        crate::serve(extent, |call| call.random_get(buffer, size))
    }
    fn sched_yield(extent: u32) -> u32 {
        crate::serve(extent, |call| call.sched_yield())
    }
    fn sock_accept(extent: u32, fd: u32, fdflags: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.sock_accept(fd, fdflags, out))
    }
    fn sock_recv(extent: u32, fd: u32, vectors: u32, count: u32, riflags: u32, out: u32, out_flags: u32) -> u32 {
        crate::serve(extent, |call| call.sock_recv(fd, vectors, count, riflags, out, out_flags))
    }
    fn sock_send(extent: u32, fd: u32, vectors: u32, count: u32, siflags: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.sock_send(fd, vectors, count, siflags, out))
    }
    fn sock_shutdown(extent: u32, fd: u32, how: u32) -> u32 {
        crate::serve(extent, |call| call.sock_shutdown(fd, how))
    }
}

impl crate::bindings::exports::sandtree::fs::unstable::Guest for crate::Filesystem {
    fn fd_filestat_get(extent: u32, fd: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.unstable_fd_filestat_get(fd, out))
    }
    fn fd_seek(extent: u32, fd: u32, offset: i64, whence: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.unstable_fd_seek(fd, offset, whence, out))
    }
    fn path_filestat_get(extent: u32, dir: u32, lookup: u32, path: u32, length: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.unstable_path_filestat_get(dir, lookup, path, length, out))
    }
    fn poll_oneoff(extent: u32, subscriptions: u32, events: u32, count: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.unstable_poll_oneoff(subscriptions, events, count, out))
    }
}

impl crate::bindings::exports::sandtree::fs::sdk::Guest for crate::Filesystem {
    fn bind(extent: u32, fd: u32, port: u32) -> u32 {
        crate::serve(extent, |call| call.bind(fd, port))
    }
    fn bpx1lst(extent: u32, path: u32, length: u32, area: u32, size: u32, codes: u32) -> u32 {
        crate::serve(extent, |call| call.bpx1lst(path, length, area, size, codes))
    }
    fn chdir(extent: u32, dir: u32, path: u32, length: u32) -> u32 {
        crate::serve(extent, |call| call.chdir(dir, path, length))
    }
    fn chmod(extent: u32, path: u32, length: u32, mode: u32) -> u32 {
        crate::serve(extent, |call| call.chmod(path, length, mode))
    }
    fn chown(extent: u32, path: u32, length: u32, uid: u32, gid: u32) -> u32 {
        crate::serve(extent, |call| call.chown(path, length, uid, gid))
    }
    fn connect(extent: u32, fd: u32, port: u32) -> u32 {
        crate::serve(extent, |call| call.connect(fd, port))
    }
    fn decode(extent: u32, bytes: u32, length: u32, ccsid: u32, buffer: u32, size: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.decode(bytes, length, ccsid, buffer, size, out))
    }
    fn dup(extent: u32, fd: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.dup(fd, out))
    }
    fn encode(extent: u32, text: u32, length: u32, buffer: u32, size: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.encode(text, length, buffer, size, out))
    }
    fn fpathconf(extent: u32, fd: u32, name: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fpathconf(fd, name, out))
    }
    fn fstat(extent: u32, fd: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.fstat(fd, out))
    }
    fn getcwd(extent: u32, buffer: u32, size: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.getcwd(buffer, size, out))
    }
    fn mkdir(extent: u32, path: u32, length: u32, mode: u32) -> u32 {
        crate::serve(extent, |call| call.mkdir(path, length, mode))
    }
    fn mkfifo(extent: u32, path: u32, length: u32, mode: u32) -> u32 {
        crate::serve(extent, |call| call.mkfifo(path, length, mode))
    }
    fn open(extent: u32, path: u32, length: u32, how: u32, mode: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.open(path, length, how, mode, out))
    }
    fn pathconf(extent: u32, path: u32, length: u32, name: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.pathconf(path, length, name, out))
    }
    fn pipe(extent: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.pipe(out))
    }
    fn readdir(extent: u32, fd: u32, entry: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.readdir(fd, entry, out))
    }
    fn readlink(extent: u32, path: u32, length: u32, buffer: u32, size: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.readlink(path, length, buffer, size, out))
    }
    fn rewinddir(extent: u32, fd: u32) -> u32 {
        crate::serve(extent, |call| call.rewinddir(fd))
    }
    fn sendto(extent: u32, fd: u32, data: u32, length: u32, port: u32) -> u32 {
        crate::serve(extent, |call| call.sendto(fd, data, length, port))
    }
    fn set_receive_timeout(extent: u32, fd: u32, nanoseconds: u64) -> u32 {
        crate::serve(extent, |call| call.set_receive_timeout(fd, nanoseconds))
    }
    fn socket(extent: u32, socket_type: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.socket(socket_type, out))
    }
    fn socketpair(extent: u32, socket_type: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.socketpair(socket_type, out))
    }
    fn stat(extent: u32, path: u32, length: u32, follow: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.stat(path, length, follow, out))
    }
    fn thread_join(extent: u32, thread: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.thread_join(thread, out))
    }
    fn thread_self(extent: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.thread_self(out))
    }
    fn thread_spawn(extent: u32, args: u32, length: u32, out: u32) -> u32 {
        crate::serve(extent, |call| call.thread_spawn(args, length, out))
    }
}
