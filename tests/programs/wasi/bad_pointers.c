// A pointer or length that leaves the memory is EFAULT, and changes nothing.
#include "check.h"

#define WILD ((void *)0xFFFFFFF0u)

int main(void) {
    char byte;
    __wasi_size_t count;
    __wasi_ciovec_t good = {(uint8_t *)"x", 1}, wild[] = {{(uint8_t *)"x", 1}, {WILD, 64}}, huge = {(uint8_t *)&byte, 0xFFFFFFFFu};
    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);

    CHECK(__wasi_fd_write(fd, WILD, 4, &count) == EFAULT);
    CHECK(__wasi_fd_write(fd, wild, 2, &count) == EFAULT);
    CHECK(__wasi_fd_write(fd, &huge, 1, &count) == EFAULT);
    CHECK(__wasi_fd_write(fd, &good, 1, WILD) == EFAULT);
    CHECK(__wasi_fd_read(fd, (__wasi_iovec_t *)&huge, 1, &count) == EFAULT);
    CHECK(status("/tmp/file").st_size == 0);

    CHECK(__wasi_path_open(ROOT, 0, "tmp/new", __WASI_OFLAGS_CREAT, 0, 0, 0, WILD) == EFAULT);
    FAILS(access("/tmp/new", F_OK), ENOENT);
    CHECK(__wasi_fd_filestat_get(fd, WILD) == EFAULT);
    CHECK(__wasi_fd_readdir(ROOT, WILD, 4096, 0, &count) == EFAULT);
    CHECK(__wasi_random_get(WILD, 4096) == EFAULT);
    CHECK(__wasi_args_get(WILD, WILD) == EFAULT);
    CHECK(__wasi_poll_oneoff(WILD, WILD, 1, &count) == EFAULT);
}
