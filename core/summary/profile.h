/* A column at a glance, in two passes and without sorting: for headers and for scaling charts. */
#ifndef DY_SUMMARY_PROFILE_H
#define DY_SUMMARY_PROFILE_H

#include "core/table/column.h"

typedef struct {
    size_t present;
    double low, high; /* of the finite values, or of the codes; low > high when there is none */
} dy_bounds;

bool dy_find_bounds(dy_context *cx, const dy_column *column, dy_bounds *bounds);

enum { DY_PROFILE_BINS = 8 };

typedef struct {
    dy_bounds bounds;
    /* Rows by value where few values are possible, and by equal ranges for other numbers and dates.
     * There are no bins for text and factors of many values. Only the proportions are meant. */
    size_t bins;
    double counts[DY_PROFILE_BINS];
} dy_profile;

bool dy_profile_column(dy_context *cx, const dy_column *column, dy_profile *profile);

#endif
