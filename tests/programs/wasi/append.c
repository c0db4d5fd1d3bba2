// Each write with O_APPEND finds the end anew, also after the flag is set later.
#include "check.h"

int main(void) {
    int one = open("/tmp/log", O_WRONLY | O_CREAT | O_APPEND, 0644), other = open("/tmp/log", O_WRONLY | O_APPEND);
    CHECK(write(one, "a", 1) == 1 && write(other, "b", 1) == 1 && write(one, "c", 1) == 1);
    CHECK(holds("/tmp/log", "abc"));

    CHECK(truncate("/tmp/log", 1) == 0 && write(other, "d", 1) == 1);
    CHECK(holds("/tmp/log", "ad"));

    int late = open("/tmp/log", O_WRONLY);
    CHECK(fcntl(late, F_SETFL, O_APPEND) == 0 && (fcntl(late, F_GETFL) & O_APPEND));
    CHECK(write(late, "e", 1) == 1 && holds("/tmp/log", "ade"));
}
