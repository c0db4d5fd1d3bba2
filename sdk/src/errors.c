// Messages for errors, by WASI's number, IBM i's or z/OS's.
#include <stdio.h>
#include <string.h>

#include "arguments.h"

__SANDTREE_BEGIN
char *libc_strerror(int number) __asm__("strerror");
__SANDTREE_END

// libc calls any higher number a success.
#define LAST_WASI_ERRNO ENOTCAPABLE

// Where z/OS has no number, IBM i's stands for it, and where that is not known, WASI's.
// Only what libc lacks has a message.
static const struct row {
    short error, ibm_i, zos;
    const char *message;
} rows[] = {
    {E2BIG, E2BIG, 145, NULL},
    {EACCES, 3401, 111, NULL},
    {EADDRNOTAVAIL, 3421, 1116, NULL},
    {EAGAIN, 3406, 112, NULL},
    {EBADF, 3450, 113, NULL},
    {EBADFID, 3512, 3512, "File ID could not be assigned"},
    {EBADNAME, 3014, 248, "Name does not have its filesystem's form"},
    {EBUSY, 3029, 114, NULL},
    {ECANCELED, ECANCELED, 1152, NULL},
    {ECONNABORTED, 3424, 1120, NULL},
    {ECONNREFUSED, 3425, 1128, NULL},
    {ECONNRESET, 3426, 1121, NULL},
    {ECONVERT, 3490, 3490, "Character cannot be converted"},
    {EDAMAGE, 3484, 3484, "Object is damaged"},
    {EDEADLK, EDEADLK, 116, NULL},
    {EDQUOT, EDQUOT, 1133, NULL},
    {EEXIST, 3457, 117, NULL},
    {EFAULT, 3408, 118, NULL},
    {EFBIG, 3507, 119, NULL},
    {EFILECVT, 3511, 3511, "File ID conversion failed"},
    {EHOSTDOWN, 3428, 1129, "Host is down"},
    {EHOSTUNREACH, 3429, 1130, NULL},
    {EILSEQ, EILSEQ, 147, NULL},
    {EINTR, 3407, 120, NULL},
    {EINVAL, 3021, 121, NULL},
    {EIO, 3006, 122, NULL},
    {EISDIR, 3471, 123, NULL},
    {ELOOP, 3485, 146, NULL},
    {EMFILE, 3452, 124, NULL},
    {EMLINK, 3468, 125, NULL},
    {EMSGSIZE, 3432, 1107, NULL},
    {ENAMETOOLONG, 3486, 126, NULL},
    {ENETDOWN, 3433, 1117, NULL},
    {ENETRESET, 3434, 1119, NULL},
    {ENETUNREACH, 3435, 1118, NULL},
    {ENFILE, ENFILE, 127, NULL},
    {ENOBUFS, ENOBUFS, 1122, NULL},
    {ENODEV, 3007, 128, NULL},
    {ENOENT, 3025, 129, NULL},
    {ENOLCK, ENOLCK, 131, NULL},
    {ENOMEM, 3460, 132, NULL},
    {ENOSPC, 3404, 133, NULL},
    {ENOSYS, ENOSYS, 134, NULL},
    {ENOTAVAIL, 3535, 3535, "Storage pool is not available"},
    {ENOTCONN, 3438, 1124, NULL},
    {ENOTDIR, 3403, 135, NULL},
    {ENOTEMPTY, 3488, 136, NULL},
    {ENOTSAFE, 3524, 249, "Not allowed in a job with several threads"},
    {ENOTSOCK, 3439, 1105, NULL},
    {ENOTSUP, 3440, 247, NULL},
    {ENOTTY, 3536, 137, NULL},
    {ENXIO, 3415, 138, NULL},
    {EOVERFLOW, 3525, 149, NULL},
    {EPERM, 3027, 139, NULL},
    {EPIPE, 3455, 140, NULL},
    {ERANGE, 3002, 2, NULL},
    {ERESTART, 3545, 3545, "Call was interrupted and may be restarted"},
    {EROFS, 3472, 141, NULL},
    {EROOBJ, 3500, 3500, "Object is read-only"},
    {ESPIPE, 3469, 142, NULL},
    {ESRCH, ESRCH, 143, NULL},
    {ESTALE, 3513, 1134, NULL},
    {ETIMEDOUT, 3447, 1127, NULL},
    {ETXTBSY, ETXTBSY, 1101, NULL},
    {EUNATCH, 3448, 3448, "Protocol is not available"},
    {EUNKNOWN, 3474, 246, "Unknown system state"},
    {EWOULDBLOCK, 3406, 1102, NULL},
    {EXDEV, 3405, 144, NULL},
};

static const struct row *row_of(int number) {
    const struct row *row;
    for (row = rows; row < rows + sizeof rows / sizeof *rows; row++) {
        // z/OS's ERANGE is the one number that WASI has too, and there it is EACCES.
        if (number == row->error || number == row->ibm_i || (number == row->zos && number != EACCES)) return row;
    }
    return NULL;
}

int zos_number(int error) {
    const struct row *row = row_of(error);
    return row ? row->zos : error;
}

char *strerror(int number) {
    const struct row *row = row_of(number);
    if (row) return row->message ? (char *)row->message : libc_strerror(row->error);
    return number >= 0 && number <= LAST_WASI_ERRNO ? libc_strerror(number) : (char *)"Unknown error";
}

int strerror_r(int number, char *buffer, size_t size) {
    const char *message = strerror(number);
    size_t length = strlen(message), kept = length < size ? length : size - 1;
    if (is_bad(buffer, size)) return EFAULT;
    if (size == 0) return ERANGE;
    memcpy(buffer, message, kept);
    buffer[kept] = 0;
    return kept == length ? 0 : ERANGE;
}

void perror(const char *prefix) {
    int error = errno;
    size_t length;
    int has_prefix = measure(prefix, &length) == 0 && length > 0;
    fprintf(stderr, "%s%s%s\n", has_prefix ? prefix : "", has_prefix ? ": " : "", strerror(error));
    errno = error;
}
