/* Powers are summed as deviations from a shift, the first value of each group, which keeps a large
 * mean from swamping the spread. Should that value be far from the rest, the pass is repeated with
 * the means as shifts. */
#include "core/stats/moments.h"

#include "core/base/system.h"
#include "core/stats/arrays.h"
#include "core/stats/fold.h"
#include "core/stats/kernels.h"

#include <math.h>

/* Sums of weight * (value - shift)^k for k from 0 to 2: enough for a variance. */
typedef struct {
    double shift, weight, first, second;
} spread;

typedef struct {
    spread spread;
    double third, fourth, count, min, max;
} powers;

/* Squares about the shift may be this many times those about the mean, which loses eight bits. */
enum { TOLERATED_CANCELLATION = 256 };

/* The detail of a folding. */
typedef struct {
    bool root, higher;       /* what to finish: sd for variance; skewness and kurtosis */
    const double *shifts;    /* of each group, in the second pass */
    atomic_bool *inaccurate; /* whether that is needed */
} plan;

/* From the group's shift, which its first value sets. */
static inline double deviation(const double *shifts, spread *state, int32_t group, double value) {
    if (state->weight == 0)
        state->shift = shifts ? shifts[group] : value;
    return value - state->shift;
}

/* The sums about another shift, by the binomial theorem. */
static powers shifted(powers sums, double shift) {
    spread old = sums.spread;
    double d = old.shift - shift;
    sums.fourth +=
        d * (4 * sums.third + d * (6 * old.second + d * (4 * old.first + d * old.weight)));
    sums.third += d * (3 * old.second + d * (3 * old.first + d * old.weight));
    sums.spread.second += d * (2 * old.first + d * old.weight);
    sums.spread.first += d * old.weight;
    sums.spread.shift = shift;
    return sums;
}

static void join_powers(powers *into, powers more) {
    if (more.spread.weight == 0)
        return;
    if (into->spread.weight == 0) {
        *into = more;
        return;
    }
    more = shifted(more, into->spread.shift);
    into->spread.weight += more.spread.weight;
    into->spread.first += more.spread.first;
    into->spread.second += more.spread.second;
    into->third += more.third;
    into->fourth += more.fourth;
    into->count += more.count;
    into->min = more.min < into->min ? more.min : into->min;
    into->max = more.max > into->max ? more.max : into->max;
}

static void join_spread(spread *into, spread more) {
    powers joined = {.spread = *into};
    join_powers(&joined, (powers){.spread = more});
    *into = joined.spread;
}

/* A batch of a single group, in lanes. The last few values go one to a lane. */
DY_VECTORISED static powers batch_powers(const dy_batch *batch, double shift) {
    double weight[DY_LANES] = {0}, first[DY_LANES] = {0}, second[DY_LANES] = {0};
    double third[DY_LANES] = {0}, fourth[DY_LANES] = {0}, min[DY_LANES], max[DY_LANES];
    double padded[DY_LANES], padded_weights[DY_LANES], ones[DY_LANES];
    for (size_t lane = 0; lane < DY_LANES; lane++) {
        size_t i = batch->count - batch->count % DY_LANES + lane;
        min[lane] = max[lane] = batch->values[0];
        ones[lane] = 1;
        padded[lane] = batch->values[i < batch->count ? i : 0];
        padded_weights[lane] = 0;
        if (i < batch->count)
            padded_weights[lane] = batch->weights ? batch->weights[i] : 1;
    }
    for (size_t i = 0; i < batch->count; i += DY_LANES) {
        bool whole = i + DY_LANES <= batch->count;
        const double *x = whole ? batch->values + i : padded;
        const double *weights = batch->weights ? batch->weights + i : ones;
        const double *w = whole ? weights : padded_weights;
#pragma omp simd
        for (size_t lane = 0; lane < DY_LANES; lane++) {
            double d = x[lane] - shift, wd = w[lane] * d, wdd = wd * d;
            weight[lane] += w[lane];
            first[lane] += wd;
            second[lane] += wdd;
            third[lane] += wdd * d;
            fourth[lane] += wdd * (d * d);
            min[lane] = x[lane] < min[lane] ? x[lane] : min[lane];
            max[lane] = x[lane] > max[lane] ? x[lane] : max[lane];
        }
    }
    powers sums = {.count = 0};
    for (size_t lane = 0; lane < DY_LANES; lane++)
        join_powers(&sums, (powers){{shift, weight[lane], first[lane], second[lane]},
                                    third[lane],
                                    fourth[lane],
                                    0,
                                    min[lane],
                                    max[lane]});
    sums.count = (double)batch->count;
    return sums;
}

