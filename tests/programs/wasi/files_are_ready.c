// A regular file is always ready for reading and for writing, however it was opened.
#include <poll.h>
#include <sys/select.h>

#include "check.h"

int main(void) {
    int ways[] = {O_WRONLY | O_CREAT, O_RDONLY, O_RDWR};
    for (int way = 0; way < 3; way++) {
        struct pollfd file = {open("/tmp/file", ways[way], 0644), POLLIN | POLLOUT, 0};
        CHECK(poll(&file, 1, 0) == 1 && file.revents == (POLLIN | POLLOUT));

        fd_set reading, writing;
        FD_ZERO(&reading);
        FD_SET(file.fd, &reading);
        writing = reading;
        CHECK(select(file.fd + 1, &reading, &writing, NULL, NULL) == 2);
    }
}
