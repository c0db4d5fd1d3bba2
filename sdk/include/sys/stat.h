// Status with real modes and owners, and the calls that set modes.
#pragma once

#include_next <sys/stat.h>

#include <sandtree/overlay.h>

__SANDTREE_BEGIN

int lstat(const char *path, struct stat *status) __SANDTREE(lstat);
int stat(const char *path, struct stat *status) __SANDTREE(stat);
int fstat(int descriptor, struct stat *status) __SANDTREE(fstat);
int chmod(const char *path, mode_t mode) __SANDTREE(chmod);
int mkdir(const char *path, mode_t mode) __SANDTREE(mkdir);
int mkfifo(const char *path, mode_t mode) __SANDTREE(mkfifo);

__SANDTREE_END
