/* Lags, changes, sums and matrices of shuffled panels with gaps, against a plain look-up. */
#include "core/stats/lag.h"

#include "core/base/date.h"
#include "core/stats/cumulate.h"
#include "core/summary/autocorrelation/autocorrelation.h"
#include "core/summary/panel/participation.h"
#include "core/summary/panel/varying.h"
#include "core/summary/psmat/psmat.h"
#include "tests/support/support.h"

#include <math.h>

typedef struct {
    size_t units, periods;
    double kept;    /* the share of units by periods that has a row */
    int64_t origin; /* the first time */
} panel_recipe;

typedef struct {
    panel_recipe recipe;
    size_t rows;
    int64_t *units, *times;
    int32_t *row_at; /* by unit and period; -1 for none */
    const dy_index *index;
} panel;

/* Dense ones are looked up in a grid and sparse ones sorted; the last spans several pieces. */
static const panel_recipe recipes[] = {
    {3, 4, 0, 0},
    {1, 1, 1, 5},
    {1, 300, 0.7, -150},
    {40, 12, 1, 1990},
    {300, 30, 0.6, 1990},
    {60, 2000, 0.15, -999},
    {1, 90000, 0.1, 1LL << 60},
    {14000, 12, 0.85, 2000},
};

static const dy_index *index_of(dy_context *cx, const dy_column *units, const dy_column *times) {
    dy_table *keys = dy_table_new(cx, times->length);
    assert_ok(cx, keys && (!units || dy_table_add(cx, keys, "id", units)) &&
                      dy_table_add(cx, keys, "when", times));
    return dy_index_new(cx, keys, true);
}

static panel random_panel(dy_context *cx, uint64_t *seed, panel_recipe recipe) {
    size_t cells = recipe.units * recipe.periods;
    panel made = {recipe,
                  0,
                  dy_alloc(cx, cells, sizeof(int64_t)),
                  dy_alloc(cx, cells, sizeof(int64_t)),
                  dy_alloc(cx, cells, sizeof(int32_t)),
                  NULL};
    size_t *chosen = dy_alloc_zero(cx, cells, sizeof *chosen);
    for (size_t cell = 0; cell < cells; cell++) {
        made.row_at[cell] = -1;
        if (random_unit(seed) >= recipe.kept)
            continue;
        size_t place = random_below(seed, made.rows + 1);
        chosen[made.rows++] = chosen[place];
        chosen[place] = cell;
    }
    for (size_t row = 0; row < made.rows; row++) {
        made.units[row] = (int64_t)(chosen[row] / recipe.periods);
        made.times[row] = recipe.origin + (int64_t)(chosen[row] % recipe.periods);
        made.row_at[chosen[row]] = (int32_t)row;
    }
    made.index = index_of(
        cx, recipe.units > 1 ? dy_column_of_integers(cx, DY_INTEGER, made.units, made.rows) : NULL,
        dy_column_of_integers(cx, DY_INTEGER, made.times, made.rows));
    assert_ok(cx, made.index);
    return made;
}

static int32_t plain_source(const panel *p, size_t row, int64_t lag) {
    int64_t period = p->times[row] - p->recipe.origin - lag;
    if (period < 0 || period >= (int64_t)p->recipe.periods)
        return -1;
    return p->row_at[(size_t)p->units[row] * p->recipe.periods + (size_t)period];
}

static double plain_lag(const panel *p, const dy_column *x, size_t row, int64_t lag) {
    int32_t source = plain_source(p, row, lag);
    return source < 0 ? (double)NAN : dy_get_double(x, (size_t)source);
}

static const dy_column *random_values(dy_context *cx, uint64_t *seed, size_t rows,
                                      dy_storage storage) {
    return random_column(cx, seed,
                         (column_recipe){.type = storage == DY_FLOAT64 ? DY_DOUBLE : DY_INTEGER,
                                         .storage = storage,
                                         .length = rows,
                                         .missing = 0.1});
}

static void for_each_panel(dy_context *cx, void (*check)(dy_context *, uint64_t *, const panel *)) {
    uint64_t seed = 5;
    for (size_t i = 0; i < DY_COUNT(recipes); i++) {
        dy_scope scope = dy_scope_open(cx);
        panel made = random_panel(cx, &seed, recipes[i]);
        check(cx, &seed, &made);
        dy_scope_close(cx, scope);
    }
}

