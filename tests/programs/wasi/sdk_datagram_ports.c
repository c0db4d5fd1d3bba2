// A bound datagram socket takes anybody's messages, and once connected only its partner's.
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

#include "check.h"

static struct sockaddr_in address;
static char buffer[300000];

#define AT(host, port) \
    (address = (struct sockaddr_in){AF_INET, htons(port), {htonl(host)}}, (struct sockaddr *)&address), sizeof address
#define PORT(port) AT(INADDR_LOOPBACK, port)

static int new_socket(void) {
    return socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
}

static int bound(int port) {
    int fd = new_socket();
    CHECK(bind(fd, AT(INADDR_ANY, port)) == 0);
    return fd;
}

static void say(int fd, const char *text, int port) {
    CHECK(sendto(fd, text, strlen(text), 0, PORT(port)) == (ssize_t)strlen(text));
}

static int hears(int fd, const char *text) {
    struct iovec vector = {buffer, 16};
    return readv(fd, &vector, 1) == (int)strlen(text) && memcmp(buffer, text, strlen(text)) == 0;
}

static int is_quiet(int fd) {
    return poll(&(struct pollfd){fd, POLLIN, 0}, 1, 0) == 0 && read(fd, buffer, 1) == -1 && errno == EWOULDBLOCK;
}

int main(void) {
    int listener = bound(1), partner = bound(2), stranger = new_socket(), pair[2];
    CHECK(is_quiet(listener));
    say(stranger, "anybody", 1), say(partner, "", 1), say(partner, "lost", 9);
    CHECK(hears(listener, "anybody") && hears(listener, "") && is_quiet(listener) && is_quiet(stranger));

    // What others sent before is not received either.
    say(stranger, "a", 1), say(partner, "first", 1), say(stranger, "b", 1);
    CHECK(connect(listener, PORT(2)) == 0);
    say(stranger, "c", 1), say(partner, "second", 1);
    CHECK(hears(listener, "first") && hears(listener, "second") && is_quiet(listener));
    CHECK(write(listener, "back", 4) == 4 && hears(partner, "back"));

    // The partner is the port, whoever has it.
    FAILS(bind(new_socket(), PORT(2)), EADDRINUSE);
    CHECK(close(partner) == 0 && connect(partner = bound(2), PORT(1)) == 0 && sendto(partner, "new", 3, 0, NULL, 0) == 3);
    CHECK(hears(listener, "new"));

    // A sender never waits: what finds no room is lost.
    for (int count = 0; count < 9; count++) CHECK(write(partner, buffer, 100000) == 100000);
    for (int count = 0; count < 3; count++) CHECK(read(listener, buffer, sizeof buffer) == 100000);
    CHECK(is_quiet(listener) && shutdown(listener, SHUT_RDWR) == 0 && write(partner, "x", 1) == 1 && hears(listener, ""));
    FAILS(write(listener, "x", 1), EPIPE);

    FAILS(sendto(partner, buffer, sizeof buffer, 0, PORT(1)), EMSGSIZE);
    FAILS(write(stranger, "x", 1), ENOTCONN);
    FAILS(bind(partner, PORT(3)), EINVAL);
    FAILS(bind(new_socket(), AT(0xC0000201, 3)), EADDRNOTAVAIL);
    FAILS(connect(new_socket(), AT(0xC0000201, 3)), ENETUNREACH);
    FAILS(bind(new_socket(), NULL, sizeof address), EFAULT);
    FAILS(connect(socket(AF_INET, SOCK_STREAM, 0), PORT(1)), ENOTSUP);
    FAILS(bind(ROOT, PORT(3)), ENOTSOCK);
    CHECK(socketpair(AF_UNIX, SOCK_DGRAM, 0, pair) == 0);
    FAILS(connect(pair[0], PORT(1)), EINVAL);
}
