// What the SDK's headers share. Not for programs.
#pragma once

// Sends a function to the SDK's version of it. libc keeps its own, under the plain name, for its own use.
#define __SANDTREE(name) __asm__("__sandtree_" #name)

#ifdef __cplusplus
#define __SANDTREE_BEGIN extern "C" {
#define __SANDTREE_END }
#else
#define __SANDTREE_BEGIN
#define __SANDTREE_END
#endif

// Older versions of wasi-libc give a FIFO the type of a socket.
#include <__mode_t.h>
#undef S_IFIFO
#define S_IFIFO 0x1000