static void check_lags(dy_context *cx, uint64_t *seed, const panel *p) {
    static const int64_t lags[] = {1, -1, 3, -11, 1999, INT64_C(1) << 45};
    const dy_locator *locator = dy_locator_new(cx, p->index);
    const dy_column *fill = dy_column_of_doubles(cx, &(double){0.5}, 1);
    assert_ok(cx, locator);
    for (size_t i = 0; i < DY_COUNT(lags); i++) {
        const dy_column *x = random_values(cx, seed, p->rows, (dy_storage)(i % 5));
        const dy_column *lagged = dy_lag(cx, x, locator, lags[i], i % 2 ? fill : NULL);
        assert_ok(cx, lagged);
        for (size_t row = 0; row < p->rows; row++) {
            bool filled = i % 2 && plain_source(p, row, lags[i]) < 0;
            assert_close(filled ? 0.5 : plain_lag(p, x, row, lags[i]), dy_get_double(lagged, row),
                         0);
        }
    }
}

static void lags_equal_a_look_up(void **state) {
    for_each_panel(*state, check_lags);
}

static void check_changes(dy_context *cx, uint64_t *seed, const panel *p) {
    const dy_locator *locator = dy_locator_new(cx, p->index);
    const dy_column *x = random_values(cx, seed, p->rows, DY_INT16);
    dy_change twice = {DY_CHANGE_DIFFERENCE, .lag = 2, .order = 2, .rho = 0.5, .fill = -1};
    dy_change growth = {DY_CHANGE_GROWTH, .lag = -1,  .order = 1,
                        .scale = 100,     .power = 1, .fill = NAN};
    const dy_column *differences = dy_compute_change(cx, x, locator, twice);
    const dy_column *rates = dy_compute_change(cx, x, locator, growth);
    assert_ok(cx, differences && rates);
    for (size_t row = 0; row < p->rows; row++) {
        double now = dy_get_double(x, row), next = plain_lag(p, x, row, -1);
        bool reached = plain_source(p, row, 2) >= 0 && plain_source(p, row, 4) >= 0;
        assert_close(reached ? now - plain_lag(p, x, row, 2) + plain_lag(p, x, row, 4) / 4 : -1,
                     dy_get_double(differences, row), 0);
        assert_close(100 * (now / next - 1), dy_get_double(rates, row), 1e-9);
    }
}

static void changes_equal_their_formulas(void **state) {
    for_each_panel(*state, check_changes);
}

static void check_sums(dy_context *cx, uint64_t *seed, const panel *p) {
    const dy_column *x = random_values(cx, seed, p->rows, DY_INT32);
    dy_cumulation how = {p->index->units, dy_index_order(cx, p->index, p->index->periods),
                         .fill = true};
    const dy_column *sums = dy_cumulate(cx, x, how);
    assert_ok(cx, sums);
    int64_t sum = 0;
    for (size_t cell = 0; cell < p->recipe.units * p->recipe.periods; cell++) {
        sum = cell % p->recipe.periods ? sum : 0;
        if (p->row_at[cell] < 0)
            continue;
        size_t row = (size_t)p->row_at[cell];
        sum += dy_is_missing(x, row) ? 0 : dy_get_integer(x, row);
        assert_int_equal(sum, dy_get_integer(sums, row));
    }
}

static void sums_run_along_time(void **state) {
    for_each_panel(*state, check_sums);
}

static void check_matrix(dy_context *cx, const panel *p, const dy_column *x) {
    dy_psmat_layout *layout =
        dy_psmat_arrange(cx, p->index, (dy_psmat_options){.every_period = true, .variables = 1});
    const dy_value *result = layout ? dy_psmat(cx, layout, x, NULL) : NULL;
    const dy_table *matrix = result ? result->table : NULL;
    assert_ok(cx, matrix);
    assert_int_equal(p->index->units->count, matrix->rows);
    for (size_t column = 1; column < matrix->count; column++) {
        int64_t time;
        assert_true(dy_parse_integer(dy_text_of(dy_table_name(matrix, column)), &time));
        for (size_t at = 0; at < matrix->rows; at++) {
            size_t unit = (size_t)dy_get_integer(matrix->columns[0], at);
            int32_t row = p->row_at[unit * p->recipe.periods + (size_t)(time - p->recipe.origin)];
            assert_close(row < 0 ? (double)NAN : dy_get_double(x, (size_t)row),
                         dy_get_double(matrix->columns[column], at), 0);
        }
    }
}

