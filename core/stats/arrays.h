/* Small loops over plain arrays that several kernels share. */
#ifndef DY_STATS_ARRAYS_H
#define DY_STATS_ARRAYS_H

#include <stddef.h>
#include <stdint.h>

/* A sum is kept as this many running totals, so that it has the same bits with any vectors. */
enum { DY_LANES = 8 };

double dy_sum_doubles(const double *values, size_t count);
double dy_dot_product(const double *a, const double *b, size_t count);

/* Adds 1 to the count at each of the places. */
void dy_count_places(const int32_t *places, size_t count, uint32_t *counts);

/* Copies, in order, the items of 4 or 8 bytes whose `keep` is 1 and not 0, and counts them. `to`
 * has room for all the items, and is apart from `from` or starts no later. */
size_t dy_keep_items(const void *from, size_t size, const uint8_t *keep, size_t count, void *to);

#endif
