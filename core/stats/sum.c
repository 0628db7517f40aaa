/* Sums, means, products and counts. */
#include "core/base/system.h"
#include "core/stats/fold.h"
#include "core/stats/kernels.h"
#include "core/stats/lanes.h"

#include <math.h>

static dy_column *fold_to_doubles(dy_context *cx, const dy_sample *sample, dy_folding folding) {
    folding.result_size = sizeof(double);
    void *states = dy_fold(cx, sample, &folding);
    double *results = dy_finish_fold(cx, sample, &folding, states);
    return results
               ? dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, dy_sample_group_count(sample), results)
               : NULL;
}

typedef struct {
    double sum, weight;
} mean_total;

/* A plain sum is as fast as memory, unless gaps are looked for in a pass of their own. */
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
static mean_total total_of(const dy_batch *batch) {
    size_t count = batch->count;
    if (batch->weights)
        return (mean_total){dy_dot_product(batch->values, batch->weights, count),
                            dy_sum_doubles(batch->weights, count)};
    double sum = dy_sum_doubles(batch->values, count), terms[DY_BLOCK];
    if (isnan(sum)) {
        close_gaps(batch->values, batch->count, terms, &count);
        sum = dy_sum_doubles(terms, batch->count);
    }
    return (mean_total){sum, (double)count};
}

/* A sum starts as -0, and no term is that once 0 has been added to it. So the sum stays -0 only
 * without terms, and needs no count beside it. */
