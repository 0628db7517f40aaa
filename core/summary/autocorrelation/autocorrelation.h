/* Covariances of panel series with lags of themselves or of each other, pooled over the units. */
#ifndef DY_SUMMARY_AUTOCORRELATION_AUTOCORRELATION_H
#define DY_SUMMARY_AUTOCORRELATION_AUTOCORRELATION_H

#include "core/group/locate.h"
#include "core/report/layout.h"

typedef struct {
    bool plot; /* bars are to be drawn beside the values */
    /* Correlations within this of 0 are what chance gives 95 times in 100; else NaN. */
    double noise;
} dy_autocorrelation_detail;

typedef struct {
    const dy_column *column;
    double count, mean, sd;
} dy_series;

/* With `units`, the values are first standardised within each unit. Only numbers will do. */
bool dy_series_prepare(dy_context *cx, const dy_column *column, const dy_groups *units,
                       dy_series *series);

/* For `count` lags from `first_lag` up, the covariance of x with y that many periods earlier, over
 * the rows that have both; NaN where fewer than two do. */
double *dy_lagged_covariances(dy_context *cx, const dy_series *x, const dy_series *y,
                              const dy_locator *locator, int64_t first_lag, size_t count);

/* From autocorrelations at lags 0 to `count`, the partial ones at lags 1 to `count`. Each lag has
 * a matrix of the `n` series, by rows, against their lags. */
double *dy_partial_autocorrelations(dy_context *cx, const double *correlations, size_t n,
                                    size_t count);

extern const dy_result_type dy_autocorrelation_result;

static inline const dy_autocorrelation_detail *dy_autocorrelation_of(const dy_value *value) {
    return dy_detail(value, &dy_autocorrelation_result);
}

#endif
