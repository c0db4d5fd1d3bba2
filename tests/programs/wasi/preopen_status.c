// The preopen's description follows every change to it, however often it was asked for before.
#include "check.h"

static __wasi_fdstat_t described(int fd) {
    __wasi_fdstat_t found;
    CHECK(__wasi_fd_fdstat_get(fd, &found) == 0);
    return found;
}

int main(void) {
    __wasi_fdstat_t unused;
    int file = open("/tmp/file", O_WRONLY | O_CREAT, 0644), spare = open("/tmp/file", O_RDONLY);
    CHECK(described(ROOT).fs_flags == 0 && __wasi_fd_fdstat_set_flags(ROOT, __WASI_FDFLAGS_NONBLOCK) == 0);
    CHECK(described(ROOT).fs_flags == __WASI_FDFLAGS_NONBLOCK);

    CHECK(__wasi_fd_renumber(ROOT, spare) == 0 && __wasi_fd_fdstat_get(ROOT, &unused) == EBADF);
    CHECK(described(spare).fs_filetype == __WASI_FILETYPE_DIRECTORY);
    CHECK(described(file).fs_filetype == __WASI_FILETYPE_REGULAR_FILE);
    CHECK(close(spare) == 0 && __wasi_fd_fdstat_get(spare, &unused) == EBADF);
}
