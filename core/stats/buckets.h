/* Cutting a column's range into ascending buckets that hold about equally many values. A poor cut
 * costs time but never changes an answer. */
#ifndef DY_STATS_BUCKETS_H
#define DY_STATS_BUCKETS_H

#include "core/stats/batch.h"

/* A value's distance above `low` is put on a logarithmic scale of steps, which is fine enough for
 * skewed and for even data, and a table made from some of the rows gives each step's bucket. */
typedef struct {
    size_t count;
    bool exact; /* bucket b holds only the whole number low + b */
    double low, scale;
    int step_shift;
    uint16_t *of_step;
} dy_buckets;

/* Up to *count finite values from rows all over the column, ascending. */
double *dy_probe_column(dy_context *cx, const dy_column *column, size_t *count);
/* About `wanted` buckets; or, for whole numbers that span at most `exact_limit`, one for each. */
bool dy_choose_buckets(dy_context *cx, const dy_column *column, size_t wanted, size_t exact_limit,
                       dy_buckets *buckets);
/* For a batch of doubles, the cell of each row: group * buckets->count + bucket. */
void dy_find_cells(const dy_buckets *buckets, const dy_batch *batch, int32_t *cells);

#endif
