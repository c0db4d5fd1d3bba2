// The SDK's paths and names are in the job's CCSID, while libc's stay UTF-8.
#include <sandtree.h>

#include "check.h"

static const char *ebcdic(const char *text) {
    static char converted[64];
    CHECK(sandtree_encode(text, converted, sizeof converted) >= 0);
    return converted;
}

int main(void) {
    char buffer[8];
    CHECK(sandtree_encode("/Aé", buffer, 4) == 3 && strcmp(buffer, "\x61\xC1\x51") == 0);
    FAILS(sandtree_encode("/Aé", buffer, 3), ERANGE);
    FAILS(sandtree_encode("€", buffer, sizeof buffer), ECONVERT);

    CHECK(symlink("Aé", "/tmp/link") == 0 && symlink("€", "/tmp/euro") == 0);
    CHECK(readlink(ebcdic("/tmp/link"), buffer, sizeof buffer) == 2 && memcmp(buffer, "\xC1\x51", 2) == 0);
    FAILS(readlink(ebcdic("/tmp/euro"), buffer, sizeof buffer), ECONVERT);

    CHECK(chdir("/tmp") == 0 && status(ebcdic("link")).st_size == 2 && status(ebcdic("/tmp/link")).st_size == 2);
    // This name starts with the byte that is a slash in ASCII.
    CHECK(mkdir("\x2F", 0755) == 0 && access("/tmp/\a", F_OK) == 0);

    DIR *stream = opendir(ebcdic("."));
    struct dirent *entry = readdir(stream);
    CHECK(strcmp(entry->d_name, "\x4B") == 0 && entry->d_nlsinfo.ccsid == 37);
}
