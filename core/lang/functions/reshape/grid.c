/* Taking rows by number, making room between them, and making every combination. */
#include "core/base/limits.h"
#include "core/group/factor.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/report/layout.h"
#include "core/reshape/nested/items.h"
#include "core/reshape/rows.h"
#include "core/table/concat.h"
#include "core/table/take.h"

#include <math.h>

static const dy_value *run_subscript(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "x");
    const dy_table *table = x && x->column ? NULL : dy_arg_values(call, "x");
    const dy_selection *columns = table ? dy_arg_columns(call, "j", table) : NULL;
    if (!x || (!table && !x->column) || dy_failed(cx))
        return NULL;
    size_t total = table ? table->rows : x->column->length;
    if (x->column && dy_arg_given(call, "j"))
        return dy_arg_error(call, "j", "needs a table to choose from");
    if (columns)
        x = dy_shaped_like(cx, x, dy_table_select(cx, table, columns));
    if (!x || !dy_arg_given(call, "i"))
        return x;
    size_t count = 0;
    const int32_t *rows = dy_rows_of(cx, dy_arg_column(call, "i"), total, &count);
    return dy_value_rows(cx, x, rows, count);
}

/* The number of rows after padding, if `places` says where the data goes, or else the gaps. */
static double padded_length(const dy_column *places, size_t rows, bool of_data) {
    if (places->type == DY_LOGICAL)
        return (double)places->length;
    double last = 0;
    for (size_t i = 0; of_data && i < places->length; i++)
        last = fmax(last, dy_get_double(places, i));
    return of_data ? last : (double)(rows + places->length);
}

/* As in collapse, places that are as many as the rows are those of the data. */
static bool places_data(dy_call *call, const dy_column *places, size_t rows) {
    enum { AUTO, OF_DATA };
    int method = dy_arg_choice(call, "method");
    size_t count = places->length;
    if (method == AUTO && places->type == DY_LOGICAL)
        dy_true_rows(call->cx, places, &count);
    return method == AUTO ? count == rows : method == OF_DATA;
}

/* For each row of the result, the row of the data; `rows` for a gap. */
static const int32_t *padded_rows(dy_call *call, size_t rows, size_t *total) {
    dy_context *cx = call->cx;
    const dy_column *places = dy_arg_column(call, "i");
    if (!places)
        return NULL;
    bool negative = places->length > 0 && !places->pool && dy_get_double(places, 0) < 0;
    bool of_data = !negative && places_data(call, places, rows);
    double length = padded_length(places, rows, of_data);
    if (negative || length > (double)DY_MAX_ROWS)
        return dy_arg_error(call, "i", "needs positions from 1 to %zu", DY_MAX_ROWS);
    *total = (size_t)length;
    size_t count = 0;
    const int32_t *filled = dy_rows_of(cx, places, *total, &count);
    const dy_column *others = dy_mark_others(cx, filled, count, *total);
    size_t other_count = 0;
    const int32_t *unfilled = others ? dy_true_rows(cx, others, &other_count) : NULL;
    int32_t *sources = unfilled ? dy_alloc(cx, *total, sizeof *sources) : NULL;
    if (!sources)
        return NULL;
    if (count + other_count != *total || (of_data ? count : other_count) != rows)
        return dy_arg_error(call, "i", "must leave one place for each of the %zu rows", rows);
    for (size_t i = 0; i < *total; i++)
        sources[i] = (int32_t)rows;
    for (size_t i = 0; i < rows; i++)
        sources[of_data ? filled[i] : unfilled[i]] = (int32_t)i;
    return sources;
}

/* `fill` may be NULL. */
static const dy_column *padded(dy_context *cx, const dy_column *column, const dy_column *fill,
                               const int32_t *sources, size_t total) {
    const dy_column *longer = dy_append_fill(cx, column, fill);
    if (longer == column) {
        const dy_column *parts[] = {column, dy_column_of_missing(cx, column, 1)};
        longer = parts[1] ? dy_column_concat(cx, parts, DY_COUNT(parts)) : NULL;
    }
    return dy_column_take(cx, longer, sources, total);
}

