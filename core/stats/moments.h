/* Count, mean, spread, range and shape in one pass, accurate beside a large mean. */
#ifndef DY_STATS_MOMENTS_H
#define DY_STATS_MOMENTS_H

#include "core/stats/sample.h"

/* Rows of weight zero do not count. What a group has too few values for is NaN. */
typedef struct {
    double count, weight; /* the rows that count, and the sum of their weights */
    double mean, sd;      /* weights are frequencies: the variance divides by weight - 1 */
    double min, max;
    double skewness, kurtosis; /* NaN unless `higher` is asked for; a normal kurtosis is 3 */
    double m2, m3, m4;         /* sums of weight * (value - mean)^k */
} dy_moments;

/* One for each group. Any storage is read as numbers. */
dy_moments *dy_compute_moments(dy_context *cx, const dy_sample *sample, bool higher);

/* Sets sd, skewness and kurtosis from weight, m2, m3 and m4. */
void dy_finish_moments(dy_moments *moments, bool higher);

#endif