/* Doubles are scattered into their cells, and other types gathered. */
static void check_matrices(dy_context *cx, uint64_t *seed, const panel *p) {
    if (p->recipe.units == 1)
        return;
    check_matrix(cx, p, random_values(cx, seed, p->rows, DY_FLOAT64));
    check_matrix(cx, p, random_values(cx, seed, p->rows, DY_INT16));
}

static void a_matrix_holds_every_row_in_its_cell(void **state) {
    for_each_panel(*state, check_matrices);
}

static void check_shape(dy_context *cx, uint64_t *seed, const panel *p) {
    (void)seed;
    int64_t gaps = 0, pending = 0, in_patterns = 0;
    bool started = false;
    for (size_t cell = 0; cell < p->recipe.units * p->recipe.periods; cell++) {
        started = cell % p->recipe.periods != 0 && started;
        pending = started ? pending : 0;
        if (p->row_at[cell] < 0) {
            pending++;
            continue;
        }
        gaps += pending;
        pending = 0;
        started = true;
    }
    const dy_participation *participation = dy_participation_new(cx, p->index);
    assert_ok(cx, participation);
    const dy_table *shape = dy_panel_shape(cx, participation);
    const dy_table *patterns = dy_panel_patterns(cx, participation, SIZE_MAX);
    assert_ok(cx, shape && patterns);
    assert_int_equal(gaps, dy_get_integer(dy_table_column(shape, "Gaps"), 0));
    for (size_t i = 0; i < patterns->rows; i++)
        in_patterns += dy_get_integer(dy_table_column(patterns, "Units"), i) *
                       dy_get_integer(dy_table_column(patterns, "Periods"), i);
    assert_int_equal(p->rows, in_patterns);
}

static void gaps_and_patterns_add_up(void **state) {
    for_each_panel(*state, check_shape);
}

static void covariances_have_the_same_bits_on_any_threads(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 9;
    panel p = random_panel(cx, &seed, recipes[DY_COUNT(recipes) - 1]);
    dy_series series;
    assert_ok(cx, dy_series_prepare(cx, random_values(cx, &seed, p.rows, DY_FLOAT64),
                                    p.index->units, &series));
    const double *results[2];
    for (int i = 0; i < 2; i++) {
        cx->threads = 1 + 2 * i;
        results[i] =
            dy_lagged_covariances(cx, &series, &series, dy_locator_new(cx, p.index), -1, 3);
        assert_ok(cx, results[i]);
    }
    assert_memory_equal(results[0], results[1], 3 * sizeof(double));
    assert_close(series.sd * series.sd, results[0][1], 1e-12);
    assert_close(results[0][0], results[0][2], 1e-12);
}

static void a_repeat_is_named_in_dense_and_sparse_panels(void **state) {
    dy_context *cx = *state;
    const dy_column *units = dy_column_of_strings(cx, (const char *[]){"b", "a", "b", "a", "b"}, 5);
    for (int sparse = 0; sparse < 2; sparse++) {
        const int64_t times[] = {sparse ? INT64_C(1) << 43 : 8, 7, 7, 7, 7};
        assert_false(dy_refuse_repeats(
            cx, index_of(cx, units, dy_column_of_integers(cx, DY_INTEGER, times, 5))));
        assert_error(cx, "the time `when` repeats within a unit: a has 7 in rows 2 and 4");
    }
}

