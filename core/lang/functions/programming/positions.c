#include "core/lang/functions/programming/positions.h"

#include "core/base/limits.h"
#include "core/group/match.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/columnwise.h"
#include "core/lang/functions/subset.h"
#include "core/reshape/rows.h"
#include "core/table/concat.h"
#include "core/table/convert.h"
#include "core/table/take.h"

#include <math.h>

dy_axis dy_members_axis(dy_context *cx, const dy_value *value) {
    if (value->table)
        return (dy_axis){value->table->count, dy_column_of_pool(cx, DY_TEXT, value->table->names),
                         "column"};
    if (value->column)
        return (dy_axis){value->column->length, value->names, "value"};
    return (dy_axis){value->count, value->names, "item"};
}

bool dy_index_is_empty(const dy_argument *index) {
    return index->node && index->node->kind == DY_NODE_EMPTY;
}

/* R would repeat a condition of any length, which is a slip unless it fits evenly. */
static bool by_condition(dy_context *cx, const dy_column *condition, dy_absence absence,
                         dy_positions *found) {
    size_t length = condition->length;
    if (absence == DY_ABSENT_IS_ADDED && found->axis.count == 0 && length > 1)
        found->axis.count = length; /* as in x$new[x$old > 0] <- 1 */
    size_t total = found->axis.count;
    if (length > 0 && total % length != 0)
        return dy_fail(cx, "the condition has %zu values, but there are %zu %ss", length, total,
                       found->axis.noun);
    if (length > 0 && length != total)
        condition = dy_column_repeat(cx, condition, 1, total / length);
    if (!condition)
        return false;
    if (!dy_has_missing(condition)) {
        found->at = dy_true_rows(cx, condition, &found->count);
        return found->at != NULL;
    }
    found->at = dy_alloc(cx, total, sizeof *found->at);
    for (size_t i = 0; found->at && i < condition->length; i++)
        if (dy_get_integer(condition, i) != 0)
            found->at[found->count++] = dy_is_missing(condition, i) ? -1 : (int32_t)i;
    return found->at != NULL;
}

/* As in R, a factor counts by the numbers of its levels. */
static double number_at(const dy_column *numbers, size_t i) {
    return trunc(dy_get_double(numbers, i)) + (numbers->type == DY_FACTOR);
}

static bool leaving_out(dy_context *cx, const dy_column *numbers, dy_positions *found) {
    for (size_t i = 0; i < numbers->length; i++) {
        double number = -number_at(numbers, i);
        if (!(number >= 0))
            return dy_fail(cx, "negative positions leave out, and cannot be mixed with others");
        if (number >= 1 && number <= (double)found->axis.count)
            found->at[found->count++] = (int32_t)number - 1;
    }
    const dy_column *kept = dy_mark_others(cx, found->at, found->count, found->axis.count);
    found->at = kept ? dy_true_rows(cx, kept, &found->count) : NULL;
    return found->at != NULL;
}

static bool by_numbers(dy_context *cx, const dy_column *numbers, dy_absence absence,
                       dy_positions *found) {
    dy_axis *axis = &found->axis;
    found->at = dy_alloc(cx, numbers->length, sizeof *found->at);
    for (size_t i = 0; found->at && i < numbers->length; i++) {
        double number = number_at(numbers, i);
        if (number < 0) {
            found->count = 0;
            return leaving_out(cx, numbers, found);
        }
        if (absence == DY_ABSENT_IS_ADDED && number > (double)axis->count && number <= DY_MAX_ROWS)
            axis->count = (size_t)number;
        if (absence != DY_ABSENT_IS_NA && number > (double)axis->count)
            return dy_fail(cx, "there is no %s %g among %zu", axis->noun, number, axis->count);
        if (number != 0)
            found->at[found->count++] = number <= (double)axis->count ? (int32_t)number - 1 : -1;
    }
    return found->at != NULL;
}

