// Removing entries while listing skips none.
#include "check.h"

enum { COUNT = 2000 };

int main(void) {
    char path[64];
    CHECK(mkdir("/tmp/dir", 0755) == 0);
    for (int i = 0; i < COUNT; i++) snprintf(path, sizeof path, "/tmp/dir/file-%d", i), put(path, "");

    int removed = 0;
    DIR *dir = opendir("/tmp/dir");
    for (struct dirent *entry; (entry = readdir(dir));) {
        if (entry->d_name[0] != '.') CHECK(unlinkat(dirfd(dir), entry->d_name, 0) == 0 && ++removed);
    }
    CHECK(removed == COUNT && rmdir("/tmp/dir") == 0);
}
