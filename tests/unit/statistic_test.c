/* Every kernel against a plain reference, over storage, gaps, groups, weights, size and threads. */
#include "core/stats/moments.h"
#include "core/stats/sort.h"
#include "core/stats/statistic.h"
#include "core/stats/sweep.h"
#include "tests/support/plain_statistics.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

static void check_statistic(dy_context *cx, const reference *plain, dy_statistic statistic) {
    const dy_sample *sample = &plain->sample;
    const dy_column *found = dy_compute_statistic(cx, sample, statistic);
    assert_ok(cx, found);
    bool as_value = statistic.kind == DY_STAT_MODE || statistic.kind == DY_STAT_FIRST ||
                    statistic.kind == DY_STAT_LAST;
    for (size_t g = 0; g < dy_sample_group_count(sample); g++) {
        const item *items = plain->items + plain->starts[g];
        size_t count = plain->starts[g + 1] - plain->starts[g];
        double expected = plain_statistic(items, count, statistic);
        if (statistic.kind == DY_STAT_MODE && count == 0 &&
            plain->gap_counts[g] > (sample->groups != NULL))
            expected = dy_get_double(sample->column, plain->last_gaps[g]);
        if (sample->keep_missing && plain->gaps[g] && statistic.kind != DY_STAT_NOBS)
            expected = statistic.kind == DY_STAT_NDISTINCT ? expected + 1 : NAN;
        /* A variance divides by the weight less one. */
        bool pole = statistic.kind == DY_STAT_VARIANCE && power_sum(items, count, 0, 0) == 1;
        if (!pole && !(as_value && sample->keep_missing && plain->gaps[g]))
            assert_close(expected, dy_get_double(found, g), 1e-9);
    }
    cx->threads = 5;
    assert_same_values(found, dy_compute_statistic(cx, sample, statistic));
    cx->threads = 2;
}

/* One or two are selected, and more are sorted for. */
static void check_quantiles(dy_context *cx, const reference *plain, dy_quantile_rule rule,
                            size_t each) {
    static const double probabilities[] = {0.5, 0.25, 0, 1, 0.984375, 0.0078125};
    const dy_sample *sample = &plain->sample;
    const double *found = dy_quantiles(cx, sample, probabilities, each, rule);
    assert_ok(cx, found);
    size_t total = dy_sample_group_count(sample) * each;
    for (size_t i = 0; i < total; i++) {
        size_t g = i / each, count = plain->starts[g + 1] - plain->starts[g];
        bool blank = count == 0 || (sample->keep_missing && plain->gaps[g]);
        double expected =
            blank ? NAN
                  : (sample->weights ? weighted_quantile : unweighted_quantile)(
                        plain->items + plain->starts[g], count, probabilities[i % each], rule);
        assert_close(expected, found[i], 1e-9);
    }
    cx->threads = 1;
    assert_memory_equal(found, dy_quantiles(cx, sample, probabilities, each, rule),
                        total * sizeof *found);
    cx->threads = 2;
}

static void check_moments(dy_context *cx, const reference *plain) {
    const dy_moments *found = dy_compute_moments(cx, &plain->sample, true);
    assert_ok(cx, found);
    for (size_t g = 0; g < dy_sample_group_count(&plain->sample); g++) {
        const item *items = plain->items + plain->starts[g];
        size_t count = plain->starts[g + 1] - plain->starts[g], counted = 0;
        double low = NAN, high = NAN;
        for (size_t i = 0; i < count; i++)
            if (items[i].weight > 0) {
                low = counted++ ? low : items[i].value;
                high = items[i].value;
            }
        assert_close((double)counted, found[g].count, 0);
        if (counted == 0 || (plain->sample.keep_missing && plain->gaps[g])) {
            assert_true(isnan(found[g].mean) && isnan(found[g].sd) && isnan(found[g].min));
            continue;
        }
        long double weight = power_sum(items, count, 0, 0);
        long double mean = power_sum(items, count, 0, 1) / weight;
        double second = (double)(power_sum(items, count, mean, 2) / weight);
        double third = (double)(power_sum(items, count, mean, 3) / weight);
        double fourth = (double)(power_sum(items, count, mean, 4) / weight);
        assert_close((double)mean, found[g].mean, 1e-9);
        assert_close(low, found[g].min, 0);
        assert_close(high, found[g].max, 0);
        assert_close(low < high ? third / pow(second, 1.5) : NAN, found[g].skewness, 1e-8);
        assert_close(low < high ? fourth / (second * second) : NAN, found[g].kurtosis, 1e-8);
    }
}

