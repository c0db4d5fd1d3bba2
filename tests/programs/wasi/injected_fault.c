// A fault strikes only the call that it names, and that call changes nothing.
#include "check.h"

int main(void) {
    int fd = open("/tmp/file", O_WRONLY | O_CREAT, 0644);
    CHECK(write(fd, "a", 1) == 1);
    put("/tmp/other", "unharmed");
    FAILS(write(fd, "b", 1), EIO);
    CHECK(write(fd, "c", 1) == 1 && holds("/tmp/file", "ac"));
}
