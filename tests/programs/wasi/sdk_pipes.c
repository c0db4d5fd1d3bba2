// Pipes and FIFOs, as one thread sees them.
#include <poll.h>

#include "check.h"

static int events(int fd, short wanted) {
    struct pollfd watched = {fd, wanted, 0};
    CHECK(poll(&watched, 1, 1) >= 0);
    return watched.revents;
}

static void check_ends(int reading, int writing) {
    char one[2], other[8];
    struct iovec vectors[] = {{one, 2}, {NULL, 0}, {other, 8}};
    CHECK(events(reading, POLLIN) == 0 && events(writing, POLLOUT) == POLLOUT);
    FAILS(readv(reading, vectors, 3), EAGAIN);
    CHECK(write(writing, "hello", 5) == 5 && events(reading, POLLIN) == POLLIN);
    CHECK(readv(reading, vectors, 3) == 5 && memcmp(one, "he", 2) == 0 && memcmp(other, "llo", 3) == 0);
    CHECK(vectors[0].iov_len == 2 && vectors[2].iov_len == 8);
    FAILS(readv(writing, vectors, 3), EBADF);
    FAILS(readv(reading, vectors, -1), EINVAL);
    FAILS(lseek(reading, 0, SEEK_SET), ESPIPE);
    CHECK(close(writing) == 0 && events(reading, POLLIN) & POLLHUP && readv(reading, vectors, 3) == 0);
}

int main(void) {
    int ends[2];
    CHECK(pipe(ends) == 0 && fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0);
    check_ends(ends[0], ends[1]);

    CHECK(mkfifo("/tmp/fifo", 0600) == 0);
    FAILS(open("/tmp/fifo", O_WRONLY | O_NONBLOCK), ENXIO);
    int reading = open("/tmp/fifo", O_RDONLY | O_NONBLOCK);
    check_ends(reading, open("/tmp/fifo", O_WRONLY));

    CHECK(pipe(ends) == 0 && close(ends[0]) == 0);
    FAILS(write(ends[1], "x", 1), EPIPE);
}
