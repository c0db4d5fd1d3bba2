// A read-only place has no side door.
#include "check.h"

int main(void) {
    struct timespec times[] = {{1, 0}, {1, 0}};
    CHECK(holds("/sub/nested.txt", "nested"));
    FAILS(open("/sub/nested.txt", O_WRONLY), EROFS);
    FAILS(open("/sub/nested.txt", O_RDONLY | O_TRUNC), EROFS);
    FAILS(open("/sub/new", O_WRONLY | O_CREAT, 0644), EROFS);
    FAILS(link("/sub/nested.txt", "/tmp/door"), EROFS);
    FAILS(rename("/sub/nested.txt", "/tmp/door"), EROFS);
    FAILS(rename("/file.txt", "/sub/nested.txt"), EROFS);
    FAILS(rename("/sub", "/moved"), EROFS);
    FAILS(unlink("/sub/nested.txt"), EROFS);
    FAILS(utimensat(AT_FDCWD, "/sub/nested.txt", times, 0), EROFS);
    FAILS(futimens(open("/sub/nested.txt", O_RDONLY), times), EROFS);
    put("/file.txt", "elsewhere is writable");
}
