// A directory of the host behaves as any other, and a file keeps its number when first written.
#include "check.h"

int main(void) {
    CHECK(holds("/file.txt", "from the host"));
    ino_t number = status("/file.txt").st_ino;
    int fd = open("/file.txt", O_WRONLY);
    CHECK(pwrite(fd, "THE", 3, 5) == 3 && holds("/file.txt", "from THE host") && status("/file.txt").st_ino == number);

    CHECK(link("/sub/nested.txt", "/linked") == 0 && rename("/sub", "/moved") == 0);
    put("/linked", "changed");
    CHECK(holds("/moved/nested.txt", "changed"));
    FAILS(access("/sub/nested.txt", F_OK), ENOENT);
    FAILS(rmdir("/moved"), ENOTEMPTY);

    CHECK(mkdir("/sub", 0755) == 0);
    FAILS(access("/sub/nested.txt", F_OK), ENOENT);
}
