/* Rolling windows against a plain loop, on panels with gaps and missing values. */
#include "core/stats/along.h"
#include "tests/support/support.h"

#include <math.h>

enum { ROWS = 300, UNITS = 7 };

static double plain_window(const double *ids, const double *times, const double *values, size_t row,
                           dy_window window) {
    double from = times[row] - window.before, to = times[row] + window.after;
    double first = INFINITY, last = -INFINITY, sum = 0, least = NAN, most = NAN, present = 0;
    for (size_t i = 0; i < ROWS; i++) {
        if (ids[i] != ids[row])
            continue;
        first = fmin(first, times[i]);
        last = fmax(last, times[i]);
        if (times[i] >= from && times[i] <= to && !isnan(values[i])) {
            sum += values[i];
            least = fmin(least, values[i]);
            most = fmax(most, values[i]);
            present++;
        }
    }
    const double answers[] = {sum / present, sum, least, most};
    if (from < first || to > last)
        return window.fill;
    return window.remove_missing || present == to - from + 1 ? answers[window.statistic] : NAN;
}

static void windows_equal_a_plain_loop(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 1;
    for (int round = 0; round < 64; round++) {
        double ids[ROWS], times[ROWS], values[ROWS], clocks[UNITS] = {0};
        for (size_t row = 0; row < ROWS; row++) {
            size_t unit = random_below(&seed, UNITS);
            ids[row] = (double)unit;
            times[row] = clocks[unit] -= random_below(&seed, 15) ? 1 : 3;
            values[row] = random_below(&seed, 20) ? random_unit(&seed) - 0.5 : NAN;
        }
        dy_window window = {(dy_rolling)(round % 4), (double)random_below(&seed, 6),
                            (double)random_below(&seed, 3), round / 4 % 2, -9};
        const dy_groups *units =
            dy_group_column(cx, dy_column_of_doubles(cx, ids, ROWS), DY_GROUPS_SORTED);
        dy_paths paths;
        assert_ok(cx,
                  dy_find_paths(cx, ROWS, units, dy_column_of_doubles(cx, times, ROWS), &paths));
        const dy_column *rolled =
            dy_roll(cx, dy_column_of_doubles(cx, values, ROWS), &paths, window);
        assert_ok(cx, rolled);
        for (size_t row = 0; row < ROWS; row++)
            assert_close(plain_window(ids, times, values, row, window), dy_get_double(rolled, row),
                         1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(windows_equal_a_plain_loop)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
