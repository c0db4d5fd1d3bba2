// Every name of `pathconf` works, as does the profile's number, and only where z/OS's page says.
#include <sys/socket.h>

#include "check.h"

int main(void) {
    int file = creat("/tmp/file", 0644), terminal = open("/dev/tty", O_RDONLY), ends[2];
    CHECK(fpathconf(file, PC_ACL) == 1 && fpathconf(file, PC_ACL_MAX) == 1024 && fpathconf(file, PC_LINK_MAX) > 1);
    CHECK(fpathconf(file, PC_NAME_MAX) == 255 && fpathconf(file, PC_PATH_MAX) == 1023);
    CHECK(fpathconf(file, PC_POSIX_CHOWN_RESTRICTED) == 1 && fpathconf(file, PC_POSIX_NO_TRUNC) == 1);
    CHECK(fpathconf(terminal, PC_MAX_CANON) == 255 && fpathconf(terminal, PC_MAX_INPUT) == 255);
    CHECK(fpathconf(terminal, PC_POSIX_VDISABLE) == 0);
    CHECK(pipe(ends) == 0 && fpathconf(ends[1], PC_PIPE_BUF) == 4096 && pathconf("/tmp", _PC_PIPE_BUF) == 4096);
    CHECK(pathconf("/docs", _PC_NAME_MAX) == 12 && pathconf("/docs", _PC_THREAD_SAFE) == 0);
    CHECK(pathconf("/", _PC_THREAD_SAFE) == 1 && pathconf("/", 7) == 1023);

    FAILS(fpathconf(file, PC_MAX_CANON), EINVAL);
    FAILS(fpathconf(file, PC_MAX_INPUT), EINVAL);
    FAILS(fpathconf(file, PC_POSIX_VDISABLE), EINVAL);
    FAILS(fpathconf(file, PC_PIPE_BUF), EINVAL);
    FAILS(fpathconf(file, -1), EINVAL);
    FAILS(fpathconf(socket(AF_UNIX, SOCK_STREAM, 0), PC_NAME_MAX), EINVAL);
    FAILS(fpathconf(99, PC_NAME_MAX), EBADF);
    FAILS(pathconf("/missing", _PC_NAME_MAX), ENOENT);
}
