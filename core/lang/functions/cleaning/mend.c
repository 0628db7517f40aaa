/* Scales, categories and single cells: the recoding that a survey's delivery needs. */
#include "core/group/recode.h"
#include "core/group/spelling.h"
#include "core/group/stale.h"
#include "core/lang/arguments/select.h"
#include "core/lang/functions/cleaning/replace.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/topics.h"
#include "core/reshape/rows.h"
#include "core/stats/sample.h"
#include "core/summary/alpha/alpha.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/declared.h"
#include "core/table/nonanswers.h"
#include "core/table/take.h"

#include <math.h>

/* Without value labels, only the variable's own can say which way the scale runs. */
static const dy_column *marked_reversed(dy_context *cx, const dy_column *column) {
    if (!column || !column->label || column->type == DY_FACTOR || dy_has_value_labels(column))
        return column;
    dy_column *marked = dy_column_copy(cx, column);
    const char *label = dy_format(cx, "%s, reversed", column->label);
    return marked && label && dy_column_set_label(cx, marked, label) ? marked : NULL;
}

static const dy_value *run_reverse(dy_call *call) {
    size_t count = 0;
    const dy_column *column = dy_arg_column(call, "x");
    const double *ends = dy_arg_numbers(call, "range", &count);
    if (dy_failed(call->cx))
        return NULL;
    if (count > 0 && (count != 2 || !(ends[0] < ends[1]) || !isfinite(ends[1] - ends[0])))
        return dy_arg_error(call, "range", "needs the scale's two ends, such as c(1, 5)");
    column = dy_reverse_scale(call->cx, column, count > 0 ? ends : NULL);
    return dy_result_like(call, "x", marked_reversed(call->cx, column));
}

static const dy_value *run_merge(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, ".x"), *missing = dy_arg_column(call, ".missing");
    dy_new_category *categories = dy_alloc(cx, call->dot_count + 1, sizeof *categories);
    size_t count = 0;
    for (; !dy_failed(cx) && count < call->dot_count; count++) {
        dy_argument *given = &call->dots[count];
        if (!given->name)
            break;
        categories[count] = (dy_new_category){given->name, dy_argument_column(call, given)};
    }
    if (dy_failed(cx))
        return NULL;
    if (count < call->dot_count || (count == 0 && !missing))
        return dy_fail_null(cx, "merge_categories() needs each category's values under its label, "
                                "as in Agree = c(4, 5)");
    if (missing)
        categories[count++] = (dy_new_category){NULL, missing};
    return dy_result_like(call, ".x", dy_merge_categories(cx, column, categories, count));
}

static const dy_value *run_unify(dy_call *call) {
    const dy_column *column = dy_arg_column(call, "x");
    if (column && !dy_type_is_coded(column->type))
        return dy_arg_error(call, "x", "needs text or a factor");
    return column ? dy_result_like(call, "x", dy_unify_spelling(call->cx, column)) : NULL;
}

/* NULL, also for NULL, unless they are numbers. */
static const dy_table *checked_items(dy_call *call, const char *parameter, const dy_table *items,
                                     size_t least) {
    if (items && items->count < least)
        return dy_arg_error(call, parameter, "needs at least %zu items", least);
    bool warned = false;
    for (size_t i = 0; items && i < items->count; i++) {
        const dy_column *item = items->columns[i];
        if (item->type != DY_LOGICAL && !dy_type_is_numeric(item->type))
            return dy_arg_error(call, parameter, "`%s` is not numeric", dy_table_name(items, i));
        if (!warned && dy_has_nonanswers(item)) {
            warned = true;
            dy_warn(call->cx,
                    "`%s` has codes for no answer, which count as values until "
                    "declare_missing() declares them",
                    dy_table_name(items, i));
        }
    }
    return items;
}

static const dy_value *run_score(dy_call *call) {
    const dy_table *items = checked_items(call, "x", dy_arg_values(call, "x"), 1);
    if (!items)
        return NULL;
    int64_t all = (int64_t)items->count;
    int64_t least =
        dy_arg_given(call, "min_valid") ? dy_arg_integer(call, "min_valid", 1, all) : all;
    bool means = dy_arg_choice(call, "how") == 0;
    return dy_failed(call->cx) ? NULL
                               : dy_value_of_column(call->cx, dy_score_items(call->cx, items,
                                                                             (size_t)least, means));
}

