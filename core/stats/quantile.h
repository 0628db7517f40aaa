/* Quantiles, by selection rather than sorting. */
#ifndef DY_STATS_QUANTILE_H
#define DY_STATS_QUANTILE_H

#include "core/stats/sample.h"

typedef enum {
    /* The mean, the lowest or the highest of the values that qualify. */
    DY_QUANTILE_MEAN,
    DY_QUANTILE_MIN,
    DY_QUANTILE_MAX,
    /* Hyndman and Fan's continuous types, each with the value of its number. 7 is R's default. */
    DY_QUANTILE_TYPE_4 = 4,
    DY_QUANTILE_TYPE_5,
    DY_QUANTILE_TYPE_6,
    DY_QUANTILE_TYPE_7,
    DY_QUANTILE_TYPE_8,
    DY_QUANTILE_TYPE_9,
} dy_quantile_rule;

/* Group g's quantile at probabilities[i], which are from 0 to 1 in any order, is at
 * [g * count + i]; NaN for a group without values or weight. Any storage is read as numbers. */
double *dy_quantiles(dy_context *cx, const dy_sample *sample, const double *probabilities,
                     size_t count, dy_quantile_rule rule);

/* Hyndman and Fan's m: a continuous quantile is at n * p + m among values counted from 1. */
double dy_quantile_offset(dy_quantile_rule rule, double p);

#endif
