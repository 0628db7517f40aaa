#include "core/report/print.h"
#include "core/stats/statistic.h"
#include "core/summary/descr/descr.h"
#include "core/summary/panel/index_guess.h"
#include "core/summary/psmat/psmat.h"
#include "core/summary/qsu/qsu.h"
#include "core/summary/qtab/qtab.h"
#include "core/table/convert.h"
#include "tests/support/support.h"

#include <math.h>

enum { SEVERAL_PIECES = 2 * DY_PIECE + 77 };

static const dy_column *whole_numbers(dy_context *cx, uint64_t *seed, size_t rows, int64_t low,
                                      size_t span, double missing) {
    int64_t *values = dy_alloc(cx, rows, sizeof *values);
    for (size_t i = 0; i < rows; i++)
        values[i] =
            random_unit(seed) < missing ? DY_MISSING : low + (int64_t)random_below(seed, span);
    return dy_column_of_integers(cx, DY_INTEGER, values, rows);
}

/* Every other time or so, some are zero and some missing. */
static const dy_column *random_weights(dy_context *cx, uint64_t *seed, size_t rows) {
    double gaps = 0.05 * (double)random_below(seed, 2);
    double *values = dy_alloc(cx, rows, sizeof *values);
    for (size_t i = 0; i < rows; i++) {
        double draw = random_unit(seed);
        values[i] = draw < gaps ? NAN : draw < 2 * gaps ? 0 : 1 + 3 * draw;
    }
    return dy_column_of_doubles(cx, values, rows);
}

static const dy_groups *random_groups(dy_context *cx, uint64_t *seed, size_t rows, size_t count) {
    return dy_group_column(cx, whole_numbers(cx, seed, rows, 0, count, 0), DY_GROUPS_SORTED);
}

static dy_table *table_of(dy_context *cx, const dy_column *const *columns, size_t count) {
    dy_table *table = dy_table_new(cx, columns[0]->length);
    for (size_t i = 0; i < count; i++)
        assert_ok(cx, dy_table_add_unique(cx, table, "x", columns[i]));
    return table;
}

static const double probabilities[] = {0, 0.01, 0.25, 0.37, 0.5, 0.9, 0.999, 1};

static const dy_value *describe(dy_context *cx, dy_summary_request request, dy_quantile_rule rule) {
    dy_descr_options options = {
        true, true, DY_ORDER_NATURAL, probabilities, DY_COUNT(probabilities), rule};
    const dy_value *value = dy_describe(cx, &request, &options);
    assert_ok(cx, value);
    return value;
}

/* Integers are described from a tally, and the same values as doubles by the general kernels. */
static void a_tally_describes_as_the_kernels_do(void **state) {
    dy_context *cx = *state;
    static const int64_t lows[] = {-3, 100, -32767, 2147483600};
    uint64_t seed = 1;
    for (size_t round = 0; round < 120; round++) {
        size_t rows = round < 4 ? SEVERAL_PIECES : random_below(&seed, 300);
        const dy_column *narrow =
            whole_numbers(cx, &seed, rows, lows[round % 4], 1 + random_below(&seed, 40), 0.2);
        const dy_column *both[] = {narrow, dy_column_cast(cx, narrow, DY_DOUBLE)};
        dy_summary_request request = {
            table_of(cx, both, 2), round & 1 ? random_groups(cx, &seed, rows, 3) : NULL,
            .weights = round % 3 ? random_weights(cx, &seed, rows) : NULL, .higher = true};
        const dy_table *form = describe(cx, request, DY_QUANTILE_TYPE_4 + round / 3 % 6)->table;
        for (size_t i = dy_table_find(form, "N"); i < form->count; i++)
            for (size_t row = 0; row < form->rows / 2; row++)
                assert_close(dy_get_double(form->columns[i], row + form->rows / 2),
                             dy_get_double(form->columns[i], row), round % 4 == 3 ? 1e-5 : 1e-8);
    }
}

static bool falls_in(const dy_distribution *spread, size_t row, const dy_column *column,
                     size_t at) {
    double value = dy_get_double(column, at);
    if (row >= spread->present || isnan(value))
        return row >= spread->present && isnan(value);
    if (!spread->binned)
        return value == dy_get_double(spread->values, row);
    return ((row == 0 && spread->open_below) || value >= dy_get_double(spread->values, row)) &&
           ((row + 1 == spread->present && spread->open_above) ||
            value < dy_get_double(spread->values, row + 1));
}

