// The errors that WASI has no number for, under IBM i's. All others keep WASI's.
#pragma once

#include_next <errno.h>

#define EBADFID 3512
#define EBADNAME 3014
#define ECONVERT 3490
#define EDAMAGE 3484
#define EFILECVT 3511
#undef EHOSTDOWN
#define EHOSTDOWN 3428
#define ENOTAVAIL 3535
#define ENOTSAFE 3524
#define ERESTART 3545
#define EROOBJ 3500
#define EUNATCH 3448
#define EUNKNOWN 3474
