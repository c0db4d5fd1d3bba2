// A trailing slash demands a directory, also through a link.
#include "check.h"

int main(void) {
    struct stat found;
    put("/tmp/file", "");
    CHECK(symlink("file", "/tmp/link") == 0);
    FAILS(lstat("/tmp/file/", &found), ENOTDIR);
    FAILS(lstat("/tmp/link/", &found), ENOTDIR);
    FAILS(open("/tmp/link/", O_RDONLY), ENOTDIR);
    FAILS(unlink("/tmp/file/"), ENOTDIR);
    FAILS(rename("/tmp/file", "/tmp/other/"), ENOTDIR);
    FAILS(symlink("target", "/tmp/file/"), ENOTDIR);
    FAILS(open("/tmp/new/", O_WRONLY | O_CREAT, 0644), EISDIR);
    CHECK(mkdir("/tmp/dir/", 0755) == 0 && rename("/tmp/dir/", "/tmp/moved/") == 0 && rmdir("/tmp/moved/") == 0);
}
