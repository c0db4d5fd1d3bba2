// Without a fixed clock, a call's time lies between the program's own readings before and after it.
#include "check.h"

#include <time.h>

static long long nanoseconds(struct timespec time) { return time.tv_sec * 1000000000LL + time.tv_nsec; }

static long long now(void) {
    struct timespec time;
    CHECK(clock_gettime(CLOCK_REALTIME, &time) == 0);
    return nanoseconds(time);
}

#define SETS(call, path, field)                                         \
    do {                                                                \
        usleep(2000);                                                   \
        long long before = now();                                       \
        CHECK(call);                                                    \
        long long after = now(), set = nanoseconds(status(path).field); \
        CHECK(before <= set && set <= after);                           \
    } while (0)

int main(void) {
    char byte;
    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);
    SETS(write(fd, "x", 1) == 1, "/tmp/file", st_mtim);
    SETS(pread(fd, &byte, 1, 0) == 1, "/tmp/file", st_atim);
    SETS(symlink("file", "/tmp/link") == 0, "/tmp", st_mtim);
    SETS(readlink("/tmp/link", &byte, 1) == 1, "/tmp/link", st_atim);
    SETS(unlink("/tmp/file") == 0, "/tmp", st_mtim);
}
