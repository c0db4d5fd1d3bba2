// Reads a document in /QDLS with one thread, with two, and with one again. It needs `--profile ibm-i`.
#include <errno.h>
#include <fcntl.h>
#include <sandtree.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

static int must(int result, const char *call) {
    if (result >= 0) return result;
    perror(call);
    exit(1);
}

static void read_document(int document, const char *when) {
    char greeting[8] = "", name[8] = "";
    struct iovec buffers[] = {{greeting, 7}, {name, 7}};
    int length = readv(document, buffers, 2);
    if (length < 0 && errno == ENOTSAFE) {
        printf("%-15s ENOTSAFE (%d): %s\n", when, errno, strerror(errno));
        return;
    }
    must(length, "readv");
    printf("%-15s \"%s\" \"%s\"\n", when, greeting, name);
    must(lseek(document, 0, SEEK_SET), "lseek");
}

int main(int argc, char **argv) {
    // A spawned thread is this program again. It lives until the pipe that it was given is closed.
    char byte;
    if (argc > 1) return read(atoi(argv[1]), &byte, 1) != 0;

    int document = must(open("/QDLS/MEMO.TXT", O_RDWR | O_CREAT, 0644), "/QDLS/MEMO.TXT");
    must(pwrite(document, "Hello, IBM i", 12, 0), "pwrite");
    read_document(document, "one thread");

    int ends[2];
    char reading_end[16];
    must(pipe(ends), "pipe");
    snprintf(reading_end, sizeof reading_end, "%d", ends[0]);
    const char *args[] = {reading_end, NULL};
    int second = must(sandtree_spawn(args), "sandtree_spawn");
    read_document(document, "two threads");

    close(ends[1]);
    must(sandtree_join(second, NULL), "sandtree_join");
    read_document(document, "after the join");
}
