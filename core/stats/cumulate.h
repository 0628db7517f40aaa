/* Running sums, products and extremes, and values carried over gaps: within groups, and in any
 * order of the rows. */
#ifndef DY_STATS_CUMULATE_H
#define DY_STATS_CUMULATE_H

#include "core/group/groups.h"

typedef struct {
    const dy_groups *groups; /* or NULL */
    const int32_t *order;    /* every row once, or NULL for the order in which they stand */
    bool keep_missing;       /* a missing value makes the rest of its group missing */
    bool fill;               /* otherwise: a missing value gets the sum so far, and not NA */
} dy_cumulation;

/* Whole numbers and logicals give exact integers, or an error past 64 bits. */
const dy_column *dy_cumulate(dy_context *cx, const dy_column *column, dy_cumulation how);

/* These heed only `groups` and `order`. In the first two, of numbers, a missing value makes the
 * rest of its group missing. */
const dy_column *dy_running_product(dy_context *cx, const dy_column *column, dy_cumulation how);
const dy_column *dy_running_extreme(dy_context *cx, const dy_column *column, dy_cumulation how,
                                    bool greatest);
/* A missing value becomes the last one present before it, or with `backwards` the next after it. */
const dy_column *dy_carry(dy_context *cx, const dy_column *column, dy_cumulation how,
                          bool backwards);

#endif