static const dy_value *run_alpha(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, "data");
    const dy_selection *chosen = table ? dy_arg_columns(call, "cols", table) : NULL;
    size_t weight = DY_NO_COLUMN;
    const dy_column *weights =
        table ? dy_arg_variable(call, "w", table, table->rows, &weight) : NULL;
    dy_selection *apart = dy_selection_new(cx, 1);
    if (!table || dy_failed(cx) || !dy_check_weights(cx, weights))
        return NULL;
    if (weight != DY_NO_COLUMN)
        apart->positions[apart->count++] = weight;
    chosen = chosen ? chosen : dy_selection_others(cx, apart, table->count);
    const dy_table *items =
        checked_items(call, "cols", chosen ? dy_table_select(cx, table, chosen) : NULL, 2);
    return items ? dy_alpha(cx, items, weights) : NULL;
}

/* The rows that `.where` names: by a condition, or by a number. */
static int32_t *named_rows(dy_call *call, const dy_table *table, size_t *count) {
    const dy_node *node = dy_arg_node(call, ".where");
    const dy_value *value = node ? dy_evaluate_in(call, table, node) : dy_arg(call, ".where");
    const dy_column *where = value ? value->column : NULL;
    if (where && where->type == DY_LOGICAL && where->length == table->rows)
        return dy_true_rows(call->cx, where, count);
    double number = where && where->length == 1 && dy_type_is_numeric(where->type)
                        ? dy_get_double(where, 0)
                        : NAN;
    if (!(number >= 1) || number != floor(number))
        return dy_arg_error(call, ".where", "needs a condition such as id == 7, or a row's number");
    int32_t *rows = dy_alloc(call->cx, 1, sizeof *rows);
    *count = number <= (double)table->rows;
    if (rows)
        *rows = *count ? (int32_t)number - 1 : 0;
    return rows;
}

/* One value as the column would hold it, so that a declared code is missing for that reason. */
static const dy_column *as_cell(dy_context *cx, const dy_column *value, const dy_column *column) {
    const dy_column *fitted = dy_fit_value(cx, value, column);
    if (fitted && dy_is_missing(fitted, 0) && !dy_is_missing(value, 0))
        return dy_fail_null(cx, "that is no %s value", dy_type_name(column->type));
    if (fitted && fitted->type != column->type && !dy_column_is_untyped(fitted) &&
        column->type != DY_INTEGER)
        return dy_fail_null(cx, "that value cannot stand among %s values",
                            dy_type_name(column->type));
    dy_column *cell = fitted ? dy_column_copy(cx, fitted) : NULL;
    if (cell && !dy_column_is_untyped(cell))
        dy_column_set_codebook(cell, column->codebook);
    return dy_hide_declared(cx, NULL, cell);
}

static bool holds(const dy_column *column, size_t row, const dy_column *cell) {
    char ours[DY_NUMBER_SIZE], theirs[DY_NUMBER_SIZE];
    if (dy_is_missing(column, row) || dy_is_missing(cell, 0))
        return dy_is_missing(column, row) && dy_is_missing(cell, 0);
    if (dy_type_is_real(column->type))
        return dy_get_double(column, row) == dy_get_double(cell, 0);
    return dy_text_equal(dy_get_text(column, row, ours), dy_get_text(cell, 0, theirs));
}

static const dy_column *with_cell(dy_context *cx, const dy_column *column, size_t row,
                                  const dy_column *cell) {
    int32_t *rows = dy_alloc(cx, column->length, sizeof *rows);
    if (!rows)
        return NULL;
    for (size_t i = 0; i < column->length; i++)
        rows[i] = (int32_t)(i == row ? column->length : i);
    const dy_column *both = dy_column_concat(cx, (const dy_column *[]){column, cell}, 2);
    dy_column *result = dy_column_take(cx, both, rows, column->length);
    if (result) {
        result->ordered = column->ordered && result->pool->count == column->pool->count;
        result->utc = column->utc;
    }
    return result;
}

