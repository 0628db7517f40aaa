#include "core/lang/functions/results.h"

#include "core/lang/arguments/select.h"
#include "core/table/take.h"

const dy_value *dy_row_numbers(dy_context *cx, int32_t *rows, size_t count) {
    if (!rows)
        return NULL;
    for (size_t i = 0; i < count; i++)
        rows[i]++;
    return dy_value_of_column(cx, dy_column_wrap(cx, DY_INTEGER, DY_INT32, count, rows));
}

const dy_column *dy_counted_from_one(dy_context *cx, const dy_column *codes) {
    dy_column *numbers =
        codes ? dy_column_wrap(cx, DY_INTEGER, codes->storage, codes->length, codes->data) : NULL;
    const dy_column *one = dy_column_of_integers(cx, DY_INTEGER, &(int64_t){1}, 1);
    return dy_expr_run(cx, dy_expr_of_pair(cx, DY_OP_ADD, dy_expr_of_column(cx, numbers),
                                           dy_expr_of_column(cx, one)));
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

const dy_expr *dy_missing_as_false(dy_context *cx, const dy_expr *condition) {
    const dy_column *no = dy_column_of_integers(cx, DY_LOGICAL, &(int64_t){false}, 1);
    return dy_expr_of_pair(cx, DY_OP_PRESENT_MAXIMUM, condition, dy_expr_of_column(cx, no));
}

const dy_value *dy_change_columns(dy_call *call, const char *parameter, dy_column_change change) {
    dy_context *cx = call->cx;
    const dy_value *value = dy_arg(call, parameter);
    if (!value)
        return NULL;
    if (value->column) {
        const dy_column *column = dy_arg_column(call, parameter);
        return column ? dy_result_like(call, parameter, change(call, column, false)) : NULL;
    }
    const dy_table *table = dy_arg_table(call, parameter);
    const dy_selection *selection = table ? dy_arg_columns_or_all(call, "cols", table) : NULL;
    dy_table *result = selection ? dy_table_copy(cx, table) : NULL;
    if (!result)
        return NULL;
    for (size_t i = 0; i < selection->count; i++) {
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

const dy_value *dy_describe_selection(dy_context *cx, dy_selection_form form,
                                      const dy_selection *selection, size_t total,
                                      const dy_column *chosen_names, const dy_column *all_names) {
    if (form == DY_FORM_NAMES)
        return chosen_names ? dy_value_of_column(cx, chosen_names)
                            : dy_value_new(cx, DY_VALUE_NULL);
    int64_t *numbers = dy_alloc_zero(cx, total, sizeof *numbers);
    if (!numbers)
        return NULL;
    if (form == DY_FORM_INDICES || form == DY_FORM_NAMED_INDICES) {
        for (size_t i = 0; i < selection->count; i++)
            numbers[i] = (int64_t)selection->positions[i] + 1;
        return dy_value_of_named(cx,
                                 dy_column_of_integers(cx, DY_INTEGER, numbers, selection->count),
                                 form == DY_FORM_NAMED_INDICES ? chosen_names : NULL);
    }
    for (size_t i = 0; i < selection->count; i++)
        numbers[selection->positions[i]] = true;
    return dy_value_of_named(cx, dy_column_of_integers(cx, DY_LOGICAL, numbers, total),
                             form == DY_FORM_NAMED_LOGICAL ? all_names : NULL);
}
