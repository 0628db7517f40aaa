/* A few rows from all over a column, for choices that must be quick at any length. */
#ifndef DY_TABLE_SAMPLE_H
#define DY_TABLE_SAMPLE_H

#include "core/table/column.h"

/* The first `head` rows, then others evenly spaced up to the last, `size` in all. A column that has
 * no more than that is its own sample. `size` is at least `head` + 2. */
typedef struct {
    size_t head, size;
} dy_sampling;

/* The row of a sample's i-th value. */
static inline size_t dy_sampled_row(dy_sampling sampling, size_t length, size_t i) {
    if (length <= sampling.size || i < sampling.head)
        return i;
    return sampling.head +
           (i - sampling.head) * (length - sampling.head - 1) / (sampling.size - sampling.head - 1);
}

dy_column *dy_column_sample(dy_context *cx, const dy_column *column, dy_sampling sampling);

#endif
