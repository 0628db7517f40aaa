/* One statistic of a sample, for each of its groups. */
#ifndef DY_STATS_STATISTIC_H
#define DY_STATS_STATISTIC_H

#include "core/stats/quantile.h"

typedef enum {
    DY_STAT_SUM,
    DY_STAT_PRODUCT,
    DY_STAT_MEAN,
    DY_STAT_VARIANCE,
    DY_STAT_SD,
    DY_STAT_MEDIAN,
    DY_STAT_NTH,
    DY_STAT_MODE,
    /* These ignore weights. */
    DY_STAT_MIN,
    DY_STAT_MAX,
    DY_STAT_FIRST,
    DY_STAT_LAST,
    DY_STAT_NOBS,
    DY_STAT_NDISTINCT,
} dy_statistic_kind;

/* Among values that are equally frequent. */
typedef enum { DY_MODE_FIRST, DY_MODE_MIN, DY_MODE_MAX, DY_MODE_LAST } dy_mode_ties;

/* All but `kind` may be left zero, `nth` apart for DY_STAT_NTH. */
typedef struct {
    dy_statistic_kind kind;
    double nth;            /* a probability between 0 and 1, or a rank from 1 */
    dy_quantile_rule rule; /* of the median and the nth */
    dy_mode_ties ties;
    bool fill; /* the sum of no values is 0, not missing */
} dy_statistic;

static inline bool dy_statistic_takes_weights(dy_statistic_kind kind) {
    return kind < DY_STAT_MIN;
}

/* One value for each group, with the column's variable label unless it is a count, a spread or a
 * product; missing for a group without values. Mode, minimum, maximum, first and last keep the type
 * and the value labels, counts and unweighted sums of integers are integers, and the mean, median
 * and nth of dates are dates. A type for which the statistic means nothing is an error. Sums and
 * products also take negative weights. */
dy_column *dy_compute_statistic(dy_context *cx, const dy_sample *sample, dy_statistic statistic);

/* The same rows in another order. The groups keep their numbers. A failure leaves the error set. */
dy_sample dy_sample_in_order(dy_context *cx, const dy_sample *sample, const int32_t *order);

/* Sets that error. */
bool dy_check_statistic(dy_context *cx, dy_statistic_kind kind, const dy_column *column);

/* Numbers on the model's scale, such as its quantiles, as a column: times for times, dates or
 * levels, rounded down, for those, and otherwise doubles. `values` is from dy_alloc; NULL gives
 * NULL. */
dy_column *dy_column_on_scale(dy_context *cx, const dy_column *model, double *values, size_t count);

#endif
