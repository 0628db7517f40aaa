/* Statistics computed in the plainest way, from sorted rows, for the kernels to be held against. */
#ifndef TESTS_SUPPORT_PLAIN_STATISTICS_H
#define TESTS_SUPPORT_PLAIN_STATISTICS_H

#include "core/stats/statistic.h"

typedef struct {
    double value, weight;
    size_t row;
} item;

/* The sample's complete rows, sorted by group, value and row. */
typedef struct {
    dy_sample sample;
    item *items;
    size_t *starts;
    bool *gaps; /* of each group: whether a value or a weight is missing */
    size_t *gap_counts, *last_gaps;
} reference;

size_t group_of(const dy_sample *sample, size_t row);
reference make_reference(dy_context *cx, dy_sample sample);
long double power_sum(const item *items, size_t count, long double centre, int power);
double unweighted_quantile(const item *items, size_t count, double p, dy_quantile_rule rule);
double weighted_quantile(const item *items, size_t count, double p, dy_quantile_rule rule);
double plain_statistic(const item *items, size_t count, dy_statistic statistic);

#endif
