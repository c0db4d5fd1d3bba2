// Pipes, sockets, reads and writes.
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>
#include <wasi/api.h>

#include "arguments.h"

int dup(int descriptor) {
    int copy;
    return answer(HOST(dup)(descriptor, &copy), &copy);
}

int pipe(int descriptors[2]) {
    return answer(is_bad(descriptors, 2 * sizeof(int)) ? EFAULT : HOST(pipe)(descriptors), NULL);
}

// Makes one socket, or two that are connected.
static int make_sockets(int family, int type, int protocol, int count, int *fds) {
    int plain = type & ~(SOCK_NONBLOCK | SOCK_CLOEXEC), host_type = plain == SOCK_STREAM ? HOST_STREAM : HOST_DATAGRAM;
    int error, index;
    if (family != AF_UNIX && family != AF_INET && family != AF_INET6) return EAFNOSUPPORT;
    if (plain != SOCK_STREAM && plain != SOCK_DGRAM) return EINVAL;
    if (protocol != 0) return EPROTONOSUPPORT;
    if (is_bad(fds, count * sizeof *fds)) return EFAULT;

    error = count == 1 ? HOST(socket)(host_type, fds) : HOST(socketpair)(host_type, fds);
    if (error || !(type & SOCK_NONBLOCK)) return error;
    for (index = 0; index < count && !error; index++) {
        error = __wasi_fd_fdstat_set_flags(fds[index], __WASI_FDFLAGS_NONBLOCK);
    }
    for (index = 0; index < count && error; index++) close(fds[index]);
    return error;
}

int socket(int family, int type, int protocol) {
    int fd;
    return answer(make_sockets(family, type, protocol, 1, &fd), &fd);
}

int socketpair(int family, int type, int protocol, int descriptors[2]) {
    return answer(make_sockets(family, type, protocol, 2, descriptors), NULL);
}

// The host knows the end of the memory, but to it NULL is an address like any other.
static int check_vectors(const struct iovec *vectors, int count) {
    int index;
    if (count < 0 || count > UIO_MAXIOV) return EINVAL;
    if (is_bad(vectors, count * sizeof *vectors)) return EFAULT;
    for (index = 0; index < count; index++) {
        if (is_bad(vectors[index].iov_base, vectors[index].iov_len)) return EFAULT;
    }
    return 0;
}

int readv(int descriptor, const struct iovec *io_vector, int vector_length) {
    __wasi_size_t count;
    int error = check_vectors(io_vector, vector_length);
    if (!error) error = __wasi_fd_read(descriptor, (const __wasi_iovec_t *)io_vector, vector_length, &count);
    return error ? answer(error, NULL) : (int)count;
}

int writev(int descriptor, const struct iovec *io_vector, int vector_length) {
    __wasi_size_t count;
    int error = check_vectors(io_vector, vector_length);
    if (!error) error = __wasi_fd_write(descriptor, (const __wasi_ciovec_t *)io_vector, vector_length, &count);
    return error ? answer(error, NULL) : (int)count;
}

ssize_t read(int descriptor, void *buffer, size_t size) {
    struct iovec vector = {buffer, size};
    return readv(descriptor, &vector, 1);
}

ssize_t write(int descriptor, const void *buffer, size_t size) {
    struct iovec vector = {(void *)buffer, size};
    return writev(descriptor, &vector, 1);
}
