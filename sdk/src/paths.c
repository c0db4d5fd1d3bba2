// From a program's path to the imports'.
#include <sandtree.h>

#include "arguments.h"

int measure(const char *text, size_t *length) {
    // Not `memchr`, which reads whole words, and may read past the end.
    uint64_t room = room_at(text);
    for (*length = 0; *length < room; ++*length) {
        if (text[*length] == 0) return 0;
    }
    return EFAULT;
}

int resolve(const char *text, struct path *path) {
    size_t length;
    int error = measure(text, &length);
    return error ? error : resolve_counted(text, length, path);
}

int resolve_counted(const char *bytes, size_t length, struct path *path) {
    // Threads share no memory, and a program's stack is small.
    static char converted[MOST_PATH_MAX];
    int count, error;

    if (is_bad(bytes, length)) return EFAULT;
    path->bytes = bytes;
    path->length = length;
    if (!SANDTREE_ASCII || length == 0) return 0;

    error = HOST(encode)(bytes, length, converted, sizeof converted, &count);
    if (error) return error == ERANGE ? ENAMETOOLONG : error;
    path->bytes = converted;
    path->length = count;
    return 0;
}

int sandtree_encode(const char *text, char *buffer, size_t size) {
    size_t length;
    int count, error = is_bad(buffer, size) ? EFAULT : measure(text, &length);
    if (!error) error = size ? HOST(encode)(text, length, buffer, size - 1, &count) : ERANGE;
    if (!error) buffer[count] = 0;
    return answer(error, &count);
}
