// `readlink` adds no terminator, cuts, measures with size 0, and leaves the rest of the buffer.
#include "check.h"

int main(void) {
    int (*const as_ibm_declares)(const char *, char *, size_t) = readlink;
    char buffer[] = "##########";
    CHECK(symlink("target", "/tmp/link") == 0);
    CHECK(as_ibm_declares("/tmp/link", buffer, 0) == 6 && strcmp(buffer, "##########") == 0);
    CHECK(readlink("/tmp/link", NULL, 0) == 6);
    CHECK(readlink("/tmp/link", buffer, 3) == 3 && strcmp(buffer, "tar#######") == 0);
    CHECK(readlink("/tmp/link", buffer, sizeof buffer) == 6 && strcmp(buffer, "target####") == 0);

    FAILS(readlink("/tmp", buffer, sizeof buffer), EINVAL);
    FAILS(readlink("/tmp/missing", buffer, sizeof buffer), ENOENT);
    FAILS(readlink("", buffer, sizeof buffer), ENOENT);
    FAILS(readlink("/QDLS", buffer, sizeof buffer), ENOTSUP);
    CHECK(strcmp(buffer, "target####") == 0);
}
