// Sockets, as one thread sees them: peeking, cut datagrams and shutdown.
#include <sys/socket.h>

#include "check.h"

static char buffer[16];

static void check_stream(void) {
    int ends[2];
    CHECK(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    FAILS(read(ends[0], buffer, 16), EWOULDBLOCK);
    CHECK(send(ends[1], "one", 3, 0) == 3 && write(ends[1], "two", 3) == 3);
    CHECK(recv(ends[0], buffer, 4, MSG_PEEK) == 4 && memcmp(buffer, "onet", 4) == 0);
    CHECK(shutdown(ends[1], SHUT_WR) == 0);
    FAILS(send(ends[1], "x", 1, 0), EPIPE);
    CHECK(recv(ends[0], buffer, 16, MSG_WAITALL) == 6 && memcmp(buffer, "onetwo", 6) == 0);
    CHECK(read(ends[0], buffer, 16) == 0);
    // The other direction is still open, until it is shut too.
    CHECK(send(ends[0], "back", 4, 0) == 4 && read(ends[1], buffer, 16) == 4);
    CHECK(shutdown(ends[1], SHUT_RD) == 0 && read(ends[1], buffer, 16) == 0);
}

// Receives into `size` bytes, and checks the count and whether the datagram was cut.
static int receives(int fd, size_t size, __wasi_riflags_t flags, size_t expected, int cut) {
    __wasi_iovec_t vector = {(uint8_t *)buffer, size};
    __wasi_size_t count;
    __wasi_roflags_t found;
    return __wasi_sock_recv(fd, &vector, 1, flags, &count, &found) == 0 && count == expected &&
           found == (cut ? __WASI_ROFLAGS_RECV_DATA_TRUNCATED : 0);
}

static void check_datagrams(void) {
    int ends[2];
    CHECK(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends) == 0);
    CHECK(send(ends[1], "too long", 8, 0) == 8 && send(ends[1], "", 0, 0) == 0 && send(ends[1], "last", 4, 0) == 4);
    CHECK(receives(ends[0], 3, MSG_PEEK, 3, 1) && receives(ends[0], 8, MSG_PEEK, 8, 0));
    CHECK(receives(ends[0], 3, 0, 3, 1) && receives(ends[0], 16, 0, 0, 0));
    CHECK(receives(ends[0], 16, MSG_WAITALL, 4, 0) && memcmp(buffer, "last", 4) == 0);
    CHECK(shutdown(ends[0], SHUT_RD) == 0 && read(ends[0], buffer, 16) == 0);
}

int main(void) {
    check_stream();
    check_datagrams();
    FAILS(read(socket(AF_INET, SOCK_STREAM, 0), buffer, 16), ENOTCONN);
    FAILS(read(socket(AF_INET, SOCK_DGRAM, 0), buffer, 16), EINVAL);
    FAILS(recv(open("/dev/null", O_RDONLY), buffer, 16, 0), ENOTSOCK);
    FAILS(socket(99, SOCK_STREAM, 0), EAFNOSUPPORT);
    FAILS(socket(AF_UNIX, 99, 0), EINVAL);
    FAILS(socket(AF_UNIX, SOCK_STREAM, 99), EPROTONOSUPPORT);
}
