/* Round breaks, column profiles and the numbers behind charts, against plain loops. */
#include "core/summary/chart/chart.h"

#include "core/base/date.h"
#include "core/stats/breaks.h"
#include "core/summary/profile.h"
#include "tests/support/support.h"

#include <float.h>
#include <math.h>

static void check_breaks(dy_type type, double low, double high, size_t most) {
    dy_breaks breaks;
    dy_round_breaks(type, low, high, most, &breaks);
    assert_in_range(breaks.bins, 1, most);
    assert_true(breaks.edges[0] <= low && low < breaks.edges[1]);
    assert_true(breaks.edges[breaks.bins - 1] <= high && high < breaks.edges[breaks.bins]);
    for (size_t i = 0; i < breaks.bins; i++) {
        assert_true(breaks.edges[i] < breaks.edges[i + 1]);
        assert_true(type == DY_DOUBLE || breaks.edges[i] == floor(breaks.edges[i]));
        assert_int_equal(i, dy_bin_of(&breaks, breaks.edges[i], dy_bins_per_unit(&breaks)));
    }
}

static void breaks_span_any_range(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 3000; round++) {
        size_t most = 2 + random_below(&seed, 60);
        double low = (random_unit(&seed) - 0.5) * pow(10, (double)random_below(&seed, 30) - 12);
        double high = low + random_unit(&seed) * pow(10, (double)random_below(&seed, 30) - 12);
        check_breaks(DY_DOUBLE, low, high, most);
        check_breaks(DY_DOUBLE, low, low, most);
        check_breaks(DY_DATETIME, low, high, most);
        check_breaks(DY_INTEGER, floor(low), floor(high), most);
        check_breaks(DY_DATE, floor(low), floor(high), most);
    }
    check_breaks(DY_DOUBLE, 0, 0, 10);
    check_breaks(DY_DOUBLE, 0, DBL_MIN, 10);
    check_breaks(DY_DOUBLE, -DBL_MAX, DBL_MAX, 10);
}

static void breaks_are_round(void **state) {
    (void)state;
    dy_breaks breaks;
    dy_round_breaks(DY_DOUBLE, 0.13, 0.77, 8, &breaks);
    const double tenths[] = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8};
    assert_int_equal(7, breaks.bins);
    assert_memory_equal(tenths, breaks.edges, sizeof tenths);

    dy_round_breaks(DY_DATE, (double)dy_days_from_civil((dy_civil){2019, 11, 20}),
                    (double)dy_days_from_civil((dy_civil){2020, 8, 1}), 5, &breaks);
    assert_int_equal(DY_STEP_MONTHS, breaks.unit);
    assert_int_equal(4, breaks.bins);
    assert_int_equal(dy_days_from_civil((dy_civil){2019, 10, 1}), breaks.edges[0]);
    assert_int_equal(dy_days_from_civil((dy_civil){2020, 4, 1}), breaks.edges[2]);
}

static void profiles_count_by_value_or_range(void **state) {
    dy_context *cx = *state;
    dy_profile profile;
    const int64_t answers[] = {3, 5, DY_MISSING, 3, 6};
    assert_ok(cx,
              dy_profile_column(cx, dy_column_of_integers(cx, DY_INTEGER, answers, 5), &profile));
    assert_int_equal(4, profile.bounds.present);
    assert_int_equal(4, profile.bins);
    assert_memory_equal(((double[]){2, 0, 1, 1}), profile.counts, 4 * sizeof(double));

    const double reals[] = {0, 0.5, 4, 8, INFINITY, NAN};
    assert_ok(cx, dy_profile_column(cx, dy_column_of_doubles(cx, reals, 6), &profile));
    assert_int_equal(5, profile.bounds.present);
    assert_memory_equal(((double[]){2, 0, 0, 0, 1, 0, 0, 1}), profile.counts,
                        sizeof profile.counts);

    assert_ok(cx, dy_profile_column(cx, dy_column_of_missing(cx, NULL, 3), &profile));
    assert_int_equal(0, profile.bins);
}

static dy_chart_input random_input(dy_context *cx, uint64_t *seed, dy_type type, size_t rows,
                                   size_t variables) {
    dy_table *values = dy_table_new(cx, rows), *keys = dy_table_new(cx, rows);
    column_recipe recipe = {.type = type, .storage = DY_INT16, .length = rows, .missing = 0.1};
    assert_ok(cx, dy_table_add(cx, values, "x", random_column(cx, seed, recipe)));
    recipe.type = DY_DOUBLE;
    assert_ok(cx, variables < 2 || dy_table_add(cx, values, "y", random_column(cx, seed, recipe)));
    recipe = (column_recipe){.type = DY_INTEGER, .length = rows, .distinct = 3, .missing = 0.1};
    assert_ok(cx, dy_table_add(cx, keys, "key", random_column(cx, seed, recipe)));
    dy_column *weights = dy_column_new(cx, DY_DOUBLE, DY_FLOAT64, rows);
    for (size_t row = 0; row < rows; row++)
        ((double *)weights->data)[row] = (double)(1 + random_below(seed, 9));
    return (dy_chart_input){.variables = values, .keys = keys, .weights = weights, .bins = 6};
}

static double cell(const dy_table *table, const char *name, size_t row) {
    return dy_get_double(dy_table_column(table, name), row);
}

