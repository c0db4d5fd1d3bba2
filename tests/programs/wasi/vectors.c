// readv, writev and their positioned forms use every buffer.
#include "check.h"

int main(void) {
    char one[3] = "", two[9] = "";
    struct iovec out[] = {{"ab", 2}, {"", 0}, {"cdef", 4}}, in[] = {{one, 2}, {NULL, 0}, {two, 8}};
    int fd = open("/tmp/file", O_RDWR | O_CREAT, 0644);
    CHECK(writev(fd, out, 3) == 6 && pwritev(fd, out, 3, 4) == 6 && lseek(fd, 0, SEEK_CUR) == 6);
    CHECK(holds("/tmp/file", "abcdabcdef"));

    CHECK(preadv(fd, in, 3, 1) == 9 && strcmp(one, "bc") == 0 && strcmp(two, "dabcdef") == 0);
    CHECK(readv(fd, in, 3) == 4 && strcmp(one, "cd") == 0 && memcmp(two, "ef", 2) == 0);
    CHECK(readv(fd, in, 3) == 0);
}
