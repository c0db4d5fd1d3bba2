// Makes a file and a symbolic link to it, reads the link, and removes both.
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static const char FILE_NAME[] = "readlink.file", LINK_NAME[] = "readlink.symlink";

static int fail(const char *call) {
    perror(call);
    return 1;
}

static int show_link(void) {
    char target[64];
    int length = readlink(LINK_NAME, target, sizeof target);
    if (length < 0) return fail("readlink");
    // The target comes without a terminator.
    printf("readlink() returned '%.*s' for '%s'\n", length, target, LINK_NAME);
    return 0;
}

int main(void) {
    int file = creat(FILE_NAME, S_IWUSR);
    if (file < 0) return fail("creat");
    close(file);

    int status;
    if (symlink(FILE_NAME, LINK_NAME) == 0) {
        status = show_link();
        unlink(LINK_NAME);
    } else {
        status = fail("symlink");
    }
    unlink(FILE_NAME);
    return status;
}
