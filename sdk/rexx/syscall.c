// Runs a REXX exec under Regina, with an environment SYSCALL that hands each command to `sandtree shell`.
//
//     sandtree-rexx EXEC [JOB OPTIONS]
#define _GNU_SOURCE
#define INCL_REXXSAA
#include <ctype.h>
#include <rexxsaa.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

// sandtree's own statuses.
enum { WRONG_USAGE = 2, FAILURE = 125 };

// z/OS's predefined variables, in the order of their numbers from 1 on.
static const char *const LIMITS[] = {
    "PC_POSIX_CHOWN_RESTRICTED", "PC_LINK_MAX", "PC_MAX_CANON",      "PC_MAX_INPUT", "PC_NAME_MAX", "PC_POSIX_NO_TRUNC",
    "PC_PATH_MAX",               "PC_PIPE_BUF", "PC_POSIX_VDISABLE", "PC_ACL",       "PC_ACL_MAX",
};

static FILE *commands, *answers;

// Sets a variable. Or, given no value, returns the variable's, to be freed.
static RXSTRING variable(const char *name, size_t name_length, const char *value, size_t length) {
    SHVBLOCK request = {.shvcode = value ? RXSHV_SYSET : RXSHV_SYFET};
    MAKERXSTRING(request.shvname, (char *)name, name_length);
    MAKERXSTRING(request.shvvalue, (char *)value, length);
    RexxVariablePool(&request);
    return request.shvvalue;
}

static void set(const char *name, const char *value, size_t length) {
    variable(name, strlen(name), value, length);
}

// Sets a variable to a field of the shell's answer, or else to 0. No text in JSON can look like a key.
static void set_from(const char *name, const char *answer, const char *key) {
    const char *value = strstr(answer, key);
    value = value ? value + strlen(key) : "0}";
    set(name, value, strcspn(value, "\",}"));
}

// Writes the command as a line of the shell's, with the value of NAME in place of each word `(NAME)`.
// Returns whether that is one line, and so gets one answer.
static int translate(const char *text, FILE *line) {
    int is_one = isalpha((unsigned char)text[strspn(text, " ")]) && !strpbrk(text, "\r\n");
    for (char quote = 0, last = 0; *text; last = *text++) {
        size_t length = strcspn(text, " )");
        if (quote || last != ' ' || *text != '(' || text[length] != ')') {
            if (*text == quote || (!quote && strchr("'\"", *text))) quote ^= *text;
            fputc(*text, line);
            continue;
        }
        RXSTRING value = variable(text + 1, length - 1, NULL, 0);
        fputc('\'', line);
        for (char *byte = value.strptr; byte < value.strptr + value.strlength; byte++) {
            is_one &= *byte != '\r' && *byte != '\n';
            *byte == '\'' ? fputs("'\\''", line) : fputc(*byte, line);
        }
        fputc('\'', line);
        RexxFreeMemory(value.strptr);
        text += length;
    }
    return is_one;
}

// As on z/OS, RC is 0 even if the call fails, and negative if no call was made.
static APIRET APIENTRY perform(PRXSTRING command, PUSHORT flags, PRXSTRING rc) {
    char *text = strndup(command->strptr, command->strlength), *line, *answer = NULL;
    size_t length, room;
    FILE *translation = open_memstream(&line, &length);
    int is_made = translate(text, translation);
    fclose(translation);
    if (is_made) {
        fwrite(line, 1, length, commands);
        is_made = fputc('\n', commands) != EOF && fflush(commands) == 0 && getline(&answer, &room, answers) > 0;
    }
    if (is_made) {
        set("SANDTREE_ANSWER", answer, strlen(answer) - 1);
        is_made = strstr(answer, "\"retval\":") != NULL;
    }
    set_from("RETVAL", is_made ? answer : ":-1", is_made ? "\"retval\":" : ":");
    set_from("ERRNO", is_made ? answer : "", "\"errno_hex\":\"");
    set_from("ERRNOJR", is_made ? answer : "", "\"errnojr\":\"");
    *flags = is_made ? RXSUBCOM_OK : RXSUBCOM_ERROR;
    rc->strlength = sprintf(rc->strptr, is_made ? "0" : "-20");
    free(text), free(line), free(answer);
    return 0;
}

static LONG APIENTRY predefine(LONG exit, LONG part, PEXIT parameters) {
    (void)exit, (void)part, (void)parameters;
    for (size_t index = 0; index < sizeof LIMITS / sizeof *LIMITS; index++) {
        char number[4];
        set(LIMITS[index], number, sprintf(number, "%zu", index + 1));
    }
    return RXEXIT_NOT_HANDLED;
}

// An exec starts with `call syscalls 'ON'`, which has nothing left to do.
static APIRET APIENTRY syscalls(PCSZ name, ULONG count, PRXSTRING arguments, PCSZ queue, PRXSTRING result) {
    (void)name, (void)count, (void)arguments, (void)queue;
    result->strlength = sprintf(result->strptr, "0");
    return 0;
}

static pid_t start_shell(int count, char **options) {
    char *words[count + 5];
    int ends[2];
    memcpy(words, (char *[]){"sandtree", "shell", "--json", "--profile=zos"}, 4 * sizeof *words);
    memcpy(words + 4, options, (count + 1) * sizeof *words);
    pid_t shell = socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 ? fork() : -1;
    if (shell == 0 && dup2(ends[1], 0) == 0 && dup2(ends[1], 1) == 1) close(ends[0]), execvp(*words, words);
    if (shell <= 0) perror("cannot start sandtree"), exit(FAILURE);
    close(ends[1]);
    commands = fdopen(ends[0], "w"), answers = fdopen(ends[0], "r");
    return shell;
}

int main(int argc, char **argv) {
    if (argc < 2) return fputs("usage: sandtree-rexx EXEC [JOB OPTIONS]\n", stderr), WRONG_USAGE;
    // Regina would search for it, and say nothing if it is missing.
    char *exec = realpath(argv[1], NULL);
    if (!exec || access(exec, R_OK) != 0) return perror(argv[1]), FAILURE;
    pid_t shell = start_shell(argc - 2, argv + 2);
    signal(SIGPIPE, SIG_IGN);
    RexxRegisterSubcomExe("SYSCALL", perform, NULL);
    RexxRegisterFunctionExe("SYSCALLS", syscalls);
    RexxRegisterExitExe("PREDEFINE", predefine, NULL);

    RXSYSEXIT exits[] = {{"PREDEFINE", RXINI}, {NULL, RXENDLST}};
    RXSTRING result = {0, NULL};
    short status = 0;
    long error = (long)RexxStart(0, NULL, exec, NULL, "SYSTEM", RXCOMMAND, exits, &status, &result);

    // The end of its input has the shell deliver the job's results.
    int ending;
    shutdown(fileno(commands), SHUT_WR);
    if (waitpid(shell, &ending, 0) < 0 || !WIFEXITED(ending)) return FAILURE;
    return WEXITSTATUS(ending) ? WEXITSTATUS(ending) : error ? FAILURE : status;
}
