// The playground's live program: a prompt with a few of a shell's file commands. Plain POSIX, for any WASI runtime.
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WORDS_MAX 64

static const char HELP[] = "ls [DIR]   cd DIR   cat FILE...\n"
                           "echo TEXT... [> FILE | >> FILE]\n"
                           "mkdir DIR   rm PATH   mv OLD NEW\n"
                           "ln [-s] TARGET NAME\n"
                           "sleep SECONDS   spin   exit\n";

static int list(const char *path, FILE *out) {
    DIR *directory = opendir(path);
    if (!directory) return -1;
    for (struct dirent *entry; (entry = readdir(directory));) {
        const char *mark = entry->d_type == DT_DIR ? "/" : entry->d_type == DT_LNK ? "@" : "";
        if (strcmp(entry->d_name, ".") && strcmp(entry->d_name, "..")) fprintf(out, "%s%s\n", entry->d_name, mark);
    }
    return closedir(directory);
}

static int cat(char **paths, FILE *out) {
    for (; *paths; paths++) {
        FILE *in = fopen(*paths, "r");
        if (!in) return -1;
        for (int byte; (byte = getc(in)) != EOF && putc(byte, out) != EOF;) {}
        int failed = ferror(in) || ferror(out);
        if (fclose(in) || failed) return -1;
    }
    return 0;
}

static int echo(char **words, FILE *out) {
    for (; *words; words++) fprintf(out, words[1] ? "%s " : "%s", *words);
    return fputs("\n", out);
}

// Negative if it failed, and then errno says why.
static int perform(int count, char **word, FILE *out) {
#define IS(name, enough) (!strcmp(word[0], name) && (enough))
    if (IS("ls", count <= 2)) return list(count == 2 ? word[1] : ".", out);
    if (IS("cd", count == 2)) return chdir(word[1]);
    if (IS("cat", count >= 2)) return cat(word + 1, out);
    if (IS("echo", 1)) return echo(word + 1, out);
    if (IS("mkdir", count == 2)) return mkdir(word[1], 0755);
    if (IS("rm", count == 2)) return remove(word[1]);
    if (IS("mv", count == 3)) return rename(word[1], word[2]);
    if (IS("ln", count == 3)) return link(word[1], word[2]);
    if (IS("ln", count == 4 && !strcmp(word[1], "-s"))) return symlink(word[2], word[3]);
    if (IS("sleep", count == 2)) return sleep(atoi(word[1]));
    if (IS("spin", 1)) for (volatile int turn = 0;; turn = !turn) {}
    if (IS("exit", 1)) exit(0);
    return fputs(HELP, stdout);
}

static void interpret(char *line) {
    char *words[WORDS_MAX + 1];
    int count = 0;
    for (char *word = strtok(line, " \t\n"); word; word = strtok(NULL, " \t\n")) {
        if (count == WORDS_MAX) return (void)fputs("too many words\n", stderr);
        words[count++] = word;
    }
    if (count == 0) return;
    FILE *out = stdout;
    if (count > 2 && (!strcmp(words[count - 2], ">") || !strcmp(words[count - 2], ">>"))) {
        count -= 2;
        if (!(out = fopen(words[count + 1], words[count][1] ? "a" : "w"))) return perror(words[count + 1]);
    }
    words[count] = NULL;
    if (perform(count, words, out) < 0) perror(words[0]);
    if (out != stdout && fclose(out)) perror(words[0]);
}

int main(int argc, char **argv) {
    if (argc > 1 && chdir(argv[1])) perror(argv[1]);
    puts("Type help for the commands.");
    char *line = NULL, directory[4096];
    for (size_t size = 0;; interpret(line)) {
        printf("%s $ ", getcwd(directory, sizeof directory) ? directory : "?");
        fflush(stdout);
        if (getline(&line, &size, stdin) < 0) return 0;
    }
}
