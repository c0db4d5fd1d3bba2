// A descriptor reports the flags that it was opened with, and enforces its access mode.
#include "check.h"

int main(void) {
    char byte;
    __wasi_fdstat_t described;
    int writer = open("/tmp/file", O_WRONLY | O_CREAT | O_APPEND | O_SYNC, 0644), reader = open("/tmp/file", O_RDONLY);
    CHECK(__wasi_fd_fdstat_get(writer, &described) == 0 && described.fs_filetype == __WASI_FILETYPE_REGULAR_FILE);
    CHECK(described.fs_flags == (__WASI_FDFLAGS_APPEND | __WASI_FDFLAGS_SYNC));
    CHECK((fcntl(writer, F_GETFL) & O_ACCMODE) == O_WRONLY && (fcntl(reader, F_GETFL) & O_ACCMODE) == O_RDONLY);

    FAILS(read(writer, &byte, 1), EBADF);
    FAILS(write(reader, "x", 1), EBADF);
    CHECK(__wasi_fd_fdstat_set_rights(reader, 0, 0) == ENOTSUP);
    FAILS(lseek(ROOT, 0, SEEK_CUR), EBADF);
}
