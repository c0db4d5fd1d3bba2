// A read or write of several megabytes moves whole, in one call.
#include "check.h"

enum { SIZE = 5 * 1024 * 1024 + 17, SPLIT = 1024 * 1024 - 3 };

int main(void) {
    unsigned char *out = malloc(SIZE), *in = malloc(SIZE);
    for (int i = 0; i < SIZE; i++) out[i] = i % 251;
    struct iovec parts[] = {{out, SPLIT}, {out + SPLIT, SIZE - SPLIT}};
    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);

    CHECK(writev(fd, parts, 2) == SIZE && pread(fd, in, SIZE, 0) == SIZE && memcmp(in, out, SIZE) == 0);
    CHECK(pwrite(fd, out, SIZE, 7) == SIZE && pread(fd, in, SIZE, 7) == SIZE && memcmp(in, out, SIZE) == 0);
    CHECK(status("/tmp/file").st_size == SIZE + 7);
}
