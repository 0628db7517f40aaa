/* Moments of a whole from those of its parts, by the binomial theorem. A sum of parts starts
 * zeroed. */
#ifndef DY_SUMMARY_MERGE_H
#define DY_SUMMARY_MERGE_H

#include "core/stats/moments.h"

#include <math.h>

/* Of `count` rows that all have one value. */
static inline dy_moments dy_moments_of_value(double value, double count, double weight) {
    return (dy_moments){
        .count = count, .weight = weight, .mean = value, .min = value, .max = value};
}

static inline void dy_merge_moments(dy_moments *sum, const dy_moments *part) {
    if (part->count == 0)
        return;
    if (sum->count == 0) {
        *sum = *part;
        return;
    }
    double weight = sum->weight + part->weight, a = sum->weight / weight, b = part->weight / weight;
    double d = part->mean - sum->mean, squares = d * d * weight * a * b;
    sum->m4 += part->m4 + squares * d * d * (a * a - a * b + b * b) +
               6 * d * d * (a * a * part->m2 + b * b * sum->m2) +
               4 * d * (a * part->m3 - b * sum->m3);
    sum->m3 += part->m3 + squares * d * (a - b) + 3 * d * (a * part->m2 - b * sum->m2);
    sum->m2 += part->m2 + squares;
    sum->mean += isfinite(d) ? d * b : part->mean;
    sum->count += part->count;
    sum->weight = weight;
    sum->min = part->min < sum->min ? part->min : sum->min;
    sum->max = part->max > sum->max ? part->max : sum->max;
}

/* Leaves only the count and the weight, as for a column that is not numbers. */
static inline void dy_keep_counts(dy_moments *moments) {
    moments->mean = moments->sd = moments->min = moments->max = NAN;
    moments->skewness = moments->kurtosis = NAN;
}

/* Once all the parts are in. */
static inline void dy_finish_merged(dy_moments *sum, bool higher) {
    if (sum->count > 0)
        dy_finish_moments(sum, higher);
    else
        dy_keep_counts(sum);
}

#endif