static void add_spread(const dy_folding *folding, void *states, const dy_batch *batch) {
    const double *shifts = ((const plan *)folding->detail)->shifts;
    spread *spreads = states;
    if (!batch->grouped) {
        deviation(shifts, spreads, 0, batch->values[0]);
        join_spread(spreads, batch_powers(batch, spreads->shift).spread);
        return;
    }
    for (size_t i = 0; i < batch->count; i++) {
        spread *state = &spreads[batch->groups[i]];
        double w = batch->weights ? batch->weights[i] : 1;
        double d = deviation(shifts, state, batch->groups[i], batch->values[i]);
        state->weight += w;
        state->first += w * d;
        state->second += w * d * d;
    }
}

static void add_powers(const dy_folding *folding, void *states, const dy_batch *batch) {
    const double *shifts = ((const plan *)folding->detail)->shifts;
    powers *sums = states;
    if (!batch->grouped) {
        deviation(shifts, &sums->spread, 0, batch->values[0]);
        join_powers(sums, batch_powers(batch, sums->spread.shift));
        return;
    }
    for (size_t i = 0; i < batch->count; i++) {
        powers *state = &sums[batch->groups[i]];
        double x = batch->values[i], w = batch->weights ? batch->weights[i] : 1;
        double d = deviation(shifts, &state->spread, batch->groups[i], x), wdd = w * d * d;
        state->spread.weight += w;
        state->spread.first += w * d;
        state->spread.second += wdd;
        state->third += wdd * d;
        state->fourth += wdd * (d * d);
        state->count++;
        state->min = x < state->min ? x : state->min;
        state->max = x > state->max ? x : state->max;
    }
}

static void merge_spreads(const dy_folding *folding, void *into, const void *from, size_t count) {
    (void)folding;
    for (size_t g = 0; g < count; g++)
        join_spread((spread *)into + g, ((const spread *)from)[g]);
}

static void merge_powers(const dy_folding *folding, void *into, const void *from, size_t count) {
    (void)folding;
    for (size_t g = 0; g < count; g++)
        join_powers((powers *)into + g, ((const powers *)from)[g]);
}

static double mean_of(spread sums) {
    return sums.shift + sums.first / sums.weight;
}

/* The sum of squares about the mean. */
static double squares_of(spread sums) {
    double squares = sums.second - sums.first * (sums.first / sums.weight);
    if (!isfinite(squares) && isfinite(sums.first) && sums.weight > 0)
        return INFINITY; /* finite values whose squares overflowed */
    return squares < 0 ? 0 : squares;
}

static double variance_of(double squares, double weight) {
    return squares / (weight - 1) + 0.0;
}

static void watch_accuracy(const plan *how, spread sums) {
    if (sums.second > TOLERATED_CANCELLATION * squares_of(sums))
        atomic_store_explicit(how->inaccurate, true, memory_order_relaxed);
}

static void *fold_accurately(dy_context *cx, const dy_sample *sample, dy_folding folding,
                             plan how) {
    atomic_bool inaccurate = false;
    how.inaccurate = &inaccurate;
    folding.detail = &how;
    folding.skip_zero_weights = true;
    char *states = dy_fold(cx, sample, &folding);
    void *results = dy_finish_fold(cx, sample, &folding, states);
    if (results && inaccurate) {
        size_t count = dy_sample_group_count(sample);
        double *means = dy_alloc(cx, count, sizeof *means);
        if (!means)
            return NULL;
        for (size_t g = 0; g < count; g++) /* both kinds of state start with a spread */
            means[g] = mean_of(*(const spread *)(const void *)(states + g * folding.size));
        dy_drop(cx, states);
        dy_drop(cx, results);
        how.shifts = means;
        states = dy_fold(cx, sample, &folding);
        results = dy_finish_fold(cx, sample, &folding, states);
    }
    dy_drop(cx, states);
    return results;
}

