// `readdir_r` fills IBM i's structure, and reports the end and its errors as IBM's page says.
#include <stddef.h>

#include "check.h"

#define AT(field, offset) _Static_assert(offsetof(struct dirent, field) == offset, #field)
AT(d_reserved1, 0);
AT(d_fileno_gen_id, 16);
AT(d_fileno, 20);
AT(d_reclen, 24);
AT(d_reserved3, 28);
AT(d_reserved4, 32);
AT(d_reserved5, 38);
AT(d_nlsinfo.ccsid, 40);
AT(d_nlsinfo.country_id, 44);
AT(d_nlsinfo.language_id, 46);
AT(d_nlsinfo.nls_reserved, 49);
AT(d_namelen, 52);
AT(d_name, 56);
_Static_assert(sizeof(struct dirent) == 696, "size");

static struct dirent entry, *result;

static int next_is(DIR *stream, const char *name) {
    return readdir_r(stream, &entry, &result) == 0 && result == &entry && strcmp(entry.d_name, name) == 0;
}

static int is_refused(DIR *stream) {
    errno = 0;
    result = &entry;
    return readdir_r(stream, &entry, &result) == EBADF && errno == EBADF && result == NULL;
}

int main(void) {
    put("/tmp/café", "");
    DIR *stream = opendir("/tmp");
    CHECK(next_is(stream, ".") && next_is(stream, "..") && next_is(stream, "café"));
    CHECK(entry.d_namelen == 5 && entry.d_reclen == 56 + 5 + 1 && entry.d_fileno == status("/tmp/café").st_ino);
    CHECK(entry.d_nlsinfo.ccsid == 1208 && memcmp(entry.d_nlsinfo.country_id, "DE", 2) == 0);
    CHECK(memcmp(entry.d_nlsinfo.language_id, "DEU", 3) == 0);

    errno = EDOM;
    CHECK(readdir_r(stream, &entry, &result) == 0 && result == NULL && readdir(stream) == NULL && errno == EDOM);

    // A file number that is used again has a new generation.
    struct dirent old = entry;
    CHECK(unlink("/tmp/café") == 0);
    put("/tmp/new", "");
    rewinddir(stream);
    CHECK(strcmp(readdir(stream)->d_name, ".") == 0 && next_is(stream, "..") && next_is(stream, "new"));
    CHECK(entry.d_fileno != old.d_fileno || entry.d_fileno_gen_id != old.d_fileno_gen_id);

    DIR *other = opendir("/");
    int fd = dirfd(stream);
    CHECK(faccessat(fd, "new", F_OK, 0) == 0 && closedir(stream) == 0 && next_is(other, "."));
    FAILS(close(fd), EBADF);
    CHECK(is_refused(stream) && is_refused(NULL) && is_refused((DIR *)&entry) && is_refused((DIR *)-4));
    CHECK((errno = 0, readdir(stream) == NULL) && errno == EBADF);
    CHECK((errno = 0, rewinddir(stream), errno == EBADF));
    FAILS(closedir(stream), EBADF);
    FAILS(dirfd(stream), EINVAL);
    CHECK(close(dirfd(other)) == 0 && is_refused(other));

    CHECK(opendir("/tmp/new") == NULL && errno == ENOTDIR);
    CHECK(opendir("/missing") == NULL && errno == ENOENT);
}
