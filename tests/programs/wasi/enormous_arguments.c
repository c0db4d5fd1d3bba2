// Enormous paths, offsets and counts get an errno.
#include "check.h"

int main(void) {
    static char path[1 << 20];
    static __wasi_ciovec_t vectors[5000];
    __wasi_size_t count;
    __wasi_filesize_t offset;
    __wasi_ciovec_t one = {(uint8_t *)"x", 1};
    memset(path, 'a', sizeof path - 1);
    CHECK(__wasi_path_create_directory(ROOT, path) == ENAMETOOLONG);
    CHECK(__wasi_path_symlink(path, ROOT, "tmp/link") == ENAMETOOLONG);

    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);
    CHECK(__wasi_fd_write(fd, vectors, 1024, &count) == 0 && count == 0);
    CHECK(__wasi_fd_write(fd, vectors, 1025, &count) == EINVAL);
    CHECK(__wasi_fd_write(fd, vectors, 0xFFFFFFFFu, &count) == EINVAL);
    CHECK(__wasi_fd_pwrite(fd, &one, 1, INT64_MAX, &count) == EFBIG);
    CHECK(__wasi_fd_pwrite(fd, &one, 1, UINT64_MAX, &count) == EINVAL);
    CHECK(__wasi_fd_filestat_set_size(fd, UINT64_MAX) == EINVAL);
    CHECK(__wasi_fd_allocate(fd, INT64_MAX, INT64_MAX) == EFBIG);
    CHECK(__wasi_fd_seek(fd, INT64_MAX, __WASI_WHENCE_SET, &offset) == 0);
    CHECK(__wasi_fd_seek(fd, 1, __WASI_WHENCE_CUR, &offset) == EINVAL);
    CHECK(__wasi_fd_close(0x7FFFFFFF) == EBADF);
}
