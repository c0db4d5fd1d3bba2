// The SDK's relative paths start where libc's do.
#include "check.h"

int main(void) {
    char buffer[8];
    CHECK(mkdir("tmp/inner", 0755) == 0 && chdir("/tmp/inner") == 0);
    put("file", "text");
    CHECK(access("/tmp/inner/file", F_OK) == 0 && symlink("file", "link") == 0);
    CHECK(readlink("link", buffer, sizeof buffer) == 4 && readlink("../inner/link", buffer, sizeof buffer) == 4);
    CHECK(readdir(opendir("."))->d_fileno == status("/tmp/inner").st_ino);
    CHECK(chdir("..") == 0 && holds("inner/file", "text") && holds("/tmp/inner/file", "text"));
    FAILS(open("", O_RDONLY), ENOENT);

    static char path[100000];
    memset(path, 'x', sizeof path - 1);
    FAILS(open(path, O_RDONLY), ENAMETOOLONG);
    path[4095] = 0;
    FAILS(open(path, O_RDONLY), ENAMETOOLONG);
}
