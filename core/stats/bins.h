/* Numbers sorted into the intervals between breaks. */
#ifndef DY_STATS_BINS_H
#define DY_STATS_BINS_H

#include "core/table/column.h"

typedef struct {
    const double *breaks; /* ascending and distinct, at least two */
    size_t count;
    bool right;       /* intervals hold their upper break, not their lower one */
    bool closed_ends; /* the outermost interval holds its open end too */
} dy_bins;

/* Each value's interval, from 0; missing outside them all. */
dy_column *dy_bin_places(dy_context *cx, const dy_column *column, const dy_bins *bins);
/* Such as "(0,2.5]", with more than `digits` digits only where two breaks would look alike. */
dy_column *dy_bin_names(dy_context *cx, const dy_bins *bins, int digits);

#endif
