// Modes, owners and types are real, and the SDK's descriptors are libc's.
#include <sys/socket.h>

#include "check.h"

int main(void) {
    struct stat found;
    int fd = creat("/tmp/file", 0640), ends[2];
    FILE *file = fdopen(dup(fd), "w");
    CHECK(fputs("hello", file) >= 0 && fclose(file) == 0 && lseek(fd, 0, SEEK_CUR) == 5);
    CHECK(fstat(fd, &found) == 0 && found.st_mode == (S_IFREG | 0640) && found.st_size == 5 && found.st_nlink == 1);
    CHECK(found.st_blocks > 0 && found.st_mtime == 1000000000 && found.st_mtim.tv_nsec == 0);

    CHECK(chown("/tmp/file", 7, 8) == 0 && chown("/tmp/file", -1, 9) == 0 && chmod("/tmp/file", 04751) == 0);
    CHECK(symlink("file", "/tmp/link") == 0 && stat("/tmp/link", &found) == 0);
    CHECK(found.st_mode == (S_IFREG | 04751) && found.st_uid == 7 && found.st_gid == 9);
    CHECK(S_ISLNK(status("/tmp/link").st_mode) && status("/tmp/link").st_size == 4);

    CHECK(mkdir("/tmp/directory", 0700) == 0 && status("/tmp/directory").st_mode == (S_IFDIR | 0700));
    CHECK(mkfifo("/tmp/fifo", 0620) == 0 && status("/tmp/fifo").st_mode == (S_IFIFO | 0620));
    CHECK(!S_ISSOCK(status("/tmp/fifo").st_mode) && S_ISCHR(status("/dev/null").st_mode));
    CHECK(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends) == 0 && fstat(ends[0], &found) == 0);
    CHECK(S_ISSOCK(found.st_mode) && !S_ISFIFO(found.st_mode));

    fd = open("/tmp/new", O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_SYNC, 0400);
    CHECK(fcntl(fd, F_GETFL) == (O_WRONLY | O_APPEND | O_SYNC) && status("/tmp/new").st_mode == (S_IFREG | 0400));
    FAILS(open("/tmp/new", O_WRONLY | O_CREAT | O_EXCL, 0400), EEXIST);
    FAILS(open("/tmp/link", O_RDONLY | O_NOFOLLOW), ELOOP);
    FAILS(fstat(99, &found), EBADF);
    FAILS(dup(-1), EBADF);
}