static void sparse_seconds_take_linear_space(void **state) {
    enum { UNITS = 30000, ROWS = 2 * UNITS };
    dy_context *cx = *state;
    uint64_t seed = 2;
    int64_t *units = dy_alloc(cx, ROWS, sizeof *units);
    double *times = dy_alloc(cx, ROWS, sizeof *times);
    for (size_t unit = 0; unit < UNITS; unit++) {
        units[unit] = units[UNITS + unit] = (int64_t)unit;
        times[unit] = (double)random_below(&seed, 2000000000);
        times[UNITS + unit] = times[unit] + 1 + (double)(unit % 2);
    }
    const dy_column *ids = dy_column_of_integers(cx, DY_INTEGER, units, ROWS);
    const dy_index *index =
        index_of(cx, ids, dy_column_wrap(cx, DY_DATETIME, DY_FLOAT64, ROWS, times));
    const dy_column *lagged = dy_lag(cx, ids, dy_locator_new(cx, index), 1, NULL);
    assert_ok(cx, lagged);
    for (size_t row = 0; row < ROWS; row++)
        assert_int_equal(row >= UNITS && row % 2 == 0 ? units[row] : DY_MISSING,
                         dy_get_integer(lagged, row));
    assert_null(
        dy_psmat_arrange(cx, index, (dy_psmat_options){.every_period = true, .variables = 1}));
    assert_non_null(strstr(cx->error.message, "a matrix of 30000 units by 1999"));
    dy_clear_error(cx);
}

static void check_steps(dy_context *cx, const char *const dates[3], const char *step, int64_t last,
                        const char *second) {
    int64_t days[3];
    for (size_t i = 0; i < 3; i++)
        assert_true(dy_parse_date(dy_text_of(dates[i]), &days[i]));
    const dy_index *index = index_of(cx, NULL, dy_column_of_integers(cx, DY_DATE, days, 3));
    assert_ok(cx, index);
    assert_string_equal(step, dy_timeline_step_text(cx, index->timeline));
    assert_int_equal(last, dy_get_integer(index->periods, 2));
    char buffer[DY_NUMBER_SIZE];
    assert_string_equal(second,
                        dy_get_text(dy_timeline_all_times(cx, index->timeline), 1, buffer).data);
}

static void dates_step_by_the_calendar(void **state) {
    typedef const char *const dates[];
    check_steps(*state, (dates){"2020-01-01", "2020-03-01", "2020-04-01"}, "1 month", 3,
                "2020-02-01");
    check_steps(*state, (dates){"2020-01-31", "2020-03-31", "2020-04-30"}, "1 month", 3,
                "2020-02-29");
    check_steps(*state, (dates){"2021-01-30", "2021-02-28", "2021-04-30"}, "1 month", 3,
                "2021-02-28");
    check_steps(*state, (dates){"1959-09-30", "1960-06-30", "1960-09-30"}, "1 quarter", 4,
                "1959-12-31");
    check_steps(*state, (dates){"1999-07-15", "2001-07-15", "2002-07-15"}, "1 year", 3,
                "2000-07-15");
    check_steps(*state, (dates){"2021-02-01", "2021-03-01", "2021-03-29"}, "4 weeks", 2,
                "2021-03-01");
    check_steps(*state, (dates){"2021-01-31", "2021-02-28", "2021-03-28"}, "4 weeks", 2,
                "2021-02-28");
}

static void a_cumulative_sum_refuses_to_overflow(void **state) {
    dy_context *cx = *state;
    const dy_column *x = dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){INT64_MAX, 1}, 2);
    assert_null(dy_cumulate(cx, x, (dy_cumulation){0}));
    assert_error(cx, "64 bits");
}

static void both_zeros_are_one_value(void **state) {
    dy_context *cx = *state;
    bool varies;
    assert_ok(
        cx, dy_varies(cx, dy_column_of_doubles(cx, (double[]){0.0, NAN, -0.0}, 3), NULL, &varies));
    assert_false(varies);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(lags_equal_a_look_up),
        context_test(changes_equal_their_formulas),
        context_test(sums_run_along_time),
        context_test(a_matrix_holds_every_row_in_its_cell),
        context_test(gaps_and_patterns_add_up),
        context_test(covariances_have_the_same_bits_on_any_threads),
        context_test(a_repeat_is_named_in_dense_and_sparse_panels),
        context_test(sparse_seconds_take_linear_space),
        context_test(dates_step_by_the_calendar),
        context_test(a_cumulative_sum_refuses_to_overflow),
        context_test(both_zeros_are_one_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
