// Directory streams.
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arguments.h"

struct _DIR {
    DIR *next;
    int fd;
    // What `readdir` returns.
    struct dirent entry;
};

// A `DIR *` is followed only once it is found here, so a closed or made-up one is EBADF. The newest is first.
static DIR *open_streams;

// The link that points to a stream, or NULL if it is not open.
static DIR **link_to(const DIR *dirp) {
    DIR **link = &open_streams;
    while (*link && *link != dirp) link = &(*link)->next;
    return *link ? link : NULL;
}

static DIR *new_stream(int fd) {
    DIR *dirp = (DIR *)calloc(1, sizeof *dirp);
    if (!dirp) {
        errno = ENOMEM;
        return NULL;
    }
    dirp->fd = fd;
    dirp->next = open_streams;
    return open_streams = dirp;
}

DIR *opendir(const char *path) {
    int fd = open(path, O_RDONLY | O_DIRECTORY);
    DIR *dirp = fd < 0 ? NULL : new_stream(fd);
    if (fd >= 0 && !dirp) close(fd);
    return dirp;
}

DIR *fdopendir(int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) return NULL;
    if (S_ISDIR(status.st_mode)) return new_stream(descriptor);
    errno = ENOTDIR;
    return NULL;
}

int closedir(DIR *dirp) {
    DIR **link = link_to(dirp);
    int closed;
    if (!link) return answer(EBADF, NULL);
    closed = close(dirp->fd);
    // A call that fails changes nothing, so after ENOTSAFE the stream can be closed later.
    if (closed != 0 && errno != EBADF) return closed;
    *link = dirp->next;
    free(dirp);
    return closed;
}

int dirfd(DIR *dirp) {
    return link_to(dirp) ? dirp->fd : answer(EINVAL, NULL);
}

void rewinddir(DIR *dirp) {
    answer(link_to(dirp) ? HOST(rewinddir)(dirp->fd) : EBADF, NULL);
}

// A name that no longer fits in NAME_MAX is cut, as the filesystem would cut it.
static int convert_name(struct dirent *entry) {
    enum { MOST_NAME_MAX = 255, SUBSTITUTE = 0x1A, UTF_8 = 1208 };
    static char text[3 * MOST_NAME_MAX];
    int count, error = HOST(decode)(entry->d_name, entry->d_namelen, entry->d_nlsinfo.ccsid, text, sizeof text, &count);
    if (error) return error;
    if (count > MOST_NAME_MAX) {
        for (count = MOST_NAME_MAX - 1; (text[count] & 0xC0) == 0x80;) count--;
        text[count++] = SUBSTITUTE;
    }
    memcpy(entry->d_name, text, count);
    entry->d_name[count] = 0;
    entry->d_reclen += count - entry->d_namelen;
    entry->d_namelen = count;
    entry->d_nlsinfo.ccsid = UTF_8;
    return 0;
}

int readdir_r(DIR *dirp, struct dirent *entry, struct dirent **result) {
    int found, error;
    if (is_bad(result, sizeof *result)) return errno = EFAULT;
    // IBM's example looks at `*result` before it looks at the return value.
    *result = NULL;
    if (!link_to(dirp)) return errno = EBADF;
    error = is_bad(entry, sizeof *entry) ? EFAULT : HOST(readdir)(dirp->fd, entry, &found);
    if (!error && found && SANDTREE_ASCII) error = convert_name(entry);
    if (error) return errno = error;
    if (found) *result = entry;
    return 0;
}

struct dirent *readdir(DIR *dirp) {
    struct dirent *result;
    readdir_r(dirp, link_to(dirp) ? &dirp->entry : NULL, &result);
    return result;
}

int alphasort(const struct dirent **one, const struct dirent **other) {
    return strcoll((*one)->d_name, (*other)->d_name);
}

// Adds a copy of an entry to a list, which doubles whenever its length is a power of two.
static int append(struct dirent ***list, int *count, const struct dirent *entry) {
    struct dirent *copy;
    if ((*count & (*count - 1)) == 0) {
        void *larger = realloc(*list, (*count ? 2 * *count : 1) * sizeof **list);
        if (!larger) return ENOMEM;
        *list = (struct dirent **)larger;
    }
    copy = (struct dirent *)malloc(entry->d_reclen);
    if (!copy) return ENOMEM;
    (*list)[(*count)++] = (struct dirent *)memcpy(copy, entry, entry->d_reclen);
    return 0;
}

int scandir(const char *path, struct dirent ***list, int (*keep)(const struct dirent *),
            int (*compare)(const struct dirent **, const struct dirent **)) {
    struct dirent **kept = NULL, *entry;
    int count = 0, error;
    DIR *dirp;
    if (is_bad(list, sizeof *list)) return answer(EFAULT, NULL);
    dirp = opendir(path);
    if (!dirp) return -1;
    do {
        error = readdir_r(dirp, &dirp->entry, &entry);
        if (entry && (!keep || keep(entry))) error = append(&kept, &count, entry);
    } while (entry && !error);
    closedir(dirp);

    if (error) {
        while (count > 0) free(kept[--count]);
        free(kept);
        return answer(error, NULL);
    }
    if (compare) qsort(kept, count, sizeof *kept, (int (*)(const void *, const void *))compare);
    *list = kept;
    return count;
}
