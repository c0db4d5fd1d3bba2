// z/OS's `lstat` service, and the area that it fills.
#pragma once

#include <sandtree/overlay.h>
#include <stdint.h>

// Numbers are big-endian, as on z/OS: read one with BPX_NUMBER. Times are seconds since 1970.
typedef struct bpxystat {
    unsigned char id[4];  // STAT, in EBCDIC
    unsigned char length[2];
    unsigned char version[2];
    unsigned char mode[4];  // the type << 24, with the permission bits
    unsigned char ino[4];
    unsigned char dev[4];
    unsigned char nlink[4];
    unsigned char uid[4];
    unsigned char gid[4];
    unsigned char size[8];
    unsigned char atime[4];
    unsigned char mtime[4];
    unsigned char ctime[4];
    unsigned char rdev[4];
    unsigned char reserved1[8];
    unsigned char blksize[4];
    unsigned char createtime[4];
    unsigned char reserved2[20];
    unsigned char ccsid[2];
    unsigned char reserved3[14];
    unsigned char blocks[4];
    unsigned char reserved4[4];
    unsigned char reftime[4];
    unsigned char reserved5[16];
    unsigned char seclabel[8];  // in EBCDIC; zeros if there is none
    unsigned char reserved6[8];
    unsigned char atime64[8];
    unsigned char mtime64[8];
    unsigned char ctime64[8];
    unsigned char createtime64[8];
    unsigned char reftime64[8];
    unsigned char reserved7[24];
} BPXYSTAT;

#define BPXYSTAT_LENGTH 216
#define BPXYSTAT_V1_LENGTH 148

// The value of a field, as in `BPX_NUMBER(area.size)`.
#define BPX_NUMBER(field) __sandtree_big_endian(field, sizeof(field))

static __inline__ uint64_t __sandtree_big_endian(const unsigned char *bytes, unsigned long count) {
    uint64_t number = 0;
    while (count--) number = number << 8 | *bytes++;
    return number;
}

// The types: the first byte of `mode`.
#define FT_DIR 1
#define FT_CHARSPEC 2
#define FT_REGFILE 3
#define FT_FIFO 4
#define FT_SYMLINK 5
#define FT_BLKSPEC 6
#define FT_SOCKET 7

// Return codes are z/OS's under every profile, so they differ from the numbers of <errno.h>. `strerror` knows both.
#define BPX_EACCES 111
#define BPX_EFAULT 118
#define BPX_EINVAL 121
#define BPX_ENAMETOOLONG 126
#define BPX_ENOENT 129
#define BPX_ENOTDIR 135
#define BPX_ELOOP 146
#define BPX_ENOTSAFE 249

#define JRBuffTooSmall 0x6B
#define JRFileNotThere 0x6C

__SANDTREE_BEGIN

// Every parameter is passed by reference, and the path needs no terminator. `return_value` becomes 0 or -1;
// the two codes are stored only with -1. `errno` is left alone.
void BPX1LST(const int32_t *pathname_length, const char *pathname, const int32_t *status_area_length,
             void *status_area, int32_t *return_value, int32_t *return_code, int32_t *reason_code)
    __SANDTREE(BPX1LST);

#define BPX4LST BPX1LST

__SANDTREE_END
