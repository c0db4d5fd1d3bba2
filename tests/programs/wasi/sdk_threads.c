// A spawned thread gets its arguments, shares the tree and the descriptors, and shares no memory.
#include <sandtree.h>

#include "check.h"

static int first_has_run;

int main(int argc, char **argv) {
    if (argc > 1) {
        CHECK(argc == 4 && strcmp(argv[2], "") == 0 && strcmp(argv[3], "two words") == 0 && !first_has_run);
        CHECK(dprintf(atoi(argv[1]), "thread %d", sandtree_self()) > 0);
        return 7;
    }
    first_has_run = 1;
    char fd[16], expected[32];
    int ending;
    sprintf(fd, "%d", creat("/tmp/shared", 0644));
    int thread = sandtree_spawn((const char *[]){fd, "", "two words", NULL});
    CHECK(thread > sandtree_self() && sandtree_join(thread, &ending) == 0 && ending == 7);
    sprintf(expected, "thread %d", thread);
    CHECK(holds("/tmp/shared", expected));

    FAILS(sandtree_join(thread, NULL), ESRCH);
    FAILS(sandtree_join(sandtree_self(), NULL), EDEADLK);
    FAILS(sandtree_spawn((const char *[]){"\xFF", NULL}), EILSEQ);
}