static void check_sweeps(dy_context *cx, const dy_sample *sample, dy_sweep_kind kind) {
    const dy_column *means = dy_compute_statistic(cx, sample, (dy_statistic){.kind = DY_STAT_MEAN});
    assert_ok(cx, means);
    const dy_column *swept = dy_sweep(cx, sample->column, means, sample->groups, kind);
    const dy_column *centred = dy_centre(cx, sample, (dy_target){DY_TARGET_VALUE, 3}, 0.5);
    assert_ok(cx, swept && centred);
    for (size_t row = 0; row < swept->length; row += 1 + row / 500) {
        double x = dy_get_double(sample->column, row),
               s = dy_get_double(means, group_of(sample, row));
        double filler = sample->column->type == DY_INTEGER ? trunc(s) : s;
        const double expected[] = {isnan(x) ? filler : x,
                                   s,
                                   isnan(x) ? x : s,
                                   x - s,
                                   NAN,
                                   x / s,
                                   x / s * 100,
                                   x + s,
                                   x * s,
                                   x - trunc(x / s) * s,
                                   trunc(x / s) * s};
        if (kind != DY_SWEEP_RECENTRE)
            assert_close(expected[kind], dy_get_double(swept, row), 1e-12);
        assert_close(x - s / 2 + 3, dy_get_double(centred, row), 1e-12);
    }
}

/* Low group numbers are far commoner, and some groups are empty. */
static dy_groups *random_groups(dy_context *cx, uint64_t *seed, size_t rows, size_t count) {
    int64_t *ids = dy_alloc(cx, rows, sizeof *ids);
    dy_groups *groups = dy_alloc_zero(cx, 1, sizeof *groups);
    assert_ok(cx, ids && groups);
    bool in_runs = random_below(seed, 3) == 0;
    for (size_t row = 0; row < rows; row++)
        ids[row] = (int64_t)(in_runs ? row * count / rows
                                     : random_below(seed, 1 + random_below(seed, count)));
    *groups = (dy_groups){
        .rows = rows, .count = count, .ids = dy_column_of_integers(cx, DY_INTEGER, ids, rows)};
    return groups;
}

static dy_column *random_weights(dy_context *cx, uint64_t *seed, size_t rows) {
    dy_column *weights = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
    assert_ok(cx, weights);
    size_t levels = 2 + random_below(seed, 2) * 30, gaps = random_below(seed, 2);
    for (size_t row = 0; row < rows; row++)
        ((double *)weights->data)[row] =
            gaps && random_below(seed, 20) == 0 ? NAN : (double)random_below(seed, levels) / 4;
    return weights;
}

static void check_sample(dy_context *cx, uint64_t *seed, column_recipe recipe, size_t groups,
                         bool weighted) {
    dy_scope scope = dy_scope_open(cx);
    dy_sample sample = {random_column(cx, seed, recipe),
                        groups ? random_groups(cx, seed, recipe.length, groups) : NULL,
                        weighted ? random_weights(cx, seed, recipe.length) : NULL,
                        recipe.length < DY_PIECE && random_below(seed, 4) == 0};
    reference plain = make_reference(cx, sample);
    for (int kind = DY_STAT_SUM; kind <= (weighted ? DY_STAT_MODE : DY_STAT_NDISTINCT); kind++)
        if (kind != DY_STAT_PRODUCT && (kind < DY_STAT_SD || kind > DY_STAT_NTH))
            check_statistic(cx, &plain,
                            (dy_statistic){.kind = (dy_statistic_kind)kind,
                                           .ties = (dy_mode_ties)random_below(seed, 4)});
    const size_t counts[] = {6, 1 + random_below(seed, 2)}, first = random_below(seed, 2);
    check_quantiles(cx, &plain, (dy_quantile_rule)random_below(seed, 3), counts[first]);
    check_quantiles(cx, &plain, (dy_quantile_rule)(DY_QUANTILE_TYPE_4 + random_below(seed, 6)),
                    counts[1 - first]);
    check_moments(cx, &plain);
    check_sweeps(cx, &sample, (dy_sweep_kind)random_below(seed, DY_SWEEP_FLOOR + 1));
    dy_scope_close(cx, scope);
}

