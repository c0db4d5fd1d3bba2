// The program that the playground and the edge example start with: `survey [DIRECTORY...]`.
// It lists each directory's tree, and logs its run in /var/survey.log. Plain POSIX, for any WASI runtime.
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#define LOG "/var/survey.log"
// IBM i's number. WASI has none, so libc has no words for it.
#define ENOTSAFE 3524

static int files, failures;

static void fail(const char *call, const char *path) {
    fprintf(stderr, "%s %s: %s\n", call, path,
            errno == ENOTSAFE ? "ENOTSAFE, not allowed with several threads" : strerror(errno));
    failures++;
}

static void show_link(const char *path) {
    char target[256];
    ssize_t length = readlink(path, target, sizeof target);
    if (length < 0) return fail("readlink", path);
    printf("%-28s -> %.*s\n", path, (int)length, target);
}

static void show_file(const char *path, long long size) {
    char start[25] = {0};
    struct iovec halves[] = {{start, 12}, {start + 12, 12}};
    int fd = open(path, O_RDONLY);
    if (fd < 0) return fail("open", path);
    if (readv(fd, halves, 2) < 0) fail("readv", path);
    else printf("%-28s %5lld bytes  %.*s\n", path, size, (int)strcspn(start, "\n"), start);
    close(fd);
    files++;
}

static void survey(const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0) return fail("lstat", path);
    if (S_ISLNK(status.st_mode)) return show_link(path);
    if (S_ISREG(status.st_mode)) return show_file(path, status.st_size);
    if (!S_ISDIR(status.st_mode)) return;

    DIR *directory = opendir(path);
    if (!directory) return fail("opendir", path);
    for (struct dirent *entry; (entry = readdir(directory));) {
        if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) continue;
        char *below = malloc(strlen(path) + strlen(entry->d_name) + 2);
        if (!below) abort();
        sprintf(below, "%s/%s", strcmp(path, "/") ? path : "", entry->d_name);
        survey(below);
        free(below);
    }
    closedir(directory);
}

static void log_run(void) {
    mkdir("/var", 0755);
    FILE *log = fopen(LOG, "a+");
    if (!log) return fail("open", LOG);
    int run = 1;
    rewind(log);
    for (int byte; (byte = getc(log)) != EOF;) run += byte == '\n';
    fprintf(log, "run %d: %d files, %d failures\n", run, files, failures);
    if (fclose(log) != 0) return fail("write", LOG);
    printf("That was run %d.\n", run);
}

int main(int argc, char **argv) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    const char *thread = getenv("SANDTREE_THREAD");
    if (thread) printf("Thread %s\n", thread);
    if (argc < 2) survey("/");
    for (int index = 1; index < argc; index++) survey(argv[index]);
    log_run();
    return failures > 0;
}
