// Checking what a program passes, and answering it as C does.
#pragma once

#include <errno.h>
#include <sandtree/overlay.h>

#include "imports.h"

// The linker puts nothing below this address, so NULL and its fields are bad pointers, though they would not trap.
#define NULL_PAGE_SIZE 1024

// With it, a program's paths and names are ASCII or UTF-8 whatever the job's CCSID, and are converted at each call.
#ifndef SANDTREE_ASCII
#define SANDTREE_ASCII 0
#endif

// No profile takes a longer path.
#define MOST_PATH_MAX 4095

// How many bytes of memory there are from a pointer on: none from a bad one.
static __inline__ uint64_t room_at(const void *pointer) {
    uint64_t address = (uintptr_t)pointer, end = (uint64_t)__builtin_wasm_memory_size(0) << 16;
    // An optimiser may take it that no object is at a bad address.
    __asm__("" : "+r"(address));
    return address >= NULL_PAGE_SIZE && address < end ? end - address : 0;
}

static __inline__ int is_bad(const void *pointer, uint64_t size) {
    return size > room_at(pointer);
}

// Returns `value`, or sets `errno` and returns -1.
static __inline__ int answer(int error, const int *value) {
    if (error == 0) return value ? *value : 0;
    errno = error;
    return -1;
}

// As `strlen`, but EFAULT if the text does not start and end within the memory.
int measure(const char *text, size_t *length) __SANDTREE(measure);

// A path as the imports take it. It is good until the next is made.
struct path {
    const char *bytes;
    size_t length;
};

// Checks a program's path, and converts it if need be. Both return 0 or an errno.
int resolve(const char *text, struct path *path) __SANDTREE(resolve);
int resolve_counted(const char *bytes, size_t length, struct path *path) __SANDTREE(resolve_counted);

// z/OS's number for an errno, or IBM i's where it has none.
int zos_number(int error) __SANDTREE(zos_number);
