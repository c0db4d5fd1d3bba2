// libc's addresses, also before C11: older versions of wasi-libc use this type even where the language lacks it.
#pragma once

#include <sys/socket.h>

#if !defined(__cplusplus) && __STDC_VERSION__ < 201112L
#define max_align_t long double
#endif
#include_next <netinet/in.h>
#undef max_align_t