static bool lacks_name(dy_context *cx, dy_axis axis, const char *name) {
    dy_nearest nearest = {.wanted = name};
    for (size_t i = 0; axis.names && i < axis.names->length; i++)
        if (!dy_is_missing(axis.names, i))
            dy_nearest_offer(&nearest, dy_get_text(axis.names, i, NULL).data);
    return dy_fail(cx, "there is no %s `%s`%s", axis.noun, name, dy_nearest_hint(cx, &nearest));
}

/* Gives the axis an empty name wherever it has none, up to its count. */
static bool pad_names(dy_context *cx, dy_axis *axis) {
    size_t named = axis->names ? axis->names->length : 0;
    const dy_column *blank = dy_column_of_strings(cx, &(const char *){""}, 1);
    const dy_column *parts[] = {axis->names, dy_column_repeat(cx, blank, axis->count - named, 1)};
    axis->names = parts[1] && axis->names ? dy_column_concat(cx, parts, 2) : parts[1];
    return axis->names != NULL;
}

static bool add_names(dy_context *cx, const dy_column *wanted, dy_positions *found) {
    dy_axis *axis = &found->axis;
    dy_pool *added = dy_pool_new(cx);
    for (size_t i = 0; added && i < found->count && !dy_failed(cx); i++)
        if (found->at[i] < 0 && !dy_is_missing(wanted, i))
            found->at[i] =
                (int32_t)axis->count + dy_pool_add(cx, added, dy_get_text(wanted, i, NULL));
    if (!added || dy_failed(cx) || added->count == 0 || !pad_names(cx, axis))
        return !dy_failed(cx);
    const dy_column *parts[] = {axis->names, dy_column_of_pool(cx, DY_TEXT, added)};
    axis->names = parts[1] ? dy_column_concat(cx, parts, 2) : NULL;
    axis->count += added->count;
    return axis->names != NULL;
}

static bool by_names(dy_context *cx, const dy_column *wanted, dy_absence absence,
                     dy_positions *found) {
    const dy_column *names =
        found->axis.names ? found->axis.names : dy_column_slice(cx, wanted, 0, 0);
    found->at = names ? dy_match_column(cx, wanted, names) : NULL;
    found->count = wanted->length;
    for (size_t i = 0; found->at && i < found->count; i++) {
        dy_text name = dy_get_text(wanted, i, NULL);
        if (name.size == 0)
            found->at[i] = -1;
        if (found->at[i] < 0 && name.data && absence == DY_ABSENT_IS_ERROR)
            return lacks_name(cx, found->axis, name.data);
    }
    return found->at && (absence != DY_ABSENT_IS_ADDED || add_names(cx, wanted, found));
}

static bool by_column(dy_context *cx, const dy_column *index, dy_absence absence,
                      dy_positions *found) {
    if (index->type == DY_LOGICAL)
        return by_condition(cx, index, absence, found);
    if (index->type == DY_TEXT)
        return by_names(cx, index, absence, found);
    if (dy_type_is_temporal(index->type))
        return dy_fail(cx, "a date is no position; compare it, as in x[day == start]");
    size_t before = found->axis.count;
    return by_numbers(cx, index, absence, found) &&
           (!found->axis.names || found->axis.count == before || pad_names(cx, &found->axis));
}

bool dy_find_positions(dy_call *call, dy_argument *index, dy_axis axis, dy_absence absence,
                       dy_positions *found) {
    dy_context *cx = call->cx;
    *found = (dy_positions){.axis = axis};
    const dy_value *value =
        dy_index_is_empty(index) ? dy_value_of_flag(cx, true) : dy_argument_value(call, index);
    if (value && value->kind == DY_VALUE_NULL)
        value = dy_value_of_flag(cx, false);
    const dy_column *column = dy_require_column(cx, call->frame, value, index->node);
    bool ok = column && !dy_failed(cx) && by_column(cx, column, absence, found);
    for (size_t i = 0; ok && absence == DY_ABSENT_IS_ERROR && i < found->count; i++)
        if (found->at[i] < 0)
            ok = dy_fail(cx, "NA is no %s", axis.noun);
    dy_place_error(cx, index->node);
    return ok;
}

