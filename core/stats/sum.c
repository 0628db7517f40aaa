/* Sums, means, products and counts. */
#include "core/base/system.h"
#include "core/stats/fold.h"
#include "core/stats/kernels.h"

#include <math.h>

/* `count` is the sum of the weights in a weighted mean. */
typedef struct {
    double sum, count;
} real_total;

typedef struct {
    int64_t sum, count;
} whole_total;

/* The halves of 64-bit integers add up apart, and so cannot overflow on the way. */
typedef struct {
    int64_t low, high, count;
} wide_total;

#define HALF_RANGE INT64_C(0x100000000)

DY_VECTORISED static double sum_doubles(const double *values, size_t count) {
    double lanes[DY_LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + DY_LANES <= count; i += DY_LANES)
        for (size_t lane = 0; lane < DY_LANES; lane++)
            lanes[lane] += values[i + lane];
    for (size_t lane = 0; lane < DY_LANES; lane++)
        sum += lanes[lane];
    for (; i < count; i++)
        sum += values[i];
    return sum;
}

DY_VECTORISED double dy_dot_product(const double *a, const double *b, size_t count) {
    double lanes[DY_LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + DY_LANES <= count; i += DY_LANES)
        for (size_t lane = 0; lane < DY_LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (size_t lane = 0; lane < DY_LANES; lane++)
        sum += lanes[lane];
    for (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

DY_VECTORISED static int64_t sum_integers(const int64_t *values, size_t count) {
    int64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

static void add_reals(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    real_total *totals = states;
    if (!batch->grouped) {
        totals->sum += sum_doubles(batch->values, batch->count);
        totals->count += (double)batch->count;
        return;
    }
    for (size_t i = 0; i < batch->count; i++) {
        real_total *total = &totals[batch->groups[i]];
        *total = (real_total){total->sum + batch->values[i], total->count + 1};
    }
}

/* The detail says whether to count by weight, as for a mean. */
static void add_weighted(const dy_folding *folding, void *states, const dy_batch *batch) {
    bool by_weight = *(const bool *)folding->detail;
    real_total *totals = states;
    if (!batch->grouped) {
        totals->sum += dy_dot_product(batch->values, batch->weights, batch->count);
        totals->count +=
            by_weight ? sum_doubles(batch->weights, batch->count) : (double)batch->count;
        return;
    }
    for (size_t i = 0; i < batch->count; i++) {
        real_total *total = &totals[batch->groups[i]];
        double weight = batch->weights[i];
        *total = (real_total){total->sum + batch->values[i] * weight,
                              total->count + (by_weight ? weight : 1)};
    }
}

static void add_whole(const dy_folding *folding, void *states, const dy_batch *batch) {
    (void)folding;
    whole_total *totals = states;
    if (!batch->grouped) {
        totals->sum += sum_integers(batch->integers, batch->count);
        totals->count += (int64_t)batch->count;
        return;
    }
    for (size_t i = 0, count = batch->count; i < count; i++) {
        whole_total *total = &totals[batch->groups[i]];
        *total = (whole_total){total->sum + batch->integers[i], total->count + 1};
    }
}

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

static dy_column *real_ratios(dy_context *cx, const dy_sample *sample, bool mean, double empty) {
    dy_folding folding = {.size = sizeof(real_total),
                          .detail = &mean,
                          .add = sample->weights ? add_weighted : add_reals,
                          .merge = dy_merge_double_totals};
    const real_total *totals = dy_fold(cx, sample, &folding);
    size_t count = dy_sample_group_count(sample);
    dy_column *result = totals ? dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, count) : NULL;
    if (!result)
        return NULL;
    double *values = result->data;
    for (size_t g = 0; g < count; g++)
        values[g] = totals[g].count == 0 ? empty : totals[g].sum / (mean ? totals[g].count : 1);
    return result;
}

static dy_column *whole_sums(dy_context *cx, const dy_sample *sample, int64_t empty) {
    static const dy_folding folding = {.reading = DY_READ_INTEGERS,
                                       .size = sizeof(whole_total),
                                       .add = add_whole,
                                       .merge = dy_merge_integer_totals};
    void *states = dy_fold(cx, sample, &folding);
    if (!states)
        return NULL;
    const whole_total *totals = states;
    int64_t *sums = states; /* each overwrites states that have been read */
    size_t count = dy_sample_group_count(sample);
    for (size_t g = 0; g < count; g++)
        sums[g] = totals[g].count ? totals[g].sum : empty;
    return dy_column_of_integers(cx, DY_INTEGER, sums, count);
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
            return real_ratios(cx, sample, false, fill ? 0 : NAN);
        }
        if (totals[g].count == 0 && !fill)
            sums[g] = DY_MISSING;
    }
    return dy_column_of_integers(cx, DY_INTEGER, sums, count);
}

dy_column *dy_group_sums(dy_context *cx, const dy_sample *sample, bool fill) {
    if (sample->weights || sample->column->storage == DY_FLOAT64)
        return real_ratios(cx, sample, false, fill ? 0 : NAN);
    if (sample->column->storage == DY_INT64)
        return wide_sums(cx, sample, fill);
    return whole_sums(cx, sample, fill ? 0 : DY_MISSING);
}

dy_column *dy_group_means(dy_context *cx, const dy_sample *sample) {
    return real_ratios(cx, sample, true, NAN);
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

dy_column *dy_group_products(dy_context *cx, const dy_sample *sample) {
    static const product one = {.fraction = 1};
    static const dy_folding folding = {
        .size = sizeof one, .initial = &one, .add = add_factors, .merge = merge_products};
    const product *products = dy_fold(cx, sample, &folding);
    size_t count = dy_sample_group_count(sample);
    dy_column *result = products ? dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, count) : NULL;
    if (!result)
        return NULL;
    double *values = result->data;
    for (size_t g = 0; g < count; g++) {
        int exponent = (int)fmax(-4096, fmin(4096, (double)products[g].exponent));
        values[g] = products[g].seen ? ldexp(products[g].fraction, exponent) + 0.0 : NAN;
    }
    return result;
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
