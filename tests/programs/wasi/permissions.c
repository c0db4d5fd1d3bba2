// A user other than root meets permission checks.
#include "check.h"

int main(void) {
    FAILS(mkdir("/new", 0755), EACCES);
    FAILS(unlink("/dev/null"), EACCES);
    put("/tmp/mine", "text");
    CHECK(holds("/tmp/mine", "text") && unlink("/tmp/mine") == 0);
}
