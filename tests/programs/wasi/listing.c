// A listing has each entry once, in order of creation, with the inode numbers of stat.
#include "check.h"

enum { COUNT = 1000 };

int main(void) {
    char path[300];
    CHECK(mkdir("/tmp/dir", 0755) == 0);
    for (int i = COUNT; i > 0; i--) snprintf(path, sizeof path, "/tmp/dir/%0*d", 1 + i % 200, i), put(path, "");

    DIR *dir = opendir("/tmp/dir");
    CHECK(strcmp(readdir(dir)->d_name, ".") == 0 && strcmp(readdir(dir)->d_name, "..") == 0);
    for (int i = COUNT; i > 0; i--) {
        struct dirent *entry = readdir(dir);
        CHECK(entry && atoi(entry->d_name) == i && entry->d_type == DT_REG);
        snprintf(path, sizeof path, "/tmp/dir/%s", entry->d_name);
        CHECK(entry->d_ino != 0 && entry->d_ino == status(path).st_ino);
    }
    CHECK(readdir(dir) == NULL);
}
