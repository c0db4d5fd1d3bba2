// Generated from wit/ by `cargo xtask build`.

#![expect(unsafe_code, reason = "no other symbol has these names")]

#[unsafe(export_name = "wasi_snapshot_preview1::args_get")]
extern "C" fn preview1_args_get(pointers: u32, buffer: u32) -> u32 {
    crate::module::serve(|call| call.args_get(pointers, buffer))
}
#[unsafe(export_name = "wasi_snapshot_preview1::args_sizes_get")]
extern "C" fn preview1_args_sizes_get(count: u32, size: u32) -> u32 {
    crate::module::serve(|call| call.args_sizes_get(count, size))
}
#[unsafe(export_name = "wasi_snapshot_preview1::environ_get")]
extern "C" fn preview1_environ_get(pointers: u32, buffer: u32) -> u32 {
    crate::module::serve(|call| call.environ_get(pointers, buffer))
}
#[unsafe(export_name = "wasi_snapshot_preview1::environ_sizes_get")]
extern "C" fn preview1_environ_sizes_get(count: u32, size: u32) -> u32 {
    crate::module::serve(|call| call.environ_sizes_get(count, size))
}
#[unsafe(export_name = "wasi_snapshot_preview1::clock_res_get")]
extern "C" fn preview1_clock_res_get(clock: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.clock_res_get(clock, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::clock_time_get")]
extern "C" fn preview1_clock_time_get(clock: u32, precision: u64, out: u32) -> u32 {
    crate::module::serve(|call| call.clock_time_get(clock, precision, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_advise")]
extern "C" fn preview1_fd_advise(fd: u32, offset: u64, length: u64, advice: u32) -> u32 {
    crate::module::serve(|call| call.fd_advise(fd, offset, length, advice))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_allocate")]
extern "C" fn preview1_fd_allocate(fd: u32, offset: u64, length: u64) -> u32 {
    crate::module::serve(|call| call.fd_allocate(fd, offset, length))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_close")]
extern "C" fn preview1_fd_close(fd: u32) -> u32 {
    crate::module::serve(|call| call.fd_close(fd))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_datasync")]
extern "C" fn preview1_fd_datasync(fd: u32) -> u32 {
    crate::module::serve(|call| call.fd_datasync(fd))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_fdstat_get")]
extern "C" fn preview1_fd_fdstat_get(fd: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_fdstat_get(fd, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_fdstat_set_flags")]
extern "C" fn preview1_fd_fdstat_set_flags(fd: u32, fdflags: u32) -> u32 {
    crate::module::serve(|call| call.fd_fdstat_set_flags(fd, fdflags))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_fdstat_set_rights")]
extern "C" fn preview1_fd_fdstat_set_rights(fd: u32, rights: u64, inherited: u64) -> u32 {
    crate::module::serve(|call| call.fd_fdstat_set_rights(fd, rights, inherited))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_filestat_get")]
extern "C" fn preview1_fd_filestat_get(fd: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_filestat_get(fd, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_filestat_set_size")]
extern "C" fn preview1_fd_filestat_set_size(fd: u32, size: u64) -> u32 {
    crate::module::serve(|call| call.fd_filestat_set_size(fd, size))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_filestat_set_times")]
extern "C" fn preview1_fd_filestat_set_times(fd: u32, atime: u64, mtime: u64, fstflags: u32) -> u32 {
    crate::module::serve(|call| call.fd_filestat_set_times(fd, atime, mtime, fstflags))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_pread")]
extern "C" fn preview1_fd_pread(fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_pread(fd, vectors, count, offset, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_prestat_dir_name")]
extern "C" fn preview1_fd_prestat_dir_name(fd: u32, buffer: u32, size: u32) -> u32 {
    crate::module::serve(|call| call.fd_prestat_dir_name(fd, buffer, size))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_prestat_get")]
extern "C" fn preview1_fd_prestat_get(fd: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_prestat_get(fd, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_pwrite")]
extern "C" fn preview1_fd_pwrite(fd: u32, vectors: u32, count: u32, offset: u64, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_pwrite(fd, vectors, count, offset, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_read")]
extern "C" fn preview1_fd_read(fd: u32, vectors: u32, count: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_read(fd, vectors, count, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_readdir")]
extern "C" fn preview1_fd_readdir(fd: u32, buffer: u32, size: u32, cookie: u64, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_readdir(fd, buffer, size, cookie, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_renumber")]
extern "C" fn preview1_fd_renumber(fd: u32, to: u32) -> u32 {
    crate::module::serve(|call| call.fd_renumber(fd, to))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_seek")]
extern "C" fn preview1_fd_seek(fd: u32, offset: i64, whence: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_seek(fd, offset, whence, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_sync")]
extern "C" fn preview1_fd_sync(fd: u32) -> u32 {
    crate::module::serve(|call| call.fd_sync(fd))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_tell")]
extern "C" fn preview1_fd_tell(fd: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_tell(fd, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::fd_write")]
extern "C" fn preview1_fd_write(fd: u32, vectors: u32, count: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fd_write(fd, vectors, count, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_create_directory")]
extern "C" fn preview1_path_create_directory(dir: u32, path: u32, length: u32) -> u32 {
    crate::module::serve(|call| call.path_create_directory(dir, path, length))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_filestat_get")]
extern "C" fn preview1_path_filestat_get(dir: u32, lookup: u32, path: u32, length: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.path_filestat_get(dir, lookup, path, length, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_filestat_set_times")]
extern "C" fn preview1_path_filestat_set_times(
    dir: u32,
    lookup: u32,
    path: u32,
    length: u32,
    atime: u64,
    mtime: u64,
    fstflags: u32,
) -> u32 {
    crate::module::serve(|call| call.path_filestat_set_times(dir, lookup, path, length, atime, mtime, fstflags))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_link")]
extern "C" fn preview1_path_link(
    old_dir: u32,
    lookup: u32,
    old: u32,
    old_length: u32,
    dir: u32,
    path: u32,
    length: u32,
) -> u32 {
    crate::module::serve(|call| call.path_link(old_dir, lookup, old, old_length, dir, path, length))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_open")]
extern "C" fn preview1_path_open(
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
    crate::module::serve(|call| call.path_open(dir, lookup, path, length, oflags, rights, inherited, fdflags, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_readlink")]
extern "C" fn preview1_path_readlink(dir: u32, path: u32, length: u32, buffer: u32, size: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.path_readlink(dir, path, length, buffer, size, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_remove_directory")]
extern "C" fn preview1_path_remove_directory(dir: u32, path: u32, length: u32) -> u32 {
    crate::module::serve(|call| call.path_remove_directory(dir, path, length))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_rename")]
extern "C" fn preview1_path_rename(old_dir: u32, old: u32, old_length: u32, dir: u32, path: u32, length: u32) -> u32 {
    crate::module::serve(|call| call.path_rename(old_dir, old, old_length, dir, path, length))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_symlink")]
extern "C" fn preview1_path_symlink(target: u32, target_length: u32, dir: u32, path: u32, length: u32) -> u32 {
    crate::module::serve(|call| call.path_symlink(target, target_length, dir, path, length))
}
#[unsafe(export_name = "wasi_snapshot_preview1::path_unlink_file")]
extern "C" fn preview1_path_unlink_file(dir: u32, path: u32, length: u32) -> u32 {
    crate::module::serve(|call| call.path_unlink_file(dir, path, length))
}
#[unsafe(export_name = "wasi_snapshot_preview1::poll_oneoff")]
extern "C" fn preview1_poll_oneoff(subscriptions: u32, events: u32, count: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.poll_oneoff(subscriptions, events, count, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::proc_raise")]
extern "C" fn preview1_proc_raise(signal: u32) -> u32 {
    crate::module::serve(|call| call.proc_raise(signal))
}
#[unsafe(export_name = "wasi_snapshot_preview1::random_get")]
extern "C" fn preview1_random_get(buffer: u32, size: u32) -> u32 {
    crate::module::serve(|call| call.random_get(buffer, size))
}
#[unsafe(export_name = "wasi_snapshot_preview1::sched_yield")]
extern "C" fn preview1_sched_yield() -> u32 {
    crate::module::serve(|call| call.sched_yield())
}
#[unsafe(export_name = "wasi_snapshot_preview1::sock_accept")]
extern "C" fn preview1_sock_accept(fd: u32, fdflags: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.sock_accept(fd, fdflags, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::sock_recv")]
extern "C" fn preview1_sock_recv(fd: u32, vectors: u32, count: u32, riflags: u32, out: u32, out_flags: u32) -> u32 {
    crate::module::serve(|call| call.sock_recv(fd, vectors, count, riflags, out, out_flags))
}
#[unsafe(export_name = "wasi_snapshot_preview1::sock_send")]
extern "C" fn preview1_sock_send(fd: u32, vectors: u32, count: u32, siflags: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.sock_send(fd, vectors, count, siflags, out))
}
#[unsafe(export_name = "wasi_snapshot_preview1::sock_shutdown")]
extern "C" fn preview1_sock_shutdown(fd: u32, how: u32) -> u32 {
    crate::module::serve(|call| call.sock_shutdown(fd, how))
}
#[unsafe(export_name = "wasi_unstable::fd_filestat_get")]
extern "C" fn unstable_fd_filestat_get(fd: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.unstable_fd_filestat_get(fd, out))
}
#[unsafe(export_name = "wasi_unstable::fd_seek")]
extern "C" fn unstable_fd_seek(fd: u32, offset: i64, whence: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.unstable_fd_seek(fd, offset, whence, out))
}
#[unsafe(export_name = "wasi_unstable::path_filestat_get")]
extern "C" fn unstable_path_filestat_get(dir: u32, lookup: u32, path: u32, length: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.unstable_path_filestat_get(dir, lookup, path, length, out))
}
#[unsafe(export_name = "wasi_unstable::poll_oneoff")]
extern "C" fn unstable_poll_oneoff(subscriptions: u32, events: u32, count: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.unstable_poll_oneoff(subscriptions, events, count, out))
}
#[unsafe(export_name = "sandtree::bind")]
extern "C" fn sdk_bind(fd: u32, port: u32) -> u32 {
    crate::module::serve(|call| call.bind(fd, port))
}
#[unsafe(export_name = "sandtree::bpx1lst")]
extern "C" fn sdk_bpx1lst(path: u32, length: u32, area: u32, size: u32, codes: u32) -> u32 {
    crate::module::serve(|call| call.bpx1lst(path, length, area, size, codes))
}
#[unsafe(export_name = "sandtree::chdir")]
extern "C" fn sdk_chdir(dir: u32, path: u32, length: u32) -> u32 {
    crate::module::serve(|call| call.chdir(dir, path, length))
}
#[unsafe(export_name = "sandtree::chmod")]
extern "C" fn sdk_chmod(path: u32, length: u32, mode: u32) -> u32 {
    crate::module::serve(|call| call.chmod(path, length, mode))
}
#[unsafe(export_name = "sandtree::chown")]
extern "C" fn sdk_chown(path: u32, length: u32, uid: u32, gid: u32) -> u32 {
    crate::module::serve(|call| call.chown(path, length, uid, gid))
}
#[unsafe(export_name = "sandtree::connect")]
extern "C" fn sdk_connect(fd: u32, port: u32) -> u32 {
    crate::module::serve(|call| call.connect(fd, port))
}
#[unsafe(export_name = "sandtree::decode")]
extern "C" fn sdk_decode(bytes: u32, length: u32, ccsid: u32, buffer: u32, size: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.decode(bytes, length, ccsid, buffer, size, out))
}
#[unsafe(export_name = "sandtree::dup")]
extern "C" fn sdk_dup(fd: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.dup(fd, out))
}
#[unsafe(export_name = "sandtree::encode")]
extern "C" fn sdk_encode(text: u32, length: u32, buffer: u32, size: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.encode(text, length, buffer, size, out))
}
#[unsafe(export_name = "sandtree::fpathconf")]
extern "C" fn sdk_fpathconf(fd: u32, name: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fpathconf(fd, name, out))
}
#[unsafe(export_name = "sandtree::fstat")]
extern "C" fn sdk_fstat(fd: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.fstat(fd, out))
}
#[unsafe(export_name = "sandtree::getcwd")]
extern "C" fn sdk_getcwd(buffer: u32, size: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.getcwd(buffer, size, out))
}
#[unsafe(export_name = "sandtree::mkdir")]
extern "C" fn sdk_mkdir(path: u32, length: u32, mode: u32) -> u32 {
    crate::module::serve(|call| call.mkdir(path, length, mode))
}
#[unsafe(export_name = "sandtree::mkfifo")]
extern "C" fn sdk_mkfifo(path: u32, length: u32, mode: u32) -> u32 {
    crate::module::serve(|call| call.mkfifo(path, length, mode))
}
#[unsafe(export_name = "sandtree::open")]
extern "C" fn sdk_open(path: u32, length: u32, how: u32, mode: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.open(path, length, how, mode, out))
}
#[unsafe(export_name = "sandtree::pathconf")]
extern "C" fn sdk_pathconf(path: u32, length: u32, name: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.pathconf(path, length, name, out))
}
#[unsafe(export_name = "sandtree::pipe")]
extern "C" fn sdk_pipe(out: u32) -> u32 {
    crate::module::serve(|call| call.pipe(out))
}
#[unsafe(export_name = "sandtree::readdir")]
extern "C" fn sdk_readdir(fd: u32, entry: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.readdir(fd, entry, out))
}
#[unsafe(export_name = "sandtree::readlink")]
extern "C" fn sdk_readlink(path: u32, length: u32, buffer: u32, size: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.readlink(path, length, buffer, size, out))
}
#[unsafe(export_name = "sandtree::rewinddir")]
extern "C" fn sdk_rewinddir(fd: u32) -> u32 {
    crate::module::serve(|call| call.rewinddir(fd))
}
#[unsafe(export_name = "sandtree::sendto")]
extern "C" fn sdk_sendto(fd: u32, data: u32, length: u32, port: u32) -> u32 {
    crate::module::serve(|call| call.sendto(fd, data, length, port))
}
#[unsafe(export_name = "sandtree::set_receive_timeout")]
extern "C" fn sdk_set_receive_timeout(fd: u32, nanoseconds: u64) -> u32 {
    crate::module::serve(|call| call.set_receive_timeout(fd, nanoseconds))
}
#[unsafe(export_name = "sandtree::socket")]
extern "C" fn sdk_socket(socket_type: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.socket(socket_type, out))
}
#[unsafe(export_name = "sandtree::socketpair")]
extern "C" fn sdk_socketpair(socket_type: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.socketpair(socket_type, out))
}
#[unsafe(export_name = "sandtree::stat")]
extern "C" fn sdk_stat(path: u32, length: u32, follow: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.stat(path, length, follow, out))
}
#[unsafe(export_name = "sandtree::thread_join")]
extern "C" fn sdk_thread_join(thread: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.thread_join(thread, out))
}
#[unsafe(export_name = "sandtree::thread_self")]
extern "C" fn sdk_thread_self(out: u32) -> u32 {
    crate::module::serve(|call| call.thread_self(out))
}
#[unsafe(export_name = "sandtree::thread_spawn")]
extern "C" fn sdk_thread_spawn(args: u32, length: u32, out: u32) -> u32 {
    crate::module::serve(|call| call.thread_spawn(args, length, out))
}
