// A receive timeout ends a read's wait with EWOULDBLOCK, or with what has come.
#include <sandtree.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <time.h>

#include "check.h"

static int set_timeout(int fd, time_t seconds, suseconds_t microseconds) {
    struct timeval time = {seconds, microseconds};
    return setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &time, sizeof time);
}

static long long microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int main(int argc, char **argv) {
    char buffer[16];
    int ends[2];
    if (argc > 1) return usleep(30000) || write(atoi(argv[1]), "late", 4) != 4;

    for (int is_stream = 0; is_stream < 2; is_stream++) {
        CHECK(socketpair(AF_UNIX, is_stream ? SOCK_STREAM : SOCK_DGRAM, 0, ends) == 0);
        CHECK(set_timeout(ends[0], 0, 20000) == 0);
        long long start = microseconds();
        FAILS(readv(dup(ends[0]), &(struct iovec){buffer, 16}, 1), EWOULDBLOCK);
        CHECK(microseconds() - start >= 20000);
        CHECK(write(ends[1], "some", 4) == 4 && recv(ends[0], buffer, 16, MSG_WAITALL) == 4);
    }

    // Data ends the wait sooner, and 0 is no limit.
    for (int seconds = 0; seconds <= 600; seconds += 600) {
        sprintf(buffer, "%d", ends[1]);
        int thread = sandtree_spawn((const char *[]){buffer, NULL});
        CHECK(set_timeout(ends[0], seconds, 0) == 0 && read(ends[0], buffer, 16) == 4 && sandtree_join(thread, NULL) == 0);
    }

    FAILS(set_timeout(ROOT, 1, 0), ENOTSOCK);
    FAILS(set_timeout(ends[0], 0, 1000000), EDOM);
    FAILS(setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, buffer, 1), EINVAL);
    FAILS(setsockopt(ends[0], SOL_SOCKET, SO_TYPE, buffer, 16), ENOPROTOOPT);
}
