/* varying(), on columns and on plain, grouped and indexed tables. */
#include "core/lang/functions/panels/panel.h"

#include "core/lang/functions/columnwise.h"
#include "core/report/layout.h"
#include "core/summary/panel/varying.h"

static const dy_value *column_varying(dy_call *call, const dy_value *x) {
    dy_context *cx = call->cx;
    const dy_column *column = dy_arg_column(call, "x");
    if (!column)
        return NULL;
    bool by_index = x->index && !dy_arg_given(call, "g") && !call->frame->groups;
    const dy_groups *groups = by_index ? dy_arg_effect(call, "effect", x->index, DY_GROUPS_SORTED)
                                       : dy_arg_groups(call, "g", column->length);
    bool any = dy_arg_flag(call, "any_group"), named = dy_arg_flag(call, "use.g.names"), varies;
    if (dy_failed(cx))
        return NULL;
    bool in_verb = groups && groups == call->frame->groups;
    if (!groups || (any && !in_verb))
        return dy_varies(cx, column, groups, &varies) ? dy_value_of_flag(cx, varies) : NULL;
    dy_column *states = dy_varying_by_group(cx, column, groups);
    if (!states || !in_verb)
        return dy_value_of_named(cx, states, named ? dy_group_names(cx, groups) : NULL);
    for (size_t i = 0; any && i < states->length; i++)
        ((int8_t *)states->data)[i] = dy_get_integer(states, i) == 1;
    dy_value *per_group = dy_value_of_column(cx, states);
    if (per_group)
        per_group->per_group = true;
    return per_group;
}

typedef struct {
    const dy_table *variables;
    const dy_groups *groups;
    bool grouped; /* the groups are the table's own */
} varying_data;

static bool read_table(dy_call *call, const dy_table *table, varying_data *data) {
    dy_context *cx = call->cx;
    dy_keys by;
    if (!dy_arg_keys(call, "by", table, &by))
        return false;
    const dy_table *keys = by.used->count ? by.keys : NULL;
    *data = (varying_data){.grouped = !by.keys && !table->roles.index && table->roles.groups};
    if (by.keys) {
        data->groups = dy_group(cx, by.keys, dy_call_group_order(call));
    } else if (table->roles.index) {
        data->groups = dy_arg_effect(call, "effect", table->roles.index, DY_GROUPS_SORTED);
        keys = data->groups ? data->groups->keys : NULL;
    } else if (table->roles.groups) {
        data->groups = table->roles.groups;
        keys = table->roles.groups->keys;
    }
    const dy_selection *chosen = by.left ? by.left : dy_arg_columns(call, "cols", table);
    dy_selection *others = dy_selection_new(cx, table->count);
    if (dy_failed(cx) || !others)
        return false;
    for (size_t i = 0; i < table->count; i++)
        if (!keys || !dy_table_column(keys, dy_table_name(table, i)))
            others->positions[others->count++] = i;
    data->variables = dy_table_select(cx, table, chosen ? chosen : others);
    return data->variables != NULL;
}

static const dy_value *varying_in_any(dy_call *call, varying_data data, bool drop) {
    dy_context *cx = call->cx;
    const dy_table *variables = data.variables;
    int64_t *flags = dy_alloc(cx, variables->count, sizeof *flags);
    dy_table *row = dy_table_new(cx, 1);
    if (!flags || !row)
        return NULL;
    for (size_t i = 0; i < variables->count; i++) {
        bool varies;
        if (!dy_varies(cx, variables->columns[i], data.groups, &varies))
            return NULL;
        flags[i] = varies;
        if (!drop && !dy_table_add(cx, row, dy_table_name(variables, i),
                                   dy_column_of_integers(cx, DY_LOGICAL, &flags[i], 1)))
            return NULL;
    }
    if (!drop)
        return dy_value_of_table(cx, row);
    return dy_value_of_named(cx, dy_column_of_integers(cx, DY_LOGICAL, flags, variables->count),
                             dy_column_of_pool(cx, DY_TEXT, variables->names));
}

static const dy_value *varying_in_each(dy_call *call, varying_data data) {
    dy_context *cx = call->cx;
    const dy_groups *groups = data.groups;
    bool keyed = data.grouped && dy_arg_flag(call, "keep.group_vars");
    bool named = dy_arg_flag(call, "use.g.names") && !keyed;
    const char *corner = dy_joint_name(cx, groups->keys);
    dy_table *result = dy_table_new(cx, groups->count);
    if (dy_failed(cx) || !corner || !result)
        return NULL;
    if (keyed && !dy_table_add_all(cx, result, groups->keys))
        return NULL;
    if (named && !dy_table_add(cx, result, corner, dy_group_names(cx, groups)))
        return NULL;
    for (size_t i = 0; i < data.variables->count; i++)
        if (!dy_table_add_unique(cx, result, dy_table_name(data.variables, i),
                                 dy_varying_by_group(cx, data.variables->columns[i], groups)))
            return NULL;
    return dy_value_of_result(cx, result, named ? &dy_matrix_result : NULL, NULL);
}

const dy_value *dy_run_varying(dy_call *call) {
    const dy_value *x = dy_arg(call, "x");
    if (!x || x->kind != DY_VALUE_TABLE)
        return x ? column_varying(call, x) : NULL;
    bool any = dy_arg_flag(call, "any_group"), drop = dy_arg_flag(call, "drop");
    varying_data data;
    if (dy_failed(call->cx) || !read_table(call, x->table, &data))
        return NULL;
    return any || !data.groups ? varying_in_any(call, data, any && drop)
                               : varying_in_each(call, data);
}
