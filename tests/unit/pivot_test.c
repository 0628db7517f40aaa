/* Pivots against their reverse and against a loop over cells, and previews against the result. */
#include "core/reshape/pivot/pivot.h"
#include "core/table/codebook.h"
#include "core/table/take.h"
#include "tests/support/support.h"

#include <math.h>

static dy_column *counting(dy_context *cx, size_t rows) {
    int64_t *numbers = dy_alloc(cx, rows, sizeof *numbers);
    for (size_t row = 0; row < rows; row++)
        numbers[row] = (int64_t)(rows - row);
    return dy_column_of_integers(cx, DY_INTEGER, numbers, rows);
}

static const dy_table *run_on(dy_context *cx, const dy_table *table, const char *code) {
    dy_workspace *workspace = dy_workspace_new(cx);
    assert_ok(cx, dy_workspace_set(cx, workspace, "data", dy_value_of_table(cx, table)));
    const dy_value *value = dy_run(cx, workspace, code);
    return value ? value->table : NULL;
}

/* Runs pivot() and pivot_preview() with the same arguments, and holds them to each other. */
static const dy_table *pivot(dy_context *cx, const dy_table *table, const char *arguments,
                             const dy_pivot_preview **counts) {
    dy_workspace *workspace = dy_workspace_new(cx);
    assert_ok(cx, dy_workspace_set(cx, workspace, "data", dy_value_of_table(cx, table)));
    const dy_table *result =
        run_code(cx, workspace, dy_format(cx, "pivot(data, %s)", arguments))->table;
    const dy_pivot_preview *preview =
        dy_detail(run_code(cx, workspace, dy_format(cx, "pivot_preview(data, %s)", arguments)),
                  &dy_pivot_preview_result);
    assert_int_equal(preview->rows, result->rows);
    assert_int_equal(preview->columns, result->count);
    assert_true(preview->head->rows >= dy_min_size(result->rows, DY_PIVOT_HEAD_ROWS));
    for (size_t i = 0; i < preview->head->count; i++) {
        const dy_column *column = dy_table_column(result, dy_table_name(preview->head, i));
        assert_same_values(dy_column_slice(cx, column, 0, preview->head->rows),
                           preview->head->columns[i]);
    }
    if (counts)
        *counts = preview;
    return result;
}

static void wider_undoes_longer(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 80; round++) {
        dy_scope scope = dy_scope_open(cx);
        size_t rows = round == 0 ? DY_PIECE + 9 : 20 + random_below(&seed, 80);
        column_recipe recipe = {.type = (dy_type)random_below(&seed, DY_DATETIME + 1),
                                .storage = (dy_storage)(round % (DY_INT64 + 1)),
                                .length = rows,
                                .distinct = 9,
                                .missing = 0.3};
        recipe.type = recipe.type == DY_FACTOR ? DY_TEXT : recipe.type;
        dy_table *table = dy_table_new(cx, rows);
        assert_ok(cx, dy_table_add(cx, table, "id", counting(cx, rows)));
        for (size_t i = 1 + random_below(&seed, 4); i > 0; i--) {
            dy_column *column = random_column(cx, &seed, recipe);
            if (random_below(&seed, 3))
                assert_ok(cx, dy_column_set_label(cx, column, dy_format(cx, "Label %zu", i / 2)));
            assert_ok(cx, dy_table_add_unique(cx, table, "x", column));
        }
        const dy_pivot_preview *counts;
        const dy_table *longer = pivot(cx, table, "'id', labels = TRUE", &counts);
        assert_same_table(table, pivot(cx, longer, "labels = 'label', how = 'wider'", NULL));
        const dy_table *present = pivot(cx, table, "'id', na.rm = TRUE", NULL);
        assert_int_equal(present->rows, counts->cells - counts->empty);
        for (size_t row = 0; row < present->rows; row++) {
            char first[DY_NUMBER_SIZE], second[DY_NUMBER_SIZE];
            size_t from = rows - (size_t)dy_get_integer(present->columns[0], row);
            const char *name = dy_get_text(present->columns[1], row, NULL).data;
            assert_string_equal(dy_get_text(present->columns[2], row, first).data,
                                dy_get_text(dy_table_column(table, name), from, second).data);
        }
        dy_scope_close(cx, scope);
    }
}

