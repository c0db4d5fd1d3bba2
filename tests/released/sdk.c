// The source of sdk.wasm, which was built with the SDK of 0.1.0. It uses every import of that SDK.
#include <bpxystat.h>
#include <sandtree.h>
#include <sys/socket.h>

#include "check.h"

int main(int argc, char **argv) {
    if (argc > 2) return dprintf(atoi(argv[2]), "thread %d", sandtree_self());
    char text[16] = "", area[BPXYSTAT_LENGTH];
    struct stat status;
    int fds[2], ending, fd = open("/home/f", O_RDWR | O_CREAT | O_EXCL, 0640);
    CHECK(write(dup(fd), "abc", 3) == 3 && chown("/home/f", 7, -1) == 0 && fstat(fd, &status) == 0);
    CHECK(status.st_mode == (S_IFREG | 0640) && status.st_size == 3 && status.st_uid == 7 && status.st_mtime == 4096);
    CHECK(mkdir("/home/d", 0700) == 0 && mkfifo("/home/d/p", 0600) == 0 && chmod("/home/d/p", 0604) == 0);
    CHECK(symlink("d/p", "/home/l") == 0 && readlink("/home/l", text, 9) == 3 && strcmp(text, "d/p") == 0);
    CHECK(stat("/home/l", &status) == 0 && S_ISFIFO(status.st_mode) && (status.st_mode & 0777) == 0604);
    CHECK(pathconf("/QDLS", _PC_NAME_MAX) == 12 && fpathconf(fd, _PC_THREAD_SAFE) == 1);
    FAILS(readlink("/QDLS", text, 9), ENOTSUP);

    DIR *stream = opendir("/home/d");
    CHECK(readdir(stream) && readdir(stream) && readdir(stream)->d_name[0] == 'p' && !readdir(stream));
    rewinddir(stream);
    CHECK(readdir(stream)->d_namelen == 1);

    int length = 7, size = sizeof area, value, code, reason;
    BPX1LST(&length, "/home/f", &size, area, &value, &code, &reason);
    CHECK(value == 0 && memcmp(area, "\xE2\xE3\xC1\xE3", 4) == 0);
    BPX1LST(&length, "/home/x", &size, area, &value, &code, &reason);
    CHECK(value == -1 && code == BPX_ENOENT);
    CHECK(sandtree_encode("é", text, sizeof text) == 2);

    FAILS(read(socket(AF_UNIX, SOCK_STREAM, 0), text, 1), ENOTCONN);
    CHECK(socketpair(AF_UNIX, SOCK_DGRAM, 0, fds) == 0 && write(fds[0], "ab", 2) == 2 && read(fds[1], text, 9) == 2);
    CHECK(pipe(fds) == 0 && sprintf(text, "%d", fds[1]) > 0);
    int thread = sandtree_spawn((const char *[]){"write to", text, NULL});
    CHECK(read(fds[0], text, 15) == 8 && sandtree_join(thread, &ending) == 0 && ending == 8);
    printf("%s, %s, %c and %s\n", argv[1], getenv("WORD"), getchar(), text);
    return 3;
}