static const dy_value *run_pad(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_value *x = dy_arg(call, "X");
    const dy_table *table = dy_arg_rows(call, "X");
    const dy_column *fill = dy_arg_column(call, "value");
    if (fill && fill->length != 1)
        return dy_arg_error(call, "value", "needs one value");
    size_t total = 0;
    const int32_t *sources = table ? padded_rows(call, table->rows, &total) : NULL;
    dy_table *result = sources ? dy_table_new(cx, total) : NULL;
    for (size_t i = 0; result && i < table->count; i++) {
        const dy_column *own = i == 0 && dy_is_matrix(x) ? NULL : fill;
        if (!dy_table_add(cx, result, dy_table_name(table, i),
                          padded(cx, table->columns[i], own, sources, total)))
            return NULL;
    }
    if (result && x->column)
        return dy_value_of_named(cx, result->columns[0],
                                 x->names ? padded(cx, x->names, NULL, sources, total) : NULL);
    if (!result)
        return NULL;
    /* A summary's own layout would not fit the new rows. */
    const dy_result_type *type = dy_is_matrix(x) ? &dy_matrix_result : &dy_bare_matrix_result;
    return dy_value_of_result(cx, result, dy_is_any_matrix(x) ? type : NULL, NULL);
}

static const dy_value *run_expand_grid(dy_call *call) {
    dy_context *cx = call->cx;
    bool factors = dy_arg_flag(call, "stringsAsFactors");
    const dy_value *list =
        dy_apply(call, dy_function_find("list"), NULL, call->dots, call->dot_count);
    if (list && list->count == 1 && !list->items[0]->column)
        list = dy_as_list(cx, list->items[0]);
    double rows = list && list->count > 0;
    for (size_t i = 0; list && i < list->count; i++) {
        if (!list->items[i]->column)
            return dy_fail_null(cx, "expand.grid() needs columns, and item %zu is %s", i + 1,
                                dy_value_describe(list->items[i]));
        rows *= (double)list->items[i]->column->length;
    }
    if (rows > (double)DY_MAX_ROWS)
        return dy_fail_null(cx, "%.0f combinations are more than the limit of %zu rows", rows,
                            DY_MAX_ROWS);
    dy_table *table = list ? dy_table_new(cx, (size_t)rows) : NULL;
    for (size_t i = 0, each = 1; table && i < list->count; i++) {
        const dy_column *values = list->items[i]->column;
        const char *name =
            dy_value_name(list, i) ? dy_value_name(list, i) : dy_format(cx, "Var%zu", i + 1);
        size_t period = each * values->length;
        if (factors && values->type == DY_TEXT)
            values = dy_factor_of_values(cx, values, DY_GROUPS_FIRST_SEEN);
        if (!name || !dy_table_add_unique(
                         cx, table, name,
                         dy_column_repeat(cx, values, each, period ? table->rows / period : 0)))
            return NULL;
        each = period;
    }
    return dy_value_of_table(cx, table);
}

const dy_function dy_grid_functions[] = {
    {"ss", NULL, "x, i = NULL, j = NULL, check = TRUE", .run = run_subscript, .mode = DY_CALL_ONCE,
     .keeps_table = true, .inert = "check", .ignores_groups = true, .ignores_units = true,
     .help = "The rows i and the columns j, always as a table.",
     .example = "ss(wlddev, 1:3, c(\"country\", \"year\"))"},
    {"pad", NULL, "X, i, value = NA, method = c(\"auto\", \"xpos\", \"vpos\")", .run = run_pad,
     .keeps_table = true, .ignores_groups = true, .ignores_units = true,
     .help = "Inserts rows of a value: i says where the data's rows go, or else where the new ones "
             "do.",
     .example = "pad(c(10, 20, 30), c(1, 2, 5))"},
    {"expand.grid", NULL, "..., KEEP.OUT.ATTRS = TRUE, stringsAsFactors = TRUE",
     .run = run_expand_grid, .mode = DY_CALL_ONCE, .inert = "KEEP.OUT.ATTRS", .standalone = true,
     .divides_rows = true, .ignores_groups = true, .ignores_units = true,
     .help = "A table of every combination of the values, the first varying fastest.",
     .example = "expand.grid(year = 2019:2020, sex = c(\"f\", \"m\"))"},
    {0},
};
