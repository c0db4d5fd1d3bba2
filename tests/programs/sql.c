// Runs SQL on a database, and prints each row.
//
//   sql DATABASE [COUNT*]STATEMENTS...
//
// The database is opened anew for each argument. "100*SQL" runs SQL 100 times.
// If the program's name has "check" in it, it only checks that the database is sound, and that its table t has as
// many rows as the last number on standard input says.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sqlite3.h"

static int print_row(void *unused, int count, char **values, char **names) {
    (void)unused, (void)names;
    for (int i = 0; i < count; i++) printf("%s%c", values[i] ? values[i] : "NULL", i + 1 < count ? '|' : '\n');
    return fflush(stdout);
}

static int keep_first(void *kept, int count, char **values, char **names) {
    (void)count, (void)names;
    if (!*(char *)kept) snprintf(kept, 200, "%s", values[0]);
    return 0;
}

static int check(const char *path) {
    char verdict[200] = "", rows[200] = "";
    int reported = 0;
    sqlite3 *database;
    while (scanf("%d", &reported) == 1) {}
    // SQLite locks with a directory here, which a restart would not have left.
    rmdir(sqlite3_mprintf("%s.lock", path));
    if (sqlite3_open(path, &database) || sqlite3_exec(database, "pragma integrity_check", keep_first, verdict, NULL))
        return fprintf(stderr, "%s\n", sqlite3_errmsg(database)), 1;
    sqlite3_exec(database, "select count(*) from t", keep_first, rows, NULL);
    if (strcmp(verdict, "ok") == 0 && atoi(rows) >= reported) return 0;
    return fprintf(stderr, "%s, with %d rows of %d\n", verdict, atoi(rows), reported), 1;
}

// WASI has no fchmod, yet SQLite calls it on the temporary file of a VACUUM.
static int keep_mode(int fd, unsigned mode) {
    (void)fd, (void)mode;
    return 0;
}

int main(int argc, char **argv) {
    if (argc < 3) return fputs("usage: sql DATABASE [COUNT*]STATEMENTS...\n", stderr), 2;
    sqlite3_vfs *files = sqlite3_vfs_find(NULL);
    files->xSetSystemCall(files, "fchmod", (sqlite3_syscall_ptr)keep_mode);
    if (strstr(argv[0], "check")) return check(argv[1]);
    for (int i = 2; i < argc; i++) {
        char *statements;
        long count = strtol(argv[i], &statements, 10);
        if (*statements == '*') statements++; else count = 1, statements = argv[i];

        sqlite3 *database;
        int result = sqlite3_open(argv[1], &database);
        while (result == SQLITE_OK && count-- > 0) result = sqlite3_exec(database, statements, print_row, NULL, NULL);
        if (result != SQLITE_OK || sqlite3_close(database) != SQLITE_OK) {
            fprintf(stderr, "sql: %s\n", sqlite3_errmsg(database));
            return 1;
        }
    }
    return 0;
}
