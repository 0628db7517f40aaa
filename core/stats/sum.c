/* Sums of doubles, means and counts, each a folding (fold.h). Without groups a batch is summed in
 * lanes, and with them row by row. sum_integers.c has the exact sums. */
#include "core/base/system.h"
#include "core/stats/arrays.h"
#include "core/stats/fold.h"
#include "core/stats/kernels.h"

#include <math.h>

typedef struct {
    double sum, weight;
} weighed_sum;

/* A plain sum is as fast as memory, unless gaps are looked for in a pass of their own. So they are
 * left in, and total_of deals with them in those blocks whose sum comes out as NaN. */
static dy_reading reading_for(const dy_sample *sample) {
    return sample->groups || sample->weights ? DY_READ_DOUBLES : DY_READ_GAPS_TOO;
}

DY_VECTORISED static void close_gaps(const double *values, size_t count, double *restrict terms,
                                     size_t *present) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        found += isnan(values[i]) ? 0 : 1;
        terms[i] = isnan(values[i]) ? 0 : values[i];
    }
    *present = found;
}

/* Of a batch without groups. */
static weighed_sum total_of(const dy_batch *batch) {
    size_t count = batch->count;
    if (batch->weights)
        return (weighed_sum){dy_dot_product(batch->values, batch->weights, count),
                             dy_sum_doubles(batch->weights, count)};
    double sum = dy_sum_doubles(batch->values, count), terms[DY_BLOCK];
    if (isnan(sum)) {
        close_gaps(batch->values, batch->count, terms, &count);
        sum = dy_sum_doubles(terms, batch->count);
    }
    return (weighed_sum){sum, (double)count};
}

/* Sums */

/* A sum starts as -0. Adding 0 to each term turns a term of -0 into 0, so the sum stays -0 only
 * without terms, and needs no count beside it to tell an empty group. */
static void add_reals(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    double *sums = states;
    const double *weights = batch->weights;
    if (!batch->grouped) {
        weighed_sum total = total_of(batch);
        if (weights || total.weight > 0) /* the batch was not all gaps */
            *sums += total.sum + 0.0;
        return;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < batch->count; i++)
        sums[batch->groups[i]] += batch->values[i] * (weights ? weights[i] : 1) + 0.0;
}

/* The detail is the sum of nothing. */
static void finish_reals(const dy_folding *folding, const void *states, size_t count,
                         void *results) {
    const double *sums = states, empty = *(const double *)folding->detail;
    for (size_t g = 0; g < count; g++)
        ((double *)results)[g] = sums[g] == 0 && signbit(sums[g]) ? empty : sums[g];
}

static dy_column *real_sums(dy_context *cx, const dy_sample *sample, bool fill) {
    return dy_fold_to_doubles(cx, sample,
                              (dy_folding){.reading = reading_for(sample),
                                           .size = sizeof(double),
                                           .initial = &(double){-0.0},
                                           .detail = &(double){fill ? 0 : NAN},
                                           .add = add_reals,
                                           .merge = dy_merge_double_totals,
                                           .finish = finish_reals});
}

dy_column *dy_group_sums(dy_context *cx, const dy_sample *sample, bool fill) {
    if (sample->weights || sample->column->storage == DY_FLOAT64)
        return real_sums(cx, sample, fill);
    dy_column *sums = dy_group_exact_sums(cx, sample, fill);
    if (sums || dy_failed(cx))
        return sums;
    dy_warn(cx, "a sum of integers does not fit in 64 bits, so the sums are rounded");
    return real_sums(cx, sample, fill);
}

/* Means */

static void add_to_means(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    weighed_sum *totals = states;
    const double *weights = batch->weights;
    if (!batch->grouped) {
        weighed_sum more = total_of(batch);
        *totals = (weighed_sum){totals->sum + more.sum, totals->weight + more.weight};
        return;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < batch->count; i++) {
        weighed_sum *total = &totals[batch->groups[i]];
        double weight = weights ? weights[i] : 1;
        *total = (weighed_sum){total->sum + batch->values[i] * weight, total->weight + weight};
    }
}

static void finish_means(const dy_folding *folding, const void *states, size_t count,
                         void *results) {
    (void)folding;
    const weighed_sum *totals = states;
    for (size_t g = 0; g < count; g++)
        ((double *)results)[g] = totals[g].weight == 0 ? NAN : totals[g].sum / totals[g].weight;
}

dy_column *dy_group_means(dy_context *cx, const dy_sample *sample) {
    return dy_fold_to_doubles(cx, sample,
                              (dy_folding){.reading = reading_for(sample),
                                           .size = sizeof(weighed_sum),
                                           .add = add_to_means,
                                           .merge = dy_merge_double_totals,
                                           .finish = finish_means});
}

/* Counts */

static void add_counts(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    int64_t *counts = states;
    if (!batch->grouped)
        *counts += (int64_t)batch->count;
    else
        for (size_t i = 0, count = batch->count; i < count; i++)
            counts[batch->groups[i]]++;
}

dy_column *dy_group_counts(dy_context *cx, const dy_sample *sample) {
    static const dy_folding folding = {.reading = DY_READ_NOTHING,
                                       .size = sizeof(int64_t),
                                       .add = add_counts,
                                       .merge = dy_merge_integer_totals};
    const int64_t *counts = dy_fold(cx, sample, &folding);
    return counts ? dy_column_of_integers(cx, DY_INTEGER, counts, dy_sample_group_count(sample))
                  : NULL;
}