static const dy_column *skewed_numbers(dy_context *cx, uint64_t *seed, size_t rows, size_t kind) {
    double *values = dy_alloc(cx, rows, sizeof *values);
    for (size_t i = 0; i < rows; i++) {
        double draw = random_unit(seed);
        values[i] = kind == 0 ? exp(20 * draw) : tan(3.14 * (draw - 0.5));
    }
    if (kind == 2)
        values[0] = -(values[1] = INFINITY);
    return dy_column_of_doubles(cx, values, rows);
}

static void every_row_is_counted_where_it_belongs(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 2;
    for (size_t round = 0; round < 40; round++) {
        size_t rows = 30 + random_below(&seed, 600), kind = round % 10;
        column_recipe recipe = {(dy_type)kind, DY_INT8, rows, round < 20 ? 0 : 7, 0.1};
        const dy_column *column = kind > DY_DATETIME ? skewed_numbers(cx, &seed, rows, kind - 7)
                                                     : random_column(cx, &seed, recipe);
        dy_summary_request request = {table_of(cx, &column, 1),
                                      .groups = random_groups(cx, &seed, rows, 2)};
        const dy_descr *descr = dy_descr_of(describe(cx, request, DY_QUANTILE_TYPE_7));
        const dy_distribution *spread = descr->variables[0].spread;
        assert_close((double)rows, spread->whole_amount, 0);
        for (size_t cell = 0; cell < 2 * spread->rows; cell++) {
            double expected = 0;
            for (size_t at = 0; at < rows; at++)
                expected +=
                    falls_in(spread, cell % spread->rows, column, at) &&
                    dy_get_integer(request.groups->ids, at) == (int64_t)(cell / spread->rows);
            assert_close(expected, spread->group_amounts[cell], 0);
        }
    }
}

/* Each row's unit mean, or its distance from that plus the overall mean. */
static const dy_column *transformed(dy_context *cx, dy_sample by_unit, dy_panel_part part) {
    const dy_moments *units = dy_compute_moments(cx, &by_unit, false);
    dy_sample all = {by_unit.column, .weights = by_unit.weights};
    double overall = dy_compute_moments(cx, &all, false)->mean;
    double *values = dy_alloc(cx, all.column->length, sizeof *values);
    for (size_t row = 0; row < all.column->length; row++) {
        double x = dy_get_double(all.column, row);
        double mean = units[dy_get_integer(by_unit.groups->ids, row)].mean;
        values[row] = part == DY_OVERALL || isnan(x) ? x
                      : part == DY_BETWEEN           ? mean
                                                     : x - mean + overall;
    }
    return dy_column_of_doubles(cx, values, all.column->length);
}

static void panel_parts_are_those_of_the_transformed_data(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 3;
    for (size_t round = 0; round < 12; round++) {
        size_t rows = round == 0 ? SEVERAL_PIECES : 200 + random_below(&seed, 500);
        const dy_column *column = whole_numbers(cx, &seed, rows, -500, 1000, 0.3);
        dy_summary_request request = {table_of(cx, &column, 1), random_groups(cx, &seed, rows, 3),
                                      random_groups(cx, &seed, rows, rows / 5),
                                      round % 2 ? NULL : random_weights(cx, &seed, rows), true};
        const dy_qsu *qsu = dy_qsu_of(dy_quick_summary(cx, &request, (dy_qsu_options){0}));
        for (dy_panel_part part = DY_OVERALL; part < DY_PANEL_PARTS; part++) {
            dy_sample sample = {column, request.units, .weights = request.weights};
            sample.column = transformed(cx, sample, part);
            sample.groups = request.groups;
            const dy_moments *expected = dy_compute_moments(cx, &sample, true);
            for (size_t group = 0; group < qsu->groups; group++) {
                const dy_moments *found = &qsu->moments[group * DY_PANEL_PARTS + part];
                assert_close(expected[group].mean, found->mean, 1e-9);
                assert_close(expected[group].sd, found->sd, 1e-9);
                assert_close(expected[group].min, found->min, 1e-9);
                assert_close(expected[group].max, found->max, 1e-9);
                assert_close(expected[group].skewness, found->skewness, 1e-9);
                assert_close(expected[group].kurtosis, found->kurtosis, 1e-9);
            }
        }
    }
}

static bool has_level(const dy_column *column, size_t row, const dy_column *levels, size_t level,
                      bool keep_missing) {
    if (level == levels->length)
        return keep_missing || !dy_is_missing(column, row);
    double value = dy_get_double(column, row), wanted = dy_get_double(levels, level);
    return value == wanted || (isnan(value) && isnan(wanted));
}

