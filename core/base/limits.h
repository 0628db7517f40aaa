/* The limits that docs/limits.md states. */
#ifndef DY_BASE_LIMITS_H
#define DY_BASE_LIMITS_H

#include <stddef.h>

#define DY_MAX_ROWS ((size_t)2147483646) /* row numbers and group ids are 32 bits wide */
#define DY_MAX_COLUMNS ((size_t)1000000)
#define DY_MAX_FIELD_BYTES ((size_t)256 << 20)
#define DY_MAX_DECOMPRESSED_BYTES ((size_t)256 << 30)
#define DY_MAX_NESTING 500 /* of JSON, of lists and of code */
#define DY_MAX_THREADS 1024

#endif
