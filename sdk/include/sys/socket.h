// Sockets within the job. Nothing reaches a network.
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

#ifndef SO_RCVTIMEO
#define SO_RCVTIMEO 66
#endif

__SANDTREE_BEGIN

int socket(int family, int type, int protocol) __SANDTREE(socket);
int socketpair(int family, int type, int protocol, int descriptors[2]) __SANDTREE(socketpair);

// For datagram sockets. An address is a `struct sockaddr_in`, with INADDR_LOOPBACK or INADDR_ANY.
int bind(int descriptor, const struct sockaddr *address, socklen_t length) __SANDTREE(bind);
int connect(int descriptor, const struct sockaddr *address, socklen_t length) __SANDTREE(connect);
ssize_t sendto(int descriptor, const void *data, size_t size, int flags, const struct sockaddr *address,
               socklen_t length) __SANDTREE(sendto);

// The one option is SO_RCVTIMEO.
int setsockopt(int descriptor, int level, int name, const void *value, socklen_t length) __SANDTREE(setsockopt);

__SANDTREE_END
