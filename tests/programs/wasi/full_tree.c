// A job that is full gets ENOSPC, and can delete and go on.
#include "check.h"

int main(void) {
    static char block[4096];
    char path[64];
    long total = 0;
    int fd = open("/tmp/big", O_WRONLY | O_CREAT, 0644);
    for (ssize_t written; (written = write(fd, block, sizeof block)) > 0;) total += written;
    CHECK(errno == ENOSPC && total > 1000000 && total <= 1 << 20);

    // An unlinked file counts until it is closed.
    CHECK(unlink("/tmp/big") == 0);
    FAILS(write(fd, block, sizeof block), ENOSPC);
    CHECK(close(fd) == 0);

    int made = 0;
    while (snprintf(path, sizeof path, "/tmp/%d", made), mkdir(path, 0755) == 0) made++;
    CHECK(errno == ENOSPC && made == 100);
    CHECK(rmdir("/tmp/0") == 0);
    put("/tmp/again", "text");
}
