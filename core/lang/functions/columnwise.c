#include "core/lang/functions/columnwise.h"

#include "core/group/index.h"
#include "core/lang/arguments/panel.h"
#include "core/lang/arguments/select.h"

const char *dy_arg_stub(dy_call *call, const char *usual) {
    const char *own = dy_arg_word(call, "stub");
    if (own)
        return own;
    bool wanted = dy_arg_flag(call, "stub");
    if (dy_failed(call->cx))
        return NULL;
    return wanted ? usual : "";
}

bool dy_is_effect(const dy_value *value, const dy_index *index) {
    return value && index && value->column && !value->index && !value->per_group &&
           value->column->length <= index->keys->count &&
           value->column->length != dy_index_rows(index);
}

const dy_table *dy_effect_keys(dy_context *cx, const dy_index *index, const dy_column *effects,
                               size_t which) {
    const dy_table *keys = index->keys;
    /* The unit columns come first, and any time last. The effect is the keys from first to end. */
    size_t units = index->periods && index->units ? keys->count - 1 : keys->count;
    size_t first = 0, end = units;
    double number = effects->pool ? 0 : dy_get_double(effects, which);
    if (effects->pool && !dy_is_missing(effects, which)) {
        first = dy_table_require(cx, keys, dy_get_text(effects, which, NULL).data);
        end = first + 1;
    } else if (index->ids_apart && number >= 1 && number <= (double)keys->count) {
        first = (size_t)number - 1;
        end = first + 1;
    } else if (number == 2 && units < keys->count) {
        first = units;
        end = keys->count;
    } else if (number != 1) {
        return dy_fail_null(cx, "`effect` is 1 for the unit%s, or the name of an index column",
                            units < keys->count ? ", 2 for the time" : "");
    }
    dy_table *chosen = dy_failed(cx) ? NULL : dy_table_new(cx, keys->rows);
    for (size_t i = first; chosen && i < end; i++)
        if (!dy_table_add(cx, chosen, dy_table_name(keys, i), keys->columns[i]))
            return NULL;
    return chosen;
}

const dy_groups *dy_arg_effect(dy_call *call, const char *parameter, const dy_index *index,
                               dy_group_order order) {
    dy_context *cx = call->cx;
    if (!dy_arg_given(call, parameter) && !index->ids_apart)
        return index->units;
    const dy_column *effects =
        dy_arg_given(call, parameter) ? dy_arg_column(call, parameter) : dy_column_counting(cx, 1);
    dy_table *keys = effects ? dy_table_new(cx, dy_index_rows(index)) : NULL;
    for (size_t i = 0; keys && i < effects->length; i++) {
        const dy_table *more = dy_effect_keys(cx, index, effects, i);
        dy_place_error(cx, dy_arg_node(call, parameter));
        if (!more || !dy_table_add_all(cx, keys, more))
            return NULL;
    }
    if (!keys || keys->count == 0)
        return dy_arg_error(call, parameter, "picks nothing from the index");
    bool units = index->units && keys->count == index->units->keys->count;
    for (size_t i = 0; units && i < keys->count; i++)
        units = keys->columns[i] == index->keys->columns[i];
    return units ? index->units : dy_group(cx, keys, order);
}

const dy_groups *dy_arg_groups_or_units(dy_call *call, const dy_value *x) {
    size_t rows = x->column->length;
    const dy_index *index = x->index && dy_index_rows(x->index) == rows ? x->index : NULL;
    if (dy_arg_given(call, "effect"))
        return index ? dy_arg_effect(call, "effect", index, DY_GROUPS_UNSPECIFIED)
                     : dy_arg_error(call, "effect", "needs a column of an indexed table");
    if (dy_arg_given(call, "g") && dy_is_effect(dy_arg(call, "g"), index))
        return dy_arg_effect(call, "g", index, DY_GROUPS_UNSPECIFIED);
    const dy_groups *groups = dy_arg_groups(call, "g", rows);
    return groups || !index ? groups : index->units;
}

static bool find_groups(dy_call *call, dy_columnwise *plan, dy_keys *keys) {
    dy_context *cx = call->cx;
    const dy_table *table = plan->table;
    bool indexed = table->roles.index && !plan->ignore_index;
    if (!dy_arg_keys(call, "by", table, keys))
        return false;
    if (keys->keys) {
        plan->groups = dy_group(cx, keys->keys, DY_GROUPS_UNSPECIFIED);
    } else if (dy_arg_given(call, "g") || (!indexed && !table->roles.groups)) {
        plan->groups = dy_arg_groups(call, "g", table->rows);
    } else if (indexed) {
        plan->groups = dy_arg_effect(call, "effect", table->roles.index, DY_GROUPS_UNSPECIFIED);
        if (dy_has_parameter(call, "keep.ids"))
            keys->used = dy_key_columns(cx, table, table->roles.index->keys);
    } else {
        plan->groups = table->roles.groups;
        keys->used = dy_key_columns(cx, table, table->roles.groups->keys);
    }
    return !dy_failed(cx);
}