static double plain_cell(const dy_table *table, const dy_qtab *qtab, const dy_qtab_options *options,
                         const size_t *levels) {
    double sum = 0;
    for (size_t row = 0; row < table->rows; row++) {
        bool inside = !dy_is_missing(options->weights, row);
        for (size_t i = 0; i < table->count && inside; i++)
            inside = has_level(table->columns[i], row, qtab->levels[i], levels[i],
                               options->keep_missing);
        sum += inside ? dy_get_double(options->weights, row) : 0;
    }
    return sum;
}

typedef struct {
    dy_context *cx;
    const dy_column *column;
} summing;

static const dy_column *sum_by_cell(void *data, const dy_groups *cells) {
    const summing *job = data;
    return dy_compute_statistic(job->cx, &(dy_sample){job->column, .groups = cells},
                                (dy_statistic){DY_STAT_SUM, .fill = true});
}

static void cells_and_totals_match_a_plain_loop(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 4;
    for (size_t round = 0; round < 64; round++) {
        size_t rows = 1 + random_below(&seed, 100), count = 1 + random_below(&seed, 4);
        const dy_column *columns[4];
        for (size_t i = 0; i < DY_COUNT(columns); i++)
            columns[i] =
                random_column(cx, &seed,
                              (column_recipe){(dy_type)random_below(&seed, DY_DATETIME + 1),
                                              (dy_storage)(round % 4), rows, 3, 0.15});
        const dy_table *table = table_of(cx, columns, count);
        dy_qtab_options options = {
            random_weights(cx, &seed, rows), round & 4 ? sum_by_cell : NULL, .content = "sum",
            .first_seen = round & 8,         .keep_missing = round & 16,     .drop = true};
        options.data = &(summing){cx, options.weights};
        const dy_value *value = dy_cross_tabulate(cx, table, &options);
        assert_ok(cx, value);
        const dy_qtab *qtab = dy_qtab_of(value);
        size_t height = qtab->rows + 1, width = qtab->columns + 1;
        for (size_t cell = 0; cell < height * width * qtab->layers; cell++) {
            size_t levels[4] = {cell % height, cell / height % width},
                   layer = cell / height / width;
            for (size_t i = 2; i < count; i++)
                levels[i] = dy_qtab_layer_level(qtab, layer, i);
            assert_close(
                plain_cell(table, qtab, &options, levels),
                dy_get_double(qtab->cells, dy_qtab_position(qtab, levels[0], levels[1], layer)),
                1e-12);
        }
    }
}

static void results_do_not_depend_on_the_threads(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 5;
    const dy_column *columns[] = {whole_numbers(cx, &seed, SEVERAL_PIECES, 0, 9, 0.1),
                                  whole_numbers(cx, &seed, SEVERAL_PIECES, 0, 300, 0.1)};
    dy_summary_request request = {table_of(cx, columns, 2),
                                  .weights = random_weights(cx, &seed, SEVERAL_PIECES)};
    dy_qtab_options options = {request.weights, .content = "sum"};
    const dy_table *forms[2][2];
    for (int i = 0; i < 2; i++) {
        cx->threads = 1 + 2 * i;
        forms[i][0] = describe(cx, request, DY_QUANTILE_TYPE_7)->table;
        forms[i][1] = dy_cross_tabulate(cx, request.table, &options)->table;
    }
    assert_same_table(forms[0][0], forms[1][0]);
    assert_same_table(forms[0][1], forms[1][1]);
}

static void a_matrix_gives_each_unit_its_own_name(void **state) {
    static const char *const keys[] = {"a", "a", "a_2", "a", NULL, "NA"};
    static const char *const expected[] = {"a", "a_3", "a_2", "a_4", "NA", "NA_2"};
    dy_context *cx = *state;
    const dy_column *column = dy_column_of_strings(cx, keys, DY_COUNT(keys));
    const dy_pool *names = dy_psmat_names(cx, table_of(cx, &column, 1));
    assert_ok(cx, names);
    assert_int_equal(names->count, DY_COUNT(expected));
    for (size_t i = 0; i < DY_COUNT(expected); i++)
        assert_string_equal(dy_pool_text(names, i).data, expected[i]);
}

static void an_amount_is_not_taken_for_an_id(void **state) {
    dy_context *cx = *state;
    dy_table *table = dy_table_new(cx, 4);
    dy_table_add(cx, table, "paid", dy_column_of_doubles(cx, (double[]){1.5, 2, 3, 4}, 4));
    dy_table_add(cx, table, "firm", dy_column_of_doubles(cx, (double[]){1, 1, 2, 2}, 4));
    dy_table_add(cx, table, "yr", dy_column_of_doubles(cx, (double[]){1, 2, 1, 2}, 4));
    dy_index_guess guess;
    assert_ok(cx, dy_guess_index(cx, table, &guess));
    assert_int_equal(guess.unit_count, 1);
    assert_int_equal(guess.units[0], 1);
    assert_int_equal(guess.time, 2);
}

