// /dev/null swallows, /dev/zero gives zeros, and neither is a terminal.
#include "check.h"

int main(void) {
    char bytes[3] = "###";
    int null = open("/dev/null", O_RDWR), zero = open("/dev/zero", O_RDONLY);
    CHECK(write(null, "gone", 4) == 4 && read(null, bytes, 3) == 0);
    CHECK(read(zero, bytes, 3) == 3 && memcmp(bytes, "\0\0\0", 3) == 0);
    CHECK(S_ISCHR(status("/dev/null").st_mode) && !isatty(null));
}
