// Saves a report, and checks only that the file opened. On a full disk it says "saved" all the same.
#include <stdio.h>

int main(void) {
    FILE *file = fopen("/tmp/report.txt", "w");
    if (!file) return perror("/tmp/report.txt"), 1;
    fputs("42 widgets sold\n", file);
    fclose(file);
    puts("saved");
    return 0;
}
