// The calls that ask about a file.
#include <bpxystat.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arguments.h"

#define BLOCK_SIZE 4096
#define NANOSECONDS_PER_SECOND 1000000000

// The whole target is converted before it is cut, since its length changes.
static int read_converted(const struct path *link, char *buffer, size_t size, int *count) {
    static char target[MOST_PATH_MAX], text[3 * MOST_PATH_MAX];
    int error = HOST(readlink)(link->bytes, link->length, target, sizeof target, count);
    if (!error) error = HOST(decode)(target, *count, 0, text, sizeof text, count);
    if (error || size == 0) return error;
    if ((size_t)*count > size) *count = size;
    memcpy(buffer, text, *count);
    return 0;
}

int readlink(const char *path, char *buf, size_t bufsiz) {
    struct path link;
    int count, error = is_bad(buf, bufsiz) ? EFAULT : resolve(path, &link);
    if (!error && SANDTREE_ASCII) return answer(read_converted(&link, buf, bufsiz, &count), &count);
    return answer(error ? error : HOST(readlink)(link.bytes, link.length, bufsiz ? buf : NULL, bufsiz, &count), &count);
}

static struct timespec timespec_of(int64_t nanoseconds) {
    struct timespec time;
    time.tv_sec = nanoseconds / NANOSECONDS_PER_SECOND - (nanoseconds % NANOSECONDS_PER_SECOND < 0);
    time.tv_nsec = (long)((uint64_t)nanoseconds - (uint64_t)time.tv_sec * NANOSECONDS_PER_SECOND);
    return time;
}

static int answer_status(int error, const struct host_status *found, struct stat *status) {
    // In the order of the WIT's `file-type`.
    static const mode_t types[] = {S_IFREG, S_IFDIR, S_IFLNK, S_IFIFO, S_IFCHR, S_IFSOCK, S_IFSOCK};
    if (error) return answer(error, NULL);
    memset(status, 0, sizeof *status);
    status->st_mode = types[found->type] | (mode_t)found->mode;
    status->st_nlink = found->nlink;
    status->st_uid = (uid_t)found->uid;
    status->st_gid = (gid_t)found->gid;
    status->st_dev = found->dev;
    status->st_ino = found->ino;
    status->st_size = (off_t)found->size;
    status->st_blksize = BLOCK_SIZE;
    status->st_blocks = (blkcnt_t)found->blocks;
    status->st_atim = timespec_of(found->atime);
    status->st_mtim = timespec_of(found->mtime);
    status->st_ctim = timespec_of(found->ctime);
    return 0;
}

static int status_at(const char *path, int follow, struct stat *status) {
    struct host_status found;
    struct path file;
    int error = is_bad(status, sizeof *status) ? EFAULT : resolve(path, &file);
    return answer_status(error ? error : HOST(stat)(file.bytes, file.length, follow, &found), &found, status);
}

int lstat(const char *path, struct stat *status) {
    return status_at(path, 0, status);
}

int stat(const char *path, struct stat *status) {
    return status_at(path, 1, status);
}

int fstat(int descriptor, struct stat *status) {
    struct host_status found;
    return answer_status(is_bad(status, sizeof *status) ? EFAULT : HOST(fstat)(descriptor, &found), &found, status);
}

// Returns whether it failed.
static int fill_area(const int32_t *length, const char *path, const int32_t *size, void *area,
                     struct host_codes *codes) {
    struct path file;
    size_t used = 0;
    int error = is_bad(length, sizeof *length) || is_bad(size, sizeof *size) ? EFAULT : *length < 0 ? EINVAL : 0;
    if (!error && *size > 0) used = *size < BPXYSTAT_LENGTH ? *size : BPXYSTAT_LENGTH;
    if (!error) error = is_bad(area, used) ? EFAULT : resolve_counted(path, *length, &file);
    if (!error) return HOST(bpx1lst)(file.length ? file.bytes : "", file.length, used ? area : NULL, used, codes);
    codes->return_code = zos_number(error);
    codes->reason_code = 0;
    return 1;
}

void BPX1LST(const int32_t *pathname_length, const char *pathname, const int32_t *status_area_length,
             void *status_area, int32_t *return_value, int32_t *return_code, int32_t *reason_code) {
    struct host_codes codes = {BPX_EFAULT, 0};
    int has_value = !is_bad(return_value, sizeof *return_value);
    int has_code = !is_bad(return_code, sizeof *return_code), has_reason = !is_bad(reason_code, sizeof *reason_code);
    int failed = !(has_value && has_code && has_reason) ||
                 fill_area(pathname_length, pathname, status_area_length, status_area, &codes);
    if (has_value) *return_value = -failed;
    if (failed && has_code) *return_code = codes.return_code;
    if (failed && has_reason) *reason_code = codes.reason_code;
}

long pathconf(const char *path, int name) {
    struct path file;
    int value, error = resolve(path, &file);
    return answer(error ? error : HOST(pathconf)(file.bytes, file.length, name, &value), &value);
}

long fpathconf(int descriptor, int name) {
    int value;
    return answer(HOST(fpathconf)(descriptor, name, &value), &value);
}