static void value_labels_and_reasons_come_back(void **state) {
    dy_context *cx = *state;
    const dy_codebook *codebook = dy_codebook_new(
        cx, &(dy_codebook){.codes = counting(cx, 2),
                           .labels = dy_column_of_strings(cx, (const char *[]){"No", "Yes"}, 2),
                           .missing_codes = dy_column_of_strings(cx, (const char *[]){"-9"}, 1)});
    dy_table *table = dy_table_new(cx, 3);
    assert_ok(cx, dy_table_add(cx, table, "id", counting(cx, 3)));
    for (size_t i = 0; i < 2; i++) {
        int64_t codes[] = {1, 2, 1};
        const char *reasons[3] = {0};
        codes[i] = DY_MISSING;
        reasons[i] = "-9";
        dy_column *answers = dy_column_of_integers(cx, DY_INTEGER, codes, 3);
        dy_column_set_codebook(answers, codebook);
        dy_column_set_reasons(answers, dy_column_of_strings(cx, reasons, 3));
        assert_ok(cx, dy_table_add_unique(cx, table, "q", answers));
    }
    assert_same_table(table, pivot(cx, pivot(cx, table, "'id'", NULL), "how = 'wider'", NULL));
    assert_ok(cx, dy_table_add(cx, table, "age", counting(cx, 3)));
    const dy_table *mixed = pivot(cx, table, "'id'", NULL);
    assert_false(dy_has_value_labels(dy_table_column(mixed, "value")));
    assert_non_null(strstr(notices(cx), "differ in their value labels"));
    assert_same_table(table, pivot(cx, mixed, "how = 'wider'", NULL));
    dy_codebook others = *codebook;
    others.labels = dy_column_of_strings(cx, (const char *[]){"Low", "High"}, 2);
    dy_column *contrary = dy_column_copy(cx, table->columns[1]);
    dy_column_set_codebook(contrary, dy_codebook_new(cx, &others));
    assert_ok(cx, dy_table_set(cx, table, "age", contrary));
    mixed = pivot(cx, table, "'id'", NULL);
    assert_false(dy_has_value_labels(dy_table_column(mixed, "value")));
    assert_same_table(table, pivot(cx, mixed, "how = 'wider'", NULL));
}

typedef struct {
    size_t rows, present;
    double first, last, sum, min, max;
} cell;

static double cell_value(const cell *at, dy_cell_rule rule) {
    const double values[] = {at->rows ? at->last : -1,
                             at->rows ? at->first : -1,
                             (double)at->rows,
                             at->sum,
                             at->sum / (double)at->present,
                             at->present ? at->min : NAN,
                             at->present ? at->max : NAN,
                             !at->rows     ? -1
                             : at->present ? at->max
                                           : NAN};
    return values[rule];
}

static cell *plain_cells(dy_context *cx, const dy_table *table, size_t height, size_t width) {
    cell *cells = dy_alloc_zero(cx, height * width, sizeof *cells);
    for (size_t row = 0; row < table->rows; row++) {
        cell *at = &cells[(size_t)dy_get_integer(table->columns[0], row) * width +
                          (size_t)dy_get_integer(table->columns[1], row)];
        double value = at->last = dy_get_double(table->columns[2], row);
        if (at->rows++ == 0)
            at->first = at->min = at->max = value;
        at->present += isnan(value) ? 0U : 1U;
        at->sum += isnan(value) ? 0 : value;
        at->min = fmin(at->min, value);
        at->max = fmax(at->max, value);
    }
    return cells;
}

static void check_cells(dy_context *cx, const dy_table *table, size_t height, size_t width) {
    static const char *const rules[] = {"'last'", "'first'", "'count'", "'sum'",
                                        "'mean'", "'min'",   "'max'",   "fmax"};
    const cell *cells = plain_cells(cx, table, height, width);
    for (dy_cell_rule rule = DY_CELL_LAST; rule <= DY_CELL_CUSTOM; rule++) {
        const dy_pivot_preview *counts;
        const dy_table *wide = pivot(
            cx, table, dy_format(cx, "1, 3, 2, how = 'wider', FUN = %s, fill = -1", rules[rule]),
            &counts);
        size_t empty = 0, crowded = 0, rows = 0;
        for (size_t i = 1; i < wide->count; i++) {
            int64_t name;
            assert_true(dy_parse_integer(dy_text_of(dy_table_name(wide, i)), &name));
            for (size_t row = 0; row < wide->rows; row++) {
                const cell *at =
                    &cells[(size_t)dy_get_integer(wide->columns[0], row) * width + (size_t)name];
                assert_close(cell_value(at, rule), dy_get_double(wide->columns[i], row), 1e-9);
                empty += at->rows == 0;
                crowded += at->rows > 1;
                rows += at->rows;
            }
        }
        assert_int_equal(rows, table->rows);
        assert_int_equal(counts->empty, empty);
        assert_int_equal(counts->crowded, crowded);
    }
}

