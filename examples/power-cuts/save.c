// Replaces /tmp/settings three times. Without the argument "careful" it forgets to sync the new file.
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv) {
    int careful = argc > 1 && strcmp(argv[1], "careful") == 0, directory = open("/tmp", O_RDONLY | O_DIRECTORY);
    for (int version = 1; version <= 3; version++) {
        int fd = open("/tmp/settings.new", O_WRONLY | O_CREAT | O_TRUNC, 0644);
        if (dprintf(fd, "version %d\n", version) < 0 || (careful && fsync(fd) != 0) || close(fd) != 0) return 1;
        if (rename("/tmp/settings.new", "/tmp/settings") != 0 || fsync(directory) != 0) return 1;
        dprintf(STDOUT_FILENO, "saved %d\n", version);
    }
}
