/* How one column's rows are spread: a frequency table or a histogram, then the missing values. */
#ifndef DY_SUMMARY_DESCR_DISTRIBUTION_H
#define DY_SUMMARY_DESCR_DISTRIBUTION_H

#include "core/stats/moments.h"
#include "core/summary/tally.h"

enum {
    DY_FEW_VALUES = 20,      /* numbers with no more are tabulated one by one */
    DY_MOST_CELLS = 1 << 22, /* of values by groups, for the groups to be counted apart */
};

typedef enum {
    /* Numbers, dates, labelled codes and ordered levels by value; the rest by count. */
    DY_ORDER_NATURAL,
    DY_ORDER_VALUE,
    DY_ORDER_COUNT,
    DY_ORDER_NONE,
} dy_value_order;

/* What DY_ORDER_NATURAL means for the column. */
dy_value_order dy_natural_order(const dy_column *column);

/* Its rows are the values or bins, and after them one for each reason for missing. Amounts are
 * counts, or sums of weights. */
typedef struct {
    size_t present, rows;
    /* For bins, their edges: one more than there are bins. A bin holds its lower edge but not its
     * upper; one that is open has no outer edge. */
    const dy_column *values;
    bool binned, logarithmic, open_below, open_above;
    const dy_column *missing; /* a missing value for each of those rows, with its reason */

    double *amounts, *cumulative; /* by row */
    double *counts,
        *group_counts; /* unweighted: by row, and each group's values that are present */
    double present_amount, whole_amount, highest;
    size_t groups;         /* 0 when there are none, or too many to count apart */
    double *group_amounts; /* by group, then row */
    double *group_totals;  /* of the values that are present */
} dy_distribution;

/* A tally whose first dimension is these slots, and whose second, if it has one, is the groups. */
typedef struct {
    dy_slots slots;
    dy_tally tally;
} dy_counted_column;

/* Tallies the sample by slots of its column, and by group within DY_MOST_CELLS. */
bool dy_count_column(dy_context *cx, const dy_sample *sample, dy_counted_column *counted);

/* `counted` is optional, and saves a pass. */
dy_distribution *dy_frequencies(dy_context *cx, const dy_sample *sample,
                                const dy_counted_column *counted, dy_value_order order);
/* Of numbers or dates, given their moments over all the groups; NULL without an error when no
 * value is finite. */
dy_distribution *dy_histogram(dy_context *cx, const dy_sample *sample,
                              const dy_counted_column *counted, dy_moments moments);

#endif
