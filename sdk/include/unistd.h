// Links, limits, owners, pipes and descriptors.
#pragma once

// IBM's returns an `int`, so libc's declaration is moved out of the way.
#define readlink __libc_readlink
#include_next <unistd.h>
#undef readlink

#include <sandtree/overlay.h>
// IBM's example for `readlink` calls `printf` and `perror` without declaring them.
#include <stdio.h>

#undef _PC_CHOWN_RESTRICTED
#undef _PC_LINK_MAX
#undef _PC_MAX_CANON
#undef _PC_MAX_INPUT
#undef _PC_NAME_MAX
#undef _PC_NO_TRUNC
#undef _PC_PATH_MAX
#undef _PC_PIPE_BUF
#undef _PC_VDISABLE

// These mean the same under every profile. A number below 0x1000 is taken as the profile's own.
#define _PC_CHOWN_RESTRICTED 0x1000
#define _PC_LINK_MAX 0x1001
#define _PC_MAX_CANON 0x1002
#define _PC_MAX_INPUT 0x1003
#define _PC_NAME_MAX 0x1004
#define _PC_NO_TRUNC 0x1005
#define _PC_PATH_MAX 0x1006
#define _PC_PIPE_BUF 0x1007
#define _PC_VDISABLE 0x1008
#define _PC_ACL 0x1009
#define _PC_ACL_MAX 0x100A
#define _PC_ACL_ENTRIES_MAX _PC_ACL_MAX
#define _PC_THREAD_SAFE 0x100B

// As z/OS's page for `fpathconf` spells them.
#define PC_ACL _PC_ACL
#define PC_ACL_MAX _PC_ACL_MAX
#define PC_LINK_MAX _PC_LINK_MAX
#define PC_MAX_CANON _PC_MAX_CANON
#define PC_MAX_INPUT _PC_MAX_INPUT
#define PC_NAME_MAX _PC_NAME_MAX
#define PC_PATH_MAX _PC_PATH_MAX
#define PC_PIPE_BUF _PC_PIPE_BUF
#define PC_POSIX_CHOWN_RESTRICTED _PC_CHOWN_RESTRICTED
#define PC_POSIX_NO_TRUNC _PC_NO_TRUNC
#define PC_POSIX_VDISABLE _PC_VDISABLE

// The filesystem has none of these, and libc's numbers for them would be taken for other names.
#undef _PC_2_SYMLINKS
#undef _PC_ALLOC_SIZE_MIN
#undef _PC_ASYNC_IO
#undef _PC_FILESIZEBITS
#undef _PC_PRIO_IO
#undef _PC_REC_INCR_XFER_SIZE
#undef _PC_REC_MAX_XFER_SIZE
#undef _PC_REC_MIN_XFER_SIZE
#undef _PC_REC_XFER_ALIGN
#undef _PC_SOCK_MAXBUF
#undef _PC_SYMLINK_MAX
#undef _PC_SYNC_IO

__SANDTREE_BEGIN

// Adds no terminator, and leaves the rest of `buf` as it was. With a `bufsiz` of 0, returns the target's length.
int readlink(const char *path, char *buf, size_t bufsiz) __SANDTREE(readlink);

long pathconf(const char *path, int name) __SANDTREE(pathconf);
long fpathconf(int descriptor, int name) __SANDTREE(fpathconf);
int chown(const char *path, uid_t owner, gid_t group) __SANDTREE(chown);
int fchdir(int descriptor);
int dup(int descriptor) __SANDTREE(dup);
int pipe(int descriptors[2]) __SANDTREE(pipe);
ssize_t read(int descriptor, void *buffer, size_t size) __SANDTREE(read);
ssize_t write(int descriptor, const void *buffer, size_t size) __SANDTREE(write);

__SANDTREE_END
