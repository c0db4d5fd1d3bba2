// Directory streams, with IBM i's `struct dirent`. This replaces libc's header, whose structure is another.
#pragma once

#include <__typedef_DIR.h>
#include <sandtree/overlay.h>
#include <sys/types.h>

typedef struct {
    int ccsid;
    char country_id[2];
    char language_id[3];
    char nls_reserved[3];
} qlg_nls_t;

struct dirent {
    char d_reserved1[16];
    unsigned int d_fileno_gen_id;
    // IBM i's `ino_t` has 32 bits, and libc's has 64. The number equals `st_ino` all the same.
    __extension__ union {
        unsigned int d_fileno;
        unsigned int d_ino;
    };
    unsigned int d_reclen;
    int d_reserved3;
    char d_reserved4[6];
    char d_reserved5[2];
    qlg_nls_t d_nlsinfo;
    unsigned int d_namelen;
    char d_name[640];
};

__SANDTREE_BEGIN

DIR *opendir(const char *path) __SANDTREE(opendir);
DIR *fdopendir(int descriptor) __SANDTREE(fdopendir);
int closedir(DIR *dirp) __SANDTREE(closedir);
int dirfd(DIR *dirp) __SANDTREE(dirfd);
void rewinddir(DIR *dirp) __SANDTREE(rewinddir);
struct dirent *readdir(DIR *dirp) __SANDTREE(readdir);

// Returns 0, or an error that it also puts in `errno`. At the end `*result` is NULL, and `errno` is left alone.
int readdir_r(DIR *dirp, struct dirent *entry, struct dirent **result) __SANDTREE(readdir_r);

int scandir(const char *path, struct dirent ***list, int (*keep)(const struct dirent *),
            int (*compare)(const struct dirent **, const struct dirent **)) __SANDTREE(scandir);
int alphasort(const struct dirent **one, const struct dirent **other) __SANDTREE(alphasort);

// libc's versions of these would link, and then misread the SDK's streams and entries.
#define __SANDTREE_LACKS(instead) __attribute__((unavailable("the sandtree SDK lacks it; use " instead)))
long telldir(DIR *) __SANDTREE_LACKS("rewinddir");
void seekdir(DIR *, long) __SANDTREE_LACKS("rewinddir");
int fdclosedir(DIR *) __SANDTREE_LACKS("dup and closedir");
DIR *opendirat(int, const char *) __SANDTREE_LACKS("openat and fdopendir");
int getdents(int, struct dirent *, size_t) __SANDTREE_LACKS("readdir_r");
int versionsort(const struct dirent **, const struct dirent **) __SANDTREE_LACKS("alphasort");
int scandirat(int, const char *, struct dirent ***, int (*)(const struct dirent *),
              int (*)(const struct dirent **, const struct dirent **)) __SANDTREE_LACKS("scandir");

__SANDTREE_END
