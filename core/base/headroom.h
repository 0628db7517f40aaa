/* Stops work with a message before the kernel would kill the process for lack of memory.
 *
 * An allocation succeeds long before its pages are touched, so malloc says nothing of this. A size
 * that is known is checked beforehand. Growth in many parts is watched as it happens. */
#ifndef DY_BASE_HEADROOM_H
#define DY_BASE_HEADROOM_H

#include "core/base/context.h"

typedef struct {
    char text[48];
} dy_size_text;

/* Such as "1.5 GB". It allocates nothing. */
dy_size_text dy_spell_size(double bytes);

/* Refuses, naming `what` and its size, a result larger than the memory that is available. */
bool dy_memory_admits(dy_context *cx, double bytes, const char *what);

/* False, with the error set, when memory is nearly used up and this process is still growing.
 * dy_proceed and large allocations ask this. It looks the more seldom, the more memory is left. */
bool dy_memory_lasts(dy_context *cx);

#endif
