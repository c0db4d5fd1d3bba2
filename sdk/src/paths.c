// From a program's path to the imports'.
#include <sandtree.h>
#include <string.h>
#include <unistd.h>

#include "arguments.h"

// The profiles' limits on a path lie between these.
#define LEAST_PATH_MAX 1023
#define MOST_PATH_MAX 4095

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
    static char directory[MOST_PATH_MAX + 1], joined[2 * MOST_PATH_MAX + 1];
    char slash;
    int count, error;

    if (is_bad(bytes, length)) return EFAULT;
    path->bytes = bytes;
    path->length = length;
    // The filesystem refuses these as they are.
    if (length == 0 || length > MOST_PATH_MAX) return 0;

    error = HOST(encode)("/", 1, &slash, 1, &count);
    if (error || bytes[0] == slash) return error;

    error = errno;
    if (!getcwd(directory, sizeof directory)) {
        errno = error;
        return ENAMETOOLONG;
    }
    // The job starts at the root too, and one more byte could take this path over the limit.
    if (strcmp(directory, "/") == 0 && length >= LEAST_PATH_MAX) return 0;

    error = HOST(encode)(directory, strlen(directory), joined, MOST_PATH_MAX, &count);
    if (error) return error;
    if (joined[count - 1] != slash) joined[count++] = slash;
    memcpy(joined + count, bytes, length);
    path->bytes = joined;
    path->length = count + length;
    return 0;
}

int sandtree_encode(const char *text, char *buffer, size_t size) {
    size_t length;
    int count, error = is_bad(buffer, size) ? EFAULT : measure(text, &length);
    if (!error) error = size ? HOST(encode)(text, length, buffer, size - 1, &count) : ERANGE;
    if (!error) buffer[count] = 0;
    return answer(error, &count);
}
