// An unlinked file lives until its last close.
#include "check.h"

int main(void) {
    char text[8] = "";
    struct stat found;
    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);
    CHECK(write(fd, "abc", 3) == 3 && unlink("/tmp/file") == 0);
    FAILS(open("/tmp/file", O_RDONLY), ENOENT);
    put("/tmp/file", "another");

    CHECK(write(fd, "d", 1) == 1 && pread(fd, text, sizeof text, 0) == 4 && strcmp(text, "abcd") == 0);
    CHECK(fstat(fd, &found) == 0 && found.st_nlink == 0 && found.st_size == 4);
}
