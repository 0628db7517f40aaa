#include "core/lang/functions/picking.h"

#include "core/group/index.h"
#include "core/group/roles.h"
#include "core/report/layout.h"
#include "core/reshape/rows.h"
#include "core/table/take.h"

#include <math.h>

/* Notes in `names`, by position, each `new = old` among the arguments and within their c(). */
static bool find_new_names(dy_call *call, const dy_table *table, const dy_argument *arguments,
                           size_t count, const char **names) {
    dy_context *cx = call->cx;
    for (size_t i = 0; i < count; i++) {
        const dy_argument *argument = &arguments[i];
        dy_scope scope = dy_scope_open(cx);
        if (argument->name) {
            const dy_selection *one = dy_select(call, table, argument, 1);
            if (!one)
                return false;
            if (one->count != 1)
                return dy_fail(cx, "`%s` can name only one column", argument->name);
            size_t position = one->positions[0];
            if (names[position])
                return dy_fail(
                    cx, "`%s` cannot be called both `%s` and `%s`; fmutate() copies a column",
                    dy_table_name(table, position), names[position], argument->name);
            names[position] = argument->name;
        } else if (dy_node_is_call(argument->node, "c")) {
            const dy_argument *inner = dy_node_arguments(cx, argument->node);
            if (!inner || !find_new_names(call, table, inner, argument->node->count, names))
                return false;
        }
        dy_scope_close(cx, scope);
    }
    return true;
}

dy_table *dy_pick_columns(dy_call *call, const dy_table *table, const dy_selection **selection) {
    dy_context *cx = call->cx;
    /* An option that the function lacks would be taken for a new name and a selection. */
    for (size_t i = 0; i < call->dot_count; i++) {
        const dy_node *node = call->dots[i].node;
        if (call->dots[i].name && node && node->constant && node->constant->type == DY_LOGICAL)
            return dy_unknown_argument(call, &call->dots[i]);
    }
    const dy_selection *chosen = dy_select(call, table, call->dots, call->dot_count);
    if (selection)
        *selection = chosen;
    if (!chosen)
        return NULL;
    dy_table *picked = dy_table_select(cx, table, chosen);
    const char **by_position = dy_alloc_zero(cx, table->count, sizeof *by_position);
    const char **names = dy_alloc(cx, chosen->count, sizeof *names);
    if (!picked || !by_position || !names ||
        !find_new_names(call, table, call->dots, call->dot_count, by_position))
        return NULL;
    bool renames = false;
    for (size_t i = 0; i < chosen->count; i++) {
        names[i] = by_position[chosen->positions[i]];
        renames = renames || names[i];
    }
    return renames ? dy_renamed(cx, picked, names) : picked;
}

bool dy_is_selector(const dy_node *node) {
    return !node || node->kind != DY_NODE_CALL || dy_node_is_call(node, ":") ||
           dy_node_is_call(node, "c") || dy_node_is_negation(node);
}

const char *dy_computed_key_name(dy_context *cx, const dy_table *table,
                                 const dy_argument *argument) {
    if (argument->name)
        return argument->name;
    const dy_selection *named = dy_columns_named_in(cx, table, argument->node);
    if (!named)
        return NULL;
    return named->count > 0 ? dy_table_name(table, named->positions[0])
                            : dy_node_text(cx, argument->node);
}

const dy_table *dy_arg_rows(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    return value && value->column ? dy_table_of(call->cx, "x", dy_arg_column(call, parameter))
                                  : dy_arg_table(call, parameter);
}

const dy_value *dy_value_rows(dy_context *cx, const dy_value *value, const int32_t *rows,
                              size_t count) {
    if (!value || !rows)
        return NULL;
    if (!value->column) {
        const dy_table *table = dy_value_table_form(cx, value);
        const dy_result_type *type = value->type == &dy_matrix_result ? value->type : NULL;
        return table ? dy_value_of_result(cx, dy_take_rows(cx, table, rows, count), type, NULL)
                     : NULL;
    }
    dy_value *result =
        dy_value_of_named(cx, dy_column_take(cx, value->column, rows, count),
                          value->names ? dy_column_take(cx, value->names, rows, count) : NULL);
    if (result && value->index)
        result->index = dy_retain(dy_index_take(cx, value->index, rows, count));
    return dy_failed(cx) ? NULL : result;
}

