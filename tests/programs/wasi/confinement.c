// Beneath any descriptor but the preopen, nothing leads out.
#include "check.h"

int main(void) {
    __wasi_fd_t fd;
    CHECK(mkdir("/tmp/jail", 0755) == 0 && mkdir("/tmp/jail/cell", 0755) == 0);
    put("/tmp/secret", "");
    CHECK(symlink("/tmp/secret", "/tmp/jail/absolute") == 0 && symlink("../secret", "/tmp/jail/relative") == 0);
    int jail = open("/tmp/jail", O_RDONLY | O_DIRECTORY);

    CHECK(openat(jail, "cell/..", O_RDONLY) >= 0);
    FAILS(openat(jail, "../secret", O_RDONLY), EPERM);
    FAILS(openat(jail, "cell/../../jail", O_RDONLY), EPERM);
    FAILS(openat(jail, "absolute", O_RDONLY), EPERM);
    FAILS(openat(jail, "relative", O_RDONLY), EPERM);
    FAILS(symlinkat("/tmp", jail, "new"), EPERM);
    CHECK(__wasi_path_open(ROOT, 0, "/tmp/secret", 0, 0, 0, 0, &fd) == EPERM);
}
