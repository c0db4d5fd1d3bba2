// A `strerror` that knows IBM's numbers.
#pragma once

#include_next <string.h>

#include <sandtree/overlay.h>

__SANDTREE_BEGIN

char *strerror(int number) __SANDTREE(strerror);
int strerror_r(int number, char *buffer, size_t size) __SANDTREE(strerror_r);

__SANDTREE_END
