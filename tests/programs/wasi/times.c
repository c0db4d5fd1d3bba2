// Times follow the job's clock, and can be set to the nanosecond.
#include "check.h"

int main(void) {
    put("/tmp/file", "text");
    CHECK(status("/tmp/file").st_mtim.tv_sec == 1000000 && status("/tmp").st_mtim.tv_sec == 1000000);

    struct timespec both[] = {{5, 6}, {7, 8}}, only_mtime[] = {{0, UTIME_OMIT}, {9, 0}};
    CHECK(utimensat(AT_FDCWD, "/tmp/file", both, 0) == 0 && utimensat(AT_FDCWD, "/tmp/file", only_mtime, 0) == 0);
    struct stat found = status("/tmp/file");
    CHECK(found.st_atim.tv_sec == 5 && found.st_atim.tv_nsec == 6 && found.st_mtim.tv_sec == 9);

    CHECK(holds("/tmp/file", "text"));
    found = status("/tmp/file");
    CHECK(found.st_atim.tv_sec == 1000000 && found.st_mtim.tv_sec == 9);
}
