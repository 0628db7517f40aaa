#include "core/lang/functions/picking.h"

#include "core/group/index.h"
#include "core/shape/rows.h"
#include "core/stats/term.h"
#include "core/table/take.h"

#include <math.h>

static const char *new_name(const dy_table *table, const char *const *names, const char *old) {
    size_t position = dy_table_find(table, old);
    return position != DY_NO_COLUMN && names[position] ? names[position] : old;
}

static const dy_table *renamed_keys(dy_context *cx, const dy_table *keys, const dy_table *table,
                                    const char *const *names) {
    dy_table *result = dy_table_new(cx, keys->rows);
    for (size_t i = 0; result && i < keys->count; i++)
        if (!dy_table_add_unique(cx, result, new_name(table, names, dy_table_name(keys, i)),
                                 keys->columns[i]))
            return NULL;
    return result;
}

static const dy_groups *renamed_groups(dy_context *cx, const dy_groups *groups,
                                       const dy_table *table, const char *const *names) {
    const dy_table *keys = groups ? renamed_keys(cx, groups->keys, table, names) : NULL;
    return keys ? dy_groups_of(cx, groups->ids, keys, groups->order) : NULL;
}

static const dy_index *renamed_index(dy_context *cx, const dy_table *table,
                                     const char *const *names) {
    const dy_index *index = table->index;
    const dy_table *keys = index ? renamed_keys(cx, index->keys, table, names) : NULL;
    const dy_groups *units = keys ? renamed_groups(cx, index->units, table, names) : NULL;
    return keys && !dy_failed(cx) ? dy_index_renamed(cx, index, keys, units) : NULL;
}

dy_table *dy_renamed(dy_context *cx, const dy_table *table, const char *const *names) {
    dy_table *result = dy_table_new(cx, table->rows);
    for (size_t i = 0; result && i < table->count; i++) {
        if (names[i] && !*names[i])
            return dy_fail_null(cx, "a column's name cannot be empty");
        if (!dy_table_add(cx, result, names[i] ? names[i] : dy_table_name(table, i),
                          table->columns[i]))
            return NULL;
    }
    if (!result || !dy_table_set_weight(
                       cx, result, table->weight ? new_name(table, names, table->weight) : NULL))
        return NULL;
    dy_table_set_groups(result, renamed_groups(cx, table->groups, table, names));
    dy_table_set_index(result, renamed_index(cx, table, names));
    return dy_failed(cx) ? NULL : result;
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
    dy_table *picked = chosen ? dy_table_select(cx, table, chosen) : NULL;
    const char **names = picked ? dy_alloc_zero(cx, picked->count, sizeof *names) : NULL;
    if (selection)
        *selection = chosen;
    bool renames = false;
    for (size_t i = 0; names && i < call->dot_count; i++) {
        if (!call->dots[i].name)
            continue;
        dy_scope scope = dy_scope_open(cx);
        const dy_selection *one = dy_select(call, table, &call->dots[i], 1);
        if (!one || one->count != 1)
            return dy_fail_null(cx, "`%s` can name only one column", call->dots[i].name);
        size_t position = dy_table_find(picked, dy_table_name(table, one->positions[0]));
        if (position != DY_NO_COLUMN)
            names[position] = call->dots[i].name;
        renames = true;
        dy_scope_close(cx, scope);
    }
    return !names ? NULL : renames ? dy_renamed(cx, picked, names) : picked;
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
        dy_shape shape = value->shape == DY_SHAPE_MATRIX ? DY_SHAPE_MATRIX : DY_SHAPE_DATA;
        return table ? dy_value_of_summary(cx, dy_take_rows(cx, table, rows, count), shape, NULL)
                     : NULL;
    }
    dy_value *result =
        dy_value_of_named(cx, dy_column_take(cx, value->column, rows, count),
                          value->names ? dy_column_take(cx, value->names, rows, count) : NULL);
    if (result && value->index)
        result->index = dy_retain(dy_index_take(cx, value->index, rows, count));
    return dy_failed(cx) ? NULL : result;
}