static column_recipe recipe_for(dy_storage storage, size_t rows, size_t distinct, double missing) {
    return (column_recipe){storage == DY_FLOAT64 ? DY_DOUBLE : DY_INTEGER, storage, rows, distinct,
                           missing};
}

static void small_samples_match_the_reference(void **state) {
    static const size_t sizes[] = {0, 1, 2, 7, 30, 300, DY_BLOCK + 1, 3 * DY_BLOCK};
    static const double gaps[] = {0, 0, 0.01, 0.5, 1};
    uint64_t seed = 31;
    for (size_t round = 0; round < 400; round++) {
        size_t rows = sizes[round % DY_COUNT(sizes)];
        const size_t groups[] = {0, 1, 3, rows / 20 + 2, rows + 1}, distinct[] = {0, 1, 4, 100};
        check_sample(*state, &seed,
                     recipe_for((dy_storage)(round % 5), rows, distinct[random_below(&seed, 4)],
                                gaps[random_below(&seed, DY_COUNT(gaps))]),
                     groups[random_below(&seed, 5)], random_below(&seed, 2));
    }
}

static void samples_of_several_pieces_match_the_reference(void **state) {
    const size_t rows = DY_PIECE + 3 * DY_BLOCK + 5;
    uint64_t seed = 32;
    check_sample(*state, &seed, recipe_for(DY_FLOAT64, 2 * rows, 0, 0.01), 0, false);
    check_sample(*state, &seed, recipe_for(DY_FLOAT64, rows, 500, 0), 0, false);
    check_sample(*state, &seed, recipe_for(DY_FLOAT64, rows, 0, 0), 20, true);
    check_sample(*state, &seed, recipe_for(DY_INT8, rows, 6, 0.2), 3, true);
    check_sample(*state, &seed, recipe_for(DY_INT16, rows, 0, 0), 5, false);
    check_sample(*state, &seed, recipe_for(DY_INT32, rows, 0, 0.1), rows / 2, false);
    check_sample(*state, &seed, recipe_for(DY_FLOAT64, rows, 0, 0.1), rows / 4, true);
    check_sample(*state, &seed, recipe_for(DY_INT64, rows, 3000, 0), 2000, false);
}

static const dy_column *statistic_of(dy_context *cx, const dy_column *column,
                                     dy_statistic_kind kind) {
    const dy_column *result =
        dy_compute_statistic(cx, &(dy_sample){.column = column}, (dy_statistic){.kind = kind});
    assert_ok(cx, result);
    return result;
}

static void integers_stay_exact_to_64_bits(void **state) {
    dy_context *cx = *state;
    const int64_t values[] = {INT64_MAX, INT64_MAX - 1, -INT64_MAX, 1, DY_MISSING, 1};
    const dy_column *column = dy_column_of_integers(cx, DY_INTEGER, values, 5);
    assert_true(dy_get_integer(statistic_of(cx, column, DY_STAT_SUM), 0) == INT64_MAX);
    assert_true(dy_get_integer(statistic_of(cx, column, DY_STAT_MAX), 0) == INT64_MAX);
    assert_true(dy_get_integer(statistic_of(cx, column, DY_STAT_MIN), 0) == -INT64_MAX);
    assert_int_equal(4, dy_get_integer(statistic_of(cx, column, DY_STAT_NDISTINCT), 0));
    const dy_column *past =
        statistic_of(cx, dy_column_of_integers(cx, DY_INTEGER, values, 6), DY_STAT_SUM);
    assert_int_equal(DY_DOUBLE, past->type);
    assert_close(0x1p63, dy_get_double(past, 0), 1e-15);
    assert_non_null(strstr(notices(cx), "does not fit in 64 bits"));
}

static void variance_survives_a_large_mean_and_a_far_first_value(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 33;
    dy_column *column = random_column(cx, &seed, recipe_for(DY_FLOAT64, 50000, 0, 0));
    dy_column *weights = random_weights(cx, &seed, column->length);
    for (size_t row = 0; row < column->length; row++)
        ((double *)column->data)[row] += row > 0 ? 1e12 : 0;
    *(double *)weights->data = 0x1p-60;
    for (size_t groups = 0; groups < 2; groups++) {
        reference plain = make_reference(
            cx, (dy_sample){column, groups ? random_groups(cx, &seed, column->length, 1) : NULL,
                            weights, false});
        check_statistic(cx, &plain, (dy_statistic){.kind = DY_STAT_VARIANCE});
    }
}

