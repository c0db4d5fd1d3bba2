// What sandtree adds: threads, and text in the job's CCSID. Each call fails by returning -1 and setting `errno`.
#pragma once

#include <sandtree/overlay.h>
#include <stddef.h>

__SANDTREE_BEGIN

// Starts this program again in a new thread, and returns its number. `args` ends in NULL, and becomes the
// new `main`'s `argv` from 1 on. Threads share the tree and the descriptors, and no memory.
int sandtree_spawn(const char *const args[]) __SANDTREE(spawn);

// Waits for a spawned thread to end. Unless `status` is NULL, it gets the exit status.
int sandtree_join(int thread, int *status) __SANDTREE(join);

// The caller's own number. The first thread's is 0.
int sandtree_self(void) __SANDTREE(self);

// Converts UTF-8 to the job's CCSID, with a terminator, and returns the length without it.
// Errors: ERANGE (too small a buffer); ECONVERT (a character that the CCSID lacks).
int sandtree_encode(const char *text, char *buffer, size_t size) __SANDTREE(encode);

__SANDTREE_END