static int32_t *rows_left(dy_context *cx, const int32_t *dropped, size_t total, size_t *count) {
    dy_column *kept = dy_column_new(cx, DY_LOGICAL, DY_INT8, total);
    if (!kept)
        return NULL;
    memset(kept->data, 1, total);
    for (size_t i = 0; i < *count; i++)
        ((int8_t *)kept->data)[dropped[i]] = 0;
    return dy_true_rows(cx, kept, count);
}

int32_t *dy_rows_of(dy_context *cx, const dy_column *which, size_t total, size_t *count) {
    if (which && which->type == DY_LOGICAL && which->length == 1 && total != 1)
        which = dy_column_repeat(cx, which, total, 1);
    if (!which)
        return NULL;
    if (which->type == DY_LOGICAL)
        return which->length == total
                   ? dy_true_rows(cx, which, count)
                   : dy_fail_null(cx, "the condition has %zu values, but there are %zu rows",
                                  which->length, total);
    if (!dy_type_is_numeric(which->type))
        return dy_fail_null(cx,
                            "rows are chosen by a condition or by their numbers, not by %s values",
                            dy_type_name(which->type));
    int32_t *rows = dy_alloc(cx, which->length, sizeof *rows);
    bool drops = which->length > 0 && dy_get_double(which, 0) < 0;
    for (size_t i = 0; rows && i < which->length; i++) {
        double number = dy_get_double(which, i), row = drops ? -number : number;
        if (!(row >= 1 && row <= (double)total) || row != floor(row))
            return dy_fail_null(
                cx, "there is no row %g among %zu; for a condition, compare, as in x == 1", number,
                total);
        rows[i] = (int32_t)row - 1;
    }
    *count = which->length;
    return rows && drops ? rows_left(cx, rows, total, count) : rows;
}

const dy_value *dy_change_columns(dy_call *call, const char *parameter, dy_column_change change) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_refuse_set(call) ? dy_arg(call, parameter) : NULL;
    if (!value || value->column) {
        const dy_column *column = dy_arg_column(call, parameter);
        return column ? dy_result_like(call, parameter, change(call, column, false)) : NULL;
    }
    const dy_table *table = dy_arg_table(call, parameter);
    const dy_selection *selection = table ? dy_arg_columns_or_all(call, "cols", table) : NULL;
    dy_table *result = selection ? dy_table_copy(cx, table) : NULL;
    for (size_t i = 0; result && i < selection->count; i++) {
        size_t position = selection->positions[i];
        const char *name = dy_table_name(table, position);
        dy_scope scope = dy_scope_open(cx);
        if (!dy_table_set(cx, result, name, change(call, table->columns[position], true))) {
            dy_prefix_error(cx, "column `%s`", name);
            return NULL;
        }
        dy_scope_close(cx, scope);
    }
    return dy_value_of_table(cx, result);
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

const dy_value *dy_row_numbers(dy_context *cx, int32_t *rows, size_t count) {
    if (!rows)
        return NULL;
    for (size_t i = 0; i < count; i++)
        rows[i]++;
    return dy_value_of_column(cx, dy_column_wrap(cx, DY_INTEGER, DY_INT32, count, rows));
}

dy_column *dy_without_codebook(dy_context *cx, const dy_column *column) {
    dy_column *plain = column ? dy_column_copy(cx, column) : NULL;
    if (plain) {
        dy_column_set_codebook(plain, NULL);
        dy_column_set_reasons(plain, NULL);
    }
    return plain;
}

const dy_column *dy_counted_from_one(dy_context *cx, const dy_column *codes) {
    dy_column *numbers =
        codes ? dy_column_wrap(cx, DY_INTEGER, codes->storage, codes->length, codes->data) : NULL;
    if (numbers)
        dy_column_inherit_label(numbers, codes);
    const dy_column *one = dy_column_of_integers(cx, DY_INTEGER, &(int64_t){1}, 1);
    return dy_term_run(cx, dy_term_of_pair(cx, DY_OP_ADD, dy_term_of_column(cx, numbers),
                                           dy_term_of_column(cx, one)));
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
    if (options.ignore_case && dy_find_parameter(call, "regex") && !dy_arg_flag(call, "regex"))
        dy_arg_error(call, "ignore.case", "needs regex = TRUE");
    return options;
}
