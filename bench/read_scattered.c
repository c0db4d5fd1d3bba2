// Reads COUNT pages of 4 KiB from random places in a file, as a database does.
//
//   RUNTIME read_scattered.wasm FILE COUNT
//
// Prints the nanoseconds per read.
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "now.h"

int main(int argc, char **argv) {
    if (argc != 3) return fputs("usage: read_scattered FILE COUNT\n", stderr), 2;
    char page[4096];
    long count = atol(argv[2]);
    struct stat status;
    int fd = open(argv[1], O_RDONLY);
    if (fstat(fd, &status) != 0) return perror(argv[1]), 1;
    double began = now();
    for (long i = 0; i < count; i++) {
        off_t offset = rand() % (status.st_size / sizeof page) * sizeof page;
        if (pread(fd, page, sizeof page, offset) != sizeof page) return perror(argv[1]), 1;
    }
    printf("read %.0f\n", (now() - began) / count);
}
