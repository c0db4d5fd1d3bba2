// Datagram sockets by address, and the timeout of any socket. The job is one machine, which has only loopback.
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/time.h>

#include "arguments.h"

// `elsewhere` is the error for an address that is not the job's.
static int port_of(const struct sockaddr *address, socklen_t length, int elsewhere, unsigned *port) {
    const struct sockaddr_in *inet = (const struct sockaddr_in *)address;
    if (is_bad(address, length)) return EFAULT;
    if (length < sizeof *inet) return EINVAL;
    if (inet->sin_family != AF_INET) return EAFNOSUPPORT;
    *port = ntohs(inet->sin_port);
    return inet->sin_addr.s_addr == htonl(INADDR_ANY) || inet->sin_addr.s_addr == htonl(INADDR_LOOPBACK) ? 0 : elsewhere;
}

// The filesystem has no EADDRINUSE.
static int answer_for_port(int error, int value) {
    return answer(error == EEXIST ? EADDRINUSE : error, &value);
}

int bind(int descriptor, const struct sockaddr *address, socklen_t length) {
    unsigned port;
    int error = port_of(address, length, EADDRNOTAVAIL, &port);
    return answer_for_port(error ? error : HOST(bind)(descriptor, port), 0);
}

int connect(int descriptor, const struct sockaddr *address, socklen_t length) {
    unsigned port;
    int error = port_of(address, length, ENETUNREACH, &port);
    return answer_for_port(error ? error : HOST(connect)(descriptor, port), 0);
}

ssize_t sendto(int descriptor, const void *data, size_t size, int flags, const struct sockaddr *address,
               socklen_t length) {
    unsigned port;
    int error = is_bad(data, size) ? EFAULT : flags ? EOPNOTSUPP : 0;
    if (!error && !address) return send(descriptor, data, size, flags);
    if (!error) error = port_of(address, length, ENETUNREACH, &port);
    return answer_for_port(error ? error : HOST(sendto)(descriptor, size ? data : NULL, size, port), size);
}

int setsockopt(int descriptor, int level, int name, const void *value, socklen_t length) {
    const struct timeval *time = (const struct timeval *)value;
    // Over 500 years, which is no limit.
    const int64_t seconds_max = UINT64_MAX / 1000000000 - 1;
    uint64_t microseconds;
    if (level != SOL_SOCKET || name != SO_RCVTIMEO) return answer(ENOPROTOOPT, NULL);
    if (is_bad(value, length)) return answer(EFAULT, NULL);
    if (length < sizeof *time) return answer(EINVAL, NULL);
    if (time->tv_sec < 0 || time->tv_usec < 0 || time->tv_usec >= 1000000) return answer(EDOM, NULL);
    microseconds = time->tv_sec > seconds_max ? 0 : time->tv_sec * 1000000 + time->tv_usec;
    return answer(HOST(set_receive_timeout)(descriptor, microseconds * 1000), NULL);
}
