// Hard links are one file.
#include "check.h"

int main(void) {
    put("/tmp/a", "one");
    CHECK(link("/tmp/a", "/tmp/b") == 0);
    put("/tmp/b", "two");
    CHECK(holds("/tmp/a", "two"));
    CHECK(status("/tmp/a").st_ino == status("/tmp/b").st_ino && status("/tmp/a").st_nlink == 2);

    FAILS(link("/tmp/a", "/tmp/b"), EEXIST);
    FAILS(link("/tmp", "/tmp/c"), EPERM);
    CHECK(unlink("/tmp/a") == 0 && status("/tmp/b").st_nlink == 1 && holds("/tmp/b", "two"));
}
