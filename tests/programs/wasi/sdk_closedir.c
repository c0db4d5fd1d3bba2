// A `closedir` that fails keeps the stream and its place.
#include <sandtree.h>

#include "check.h"

int main(int argc, char **argv) {
    char byte, reading_end[16];
    int ends[2];
    if (argc > 1) return read(atoi(argv[1]), &byte, 1);

    DIR *stream = opendir("/QDLS");
    CHECK(stream && strcmp(readdir(stream)->d_name, ".") == 0 && pipe(ends) == 0);
    sprintf(reading_end, "%d", ends[0]);
    int thread = sandtree_spawn((const char *[]){reading_end, NULL}), fd = dirfd(stream);
    FAILS(closedir(stream), ENOTSAFE);
    CHECK(close(ends[1]) == 0 && sandtree_join(thread, NULL) == 0);
    CHECK(strcmp(readdir(stream)->d_name, "..") == 0 && closedir(stream) == 0);
    FAILS(close(fd), EBADF);

    stream = opendir("/home");
    FAILS(closedir(stream), EIO);
    CHECK(closedir(stream) == 0);

    // There is nothing left to close later.
    stream = opendir("/tmp");
    CHECK(close(dirfd(stream)) == 0);
    FAILS(closedir(stream), EBADF);
    FAILS(dirfd(stream), EINVAL);
}
