// The modes that a program sets are the ones that it then meets.
#include "check.h"

int main(void) {
    char buffer[8];
    CHECK(close(creat("/tmp/file", S_IWUSR)) == 0 && status("/tmp/file").st_uid == 1000);
    FAILS(open("/tmp/file", O_RDONLY), EACCES);
    FAILS(chown("/tmp/file", 0, -1), EPERM);
    FAILS(chmod("/dev/null", 0), EPERM);

    CHECK(mkdir("/tmp/directory", 0700) == 0 && symlink("target", "/tmp/directory/link") == 0);
    CHECK(chmod("/tmp/directory", 0600) == 0);
    FAILS(readlink("/tmp/directory/link", buffer, sizeof buffer), EACCES);
    CHECK(chmod("/tmp/directory", 0100) == 0 && readlink("/tmp/directory/link", buffer, sizeof buffer) == 6);
    CHECK(opendir("/tmp/directory") == NULL && errno == EACCES);
}
