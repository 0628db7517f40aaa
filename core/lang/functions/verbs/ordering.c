/* Sorting and moving rows. */
#include "core/group/order.h"
#include "core/lang/arguments/select.h"
#include "core/lang/eval/evaluate.h"
#include "core/lang/functions/results.h"
#include "core/lang/functions/subset.h"
#include "core/lang/functions/topics.h"
#include "core/lang/functions/verbs/places.h"
#include "core/table/result.h"

#include <math.h>

/* `keys` is a buffer of dy_sort_key. */
static bool add_key(dy_context *cx, dy_buffer *keys, const dy_column *column, bool descending) {
    dy_sort_key key = {.column = column, .descending = descending};
    return column && dy_buffer_append(cx, keys, &key, sizeof key);
}

static bool add_selected_keys(dy_context *cx, dy_buffer *keys, const dy_table *table,
                              const dy_selection *selection, bool descending) {
    for (size_t i = 0; selection && i < selection->count; i++)
        if (!add_key(cx, keys, table->columns[selection->positions[i]], descending))
            return false;
    return selection != NULL;
}

static bool read_directions(dy_call *call, dy_sort_key *keys, size_t key_count) {
    size_t count;
    const double *descending = dy_arg_numbers(call, "decreasing", &count);
    if (count != 1 && count != key_count) {
        dy_arg_error(call, "decreasing", "needs one value, or one for each column");
        return false;
    }
    for (size_t i = 0; i < key_count; i++)
        keys[i].descending = descending[count == 1 ? 0 : i] != 0;
    return true;
}

/* Removes the rows in which a key is missing, and gives the number of those that stay. */
static size_t keep_complete(const dy_sort_key *keys, size_t key_count, int32_t *rows,
                            size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        bool complete = true;
        for (size_t key = 0; complete && key < key_count; key++)
            complete = !dy_is_missing(keys[key].column, (size_t)rows[i]);
        if (complete)
            rows[kept++] = rows[i];
    }
    return kept;
}

/* The rows in order, as `na.last` asks, and `decreasing` if the function has it. */
static int32_t *sorted_rows(dy_call *call, dy_buffer *buffer, size_t *count) {
    dy_sort_key *keys = (dy_sort_key *)(void *)buffer->data;
    size_t key_count = buffer->size / sizeof *keys;
    if (key_count == 0)
        return dy_fail_null(call->cx, "there is no column to sort by");
    if (dy_has_parameter(call, "decreasing") && !read_directions(call, keys, key_count))
        return NULL;
    size_t given;
    const double *missing_last = dy_arg_numbers(call, "na.last", &given);
    if (given != 1)
        return dy_arg_error(call, "na.last", "needs TRUE, FALSE or NA");
    *count = keys[0].column->length;
    for (size_t i = 0; i < key_count; i++) {
        if (keys[i].column->length != *count)
            return dy_fail_null(call->cx, "%zu values cannot be paired with %zu", *count,
                                keys[i].column->length);
        keys[i].missing_first = *missing_last == 0;
    }
    int32_t *rows = dy_order(call->cx, keys, key_count);
    if (rows && isnan(*missing_last))
        *count = keep_complete(keys, key_count, rows, *count);
    return rows;
}

static const dy_value *sorted_argument(dy_call *call, const char *parameter, dy_buffer *keys) {
    size_t count = 0;
    const int32_t *rows = sorted_rows(call, keys, &count);
    return dy_value_rows(call->cx, dy_arg(call, parameter), rows, count);
}

static const dy_value *run_roworder(dy_call *call) {
    const dy_table *table = dy_arg_rows(call, "X");
    dy_buffer *keys = dy_buffer_new(call->cx);
    if (!table || !keys || !dy_refuse_named_dots(call))
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++) {
        dy_argument argument = call->dots[i];
        bool descending = dy_node_is_negation(argument.node);
        if (descending)
            argument = (dy_argument){.node = argument.node->children[0]};
        if (!add_selected_keys(call->cx, keys, table, dy_select(call, table, &argument, 1),
                               descending))
            return NULL;
    }
    return sorted_argument(call, "X", keys);
}

static const dy_value *move_rows(dy_call *call, const dy_table *table) {
    dy_context *cx = call->cx;
    int place = dy_arg_choice(call, "pos");
    size_t count = 0;
    const int32_t *named = dy_rows_of(cx, dy_arg_column(call, "neworder"), table->rows, &count);
    dy_selection *moved = named ? dy_selection_new(cx, count) : NULL;
    if (!moved)
        return NULL;
    for (size_t i = 0; i < count; i++)
        moved->positions[moved->count++] = (size_t)named[i];
    const dy_selection *rest = dy_selection_others(cx, moved, table->rows);
    if (!rest)
        return NULL;
    if (rest->count + count != table->rows)
        return dy_arg_error(call, "neworder", "names a row twice");
    const dy_selection *order = dy_arrange(cx, moved, table->rows, place);
    int32_t *rows = dy_alloc(cx, table->rows, sizeof *rows);
    if (!order || !rows)
        return NULL;
    for (size_t i = 0; i < table->rows; i++)
        rows[i] = (int32_t)order->positions[i];
    return dy_value_rows(cx, dy_arg(call, "X"), rows, table->rows);
}

