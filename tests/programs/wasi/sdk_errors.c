// IBM i's own errors have names and messages.
#include "check.h"

int main(void) {
    char buffer[8];
    FAILS(readlink("/QSYS.LIB", buffer, sizeof buffer), ENOTSAFE);
    CHECK(strcmp(strerror(errno), "Not allowed in a job with several threads") == 0);
    CHECK(strerror_r(errno, buffer, sizeof buffer) == ERANGE && strcmp(buffer, "Not all") == 0);
    CHECK(strcmp(strerror(3025), "No such file or directory") == 0 && strerror(129) == strerror(ENOENT));
    CHECK(strcmp(strerror(9999), "Unknown error") == 0 && strcmp(strerror(-1), "Unknown error") == 0);

    struct dirent entry, *result;
    DIR *stream = opendir("/home");
    CHECK(readdir_r(stream, &entry, &result) == EDAMAGE && errno == EDAMAGE && result == NULL);
}
