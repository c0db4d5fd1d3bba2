// `wasi_unstable` is WASI 0.1 with its own `whence`, `filestat` and subscriptions.
#include "check.h"

#define OLD(name) __attribute__((import_module("wasi_unstable"), import_name(#name))) int old_##name

struct filestat {
    uint64_t dev, ino;
    uint8_t type;
    uint32_t nlink;
    uint64_t size, atime, mtime, ctime, beyond;
};

struct subscription {
    uint64_t user_data, type;
    union {
        struct {
            uint64_t identifier, id, timeout, precision, flags;
        } clock;
        uint32_t fd;
    };
};

OLD(fd_write)(int fd, const __wasi_ciovec_t *vectors, size_t count, size_t *written);
OLD(fd_seek)(int fd, int64_t offset, int whence, uint64_t *result);
OLD(fd_filestat_get)(int fd, struct filestat *status);
OLD(path_filestat_get)(int dir, int lookup, const char *path, size_t length, struct filestat *status);
OLD(poll_oneoff)(const struct subscription *subscriptions, __wasi_event_t *events, size_t count, size_t *happened);

int main(void) {
    enum { CURRENT, END, START };
    size_t count;
    uint64_t offset;
    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);
    CHECK(old_fd_write(fd, &(__wasi_ciovec_t){(uint8_t *)"abcdef", 6}, 1, &count) == 0 && count == 6);
    CHECK(old_fd_seek(fd, 1, START, &offset) == 0 && offset == 1);
    CHECK(old_fd_seek(fd, 1, CURRENT, &offset) == 0 && offset == 2);
    CHECK(old_fd_seek(fd, -1, END, &offset) == 0 && offset == 5);
    CHECK(old_fd_seek(fd, 0, 3, &offset) == EINVAL);

    struct filestat one = {.beyond = 7}, other = one;
    CHECK(link("/tmp/file", "/tmp/twin") == 0);
    CHECK(old_fd_filestat_get(fd, &one) == 0 && old_path_filestat_get(ROOT, 0, "tmp/twin", 8, &other) == 0);
    CHECK(one.type == __WASI_FILETYPE_REGULAR_FILE && one.nlink == 2 && one.size == 6 && one.beyond == 7);
    CHECK(one.ino == status("/tmp/file").st_ino && memcmp(&one, &other, sizeof one) == 0);

    __wasi_event_t events[3];
    struct subscription awaited[] = {
        {1, __WASI_EVENTTYPE_CLOCK, .clock = {.identifier = 99, .id = 1, .timeout = 1000000000000}},
        {2, __WASI_EVENTTYPE_CLOCK, .clock = {.identifier = 99, .id = 1, .timeout = 1000}},
        {3, __WASI_EVENTTYPE_FD_READ, .fd = fd},
    };
    CHECK(old_poll_oneoff(awaited, events, 2, &count) == 0 && count == 1 && events[0].userdata == 2 && !events[0].error);
    CHECK(old_poll_oneoff(awaited + 2, events, 1, &count) == 0 && count == 1 && events[0].fd_readwrite.nbytes == 1);
}
