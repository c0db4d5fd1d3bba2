// Links are resolved in the tree, and readlink leaves the rest of its buffer.
#include "check.h"

int main(void) {
    char target[8] = "#######";
    CHECK(mkdir("/tmp/dir", 0755) == 0);
    put("/tmp/dir/file", "text");
    CHECK(symlink("dir/file", "/tmp/relative") == 0 && holds("/tmp/relative", "text"));
    CHECK(symlink("/tmp/dir", "/tmp/absolute") == 0 && holds("/tmp/absolute/file", "text"));
    CHECK(symlink("../../../../../tmp/dir/file", "/tmp/climbing") == 0 && holds("/tmp/climbing", "text"));

    CHECK(readlink("/tmp/relative", target, 3) == 3 && strcmp(target, "dir####") == 0);
    CHECK(S_ISLNK(status("/tmp/relative").st_mode) && status("/tmp/relative").st_size == 8);
    FAILS(readlink("/tmp/dir", target, sizeof target), EINVAL);
    FAILS(open("/tmp/relative", O_RDONLY | O_NOFOLLOW), ELOOP);

    CHECK(symlink("/etc/passwd", "/tmp/outside") == 0);
    FAILS(open("/tmp/outside", O_RDONLY), ENOENT);
    CHECK(symlink("loop", "/tmp/loop") == 0);
    FAILS(open("/tmp/loop", O_RDONLY), ELOOP);
}
