// BPX1LST fills BPXYSTAT, and reports z/OS's return and reason codes.
#include <bpxystat.h>
#include <stddef.h>

#include "check.h"

#define AT(field, offset) _Static_assert(offsetof(BPXYSTAT, field) == offset, #field)
AT(size, 0x20);
AT(blksize, 0x40);
AT(ccsid, 0x5C);
AT(blocks, 0x6C);
AT(reftime, 0x74);
AT(seclabel, 0x88);
AT(atime64, 0x98);
AT(reftime64, 0xB8);
_Static_assert(sizeof(BPXYSTAT) == BPXYSTAT_LENGTH, "size");

static BPXYSTAT area;
static int value, code, reason;

static int answers(const char *path, int length, int size, int expected_code, int expected_reason) {
    memset(&area, '#', sizeof area);
    value = code = reason = errno = 7;
    BPX1LST(&length, path, &size, &area, &value, &code, &reason);
    return value == (expected_code == 7 ? 0 : -1) && code == expected_code && reason == expected_reason && errno == 7;
}

// The codes are left as they were.
#define SUCCEEDS(path, length, size) answers(path, length, size, 7, 7)

int main(void) {
    put("/tmp/file", "hello");
    CHECK(chmod("/tmp/file", 0640) == 0 && chown("/tmp/file", 5, 6) == 0 && symlink("loop", "/tmp/loop") == 0);

    CHECK(SUCCEEDS("/tmp/file, and no terminator", 9, BPXYSTAT_LENGTH));
    CHECK(memcmp(area.id, "\xE2\xE3\xC1\xE3", 4) == 0 && BPX_NUMBER(area.length) == 216);
    CHECK(BPX_NUMBER(area.mode) == (FT_REGFILE << 24 | 0640) && BPX_NUMBER(area.size) == 5);
    CHECK(BPX_NUMBER(area.uid) == 5 && BPX_NUMBER(area.gid) == 6 && BPX_NUMBER(area.seclabel) == 0);
    CHECK(BPX_NUMBER(area.ino) == status("/tmp/file").st_ino && BPX_NUMBER(area.mtime64) == 1000000000);

    CHECK(SUCCEEDS("/tmp/loop", 9, BPXYSTAT_V1_LENGTH) && area.mode[0] == FT_SYMLINK);
    CHECK(BPX_NUMBER(area.version) == 1 && ((char *)&area)[BPXYSTAT_V1_LENGTH] == '#');

    CHECK(answers("/tmp/file", 9, 0, BPX_EINVAL, JRBuffTooSmall) && area.id[0] == '#');
    CHECK(answers("/tmp/file", 9, -1, BPX_EINVAL, JRBuffTooSmall) && answers("/tmp/file", -1, 216, BPX_EINVAL, 0));
    CHECK(answers("/missing", 8, 216, BPX_ENOENT, JRFileNotThere) && answers(NULL, 0, 216, BPX_ENOENT, JRFileNotThere));
    CHECK(answers("/tmp/file/x", 11, 216, BPX_ENOTDIR, 0) && answers("/tmp/loop/x", 11, 216, BPX_ELOOP, 0));

    // 1,023 bytes are allowed, also in a relative path.
    static char path[1024];
    memset(path, '/', sizeof path);
    memcpy(path, "tmp", 3);
    CHECK(SUCCEEDS(path, 1023, 216) && answers(path, 1024, 216, BPX_ENAMETOOLONG, 0));

    int length = 4, size = sizeof area;
    CHECK(chdir("/tmp") == 0);
    BPX4LST(&length, "file", &size, &area, &value, &code, &reason);
    CHECK(value == 0 && BPX_NUMBER(area.size) == 5);
}
