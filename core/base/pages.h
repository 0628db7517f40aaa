/* Large blocks, in whole pages, for memory.c.
 *
 * The first touch of a page costs tens of times more than any later one, and malloc hands large
 * blocks straight back to the kernel. So freed pages are kept here and are used before new ones,
 * which hardly raises the peak. Like malloc's, this store belongs to the process and is safe from
 * any thread. */
#ifndef DY_BASE_PAGES_H
#define DY_BASE_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* Sizes are multiples of this, which is a multiple of every machine's page. */
#define DY_PAGE_BYTES ((size_t)64 << 10)

/* What a program that waits for its user may fairly keep. */
#define DY_IDLE_SPARE_BYTES ((size_t)256 << 20)

/* NULL when the kernel refuses. */
void *dy_pages_take(size_t bytes, bool zeroed);
void dy_pages_give(void *start, size_t bytes);

/* The bytes that are kept for reuse. */
size_t dy_spare_bytes(void);
/* Returns all but about `kept` of them to the system, as a program should before it idles. */
void dy_trim_spare(size_t kept);

#endif
