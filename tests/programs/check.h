// What the test programs share. Each checks one behaviour, and exits 0 if it holds.
#pragma once

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>
#include <wasi/api.h>

#define CHECK(condition)                                                                    \
    do {                                                                                    \
        if (!(condition)) {                                                                 \
            fprintf(stderr, "line %d: %s (errno %d)\n", __LINE__, #condition, errno);       \
            exit(1);                                                                        \
        }                                                                                   \
    } while (0)

// The call returns -1 and sets errno to `expected`.
#define FAILS(call, expected) CHECK((errno = 0, (call) == -1) && errno == (expected))

// The preopened `/`.
#define ROOT 3

static inline void put(const char *path, const char *text) {
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    CHECK(fd >= 0 && write(fd, text, strlen(text)) == (ssize_t)strlen(text) && close(fd) == 0);
}

// Whether a file holds exactly this text.
static inline int holds(const char *path, const char *text) {
    char buffer[256];
    int fd = open(path, O_RDONLY);
    ssize_t length = read(fd, buffer, sizeof buffer);
    close(fd);
    return length == (ssize_t)strlen(text) && memcmp(buffer, text, length) == 0;
}

static inline struct stat status(const char *path) {
    struct stat found;
    CHECK(lstat(path, &found) == 0);
    return found;
}
