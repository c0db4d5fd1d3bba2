// The functions that are built on directory streams work beside IBM i's structure.
#include <glob.h>

#include "check.h"

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

int main(void) {
    char path[32];
    for (int number = 99; number >= 0; number--) {
        sprintf(path, "/tmp/%02d", number);
        put(path, "");
    }
    struct dirent **list;
    CHECK(scandir("/tmp", &list, is_visible, alphasort) == 100);
    for (int number = 0; number < 100; number++) CHECK(atoi(list[number]->d_name) == number);
    CHECK(scandir("/tmp", &list, NULL, NULL) == 102 && strcmp(list[2]->d_name, "99") == 0);
    FAILS(scandir("/missing", &list, NULL, NULL), ENOENT);

    DIR *stream = fdopendir(openat(ROOT, "tmp", O_RDONLY | O_DIRECTORY));
    CHECK(stream && readdir(stream)->d_ino == status("/tmp").st_ino && closedir(stream) == 0);
    CHECK(fdopendir(open("/tmp/00", O_RDONLY)) == NULL && errno == ENOTDIR);

    // This one keeps to libc's own streams.
    glob_t found;
    CHECK(glob("/tmp/4*", 0, NULL, &found) == 0 && found.gl_pathc == 10);
}
