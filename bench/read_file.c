// Reads one file from its start to its end, SIZE bytes at a time.
//
//   RUNTIME read_file.wasm FILE SIZE
//
// Prints the nanoseconds per read.
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "now.h"

int main(int argc, char **argv) {
    if (argc != 3) return fputs("usage: read_file FILE SIZE\n", stderr), 2;
    long size = atol(argv[2]), count = 0;
    char *data = malloc(size);
    struct stat status;
    int fd = open(argv[1], O_RDONLY);
    double began = now();
    while (read(fd, data, size) == size) count++;
    double time = now() - began;
    if (fstat(fd, &status) != 0 || count != status.st_size / size) return perror(argv[1]), 1;
    printf("read %.0f\n", time / count);
}
