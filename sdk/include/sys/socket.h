// Sockets within the job. They have no addresses, and nothing reaches a network.
#pragma once

#include_next <sys/socket.h>

#include <sandtree/overlay.h>

#ifndef PF_UNIX
#define PF_UNIX AF_UNIX
#endif

__SANDTREE_BEGIN

// Makes a socket that is not connected, and never can be.
int socket(int family, int type, int protocol) __SANDTREE(socket);
int socketpair(int family, int type, int protocol, int descriptors[2]) __SANDTREE(socketpair);

__SANDTREE_END