bool dy_find_position(dy_call *call, dy_argument *index, dy_axis axis, dy_absence absence,
                      dy_positions *found) {
    const dy_column *column = dy_argument_column(call, index);
    if (!column)
        return false;
    if (column->length != 1 || column->type == DY_LOGICAL || dy_is_missing(column, 0))
        return dy_fail(call->cx,
                       "`[[` takes one number or one name; `[` takes several, or a condition");
    if (column->type != DY_TEXT && absence == DY_ABSENT_IS_NA)
        absence = DY_ABSENT_IS_ERROR;
    return dy_find_positions(call, index, axis, absence, found) &&
           (found->count == 1 ||
            dy_fail(call->cx, "`[[` must pick one %s, not %zu", axis.noun, found->count));
}

/* As a matrix has, and a summary with one column of names before its numbers. */
static bool has_row_names(const dy_value *value) {
    const dy_table *table = value->table;
    if (dy_is_matrix(value))
        return table->count > 0;
    return dy_is_result(value) && table->count > 2 && dy_type_is_coded(table->columns[0]->type) &&
           dy_type_is_numeric(table->columns[1]->type) && !dy_result_is(value, DY_RESULT_CELLS);
}

bool dy_open_grid(dy_context *cx, const dy_value *value, dy_grid *grid) {
    const dy_table *table = value->table;
    *grid = (dy_grid){table, .rows = {table->rows, NULL, "row"}};
    grid->is_matrix = dy_is_matrix(value) || dy_is_result(value);
    if (has_row_names(value)) {
        dy_selection *rest = dy_selection_new(cx, table->count);
        for (size_t i = 1; rest && i < table->count; i++)
            rest->positions[rest->count++] = i;
        grid->cells = rest ? dy_table_select(cx, table, rest) : NULL;
        grid->rows.names = dy_column_cast(cx, table->columns[0], DY_TEXT);
        grid->title = dy_table_name(table, 0);
    }
    if (!grid->cells || dy_failed(cx))
        return false;
    grid->columns =
        (dy_axis){grid->cells->count, dy_column_of_pool(cx, DY_TEXT, grid->cells->names), "column"};
    return grid->columns.names != NULL;
}

const dy_value *dy_close_grid(dy_context *cx, const dy_grid *grid, const dy_table *cells,
                              const dy_column *row_names) {
    if (!cells || dy_failed(cx))
        return NULL;
    return grid->title ? dy_matrix_value(cx, grid->title, row_names, cells)
                       : dy_value_of_table(cx, cells);
}

bool dy_index_means_columns(dy_context *cx, const dy_grid *grid, const dy_value *index) {
    return !grid->is_matrix || !index->column || index->column->type == DY_TEXT ||
           dy_fail(cx, "one number could mean a cell or a column of this; write x[1, 2], x[, 2] or "
                       "a column's name");
}

const dy_table *dy_conditions_for(dy_context *cx, const dy_grid *grid, const dy_value *marks) {
    dy_grid own;
    if (!dy_open_grid(cx, marks, &own))
        return NULL;
    bool fits = own.rows.count == grid->rows.count && own.columns.count == grid->columns.count &&
                own.columns.count > 0;
    for (size_t i = 0; fits && i < own.columns.count; i++)
        fits = own.cells->columns[i]->type == DY_LOGICAL;
    return fits ? own.cells
                : dy_fail_null(cx, "a table as an index needs TRUE or FALSE for every cell");
}

const dy_value *dy_arg_indexed(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    if (!x || !dy_refuse_named_dots(call))
        return NULL;
    if (x->function || x->formula) /* a misspelt name may be that of a function */
        dy_require_column(call->cx, call->frame, x, dy_arg_node(call, "x"));
    size_t most = dy_result_is(x, DY_RESULT_CELLS) ? SIZE_MAX : x->table ? 2 : 1;
    if (call->dot_count == 0 || call->dot_count > most)
        dy_set_error(call->cx, DY_INVALID, "%s takes %s, not %zu", dy_value_describe(x),
                     most == 1 ? "one index" : "one index or two", call->dot_count);
    return dy_failed(call->cx) ? NULL : x;
}