static void add_reals(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    double *sums = states;
    const double *weights = batch->weights;
    if (!batch->grouped) {
        mean_total total = total_of(batch);
        if (weights || total.weight > 0)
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
    return fold_to_doubles(cx, sample,
                           (dy_folding){.reading = reading_for(sample),
                                        .size = sizeof(double),
                                        .initial = &(double){-0.0},
                                        .detail = &(double){fill ? 0 : NAN},
                                        .add = add_reals,
                                        .merge = dy_merge_double_totals,
                                        .finish = finish_reals});
}

static void add_to_means(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    mean_total *totals = states;
    const double *weights = batch->weights;
    if (!batch->grouped) {
        mean_total more = total_of(batch);
        *totals = (mean_total){totals->sum + more.sum, totals->weight + more.weight};
        return;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < batch->count; i++) {
        mean_total *total = &totals[batch->groups[i]];
        double weight = weights ? weights[i] : 1;
        *total = (mean_total){total->sum + batch->values[i] * weight, total->weight + weight};
    }
}

static void finish_means(const dy_folding *folding, const void *states, size_t count,
                         void *results) {
    (void)folding;
    const mean_total *totals = states;
    for (size_t g = 0; g < count; g++)
        ((double *)results)[g] = totals[g].weight == 0 ? NAN : totals[g].sum / totals[g].weight;
}

dy_column *dy_group_means(dy_context *cx, const dy_sample *sample) {
    return fold_to_doubles(cx, sample,
                           (dy_folding){.reading = reading_for(sample),
                                        .size = sizeof(mean_total),
                                        .add = add_to_means,
                                        .merge = dy_merge_double_totals,
                                        .finish = finish_means});
}

DY_VECTORISED static int64_t sum_integers(const int64_t *values, size_t count) {
    int64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

/* Integers of up to 32 bits sum to less than 2^62. The state is twice their sum, and one more once
 * there is a term. */
static void add_whole(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    int64_t *totals = states;
    if (!batch->grouped) {
        *totals = (*totals | 1) + 2 * sum_integers(batch->integers, batch->count);
        return;
    }
#pragma GCC unroll 4
    for (size_t i = 0, count = batch->count; i < count; i++) {
        int64_t *total = &totals[batch->groups[i]];
        *total = (*total | 1) + 2 * batch->integers[i];
    }
}

static void merge_whole(const dy_folding *folding, void *into, const void *from, size_t count) {
    (void)folding;
    int64_t *totals = into;
    const int64_t *more = from;
    for (size_t g = 0; g < count; g++)
        totals[g] += more[g] - (totals[g] & more[g] & 1);
}

/* The detail is the sum of nothing. */
static void finish_whole(const dy_folding *folding, const void *states, size_t count,
                         void *results) {
    const int64_t *totals = states, empty = *(const int64_t *)folding->detail;
    for (size_t g = 0; g < count; g++)
        ((int64_t *)results)[g] = totals[g] ? (totals[g] - 1) / 2 : empty;
}

static dy_column *whole_sums(dy_context *cx, const dy_sample *sample, bool fill) {
    dy_folding folding = {.reading = DY_READ_INTEGERS,
                          .size = sizeof(int64_t),
                          .detail = &(int64_t){fill ? 0 : DY_MISSING},
                          .add = add_whole,
                          .merge = merge_whole,
                          .result_size = sizeof(int64_t),
                          .finish = finish_whole};
    const int64_t *sums = dy_finish_fold(cx, sample, &folding, dy_fold(cx, sample, &folding));
    return sums ? dy_column_of_integers(cx, DY_INTEGER, sums, dy_sample_group_count(sample)) : NULL;
}

/* The halves of 64-bit integers add up apart, and so cannot overflow on the way. */
typedef struct {
    int64_t low, high, count;
} wide_total;

#define HALF_RANGE INT64_C(0x100000000)

static void add_wide(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    wide_total *totals = states;
    for (size_t i = 0, count = batch->count; i < count; i++) {
        wide_total *total = &totals[batch->groups[i]];
        int64_t value = batch->integers[i];
        total->low += value % HALF_RANGE;
        total->high += value / HALF_RANGE;
        total->count++;
    }
}

static bool join_halves(wide_total total, int64_t *sum) {
    int64_t high = total.high + total.low / HALF_RANGE, low = total.low % HALF_RANGE;
    if (high > 0 && low < 0) { /* else `high` alone may overflow where the sum does not */
        high--;
        low += HALF_RANGE;
    } else if (high < 0 && low > 0) {
        high++;
        low -= HALF_RANGE;
    }
    return !__builtin_mul_overflow(high, HALF_RANGE, sum) &&
           !__builtin_add_overflow(*sum, low, sum) && *sum != DY_MISSING;
}

static dy_column *wide_sums(dy_context *cx, const dy_sample *sample, bool fill) {
    static const dy_folding folding = {.reading = DY_READ_INTEGERS,
                                       .size = sizeof(wide_total),
                                       .add = add_wide,
                                       .merge = dy_merge_integer_totals};
    size_t count = dy_sample_group_count(sample);
    const wide_total *totals = dy_fold(cx, sample, &folding);
    int64_t *sums = totals ? dy_alloc(cx, count, sizeof *sums) : NULL;
    if (!sums)
        return NULL;
    for (size_t g = 0; g < count; g++) {
        if (!join_halves(totals[g], &sums[g])) {
            dy_warn(cx, "a sum of integers does not fit in 64 bits, so the sums are rounded");
            return real_sums(cx, sample, fill);
        }
        if (totals[g].count == 0 && !fill)
            sums[g] = DY_MISSING;
    }
    return dy_column_of_integers(cx, DY_INTEGER, sums, count);
}

dy_column *dy_group_sums(dy_context *cx, const dy_sample *sample, bool fill) {
    if (sample->weights || sample->column->storage == DY_FLOAT64)
        return real_sums(cx, sample, fill);
    if (sample->column->storage == DY_INT64)
        return wide_sums(cx, sample, fill);
    return whole_sums(cx, sample, fill);
}

/* fraction * 2^exponent, so that only the final product can overflow or vanish. */
typedef struct {
    double fraction;
    int64_t exponent;
    bool seen;
} product;

static void multiply(product *total, double factor) {
    double next = total->fraction * factor;
    if (!(fabs(next) > 0x1p-500 && fabs(next) < 0x1p500) && isfinite(total->fraction) &&
        isfinite(factor)) {
        int own, other;
        next = frexp(total->fraction, &own) * frexp(factor, &other);
        total->exponent += own + other;
    }
    total->fraction = next;
    total->seen = true;
}

static void add_factors(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    product *products = states;
    for (size_t i = 0; i < batch->count; i++)
        multiply(&products[batch->groups[i]],
                 batch->values[i] * (batch->weights ? batch->weights[i] : 1));
}

static void merge_products(const dy_folding *folding, void *into, const void *from, size_t count) {
    (void)folding;
    product *products = into;
    const product *more = from;
    for (size_t g = 0; g < count; g++)
        if (more[g].seen) {
            multiply(&products[g], more[g].fraction);
            products[g].exponent += more[g].exponent;
        }
}

static void finish_products(const dy_folding *folding, const void *states, size_t count,
                            void *results) {
    (void)folding;
    const product *products = states;
    for (size_t g = 0; g < count; g++) {
        int exponent = (int)fmax(-4096, fmin(4096, (double)products[g].exponent));
        ((double *)results)[g] =
            products[g].seen ? ldexp(products[g].fraction, exponent) + 0.0 : NAN;
    }
}

dy_column *dy_group_products(dy_context *cx, const dy_sample *sample) {
    return fold_to_doubles(cx, sample,
                           (dy_folding){.size = sizeof(product),
                                        .initial = &(product){.fraction = 1},
                                        .add = add_factors,
                                        .merge = merge_products,
                                        .finish = finish_products});
}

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
