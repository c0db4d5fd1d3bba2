// Sockets within the job. They have no addresses, and nothing reaches a network.
#pragma once

// Older versions of wasi-libc use this type even where the language lacks it.
#if !defined(__cplusplus) && __STDC_VERSION__ < 201112L
#define max_align_t long double
#endif
#include_next <sys/socket.h>
#undef max_align_t

#include <sandtree/overlay.h>

#ifndef PF_UNIX
#define PF_UNIX AF_UNIX
#endif

__SANDTREE_BEGIN

// Makes a socket that is not connected, and never can be.
int socket(int family, int type, int protocol) __SANDTREE(socket);
int socketpair(int family, int type, int protocol, int descriptors[2]) __SANDTREE(socketpair);

__SANDTREE_END