static void products_overflow_only_in_the_end(void **state) {
    dy_context *cx = *state;
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, 2 * DY_PIECE + 2);
    assert_ok(cx, column);
    for (size_t row = 0; row < column->length; row++)
        ((double *)column->data)[row] = row == 0             ? -3
                                        : row == 1           ? NAN
                                        : row < DY_PIECE + 2 ? 4
                                                             : 0.25;
    assert_close(-3, dy_get_double(statistic_of(cx, column, DY_STAT_PRODUCT), 0), 0);
    column->length = DY_PIECE;
    assert_true(dy_get_double(statistic_of(cx, column, DY_STAT_PRODUCT), 0) == -INFINITY);
}

static void quantiles_take_any_spread_of_values(void **state) {
    static const double odd[] = {0, -0.0, 1e-310, -1e308, 1e308, INFINITY, -INFINITY, 1};
    dy_context *cx = *state;
    uint64_t seed = 34;
    for (size_t share = 1; share < 3000; share *= 7) {
        dy_column *column = random_column(cx, &seed, recipe_for(DY_FLOAT64, 20001, 0, 0));
        for (double *at = column->data, *end = at + column->length; at < end; at++)
            *at = random_below(&seed, share) ? exp(*at) : odd[random_below(&seed, DY_COUNT(odd))];
        reference plain = make_reference(cx, (dy_sample){.column = column});
        check_quantiles(cx, &plain, DY_QUANTILE_MIN, 6);
        check_quantiles(cx, &plain, DY_QUANTILE_MIN, 2);
        check_quantiles(cx, &plain, DY_QUANTILE_MIN, 1);
        check_statistic(cx, &plain, (dy_statistic){.kind = DY_STAT_NDISTINCT});
        check_statistic(cx, &plain, (dy_statistic){.kind = DY_STAT_MIN});
    }
}

/* Of so many, some lie outside the bracket that their probes give. */
static void single_quantiles_equal_those_among_several(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 37;
    for (size_t round = 0; round < 300; round++) {
        dy_sample sample = {.column =
                                random_column(cx, &seed, recipe_for(DY_FLOAT64, 900, 0, 0.1))};
        const double ps[] = {(double)(round % 101) / 100, 0, 1};
        assert_close(*dy_quantiles(cx, &sample, ps, 3, DY_QUANTILE_TYPE_7),
                     *dy_quantiles(cx, &sample, ps, 1, DY_QUANTILE_TYPE_7), 0);
    }
}

static void selection_takes_any_order_and_ties(void **state) {
    enum { MOST = 1200 };
    uint64_t seed = 36, keys[MOST], sorted[MOST], spare[MOST];
    for (size_t round = 0; round < 600; round++) {
        size_t count = 2 + random_below(&seed, round % 2 ? 40 : MOST - 1);
        for (size_t i = 0; i < count; i++) {
            const uint64_t patterns[] = {i, count - i, i % 3, UINT64_C(1) << i % 63,
                                         dy_min_size(i, count - i)};
            sorted[i] = keys[i] = patterns[round % DY_COUNT(patterns)];
        }
        assert_true(
            dy_sort_keyed(*state, (dy_keyed){.keys = sorted}, (dy_keyed){.keys = spare}, count));
        size_t lower = random_below(&seed, count - 1), upper = lower + random_below(&seed, 2);
        dy_neighbours found = dy_select_keys(keys, count, lower, upper);
        assert_true(found.lower == sorted[lower] && found.upper == sorted[upper]);
        for (size_t i = 0; i < count; i++)
            assert_true(i <= lower ? keys[i] <= found.lower : keys[i] >= found.upper);
    }
}

static void sums_of_zeros_are_not_empty(void **state) {
    const dy_column *zeros = dy_column_of_doubles(*state, (const double[]){-0.0, NAN, -0.0}, 3);
    assert_close(0, dy_get_double(statistic_of(*state, zeros, DY_STAT_SUM), 0), 0);
}

static void a_value_that_comes_late_is_counted(void **state) {
    dy_context *cx = *state;
    dy_column *column = dy_column_new(cx, DY_INTEGER, DY_INT8, 10 * DY_BLOCK);
    assert_ok(cx, column);
    for (size_t row = 0; row < column->length; row++)
        ((int8_t *)column->data)[row] = (int8_t)(row + 1 < column->length ? row % 2 * 2 : 1);
    assert_int_equal(3, dy_get_integer(statistic_of(cx, column, DY_STAT_NDISTINCT), 0));
}

