// Descriptors 0 to 3 are ordinary entries, and a new one gets the lowest free number.
#include "check.h"

int main(void) {
    int file = open("/tmp/out", O_WRONLY | O_CREAT, 0644);
    CHECK(file == 4 && __wasi_fd_renumber(file, STDOUT_FILENO) == 0);
    CHECK(write(STDOUT_FILENO, "caught", 6) == 6 && holds("/tmp/out", "caught"));
    FAILS(close(file), EBADF);

    CHECK(close(STDIN_FILENO) == 0 && open("/tmp/out", O_RDONLY) == STDIN_FILENO);
    CHECK(getchar() == 'c');
    CHECK(close(ROOT) == 0);
    FAILS(open("/tmp/out", O_RDONLY), EBADF);
}