const dy_value *dy_list_items(dy_context *cx, const dy_value *list, const int32_t *positions,
                              size_t count) {
    const dy_value **items = positions ? dy_alloc(cx, count, sizeof *items) : NULL;
    if (!items)
        return NULL;
    for (size_t i = 0; i < count; i++)
        items[i] = list->items[positions[i]];
    return dy_value_of_list(cx, items, count, dy_column_take(cx, list->names, positions, count));
}

dy_column *dy_mark_others(dy_context *cx, const int32_t *rows, size_t count, size_t total) {
    dy_column *marks = rows ? dy_column_new(cx, DY_LOGICAL, DY_INT8, total) : NULL;
    if (!marks)
        return NULL;
    memset(marks->data, true, total);
    for (size_t i = 0; i < count; i++)
        ((int8_t *)marks->data)[rows[i]] = false;
    return marks;
}

static int32_t *rows_by_condition(dy_context *cx, const dy_column *condition, size_t total,
                                  size_t *count) {
    if (condition->length == 1 && total != 1)
        condition = dy_column_repeat(cx, condition, total, 1);
    if (!condition)
        return NULL;
    if (condition->length != total)
        return dy_fail_null(cx, "the condition has %zu values, but there are %zu rows",
                            condition->length, total);
    return dy_true_rows(cx, condition, count);
}

int32_t *dy_rows_of(dy_context *cx, const dy_column *which, size_t total, size_t *count) {
    if (!which)
        return NULL;
    if (which->type == DY_LOGICAL)
        return rows_by_condition(cx, which, total, count);
    if (!dy_type_is_numeric(which->type))
        return dy_fail_null(cx,
                            "rows are chosen by a condition or by their numbers, not by %s values",
                            dy_type_name(which->type));
    int32_t *rows = dy_alloc(cx, which->length, sizeof *rows);
    if (!rows)
        return NULL;
    bool drops = which->length > 0 && dy_get_double(which, 0) < 0;
    for (size_t i = 0; i < which->length; i++) {
        double number = dy_get_double(which, i);
        double row = drops ? -number : number;
        if (!(row >= 1 && row <= (double)total) || row != floor(row))
            return dy_fail_null(
                cx, "there is no row %g among %zu; for a condition, compare, as in x == 1", number,
                total);
        rows[i] = (int32_t)row - 1;
    }
    *count = which->length;
    if (!drops)
        return rows;
    const dy_column *kept = dy_mark_others(cx, rows, *count, total);
    return kept ? dy_true_rows(cx, kept, count) : NULL;
}

dy_table *dy_keys_at(dy_context *cx, const dy_groups *groups, const dy_column *ids) {
    const dy_table *keys = groups->keys;
    dy_table *table = dy_table_new(cx, ids ? ids->length : groups->count);
    for (size_t i = 0; table && i < keys->count; i++)
        if (!dy_table_add(cx, table, dy_table_name(keys, i),
                          ids ? dy_column_lookup(cx, keys->columns[i], ids) : keys->columns[i]))
            return NULL;
    return table;
}

const dy_selection *dy_arrange(dy_context *cx, const dy_selection *moved, size_t total, int place) {
    enum { FRONT, END, EXCHANGE, AFTER };
    const dy_selection *rest = dy_selection_others(cx, moved, total);
    dy_selection *order = rest ? dy_selection_new(cx, total) : NULL;
    if (!order)
        return NULL;
    size_t next_rest = 0, next_moved = 0;
    while (order->count < total) {
        size_t waiting = next_rest < rest->count ? rest->positions[next_rest] : SIZE_MAX;
        bool moves =
            next_moved < moved->count && (place == FRONT || waiting == SIZE_MAX ||
                                          (place == EXCHANGE && waiting != order->count) ||
                                          (place == AFTER && waiting > moved->positions[0]));
        order->positions[order->count++] =
            moves ? moved->positions[next_moved++] : rest->positions[next_rest++];
    }
    return order;
}

dy_pattern_options dy_arg_pattern_options(dy_call *call) {
    dy_pattern_options options = {.ignore_case = dy_arg_flag(call, "ignore.case")};
    options.literal = dy_arg_flag(call, "fixed");
    if (options.ignore_case && dy_has_parameter(call, "regex") && !dy_arg_flag(call, "regex"))
        dy_arg_error(call, "ignore.case", "needs regex = TRUE");
    return options;
}
