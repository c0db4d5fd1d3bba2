// A relative path is resolved from the working directory itself, in the SDK's calls and in libc's.
#include <sandtree.h>

#include "check.h"

static char buffer[2000];

static int is_in(const char *path) {
    return getcwd(buffer, sizeof buffer) && strcmp(buffer, path) == 0;
}

static void check_renaming(void) {
    CHECK(is_in("/") && mkdir("/tmp/old", 0755) == 0 && chdir("/tmp/old") == 0);
    put("file", "text");
    CHECK(rename("/tmp/old", "/tmp/new") == 0 && is_in("/tmp/new"));
    CHECK(holds("file", "text") && holds("../new/file", "text") && fopen("../new/file", "r"));
    CHECK(symlink("/tmp/new/file", "link") == 0 && rename("link", "../link") == 0 && access("../link", R_OK) == 0);

    // The directories above it need not be searchable, nor it be there.
    CHECK(mkdir("inner", 0755) == 0 && chdir("inner") == 0 && chmod("/tmp/new", 0) == 0);
    put("file", "inner");
    CHECK(unlink("file") == 0 && chmod("/tmp/new", 0755) == 0 && rmdir("../inner") == 0);
    CHECK(status(".").st_nlink == 0 && !getcwd(buffer, sizeof buffer) && errno == ENOENT);
    FAILS(creat("file", 0644), ENOENT);
    CHECK(chdir("..") == 0 && is_in("/tmp/new"));
}

// Neither the links that led to the directory nor its length count towards z/OS's limits.
static void check_limits(void) {
    char name[8], target[8];
    struct stat found;
    CHECK(symlink("new", "/tmp/way") == 0 && chdir("/tmp/way") == 0 && is_in("/tmp/new"));
    put("0", "");
    for (int link = 1; link <= 25; link++) {
        sprintf(name, "%d", link), sprintf(target, "%d", link - 1);
        CHECK(symlink(target, name) == 0);
    }
    CHECK(stat("24", &found) == 0 && access("24", F_OK) == 0);
    FAILS(stat("25", &found), ELOOP);

    for (int index = 0; index < 1022; index++) buffer[index] = "./"[index % 2];
    strcpy(buffer + 1022, "0");
    CHECK(lstat(buffer, &found) == 0 && access(buffer, F_OK) == 0);
    strcpy(buffer + 1022, "10");
    FAILS(lstat(buffer, &found), ENAMETOOLONG);
}

int main(int argc, char **argv) {
    if (argc > 1) return !is_in("/tmp/new") || chdir(argv[1]);
    check_renaming();
    check_limits();

    int here = open(".", O_RDONLY), ending;
    CHECK(sandtree_join(sandtree_spawn((const char *[]){"/dev", NULL}), &ending) == 0 && ending == 0 && is_in("/dev"));
    CHECK(fchdir(here) == 0 && strcmp(getcwd(NULL, 0), "/tmp/new") == 0 && getcwd(buffer, 9));
    CHECK(!getcwd(buffer, 8) && errno == ERANGE && !getcwd(buffer, 0) && errno == EINVAL);
    FAILS(chdir("0"), ENOTDIR);
    FAILS(chdir(""), ENOENT);
    FAILS(chdir(NULL), EFAULT);
    FAILS(fchdir(99), EBADF);
}