static void finish_spreads(const dy_folding *folding, const void *states, size_t count,
                           void *results) {
    const plan *how = folding->detail;
    const spread *spreads = states;
    for (size_t g = 0; g < count; g++) {
        double variance = variance_of(squares_of(spreads[g]), spreads[g].weight);
        watch_accuracy(how, spreads[g]);
        ((double *)results)[g] = how->root ? sqrt(variance) : variance;
    }
}

dy_column *dy_group_variances(dy_context *cx, const dy_sample *sample, bool root) {
    dy_folding folding = {.size = sizeof(spread),
                          .add = add_spread,
                          .merge = merge_spreads,
                          .result_size = sizeof(double),
                          .finish = finish_spreads};
    double *values = fold_accurately(cx, sample, folding, (plan){.root = root});
    return values ? dy_column_wrap(cx, DY_DOUBLE, DY_FLOAT64, dy_sample_group_count(sample), values)
                  : NULL;
}

static dy_moments no_moments(double count, double weight) {
    return (dy_moments){count, weight, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
}

void dy_finish_moments(dy_moments *moments, bool higher) {
    double weight = moments->weight, second = moments->m2 / weight;
    bool shaped = higher && second > 0;
    moments->sd = weight > 0 ? sqrt(variance_of(moments->m2, weight)) : NAN;
    moments->skewness = shaped ? moments->m3 / weight / (second * sqrt(second)) : NAN;
    moments->kurtosis = shaped ? moments->m4 / weight / (second * second) : NAN;
}

static dy_moments moments_of(powers sums, bool higher) {
    dy_moments moments = no_moments(sums.count, sums.spread.weight);
    if (sums.count == 0)
        return moments;
    moments.min = sums.min;
    moments.max = sums.max;
    if (isinf(sums.min) || isinf(sums.max)) {
        moments.mean = sums.min + sums.max;
        return moments;
    }
    moments.mean = mean_of(sums.spread);
    moments.m2 = squares_of(sums.spread);
    /* Measured from the shift, the mean has digits that the mean itself has no room for. */
    sums.spread.shift = 0;
    powers central = shifted(sums, mean_of(sums.spread));
    moments.m3 = central.third;
    moments.m4 = central.fourth;
    dy_finish_moments(&moments, higher);
    return moments;
}

static void finish_powers(const dy_folding *folding, const void *states, size_t count,
                          void *results) {
    const plan *how = folding->detail;
    const powers *sums = states;
    for (size_t g = 0; g < count; g++) {
        watch_accuracy(how, sums[g].spread);
        ((dy_moments *)results)[g] = moments_of(sums[g], how->higher);
    }
}

dy_moments *dy_compute_moments(dy_context *cx, const dy_sample *sample, bool higher) {
    dy_folding folding = {.size = sizeof(powers),
                          .initial = &(powers){.min = INFINITY, .max = -INFINITY},
                          .add = add_powers,
                          .merge = merge_powers,
                          .result_size = sizeof(dy_moments),
                          .finish = finish_powers};
    dy_scope scope = dy_scope_open(cx);
    dy_moments *moments = fold_accurately(cx, sample, folding, (plan){.higher = higher});
    const bool *incomplete = sample->keep_missing ? dy_incomplete_groups(cx, sample) : NULL;
    if (!moments || (sample->keep_missing && !incomplete))
        return dy_scope_return(cx, scope, NULL);
    for (size_t g = 0; incomplete && g < dy_sample_group_count(sample); g++)
        if (incomplete[g])
            moments[g] = no_moments(moments[g].count, moments[g].weight);
    return dy_scope_return(cx, scope, moments);
}
