// On IBM i, reading from 2 GB minus 2 on takes O_LARGEFILE.
#include "check.h"

static int read_at(int fd, off_t offset) {
    char byte;
    struct iovec vector = {&byte, 1};
    CHECK(lseek(fd, offset, SEEK_SET) == offset);
    return readv(fd, &vector, 1);
}

int main(void) {
    const off_t edge = 2147483646;
    CHECK(ftruncate(creat64("/tmp/large", 0644), edge + 100) == 0);
    int small = open("/tmp/large", O_RDONLY);
    CHECK(read_at(small, edge - 1) == 1);
    FAILS(read_at(small, edge), EOVERFLOW);
    CHECK(read_at(open("/tmp/large", O_RDONLY | O_LARGEFILE), edge) == 1);
    CHECK(read_at(open64("/tmp/large", O_RDONLY), edge + 50) == 1);
}
