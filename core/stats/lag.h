/* Lags, differences and growth rates along a panel's time. A negative lag is a lead. */
#ifndef DY_STATS_LAG_H
#define DY_STATS_LAG_H

#include "core/group/locate.h"

/* Of any type. Where the unit lacks that period, the value is `fill`, which may be NULL. */
const dy_column *dy_lag(dy_context *cx, const dy_column *column, const dy_locator *locator,
                        int64_t lag, const dy_column *fill);

typedef enum {
    DY_CHANGE_DIFFERENCE,     /* x - rho * earlier */
    DY_CHANGE_LOG_DIFFERENCE, /* scale * (log x - rho * log earlier), then plain differences */
    DY_CHANGE_GROWTH,         /* scale * ((x / earlier) ^ power - 1) */
} dy_change_kind;

typedef struct {
    dy_change_kind kind;
    int64_t lag;   /* 0 gives the level: the values, or their scaled logarithms */
    int64_t order; /* how often the change is taken, from 1 */
    double rho, scale, power;
    double fill; /* where the unit lacks a period that is needed */
} dy_change;

/* Doubles with the column's variable label. Text and factors are an error. */
const dy_column *dy_compute_change(dy_context *cx, const dy_column *column,
                                   const dy_locator *locator, dy_change change);

/* The values of a block's lagged rows, as doubles; NaN where there is no such row. */
void dy_read_lagged(const dy_column *column, const dy_locator *locator, int64_t lag, size_t start,
                    size_t count, double *values);

#endif
