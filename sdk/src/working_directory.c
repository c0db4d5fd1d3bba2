// The working directory is the job's. libc's own is a text that it puts before each relative path, so these
// functions keep their plain names, and take the place of libc's in its own calls too.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wasi/libc-find-relpath.h>

#include "arguments.h"

// libc asks this where each of its paths starts.
int __wasilibc_find_relpath_alloc(const char *path, const char **prefix, char **rest, size_t *size, int can_realloc) {
    (void)size, (void)can_realloc;
    if (*path == '/') return __wasilibc_find_abspath(path, prefix, (const char **)rest);
    *prefix = "";
    *rest = (char *)path;
    return HOST_WORKING_DIRECTORY;
}

int chdir(const char *path) {
    const char *prefix;
    char *rest;
    size_t length;
    int dir, error = measure(path, &length);
    if (error) return answer(error, NULL);
    dir = __wasilibc_find_relpath_alloc(path, &prefix, &rest, NULL, 0);
    return answer(dir == -1 ? ENOENT : HOST(chdir)(dir, rest, strlen(rest)), NULL);
}

int fchdir(int descriptor) {
    return answer(descriptor < 0 ? EBADF : HOST(chdir)(descriptor, ".", 1), NULL);
}

char *getcwd(char *buffer, size_t size) {
    static char path[MOST_PATH_MAX + 1];
    int count, error = buffer && !size ? EINVAL : buffer && is_bad(buffer, size) ? EFAULT : 0;
    if (!error) error = HOST(getcwd)(path, size && size <= MOST_PATH_MAX ? size - 1 : MOST_PATH_MAX, &count);
    if (answer(error, NULL) != 0) return NULL;
    path[count] = 0;
    if (!buffer) buffer = (char *)malloc(size ? size : (size_t)count + 1);
    return buffer ? strcpy(buffer, path) : NULL;
}