static bool find_variable(dy_call *call, const char *parameter, dy_columnwise *plan) {
    const dy_table *table = plan->table;
    size_t position;
    plan->variable = dy_arg_variable(call, parameter, table, table->rows, &position);
    if (!plan->variable || !dy_has_parameter(call, "keep.w"))
        return !dy_failed(call->cx);
    dy_selection *single = position == DY_NO_COLUMN ? NULL : dy_selection_new(call->cx, 1);
    if (single)
        single->positions[single->count++] = position;
    plan->reserved =
        single ? single : dy_columns_named_in(call->cx, table, dy_arg_node(call, parameter));
    return !dy_failed(call->cx);
}

static bool set_aside(dy_context *cx, const dy_columnwise *plan, const dy_selection *columns,
                      bool keep, bool *aside) {
    for (size_t i = 0; columns && i < columns->count; i++) {
        size_t position = columns->positions[i];
        aside[position] = true;
        if (keep && !dy_table_set(cx, plan->result, dy_table_name(plan->table, position),
                                  plan->table->columns[position]))
            return false;
    }
    return true;
}

bool dy_columnwise_open(dy_call *call, const dy_table *table, const char *variable,
                        dy_columnwise *plan) {
    dy_context *cx = call->cx;
    dy_keys keys;
    plan->table = table;
    plan->variable = NULL;
    if (!table || !find_groups(call, plan, &keys) ||
        (variable && !find_variable(call, variable, plan)))
        return false;
    bool keep_keys = dy_arg_flag(call, "keep.ids") || dy_arg_flag(call, "keep.by") ||
                     dy_arg_flag(call, "keep.group_vars");
    bool keep_reserved = dy_has_parameter(call, "keep.w") ? dy_arg_flag(call, "keep.w") : keep_keys;
    const dy_selection *chosen = keys.left ? keys.left : dy_arg_columns_or_all(call, "cols", table);
    bool *aside = dy_alloc_zero(cx, table->count, sizeof *aside);
    dy_selection *columns = dy_selection_new(cx, table->count);
    plan->result = dy_table_like(cx, table);
    if (dy_failed(cx) || !aside || !columns || !set_aside(cx, plan, keys.used, keep_keys, aside) ||
        !set_aside(cx, plan, plan->reserved, keep_reserved, aside))
        return false;
    for (size_t i = 0; i < chosen->count; i++) {
        size_t position = chosen->positions[i];
        if (!aside[position])
            columns->positions[columns->count++] = position;
    }
    plan->columns = columns;
    return true;
}

bool dy_columnwise_add(dy_context *cx, const dy_columnwise *plan, const char *prefix,
                       dy_column_function compute, const void *job) {
    const dy_column **results =
        prefix ? dy_compute_columns(cx, plan->table, plan->columns, compute, job) : NULL;
    for (size_t i = 0; results && i < plan->columns->count; i++) {
        const char *name = dy_table_name(plan->table, plan->columns->positions[i]);
        name = *prefix ? dy_format(cx, "%s%s", prefix, name) : name;
        if (!name || !dy_table_add_unique(cx, plan->result, name, results[i]))
            return false;
    }
    return results != NULL;
}

const dy_column *dy_arg_number_column(dy_call *call, const char *parameter) {
    const dy_column *column = dy_arg_column(call, parameter);
    if (column && dy_type_is_coded(column->type))
        return dy_arg_error(call, parameter, "needs numbers or logicals, not %s values",
                            dy_type_name(column->type));
    return column;
}

const dy_table *dy_arg_values(dy_call *call, const char *parameter) {
    const dy_value *value = dy_arg(call, parameter);
    if (value && value->column)
        return dy_table_of(call->cx, dy_arg_name(call, parameter, parameter),
                           dy_arg_column(call, parameter));
    return value && dy_arg_table(call, parameter) ? dy_cells_of(call->cx, value) : NULL;
}

const dy_table *dy_cells_of(dy_context *cx, const dy_value *value) {
    const dy_table *table = dy_value_table_form(cx, value);
    if (!table || !dy_is_matrix(value))
        return table;
    dy_selection *values = dy_selection_new(cx, table->count);
    for (size_t i = 1; values && i < table->count; i++)
        values->positions[values->count++] = i;
    return values ? dy_table_select(cx, table, values) : NULL;
}

const dy_value *dy_matrix_value(dy_context *cx, const char *title, const dy_column *names,
                                const dy_table *table) {
    while (title && dy_table_column(table, title))
        title = dy_format(cx, ".%s", title);
    dy_table *matrix = title ? dy_table_new(cx, table->rows) : NULL;
    if (!matrix || !dy_table_add(cx, matrix, title, names) || !dy_table_add_all(cx, matrix, table))
        return NULL;
    return dy_value_of_result(cx, matrix, &dy_matrix_result, NULL);
}

const dy_result_type dy_bare_matrix_result = {0};

const dy_value *dy_shaped_like(dy_context *cx, const dy_value *model, const dy_table *table) {
    if (!table)
        return NULL;
    if (dy_is_matrix(model) && model->table->rows == table->rows)
        return dy_matrix_value(cx, dy_table_name(model->table, 0), model->table->columns[0], table);
    return dy_value_of_result(cx, table, dy_is_any_matrix(model) ? &dy_bare_matrix_result : NULL,
                              NULL);
}
