// A hole reads as zeros and costs nothing.
#include "check.h"

int main(void) {
    const off_t far = 1LL << 40;
    char bytes[4] = "####";
    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);
    CHECK(pwrite(fd, "x", 1, far) == 1 && status("/tmp/file").st_size == far + 1);
    CHECK(pread(fd, bytes, 4, far - 2) == 3 && memcmp(bytes, "\0\0x#", 4) == 0);

    CHECK(pwrite(fd, "abcd", 4, 0) == 4 && ftruncate(fd, 1) == 0 && ftruncate(fd, 4) == 0);
    CHECK(pread(fd, bytes, 4, 0) == 4 && memcmp(bytes, "a\0\0\0", 4) == 0);
}