static void cells_agree_with_a_loop(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 2;
    for (size_t round = 0; round < 80; round++) {
        dy_scope scope = dy_scope_open(cx);
        size_t rows = round == 0 ? DY_PIECE + 9 : 1 + random_below(&seed, round % 2 ? 400 : 12);
        const size_t sizes[] = {1 + random_below(&seed, 70), 1 + random_below(&seed, 70)};
        dy_table *table = dy_table_new(cx, rows);
        int64_t *values = dy_alloc(cx, rows, sizeof *values);
        for (size_t i = 0; i < 3; i++) {
            for (size_t row = 0; row < rows; row++)
                values[row] = i == 2 && random_below(&seed, 4) == 0
                                  ? DY_MISSING
                                  : (int64_t)random_below(&seed, i < 2 ? sizes[i] : 1000);
            assert_ok(cx, dy_table_add_unique(cx, table, "x",
                                              dy_column_of_integers(cx, DY_INTEGER, values, rows)));
        }
        check_cells(cx, table, sizes[0], sizes[1]);
        dy_scope_close(cx, scope);
    }
}

static void pivots_too_large_are_refused_with_their_size(void **state) {
    dy_context *cx = *state;
    dy_table *table = dy_table_new(cx, 600000);
    const dy_column *column = counting(cx, table->rows);
    for (size_t i = 0; i < 4000; i++)
        assert_ok(cx, dy_table_add(cx, table, dy_format(cx, "x%zu", i), column));
    assert_null(run_on(cx, table, "pivot(data)"));
    assert_error(cx, "a pivot of 2400000000 rows and 2 columns passes the limit");
    assert_null(run_on(cx, table, "pivot(data, 1, 2:3, 4, how = 'wider')"));
    assert_error(cx, "600000 rows and 1200001 columns passes the limit of 1000000 columns");
    assert_null(run_on(cx, table, "pivot(data, 1, 2, 4, how = 'wider', FUN = 'sum')"));
    assert_error(cx, "a pivot of 600000 rows and 600001 columns needs 2.9 TB");
}

static void every_allocation_may_fail(void **state) {
    dy_context *cx = *state;
    uint64_t seed = 3;
    dy_table *table = dy_table_new(cx, 12);
    static const dy_type types[] = {DY_TEXT, DY_FACTOR, DY_INTEGER, DY_DOUBLE};
    for (size_t i = 0; i < DY_COUNT(types); i++) {
        column_recipe recipe = {.type = types[i], .length = 12, .distinct = 3, .missing = 0.3};
        assert_ok(cx, dy_table_add_unique(cx, table, "x", random_column(cx, &seed, recipe)));
    }
    static const char *const lines[] = {
        "pivot(data, 1:2, labels = list('l', c('a', 'b')), na.rm = TRUE, check.dups = TRUE)",
        "pivot(data, 1, 3:4, 2, 2, 'wider', na.rm = TRUE, fill = 0, check.dups = TRUE)",
        "pivot(data, NULL, 4, 1:2, how = 'wider', drop = FALSE, FUN = fmedian)",
        "pivot_preview(data, 1, 3:4, list(2, 'v'), how = 'recast', FUN = 'sum')"};
    dy_workspace *workspace = dy_workspace_new(cx);
    assert_ok(cx, dy_workspace_set(cx, workspace, "data", dy_value_of_table(cx, table)));
    for (size_t i = 0; i < DY_COUNT(lines); i++)
        assert_each_allocation_may_fail(cx, workspace, lines[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(wider_undoes_longer),
        context_test(value_labels_and_reasons_come_back),
        context_test(cells_agree_with_a_loop),
        context_test(pivots_too_large_are_refused_with_their_size),
        context_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
