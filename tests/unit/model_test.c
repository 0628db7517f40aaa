/* Least squares, fixed effects and correlations against their defining properties. */
#include "core/model/effects/effects.h"
#include "core/model/least_squares.h"
#include "core/model/probability.h"
#include "core/model/sandwich.h"
#include "core/summary/correlation/correlation.h"
#include "core/table/take.h"
#include "tests/support/support.h"

#include <math.h>

static dy_column *random_numbers(dy_context *cx, uint64_t *seed, size_t rows, double missing) {
    return random_column(cx, seed, (column_recipe){DY_DOUBLE, DY_FLOAT64, rows, 0, missing});
}

static dy_column *random_weights(dy_context *cx, uint64_t *seed, size_t rows) {
    dy_column *weights = random_numbers(cx, seed, rows, 0);
    for (size_t row = 0; row < rows; row++)
        ((double *)weights->data)[row] = 1 + random_unit(seed);
    return weights;
}

static const dy_groups *random_factor(dy_context *cx, uint64_t *seed, size_t rows, size_t levels) {
    const dy_groups *groups = dy_group_column(
        cx, random_column(cx, seed, (column_recipe){DY_INTEGER, DY_INT32, rows, levels, 0}),
        DY_GROUPS_SORTED);
    assert_ok(cx, groups);
    return groups;
}

static void least_squares_finds_planted_coefficients(void **state) {
    static const size_t sizes[] = {5, 300, 2 * DY_PIECE + 9};
    static const double planted[] = {2, -0.5, NAN, 7};
    dy_context *cx = *state;
    uint64_t seed = 41;
    for (size_t i = 0; i < DY_COUNT(sizes); i++) {
        size_t rows = sizes[i];
        dy_column *twin = random_numbers(cx, &seed, rows, 0),
                  *y = random_numbers(cx, &seed, rows, 0);
        const dy_column *x[] = {
            random_numbers(cx, &seed, rows, 0),
            random_column(cx, &seed, (column_recipe){DY_INTEGER, DY_INT16, rows, 0, 0}), twin,
            random_numbers(cx, &seed, rows, 0)};
        for (size_t row = 0; row < rows; row++) {
            double a = dy_get_double(x[0], row), b = dy_get_double(x[1], row);
            ((double *)twin->data)[row] = a / 3 - b;
            ((double *)y->data)[row] = 2 * a - 0.5 * b + 7 * dy_get_double(x[3], row);
        }
        const dy_column *weights = random_weights(cx, &seed, rows);
        const dy_design_matrix *matrix = dy_matrix_of_columns(cx, x, 4, rows);
        dy_solution found, alone;
        assert_ok(cx, matrix && dy_least_squares(cx, matrix, y, weights, &found));
        for (size_t c = 0; c < 4; c++)
            assert_close(planted[c], found.coefficients[c], 1e-9);
        cx->threads = 1;
        assert_ok(cx, dy_least_squares(cx, matrix, y, weights, &alone));
        assert_memory_equal(found.coefficients, alone.coefficients, 4 * sizeof(double));
        cx->threads = 2;
    }
}

/* A projection leaves what is orthogonal to every effect, and ignores what the effects explain. */
static void check_projection(dy_context *cx, uint64_t *seed, size_t rows, size_t levels) {
    const dy_groups *first = random_factor(cx, seed, rows, levels);
    const dy_effect effects[] = {{first, NULL},
                                 {random_factor(cx, seed, rows, levels / 2), NULL},
                                 {random_factor(cx, seed, rows, 3), NULL},
                                 {first, random_numbers(cx, seed, rows, 0)}};
    const dy_column *y = random_numbers(cx, seed, rows, 0),
                    *weights = random_weights(cx, seed, rows);
    dy_absorber *absorber = dy_absorber_new(cx, effects, DY_COUNT(effects), weights, rows);
    const dy_column *rest = dy_remove_effects(cx, absorber, y);
    dy_column *shifted = dy_column_of_doubles(cx, y->data, rows);
    assert_ok(cx, rest && shifted);
    for (const dy_effect *effect = effects; effect < effects + DY_COUNT(effects); effect++) {
        double *sums = dy_alloc_zero(cx, effect->groups->count, sizeof *sums);
        assert_ok(cx, sums);
        for (size_t row = 0; row < rows; row++) {
            int64_t level = dy_get_integer(effect->groups->ids, row);
            double slope = effect->slope ? dy_get_double(effect->slope, row) / 100 : 1;
            sums[level] += dy_get_double(rest, row) * dy_get_double(weights, row) * slope;
            ((double *)shifted->data)[row] += (double)(level % 17) * slope;
        }
        for (size_t g = 0; g < effect->groups->count; g++)
            assert_close(0, sums[g], 1e-5);
    }
    const dy_column *again = dy_remove_effects(cx, absorber, shifted);
    assert_ok(cx, again);
    for (size_t row = 0; row < rows; row++)
        assert_close(dy_get_double(rest, row), dy_get_double(again, row), 1e-6);
}

