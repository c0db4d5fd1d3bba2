// Spawning and joining threads.
#include <sandtree.h>
#include <stdlib.h>
#include <string.h>

#include "arguments.h"

// The bytes of all the arguments, with their terminators.
static int measure_all(const char *const *args, size_t *total) {
    size_t length;
    for (*total = 0; !is_bad(args, sizeof *args); args++) {
        if (!*args) return 0;
        if (measure(*args, &length)) return EFAULT;
        if (__builtin_add_overflow(*total, length + 1, total)) return E2BIG;
    }
    return EFAULT;
}

int sandtree_spawn(const char *const args[]) {
    size_t total;
    char *packed, *end;
    int thread, error = measure_all(args, &total);
    if (error) return answer(error, NULL);
    packed = (char *)malloc(total ? total : 1);
    if (!packed) return answer(ENOMEM, NULL);
    for (end = packed; *args; args++) end += strlen(strcpy(end, *args)) + 1;
    error = HOST(thread_spawn)(packed, total, &thread);
    free(packed);
    return answer(error, &thread);
}

int sandtree_join(int thread, int *status) {
    int unwanted;
    if (!status) status = &unwanted;
    return answer(is_bad(status, sizeof *status) ? EFAULT : HOST(thread_join)(thread, status), NULL);
}

int sandtree_self(void) {
    int thread;
    return answer(HOST(thread_self)(&thread), &thread);
}
