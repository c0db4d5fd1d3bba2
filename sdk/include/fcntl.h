// Opening files, with modes and O_LARGEFILE.
#pragma once

#include_next <fcntl.h>

#include <sandtree/overlay.h>

// Allows offsets from 2 GB on. Only the `ibm-i` profile needs it.
#undef O_LARGEFILE
#define O_LARGEFILE 0x00100000

#undef open64
#undef creat64

__SANDTREE_BEGIN

int open(const char *path, int flags, ...) __SANDTREE(open);
int creat(const char *path, mode_t mode) __SANDTREE(creat);

// The same, with O_LARGEFILE.
int open64(const char *path, int flags, ...) __SANDTREE(open64);
int creat64(const char *path, mode_t mode) __SANDTREE(creat64);

__SANDTREE_END