static const dy_value *run_set_cell(dy_call *call) {
    dy_context *cx = call->cx;
    const dy_table *table = dy_arg_table(call, ".data");
    if (table && (call->dot_count != 1 || !call->dots[0].name))
        return dy_fail_null(cx, "set_cell() needs one new value under its column's name, as in "
                                "set_cell(t, id == 7, age = 41)");
    size_t position = table ? dy_table_require(cx, table, call->dots[0].name) : DY_NO_COLUMN;
    if (position == DY_NO_COLUMN)
        return NULL;
    const char *name = dy_table_name(table, position);
    const dy_column *column = table->columns[position], *was = dy_arg_column(call, ".was");
    const dy_column *cell = as_cell(cx, dy_argument_column(call, &call->dots[0]), column);
    was = was ? as_cell(cx, was, column) : NULL;
    size_t count = 0, kept = 0;
    int32_t *rows = dy_failed(cx) ? NULL : named_rows(call, table, &count);
    const char *where = dy_node_name(cx, dy_arg_node(call, ".where"), "the condition");
    if (!rows || !where)
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (!was || holds(column, (size_t)rows[i], was))
            rows[kept++] = rows[i];
    if (kept > 1)
        return dy_fail_null(cx, "%zu rows have %s, and set_cell() changes one", kept, where);
    if (kept == 0) {
        dy_warn(cx, "`%s` is not changed at %s, as %s", name, where,
                count == 0 ? "there is no such row" : "it no longer has the value that was mended");
        return dy_value_of_table(cx, table);
    }
    dy_warn_of_stale_key(cx, table, name);
    dy_table *result = dy_table_copy(cx, table);
    return result && dy_table_set(cx, result, name, with_cell(cx, column, (size_t)rows[0], cell))
               ? dy_value_of_table(cx, result)
               : NULL;
}

const dy_function dy_mending_functions[] = {
    {.name = "reverse_scale",
     .parameters = "x, range = NULL",
     .help = "Mirrors a scale between its labelled ends, or those of range. Labels follow, and "
             "missing codes stay.",
     .example = "reverse_scale(labelled(c(1, 2, 5), c(Never = 1, Always = 5)))",
     .run = run_reverse,
     .mode = DY_CALL_BY_ROW,
     .searched = "range"},
    {.name = "merge_categories",
     .parameters = ".x, ..., .missing = NULL",
     .help = "New labelled codes from 1, one for each label = old values, in that order.",
     .example = "merge_categories(c(1, 2, 3, 4, 5), Low = 1:2, High = 4:5, .missing = 3)",
     .run = run_merge,
     .mode = DY_CALL_ONCE,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "unify_spelling",
     .parameters = "x",
     .help = "Gives values that differ only by case or spaces their commonest spelling.",
     .example = "unify_spelling(c(\"North\", \"north \", \"North\"))",
     .run = run_unify,
     .mode = DY_CALL_ONCE,
     .ignores_groups = true,
     .ignores_units = true},
    {.name = "row_score",
     .parameters = "x, min_valid = NULL, how = c(\"mean\", \"sum\")",
     .help = "The mean or sum of each row's valid answers, where it has min_valid of them, or "
             "else all.",
     .example = "fmutate(GGDC10S, mean = row_score(cbind(AGR, MIN, MAN), min_valid = 2))",
     .run = run_score,
     .mode = DY_CALL_BY_ROW},
    {.name = "cronbach_alpha",
     .parameters = "data, cols = NULL, w = NULL",
     .help = "Cronbach's alpha of items, and each one's part in it, over the complete rows.",
     .example = "cronbach_alpha(GGDC10S, AGR:MAN)",
     .run = run_alpha,
     .mode = DY_CALL_ONCE,
     .verb = true,
     .ignores_groups = true},
    {.name = "set_cell",
     .parameters = ".data, .where, ..., .was = NULL",
     .help = "Sets one cell, as column = value, in the one row at .where; with .was, only if it "
             "holds that.",
     .example = "set_cell(persons, hhid == 101 & person == 1, age = 24, .was = 42)",
     .run = run_set_cell,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {0},
};
