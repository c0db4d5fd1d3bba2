// Reading and writing with several buffers.
#pragma once

// IBM's return an `int`, so libc's declarations are moved out of the way.
#define readv __libc_readv
#define writev __libc_writev
#include_next <sys/uio.h>
#undef readv
#undef writev

#include <sandtree/overlay.h>

__SANDTREE_BEGIN

int readv(int descriptor, const struct iovec *io_vector, int vector_length) __SANDTREE(readv);
int writev(int descriptor, const struct iovec *io_vector, int vector_length) __SANDTREE(writev);

__SANDTREE_END