/* Beside a far code, all other values fall in one bucket, whose set has to grow. */
static void a_crowded_bucket_is_counted_and_searched(void **state) {
    dy_context *cx = *state;
    enum { ROWS = 100000, CODED = ROWS / 20 };
    dy_column *column = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, ROWS);
    assert_ok(cx, column);
    for (size_t row = 0; row < ROWS; row++) {
        size_t rank = row * 7919 % ROWS;
        ((double *)column->data)[row] = rank < CODED ? -9 : 1e15 + (double)rank;
    }
    assert_int_equal(ROWS - CODED + 1,
                     dy_get_integer(statistic_of(cx, column, DY_STAT_NDISTINCT), 0));
    const double *found = dy_quantiles(cx, &(dy_sample){.column = column},
                                       (const double[]){0, 0.5, 1}, 3, DY_QUANTILE_MAX);
    assert_memory_equal(((double[]){-9, 1e15 + 0.5 * ROWS, 1e15 + (ROWS - 1)}), found,
                        3 * sizeof *found);
}

/* Whichever check sees the cancel, the result is that error and nothing else. */
static void every_statistic_can_be_cancelled(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 38;
    const size_t rows = 3 * DY_BLOCK;
    dy_sample sample = {random_column(cx, &seed, recipe_for(DY_FLOAT64, rows, 0, 0.1)),
                        random_groups(cx, &seed, rows, 3), random_weights(cx, &seed, rows), true};
    dy_monitor monitor = {0};
    cx->monitor = &monitor;
    for (dy_statistic_kind kind = DY_STAT_SUM; kind <= DY_STAT_NDISTINCT; kind++) {
        long checks = 0;
        do {
            dy_scope scope = dy_scope_open(cx);
            monitor.cancel = false;
            monitor.checks_until_cancel = ++checks;
            const dy_column *result =
                dy_compute_statistic(cx, &sample, (dy_statistic){.kind = kind, .nth = 0.3});
            assert_int_equal(cx->error.status, monitor.cancel ? DY_CANCELLED : DY_OK);
            assert_true(monitor.cancel == !result);
            dy_clear_error(cx);
            dy_scope_close(cx, scope);
        } while (monitor.cancel);
        assert_true(checks > 1);
    }
    cx->monitor = NULL;
}

static void a_long_sort_can_be_cancelled(void **state) {
    dy_context *cx = *state;
    enum { COUNT = DY_PIECE + 1 };
    uint64_t *keys = dy_alloc(cx, 2 * COUNT, sizeof *keys);
    for (size_t i = 0; i < COUNT; i++)
        keys[i] = COUNT - i;
    cx->monitor = &(dy_monitor){.cancel = true};
    assert_false(
        dy_sort_keyed(cx, (dy_keyed){.keys = keys}, (dy_keyed){.keys = keys + COUNT}, COUNT));
    assert_error(cx, "cancelled");
    cx->monitor = NULL;
}

static void bad_weights_name_their_row(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 35;
    dy_column *weights = random_weights(cx, &seed, 2 * DY_PIECE);
    assert_ok(cx, dy_check_weights(cx, weights));
    ((double *)weights->data)[DY_PIECE + 7] = INFINITY;
    assert_false(dy_check_weights(cx, weights));
    assert_error(cx, "row 131080 is infinite");
    ((double *)weights->data)[4999] = -0.5;
    assert_false(dy_check_weights(cx, weights));
    assert_error(cx, "row 5000 is negative (-0.5)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(small_samples_match_the_reference),
        context_test(samples_of_several_pieces_match_the_reference),
        context_test(integers_stay_exact_to_64_bits),
        context_test(variance_survives_a_large_mean_and_a_far_first_value),
        context_test(products_overflow_only_in_the_end),
        context_test(quantiles_take_any_spread_of_values),
        context_test(single_quantiles_equal_those_among_several),
        context_test(selection_takes_any_order_and_ties),
        context_test(sums_of_zeros_are_not_empty),
        context_test(a_value_that_comes_late_is_counted),
        context_test(a_crowded_bucket_is_counted_and_searched),
        context_test(every_statistic_can_be_cancelled),
        context_test(a_long_sort_can_be_cancelled),
        context_test(bad_weights_name_their_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
