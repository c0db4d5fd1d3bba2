// After a power cut, /tmp/settings must be whole, and no older than the last version that was reported as saved.
#include <stdio.h>

int main(void) {
    int reported = 0, found = 0;
    while (scanf("saved %d\n", &reported) == 1) {}
    FILE *file = fopen("/tmp/settings", "r");
    if (file && fscanf(file, "version %d\n", &found) != 1) return fputs("the settings are damaged\n", stderr), 1;
    if (found < reported) return fprintf(stderr, "version %d was lost\n", reported), 1;
}
