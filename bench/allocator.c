// Linked into a benchmark that becomes a component. Without it, WASI's adapter takes memory behind malloc's back.
#include <stdlib.h>

__attribute__((export_name("cabi_realloc"))) void *cabi_realloc(void *old, size_t size, size_t align, size_t wanted) {
    return realloc(old, wanted);
}
