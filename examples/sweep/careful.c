// careless.c, corrected. stdio writes its buffer in `fclose`, so that is where a full disk shows.
#include <stdio.h>

int main(void) {
    FILE *file = fopen("/tmp/report.txt", "w");
    if (!file || fputs("42 widgets sold\n", file) == EOF || fclose(file) == EOF) {
        perror("/tmp/report.txt");
        return 1;
    }
    puts("saved");
    return 0;
}
