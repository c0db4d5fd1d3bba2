// rename replaces, and refuses as Linux does.
#include "check.h"

int main(void) {
    CHECK(mkdir("/tmp/a", 0755) == 0 && mkdir("/tmp/a/b", 0755) == 0 && mkdir("/tmp/empty", 0755) == 0);
    put("/tmp/old", "old");
    put("/tmp/new", "new");
    FAILS(rename("/tmp/a", "/tmp/a/b/c"), EINVAL);
    FAILS(rename("/tmp/empty", "/tmp/a"), ENOTEMPTY);
    FAILS(rename("/tmp/old", "/tmp/empty"), EISDIR);
    FAILS(rename("/tmp/empty", "/tmp/old"), ENOTDIR);
    FAILS(rename("/tmp/none", "/tmp/old"), ENOENT);

    CHECK(rename("/tmp/new", "/tmp/old") == 0 && holds("/tmp/old", "new"));
    int moved = open("/tmp/a", O_RDONLY | O_DIRECTORY);
    CHECK(rename("/tmp/a", "/tmp/empty") == 0 && mkdirat(moved, "c", 0755) == 0);
    CHECK(S_ISDIR(status("/tmp/empty/c").st_mode) && status("/tmp/empty").st_nlink == 4);
}
