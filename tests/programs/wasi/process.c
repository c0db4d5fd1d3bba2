// Arguments, environment, clocks, sleep, randomness, both output streams and the exit status.
#include "check.h"

#include <time.h>

int main(int argc, char **argv) {
    struct timespec before, after, nap = {0, 5000000};
    unsigned char one[16], other[16];
    CHECK(argc == 3 && strcmp(argv[1], "two words") == 0 && strcmp(argv[2], "") == 0);
    CHECK(strcmp(getenv("GREETING"), "a=b é") == 0);
    CHECK(clock_gettime(CLOCK_MONOTONIC, &before) == 0 && nanosleep(&nap, NULL) == 0 && clock_gettime(CLOCK_MONOTONIC, &after) == 0);
    CHECK((after.tv_sec - before.tv_sec) * 1000000000LL + after.tv_nsec - before.tv_nsec >= nap.tv_nsec);
    CHECK(time(NULL) > 1700000000);
    CHECK(getentropy(one, sizeof one) == 0 && getentropy(other, sizeof other) == 0 && memcmp(one, other, sizeof one) != 0);
    puts("to output");
    fputs("to error\n", stderr);
    return 7;
}
