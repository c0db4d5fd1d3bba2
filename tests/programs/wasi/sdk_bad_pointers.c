// NULL, a pointer beyond the memory, and a buffer or string that runs off its end are all EFAULT.
#include <bpxystat.h>
#include <sandtree.h>
#include <sys/socket.h>

#include "check.h"

static void check_path(const char *bad) {
    char buffer[8];
    struct stat found;
    FAILS(readlink(bad, buffer, sizeof buffer), EFAULT);
    FAILS(lstat(bad, &found), EFAULT);
    FAILS(stat(bad, &found), EFAULT);
    FAILS(pathconf(bad, _PC_NAME_MAX), EFAULT);
    FAILS(open(bad, O_RDONLY), EFAULT);
    FAILS(creat(bad, 0644), EFAULT);
    FAILS(mkdir(bad, 0755), EFAULT);
    FAILS(mkfifo(bad, 0644), EFAULT);
    FAILS(chmod(bad, 0644), EFAULT);
    FAILS(chown(bad, 0, 0), EFAULT);
    FAILS(sandtree_encode(bad, buffer, sizeof buffer), EFAULT);
    CHECK((errno = 0, opendir(bad) == NULL) && errno == EFAULT);
    if (bad) FAILS(sandtree_spawn((const char *[]){bad, NULL}), EFAULT);
}

static void check_buffer(void *bad, DIR *stream, int fd) {
    char good[2];
    struct dirent entry, *result;
    FAILS(readlink("/tmp/link", bad, 8), EFAULT);
    FAILS(lstat("/tmp", bad), EFAULT);
    FAILS(fstat(fd, bad), EFAULT);
    FAILS(read(fd, bad, 8), EFAULT);
    FAILS(write(fd, bad, 8), EFAULT);
    FAILS(readv(fd, bad, 1), EFAULT);
    FAILS(readv(fd, (struct iovec[]){{good, 2}, {bad, 8}}, 2), EFAULT);
    FAILS(pipe(bad), EFAULT);
    FAILS(socketpair(AF_UNIX, SOCK_STREAM, 0, bad), EFAULT);
    FAILS(sandtree_spawn(bad), EFAULT);
    CHECK(readdir_r(stream, bad, &result) == EFAULT && errno == EFAULT && result == NULL);
    CHECK((errno = 0, readdir_r(stream, &entry, bad) == EFAULT) && errno == EFAULT);

    BPXYSTAT area;
    int length = 4, size = sizeof area, value, code, reason;
#define FAULTS(...) CHECK((value = code = 0, BPX1LST(__VA_ARGS__), value == -1 && code == BPX_EFAULT))
    FAULTS(bad, "/tmp", &size, &area, &value, &code, &reason);
    FAULTS(&length, bad, &size, &area, &value, &code, &reason);
    FAULTS(&length, "/tmp", bad, &area, &value, &code, &reason);
    FAULTS(&length, "/tmp", &size, bad, &value, &code, &reason);
    FAULTS(&length, "/tmp", &size, &area, &value, &code, bad);
}

int main(void) {
    put("/tmp/file", "contents");
    CHECK(symlink("file", "/tmp/link") == 0);
    int fd = open("/tmp/file", O_RDWR);
    DIR *stream = opendir("/tmp");

    // A page of its own, so that its last bytes are nobody else's.
    char *edge = (char *)((__builtin_wasm_memory_grow(0, 1) + 1) << 16) - 2;
    memcpy(edge, "//", 2);
    void *const bad[] = {NULL, (void *)16, edge, edge + 2, (void *)0x80000000, (void *)-1};
    for (size_t index = 0; index < sizeof bad / sizeof *bad; index++) {
        check_path(bad[index]);
        check_buffer(bad[index], stream, fd);
    }

    // Nothing was read, written or opened.
    CHECK(lseek(fd, 0, SEEK_CUR) == 0 && strcmp(readdir(stream)->d_name, ".") == 0 && dup(fd) == dirfd(stream) + 1);
    CHECK(holds("/tmp/file", "contents"));
    // What is not used is not judged, and a string may end with the memory.
    CHECK(readv(fd, (struct iovec[]){{NULL, 0}}, 1) == 0);
    edge[1] = 0;
    CHECK(S_ISDIR(status(edge).st_mode));
}
