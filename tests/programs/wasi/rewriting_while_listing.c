// A listing ends, and has each name once, though the program makes a new file for each that it is given.
#include "check.h"

enum { COUNT = 1000 };

static char *file(int number) {
    static char path[32];
    sprintf(path, "/tmp/%d", number);
    return path;
}

static void replace(int number) {
    put("/tmp/new", "");
    CHECK(rename("/tmp/new", file(number)) == 0);
}

static void replace_a_later_one(int number) { replace(COUNT - 1 - number); }

static void make_again(int number) {
    CHECK(unlink(file(number)) == 0);
    put(file(number), "");
}

static void for_each(void (*rewrite)(int)) {
    DIR *tmp = opendir("/tmp");
    int listed = 0;
    CHECK(tmp);
    for (struct dirent *entry; (entry = readdir(tmp));) {
        if (entry->d_name[0] == '.') continue;
        CHECK(atoi(entry->d_name) == listed);
        rewrite(listed++);
    }
    CHECK(listed == COUNT && closedir(tmp) == 0);
}

int main(void) {
    for (int number = 0; number < COUNT; number++) put(file(number), "");
    for_each(replace);
    for_each(replace_a_later_one);
    for_each(make_again);
}
