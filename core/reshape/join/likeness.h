/* How alike strings are, by the runs of three letters that they share. Rare runs count for more, so
 * "Republic" or "Ltd" says little, and the order of words does not matter. */
#ifndef DY_RESHAPE_JOIN_LIKENESS_H
#define DY_RESHAPE_JOIN_LIKENESS_H

#include "core/table/column.h"

enum { DY_MOST_ALIKE = 3 };

/* Best first. Unused entries have a score of 0. */
typedef struct {
    int32_t rows[DY_MOST_ALIKE];
    float scores[DY_MOST_ALIKE]; /* up to 1, which is for the same letters and digits */
} dy_alike;

/* For each string of `x`, those of `y` that are most like it. Neither has missing values. */
dy_alike *dy_find_alike(dy_context *cx, const dy_column *x, const dy_column *y);

#endif
