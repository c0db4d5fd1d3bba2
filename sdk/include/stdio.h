// A `perror` that knows IBM's numbers.
#pragma once

#include_next <stdio.h>

#include <sandtree/overlay.h>

__SANDTREE_BEGIN

void perror(const char *prefix) __SANDTREE(perror);

__SANDTREE_END