static void an_id_is_not_taken_for_a_time(void **state) {
    dy_context *cx = *state;
    dy_table *table = dy_table_new(cx, 4);
    dy_table_add(cx, table, "hhid",
                 dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){1, 1, 2, 2}, 4));
    dy_table_add(cx, table, "person",
                 dy_column_of_integers(cx, DY_INTEGER, (int64_t[]){1, 2, 1, 2}, 4));
    dy_index_guess guess;
    assert_ok(cx, dy_guess_index(cx, table, &guess));
    assert_int_not_equal(guess.time, 0);
}

static bool run_and_print(dy_context *cx, dy_workspace *workspace, const char *line) {
    dy_scope scope = dy_scope_open(cx);
    const dy_value *value = dy_run(cx, workspace, line);
    dy_buffer *out = value ? dy_buffer_new(cx) : NULL;
    bool ok = out && dy_print(cx, value, &(dy_print_options){.width = 80, .digits = 2}, out) &&
              (value->type != &dy_qtab_result || dy_qtab_as_shown(cx, value));
    dy_scope_close(cx, scope);
    return ok;
}

static void a_failed_allocation_is_an_error(void **state) {
    static const char *const lines[] = {
        "namlab(s, TRUE, N = TRUE, Ndistinct = TRUE)",
        "qsu(s, age ~ as_factor(sex), pid = ~ region, w = ~ wt, labels = TRUE)",
        "descr(s, trust ~ sex, w = ~ wt, Qprobs = 0.5)",
        "descr(s, cols = c(\"wt\", \"town\"), Qprobs = 0.5, pid = ~ region)",
        "with(s, qtab(sex, town, w = age, wFUN = fmean)) |> proportions(1)",
    };
    dy_context *cx = *state;
    dy_monitor monitor = {0};
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace, "s <- head(read(\"tests/cases/data/survey.sav\"), 25)");
    cx->monitor = &monitor;
    for (size_t i = 0; i < DY_COUNT(lines); i++) {
        for (long fault = 1;; fault++) {
            monitor.allocations_until_fault = fault;
            bool ok = run_and_print(cx, workspace, lines[i]);
            if (monitor.allocations_until_fault > 0) {
                assert_ok(cx, ok);
                break;
            }
            assert_false(ok);
            assert_int_equal(cx->error.status, DY_NO_MEMORY);
            dy_clear_error(cx);
        }
    }
    cx->monitor = NULL;
}

/* How often a line asks whether to go on. Cancelling it at the last of those must stop it. */
static long count_checks(dy_context *cx, dy_workspace *workspace, const char *line) {
    enum { NEVER = 1000000 };
    dy_monitor monitor = {.checks_until_cancel = NEVER};
    cx->monitor = &monitor;
    run_code(cx, workspace, line);
    long checks = NEVER - monitor.checks_until_cancel;
    monitor.checks_until_cancel = checks;
    assert_null(dy_run(cx, workspace, line));
    assert_error(cx, "cancelled");
    cx->monitor = NULL;
    return checks;
}

/* Each pair of lines does the same work but for one loop. */
static void the_long_loops_of_correlations_can_be_cancelled(void **state) {
    dy_context *cx = *state;
    dy_workspace *workspace = dy_workspace_new(cx);
    run_code(cx, workspace, "x <- sqrt(1:50000); wide <- psmat(x = sqrt(1:90), g = 3)");
    assert_true(count_checks(cx, workspace, "pwcor(x, use = \"complete.obs\")") >=
                count_checks(cx, workspace, "pwcor(x)") + 50000 / DY_BLOCK);
    run_code(cx, workspace, "wide <- num_vars(as.data.frame(wide)); y <- c(1, 2, 4)");
    assert_true(count_checks(cx, workspace, "pwcor(wide, y)") >=
                count_checks(cx, workspace, "pwcor(y, wide)") + 29);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_tally_describes_as_the_kernels_do),
        context_test(every_row_is_counted_where_it_belongs),
        context_test(panel_parts_are_those_of_the_transformed_data),
        context_test(cells_and_totals_match_a_plain_loop),
        context_test(results_do_not_depend_on_the_threads),
        context_test(a_matrix_gives_each_unit_its_own_name),
        context_test(an_amount_is_not_taken_for_an_id),
        context_test(an_id_is_not_taken_for_a_time),
        context_test(the_long_loops_of_correlations_can_be_cancelled),
        context_test(a_failed_allocation_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