static const dy_value *run_roworderv(dy_call *call) {
    const dy_table *table = dy_arg_rows(call, "X");
    dy_buffer *keys = dy_buffer_new(call->cx);
    if (!table || !keys)
        return NULL;
    if (dy_arg_given(call, "neworder"))
        return move_rows(call, table);
    if (!add_selected_keys(call->cx, keys, table, dy_arg_columns_or_all(call, "cols", table),
                           false))
        return NULL;
    return sorted_argument(call, "X", keys);
}

static const dy_value *run_sort(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    const dy_table *table = dy_arg_rows(call, "x");
    dy_buffer *keys = dy_buffer_new(call->cx);
    if (!table || !keys)
        return NULL;
    /* The cells of a cross-tab are its last column. */
    for (size_t i = dy_result_is(x, DY_RESULT_CELLS) ? table->count - 1 : 0; i < table->count; i++)
        if (!add_key(call->cx, keys, table->columns[i], false))
            return NULL;
    return sorted_argument(call, "x", keys);
}

/* As in collapse, radixorder(GRPid(), x) orders all rows at once, one group after another. */
static dy_call_mode mode_of_order(dy_call *call) {
    return call->dot_count > 0 && dy_node_is_call(call->dots[0].node, "GRPid") ? DY_CALL_ONCE
                                                                               : DY_CALL_EACH_GROUP;
}

/* A column, or those of a table or a list. */
static bool add_argument_keys(dy_call *call, dy_buffer *keys, dy_argument *argument) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_argument_value(call, argument);
    if (value && (value->table || value->kind == DY_VALUE_LIST)) {
        const dy_table *table = dy_value_table_form(cx, value);
        return table && add_selected_keys(cx, keys, table,
                                          dy_selection_others(cx, NULL, table->count), false);
    }
    return dy_argument_column(call, argument) &&
           add_key(cx, keys, dy_spread(cx, call->frame, value), false);
}

static const dy_value *run_order(dy_call *call) {
    dy_arg_choice(call, "method"); /* all give the same order */
    dy_buffer *keys = dy_buffer_new(call->cx);
    if (!keys || !dy_refuse_named_dots(call))
        return NULL;
    for (size_t i = 0; i < call->dot_count; i++)
        if (!add_argument_keys(call, keys, &call->dots[i]))
            return NULL;
    size_t count = 0;
    int32_t *rows = sorted_rows(call, keys, &count);
    return dy_row_numbers(call->cx, rows, count);
}

const dy_function dy_ordering_functions[] = {
    {.name = "roworder",
     .parameters = "X, ..., na.last = TRUE, verbose = option",
     .inert = "verbose",
     .ignores_units = true,
     .ignores_groups = true,
     .help = "Sorts rows by columns, downwards for those after a minus; ties keep their order.",
     .example = "roworder(wlddev, year, -POP)",
     .run = run_roworder,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "roworderv",
     .parameters = "X, cols = NULL, neworder = NULL, decreasing = FALSE, na.last = TRUE, " DY_PLACES
                   ", verbose = option",
     .inert = "verbose",
     .ignores_units = true,
     .ignores_groups = true,
     .help = "Sorts rows by the columns in one argument, or moves the rows in neworder.",
     .example = "roworderv(wlddev, \"POP\", decreasing = TRUE)",
     .run = run_roworderv,
     .mode = DY_CALL_ONCE,
     .verb = true},
    {.name = "sort",
     .parameters = "x, decreasing = FALSE, na.last = NA",
     .ignores_units = true,
     .ignores_groups = true,
     .help = "A column's values in order, without the missing ones; a cross-tab's cells by size.",
     .example = "sort(wlddev$GINI)",
     .run = run_sort},
    {.name = "order",
     .aliases = "radixorder radixorderv",
     .parameters =
         "..., na.last = TRUE, decreasing = FALSE, method = c(\"auto\", \"shell\", \"radix\")",
     .inert = "method",
     .ignores_units = true,
     .help = "The row numbers in sorted order.",
     .example = "order(wlddev$POP)",
     .run = run_order,
     .mode_of = mode_of_order,
     .standalone = true},
    {0},
};