static void effects_are_projected_out(void **state) {
    uint64_t seed = 42;
    check_projection(*state, &seed, 12, 8);
    check_projection(*state, &seed, 400, 60);
    check_projection(*state, &seed, DY_PIECE + 77, 2000);
}

/* Workers who move between neighbouring firms on a ring, which diagonal scaling solves slowly. */
static void thinly_connected_effects_are_found(void **state) {
    enum { WORKERS = 30000, FIRMS = 3000, YEARS = 5, ROWS = WORKERS * YEARS };
    dy_context *cx = *state;
    uint64_t seed = 45;
    dy_column *workers = dy_column_new(cx, DY_INTEGER, DY_INT32, ROWS),
              *firms = dy_column_new(cx, DY_INTEGER, DY_INT32, ROWS);
    dy_column *y = random_numbers(cx, &seed, ROWS, 0);
    assert_ok(cx, workers && firms);
    for (int32_t row = 0, firm = 0; row < ROWS; row++) {
        int32_t worker = row / YEARS;
        firm = (row % YEARS ? firm + (random_unit(&seed) < 0.2) : worker) % FIRMS;
        ((int32_t *)workers->data)[row] = worker;
        ((int32_t *)firms->data)[row] = firm;
        ((double *)y->data)[row] = sin(worker) + firm / 100.0;
    }
    const dy_effect effects[] = {{dy_group_column(cx, firms, DY_GROUPS_SORTED), NULL},
                                 {dy_group_column(cx, workers, DY_GROUPS_SORTED), NULL}};
    const dy_column *rest[2];
    for (int threads = 1; threads <= 2; threads++) {
        cx->threads = threads;
        rest[threads - 1] = dy_remove_effects(cx, dy_absorber_new(cx, effects, 2, NULL, ROWS), y);
        assert_ok(cx, rest[threads - 1]);
    }
    assert_memory_equal(rest[0]->data, rest[1]->data, ROWS * sizeof(double));
    for (size_t row = 0; row < ROWS; row++)
        assert_close(0, dy_get_double(rest[0], row), 1e-8);
}

/* The covariance of the influences' totals is the sandwich, whatever the threads. */
static void influences_make_the_sandwich(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 46;
    const size_t rows = DY_PIECE + 500;
    const dy_column *x[] = {random_weights(cx, &seed, rows), random_weights(cx, &seed, rows)};
    dy_fit_problem problem = {dy_matrix_of_columns(cx, x, 2, rows), random_weights(cx, &seed, rows),
                              random_weights(cx, &seed, rows),
                              .family = {DY_POISSON, DY_LINK_LOG, true}};
    dy_fit fit;
    const double *sandwiches[2];
    for (int threads = 1; threads <= 2; threads++) {
        cx->threads = threads;
        assert_ok(cx, dy_fit_model(cx, &problem, &fit) && fit.converged && !fit.unbounded);
        sandwiches[threads - 1] = dy_sandwich(cx, &fit, NULL);
    }
    const dy_column *const *influences = dy_influence(cx, &fit);
    assert_ok(cx, influences && sandwiches[0] && sandwiches[1]);
    assert_memory_equal(sandwiches[0], sandwiches[1], 4 * sizeof(double));
    for (size_t i = 0; i < 4; i++) {
        double sum = 0;
        for (size_t row = 0; row < rows; row++)
            sum += dy_get_double(influences[i / 2], row) * dy_get_double(influences[i % 2], row);
        assert_close(1, sum / sandwiches[0][i], 1e-9);
    }
}

/* With two degrees of freedom both laws have closed forms, also far into their tails. */
static void laws_match_closed_forms(void **state) {
    (void)state;
    for (int power = -12; power <= 10; power++) {
        double x = ldexp(1, power), tail = exp(-x / 2), f_tail = pow(1 + x / 20, -20);
        assert_close(1, dy_chi_squared_probability(x, 2, true) / tail, 1e-12);
        assert_close(1, dy_chi_squared_quantile(tail, 2, true) / x, 1e-10);
        assert_close(1, dy_f_probability(x, 2, 40, true) / f_tail, 1e-12);
        assert_close(1, dy_f_quantile(f_tail, 2, 40, true) / x, 1e-9);
    }
}

