// The calls that open, make and change files.
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arguments.h"

#define MODE_BITS 07777

static unsigned host_flags(int flags) {
    static const int pairs[][2] = {
        {O_RDONLY, HOST_READ},
        {O_WRONLY, HOST_WRITE},
        {O_CREAT, HOST_CREATE},
        {O_EXCL, HOST_EXCLUSIVE},
        {O_TRUNC, HOST_TRUNCATE},
        {O_APPEND, HOST_APPEND},
        {O_NOFOLLOW, HOST_NO_FOLLOW},
        {O_DIRECTORY, HOST_DIRECTORY},
        {O_NONBLOCK, HOST_NONBLOCK},
        {O_LARGEFILE, HOST_LARGE_FILE},
        {O_SYNC, HOST_SYNC},
        {O_DSYNC, HOST_DATA_SYNC},
        {O_RSYNC, HOST_READ_SYNC},
    };
    unsigned how = 0, index;
    for (index = 0; index < sizeof pairs / sizeof *pairs; index++) {
        if (flags & pairs[index][0]) how |= pairs[index][1];
    }
    return how;
}

static int open_with_mode(const char *path, int flags, mode_t mode) {
    struct path file;
    int fd, error = flags & O_ACCMODE ? resolve(path, &file) : EINVAL;
    return answer(error ? error : HOST(open)(file.bytes, file.length, host_flags(flags), mode & MODE_BITS, &fd), &fd);
}

static int open_with_rest(const char *path, int flags, va_list rest) {
    // A call that passes no mode passes a null list.
    return open_with_mode(path, flags, flags & O_CREAT && rest ? va_arg(rest, mode_t) : 0);
}

int open(const char *path, int flags, ...) {
    va_list rest;
    int fd;
    va_start(rest, flags);
    fd = open_with_rest(path, flags, rest);
    va_end(rest);
    return fd;
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    int fd;
    va_start(rest, flags);
    fd = open_with_rest(path, flags | O_LARGEFILE, rest);
    va_end(rest);
    return fd;
}

int creat(const char *path, mode_t mode) {
    return open_with_mode(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
}

int creat64(const char *path, mode_t mode) {
    return open_with_mode(path, O_WRONLY | O_CREAT | O_TRUNC | O_LARGEFILE, mode);
}

static int call_with_mode(int (*call)(const char *, size_t, unsigned), const char *path, mode_t mode) {
    struct path file;
    int error = resolve(path, &file);
    return answer(error ? error : call(file.bytes, file.length, mode & MODE_BITS), NULL);
}

int mkdir(const char *path, mode_t mode) {
    return call_with_mode(HOST(mkdir), path, mode);
}

int mkfifo(const char *path, mode_t mode) {
    return call_with_mode(HOST(mkfifo), path, mode);
}

int chmod(const char *path, mode_t mode) {
    return call_with_mode(HOST(chmod), path, mode);
}

int chown(const char *path, uid_t owner, gid_t group) {
    struct path file;
    int error = resolve(path, &file);
    return answer(error ? error : HOST(chown)(file.bytes, file.length, owner, group), NULL);
}
