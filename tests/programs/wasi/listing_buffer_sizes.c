// fd_readdir is right for every size of buffer, also one that splits an entry.
#include "check.h"

int main(void) {
    uint8_t whole[512], part[513];
    __wasi_size_t total, used;
    CHECK(mkdir("/tmp/dir", 0755) == 0);
    put("/tmp/dir/first", "");
    put("/tmp/dir/the second", "");
    int dir = open("/tmp/dir", O_RDONLY | O_DIRECTORY);
    CHECK(__wasi_fd_readdir(dir, whole, sizeof whole, 0, &total) == 0 && total == 4 * 24 + 1 + 2 + 5 + 10);
    CHECK(memcmp(whole + total - 10, "the second", 10) == 0);

    for (__wasi_size_t size = 1; size <= total + 1; size++) {
        memset(part, '#', sizeof part);
        CHECK(__wasi_fd_readdir(dir, part, size, 0, &used) == 0 && used == (size < total ? size : total));
        CHECK(part[size] == '#' && memcmp(part, whole, used) == 0);
    }
}
