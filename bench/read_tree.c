// Reads each of COUNT files once, as DIR/0/0.txt, DIR/0/1.txt, … with 100 files a directory.
//
//   RUNTIME read_tree.wasm DIR COUNT
//
// Prints the nanoseconds per file. Each file must have 1,024 bytes.
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "now.h"

int main(int argc, char **argv) {
    if (argc != 3) return fputs("usage: read_tree DIR COUNT\n", stderr), 2;
    char path[512], data[4096];
    long count = atol(argv[2]);
    double began = now();
    for (long i = 0; i < count; i++) {
        snprintf(path, sizeof path, "%s/%ld/%ld.txt", argv[1], i / 100, i);
        int fd = open(path, O_RDONLY);
        if (fd < 0 || read(fd, data, sizeof data) != 1024 || close(fd) != 0) return perror(path), 1;
    }
    printf("read %.0f\n", (now() - began) / count);
}
