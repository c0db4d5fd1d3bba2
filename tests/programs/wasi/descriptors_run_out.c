// At the limit on descriptors open is EMFILE, makes no file, and works again after a close.
#include "check.h"

int main(void) {
    int last = -1;
    for (int fd; (fd = open("/tmp", O_RDONLY)) >= 0;) last = fd;
    CHECK(errno == EMFILE && last >= 8);
    FAILS(open("/tmp/new", O_WRONLY | O_CREAT, 0644), EMFILE);
    FAILS(access("/tmp/new", F_OK), ENOENT);
    CHECK(close(last) == 0 && open("/tmp", O_RDONLY) == last);
}
