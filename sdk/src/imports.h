// What the SDK needs from a host, beyond WASI 0.1: the imports of module `sandtree`.
//
// They are in WASI 0.1's style. Parameters are plain integers, and numbers in memory are little-endian. Each
// returns 0 or an errno: WASI's number, or IBM i's where WASI has none. A pointer that leaves the memory is
// EFAULT, and that is found before anything changes. A path is bytes in the job's CCSID, with no terminator;
// a relative one starts at the job's working directory. Descriptors are WASI's. `wit/calls.wit` and
// `wit/threads.wit` give the contracts.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define IMPORT(name) __attribute__((import_module("sandtree"), import_name(#name))) int __sandtree_host_##name
#define HOST(name) __sandtree_host_##name

// The bits of the WIT's `open-flags`. Any other is EINVAL.
enum {
    HOST_READ = 1 << 0,
    HOST_WRITE = 1 << 1,
    HOST_CREATE = 1 << 2,
    HOST_EXCLUSIVE = 1 << 3,
    HOST_TRUNCATE = 1 << 4,
    HOST_APPEND = 1 << 5,
    HOST_NO_FOLLOW = 1 << 6,
    HOST_DIRECTORY = 1 << 7,
    HOST_NONBLOCK = 1 << 8,
    HOST_LARGE_FILE = 1 << 9,
    HOST_SYNC = 1 << 10,
    HOST_DATA_SYNC = 1 << 11,
    HOST_READ_SYNC = 1 << 12,
};

// The WIT's `socket-type`. Any other is EINVAL.
enum { HOST_STREAM, HOST_DATAGRAM };

// 96 bytes. `type` is an index into the WIT's `file-type`, and times are nanoseconds.
struct host_status {
    uint64_t type, mode, nlink, uid, gid, dev, ino, size, blocks;
    int64_t atime, mtime, ctime;
};

struct host_codes {
    int32_t return_code, reason_code;
};

struct dirent;

// Writes only the bytes that it returns. With size 0, `count` is the target's length.
IMPORT(readlink)(const char *path, size_t length, char *buffer, size_t size, int *count);

// `entry` has the 696 bytes of <dirent.h>, and is filled through the name's terminator. `found` is 0 at the end.
IMPORT(readdir)(int fd, struct dirent *entry, int *found);
IMPORT(rewinddir)(int fd);

IMPORT(stat)(const char *path, size_t length, int follow, struct host_status *status);
IMPORT(fstat)(int fd, struct host_status *status);

// On failure, stores z/OS's codes, whatever the profile; the reason is 0 where there is none.
IMPORT(bpx1lst)(const char *path, size_t length, void *area, size_t size, struct host_codes *codes);

// From 0x1000 on, `name` is an index into the WIT's `pathconf-name`; otherwise it is the profile's number.
IMPORT(pathconf)(const char *path, size_t length, int name, int *value);
IMPORT(fpathconf)(int fd, int name, int *value);

// Waits for the other end of a FIFO.
IMPORT(open)(const char *path, size_t length, unsigned how, unsigned mode, int *fd);
IMPORT(dup)(int fd, int *copy);
IMPORT(mkdir)(const char *path, size_t length, unsigned mode);
IMPORT(mkfifo)(const char *path, size_t length, unsigned mode);
IMPORT(chmod)(const char *path, size_t length, unsigned mode);

// An ID of -1 stays as it is.
IMPORT(chown)(const char *path, size_t length, unsigned uid, unsigned gid);

// WASI's calls on a path, and `fd_fdstat_get`, take this for the job's working directory, which a path may leave.
#define HOST_WORKING_DIRECTORY (-100)

// These two have WASI's paths, which are UTF-8. Too small a buffer is ERANGE.
IMPORT(chdir)(int dir, const char *path, size_t length);
IMPORT(getcwd)(char *buffer, size_t size, int *count);

IMPORT(pipe)(int fds[2]);
IMPORT(socket)(int type, int *fd);
IMPORT(socketpair)(int type, int fds[2]);

// For datagram sockets, with the job's own ports. To bind to 0 is to take a spare one; one that is taken is EEXIST.
IMPORT(bind)(int fd, unsigned port);
IMPORT(connect)(int fd, unsigned port);
IMPORT(sendto)(int fd, const void *data, size_t length, unsigned port);

// 0 is no limit.
IMPORT(set_receive_timeout)(int fd, uint64_t nanoseconds);

// From UTF-8 to the job's CCSID. Too small a buffer is ERANGE.
IMPORT(encode)(const char *text, size_t length, char *buffer, size_t size, int *count);
// And back, from `ccsid` or, if that is 0, the job's.
IMPORT(decode)(const char *bytes, size_t length, int ccsid, char *buffer, size_t size, int *count);

// Each of the arguments ends in a null. One that is not UTF-8 is EILSEQ.
IMPORT(thread_spawn)(const char *args, size_t length, int *thread);
IMPORT(thread_join)(int thread, int *status);
IMPORT(thread_self)(int *thread);
