// A call that is under way does not go on with another file that gets its descriptor's number.
#include <poll.h>
#include <sandtree.h>
#include <sys/socket.h>

#include "check.h"

enum { NEAR = 4, FAR, OTHER_NEAR, OTHER_FAR };
static char bytes[1 << 20];

static int is_readable(int fd) { return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, 1) == 1; }

// Starts a thread on FAR, and gives that number to another socket once the thread's call has begun.
static void swap_under(const char *step) {
    int ends[2], ending;
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && ends[1] == FAR);
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && ends[1] == OTHER_FAR);
    CHECK(write(NEAR, "1", 1) == 1 && write(OTHER_NEAR, "23", 2) == 2);
    int thread = sandtree_spawn((const char *[]){step, NULL});
    while (is_readable(FAR) && !is_readable(NEAR)) usleep(1000);

    CHECK(__wasi_fd_renumber(OTHER_FAR, FAR) == 0 && sandtree_join(thread, &ending) == 0 && ending == 0);
    CHECK(!is_readable(OTHER_NEAR) && read(FAR, bytes, 3) == 2);
    CHECK(close(NEAR) == 0 && close(FAR) == 0 && close(OTHER_NEAR) == 0);
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "write") == 0) return write(FAR, bytes, sizeof bytes) == sizeof bytes;
    if (argc > 1) return recv(FAR, bytes, 3, MSG_WAITALL) != 1;
    swap_under("write");
    swap_under("receive");
}