static dy_pair plain_pair(const dy_column *a, const dy_column *b, const dy_column *weights) {
    long double count = 0, total = 0, mean_x = 0, mean_y = 0, xx = 0, yy = 0, xy = 0;
    for (size_t row = 0; row < a->length; row++) {
        double x = dy_get_double(a, row), y = dy_get_double(b, row);
        double w = weights ? dy_get_double(weights, row) : 1;
        if (isnan(x + y))
            continue;
        long double dx = x - mean_x, dy = y - mean_y;
        count++;
        total += w;
        mean_x += dx * w / total;
        mean_y += dy * w / total;
        xx += w * dx * (x - mean_x);
        yy += w * dy * (y - mean_y);
        xy += w * dx * (y - mean_y);
    }
    if (count < 2)
        return (dy_pair){(double)count, NAN, NAN};
    return (dy_pair){(double)count, (double)(xy / sqrtl(xx * yy)), (double)(xy / (total - 1))};
}

static void check_correlations(dy_context *cx, uint64_t *seed, size_t rows, size_t count,
                               bool weighted) {
    dy_table *table = dy_table_new(cx, rows);
    assert_ok(cx, table);
    for (size_t i = 0; i < count; i++) {
        dy_storage storage = (dy_storage)((i + 4) % 5);
        column_recipe recipe = {storage == DY_FLOAT64 ? DY_DOUBLE : DY_INTEGER, storage, rows, 0,
                                i % 3 ? 0.3 : 0};
        assert_ok(cx, dy_table_add_unique(cx, table, "x", random_column(cx, seed, recipe)));
    }
    const dy_column *weights = weighted ? random_weights(cx, seed, rows) : NULL;
    const dy_correlations *found = dy_correlate(cx, table, table, weights);
    const dy_correlations *whole = dy_correlate(cx, table, dy_table_copy(cx, table), weights);
    assert_ok(cx, found && whole);
    for (size_t i = 0; i < count * count; i++) {
        dy_pair plain = plain_pair(table->columns[i / count], table->columns[i % count], weights);
        assert_close(plain.count, found->pairs[i].count, 0);
        assert_close(plain.correlation, found->pairs[i].correlation, 1e-9);
        assert_close(plain.correlation, whole->pairs[i].correlation, 1e-9);
        assert_close(plain.covariance, found->pairs[i].covariance, 1e-8);
    }
}

static void correlations_match_the_reference(void **state) {
    uint64_t seed = 43;
    check_correlations(*state, &seed, 0, 2, false);
    check_correlations(*state, &seed, 9, 5, false);
    check_correlations(*state, &seed, 1500, 19, true);
    check_correlations(*state, &seed, DY_PIECE + 700, 3, false);
}

static void grouped_correlations_are_those_of_each_group(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 44;
    const size_t rows = 3 * DY_BLOCK;
    const dy_column *x =
        random_column(cx, &seed, (column_recipe){DY_DOUBLE, DY_FLOAT64, rows, 0, 0.2});
    const dy_column *y =
        random_column(cx, &seed, (column_recipe){DY_INTEGER, DY_INT16, rows, 0, 0.2});
    const dy_column *key =
        random_column(cx, &seed, (column_recipe){DY_INTEGER, DY_INT8, rows, 30, 0});
    const dy_column *weights = random_weights(cx, &seed, rows);
    const dy_groups *groups = dy_group_column(cx, key, DY_GROUPS_SORTED);
    dy_group_members members;
    assert_ok(cx, groups && dy_list_members(cx, groups, &members));
    const dy_pair *found = dy_correlate_groups(cx, x, y, groups, weights);
    assert_ok(cx, found);
    for (size_t g = 0; g < groups->count; g++) {
        const int32_t *own = members.rows + members.starts[g];
        size_t size = (size_t)(members.starts[g + 1] - members.starts[g]);
        dy_pair plain =
            plain_pair(dy_column_take(cx, x, own, size), dy_column_take(cx, y, own, size),
                       dy_column_take(cx, weights, own, size));
        assert_close(plain.count, found[g].count, 0);
        assert_close(plain.correlation, found[g].correlation, 1e-9);
        assert_close(plain.covariance, found[g].covariance, 1e-8);
    }
}

/* With one degree of freedom Student's t is Cauchy, and with two the p-value is 1 - |r|. */
static void p_values_match_closed_forms(void **state) {
    (void)state;
    for (int tenths = -10; tenths <= 10; tenths++) {
        double r = tenths / 10.0;
        assert_close(1 - asin(fabs(r)) / M_PI_2, dy_correlation_p_value((dy_pair){3, r, 0}), 1e-12);
        assert_close(1 - fabs(r), dy_correlation_p_value((dy_pair){4, r, 0}), 1e-12);
    }
    assert_close(erfc(M_SQRT2), dy_correlation_p_value((dy_pair){1e8, 2e-4, 0}), 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(least_squares_finds_planted_coefficients),
        context_test(effects_are_projected_out),
        context_test(thinly_connected_effects_are_found),
        context_test(influences_make_the_sandwich),
        cmocka_unit_test(laws_match_closed_forms),
        context_test(correlations_match_the_reference),
        context_test(grouped_correlations_are_those_of_each_group),
        cmocka_unit_test(p_values_match_closed_forms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