static bool in_group(const dy_chart_input *input, size_t row, const dy_table *chart, size_t mark) {
    return dy_get_integer(input->keys->columns[0], row) ==
           dy_get_integer(dy_table_column(chart, "key"), mark);
}

static void histograms_hold_every_value_once(void **state) {
    static const dy_type types[] = {DY_DOUBLE, DY_INTEGER, DY_DATE, DY_DATETIME};
    static const size_t sizes[] = {0, 1, 300, DY_PIECE + 7};
    dy_context *cx = *state;
    uint64_t seed = 2;
    for (size_t round = 0; round < DY_COUNT(types) * DY_COUNT(sizes) - 3; round++) {
        size_t rows = sizes[round / DY_COUNT(types)], present = 0, counted = 0;
        dy_chart_input input = random_input(cx, &seed, types[round % DY_COUNT(types)], rows, 1);
        const dy_column *x = input.variables->columns[0];
        const dy_table *chart = dy_chart_histogram(cx, &input);
        assert_ok(cx, chart);
        for (size_t bin = 0; bin < chart->rows; bin++) {
            double from = cell(chart, "From", bin), to = cell(chart, "To", bin), weight = 0;
            size_t count = 0;
            for (size_t row = 0; row < rows; row++) {
                double value = dy_get_double(x, row);
                if (value >= from && value < to && in_group(&input, row, chart, bin)) {
                    count++;
                    weight += dy_get_double(input.weights, row);
                }
            }
            assert_int_equal(count, cell(chart, "N", bin));
            assert_close(weight, cell(chart, "WeightSum", bin), 0);
            counted += count;
        }
        for (size_t row = 0; row < rows; row++)
            present += isfinite(dy_get_double(x, row)) ? 1 : 0;
        assert_int_equal(present, counted);
    }
}

static void lines_average_from_each_x_to_the_next(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 3;
    dy_chart_input input = random_input(cx, &seed, DY_INTEGER, 500, 2);
    const dy_table *chart = dy_chart_lines(cx, &input), *data = input.variables;
    assert_ok(cx, chart);
    assert_in_range(chart->rows, 4, 4 * input.bins);
    for (size_t step = 0; step < chart->rows; step++) {
        bool last = step + 1 == chart->rows || dy_get_integer(chart->columns[0], step) !=
                                                   dy_get_integer(chart->columns[0], step + 1);
        double to = last ? INFINITY : cell(chart, "x", step + 1), sum = 0, weight = 0;
        for (size_t row = 0; row < data->rows; row++) {
            if (cell(data, "x", row) >= cell(chart, "x", step) && cell(data, "x", row) < to &&
                in_group(&input, row, chart, step) && !isnan(cell(data, "y", row))) {
                sum += cell(data, "y", row) * dy_get_double(input.weights, row);
                weight += dy_get_double(input.weights, row);
            }
        }
        assert_close(sum / weight, cell(chart, "y", step), 1e-9);
    }
}

static void points_stand_for_all_complete_rows(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 4;
    dy_chart_input input = random_input(cx, &seed, DY_DOUBLE, 3000, 2);
    const dy_table *chart = dy_chart_points(cx, &input), *data = input.variables;
    assert_ok(cx, chart);
    assert_in_range(chart->rows, 4, 4 * input.bins * input.bins);
    double uncounted = 0;
    for (size_t row = 0; row < data->rows; row++)
        uncounted += isfinite(cell(data, "x", row)) && isfinite(cell(data, "y", row));
    for (size_t point = 0; point < chart->rows; point++) {
        size_t row = 0;
        while (row < data->rows && !(cell(data, "x", row) == cell(chart, "x", point) &&
                                     cell(data, "y", row) == cell(chart, "y", point)))
            row++;
        assert_true(row < data->rows);
        uncounted -= cell(chart, "N", point);
    }
    assert_close(0, uncounted, 0);
}

static void whiskers_stop_before_outliers(void **state) {
    static const char *const parts[] = {"N", "Min", "Low", "Q1", "Median", "Q3", "High", "Max"};
    static const double values[] = {-50, 1, 2, 3, NAN, 4, 5, 6, 9, 100};
    static const double expected[] = {9, -50, 1, 2, 4, 6, 9, 100};
    dy_context *cx = *state;
    dy_table *data = dy_table_new(cx, DY_COUNT(values));
    assert_ok(cx, dy_table_add(cx, data, "x", dy_column_of_doubles(cx, values, data->rows)));
    const dy_table *chart = dy_chart_boxes(cx, &(dy_chart_input){.variables = data});
    assert_ok(cx, chart);
    for (size_t i = 0; i < DY_COUNT(parts); i++)
        assert_close(expected[i], cell(chart, parts[i], 0), 0);
}

static void text_has_no_axis(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 5;
    dy_chart_input input = random_input(cx, &seed, DY_TEXT, 10, 1);
    assert_null(dy_chart_histogram(cx, &input));
    assert_error(cx, "`x` is a character column");
    assert_null(dy_chart_boxes(cx, &input));
    assert_error(cx, "a box plot needs numbers");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(breaks_span_any_range),
        cmocka_unit_test(breaks_are_round),
        context_test(profiles_count_by_value_or_range),
        context_test(histograms_hold_every_value_once),
        context_test(lines_average_from_each_x_to_the_next),
        context_test(points_stand_for_all_complete_rows),
        context_test(whiskers_stop_before_outliers),
        context_test(text_has_no_axis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
