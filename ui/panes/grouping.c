#include "ui/panes/grouping.h"

#include "core/group/groups.h"
#include "core/lang/compose.h"

const ui_names *ui_grouping_columns(dy_context *cx, const ui_table *table) {
    if (table->by->count > 0 || !table->data->roles.groups)
        return table->by;
    const dy_table *keys = table->data->roles.groups->keys;
    const char **names = dy_alloc(cx, keys->count, sizeof *names);
    size_t count = 0;
    for (size_t i = 0; names && i < keys->count; i++)
        if (dy_table_column(table->data, dy_table_name(keys, i)))
            names[count++] = dy_table_name(keys, i);
    return names ? ui_names_new(cx, names, count) : NULL;
}

const char *ui_ungrouped_code(dy_context *cx, const ui_table *table) {
    return table->data->roles.groups ? dy_format(cx, "fungroup(%s)", table->code) : table->code;
}

const char *ui_role_arguments(dy_context *cx, const ui_table *table) {
    const ui_names *by = ui_grouping_columns(cx, table);
    const char *keys = by ? dy_join_names(cx, by->names, by->count, " + ") : NULL;
    const char *weight = table->weight ? dy_quote_name(cx, table->weight) : "";
    const char *data = ui_ungrouped_code(cx, table);
    if (!keys || !weight || !data)
        return NULL;
    return dy_format(cx, "%s%s%s%s%s", data, *keys ? ", by = ~ " : "", keys,
                     *weight ? ", w = ~ " : "", weight);
}

const char *ui_both_conditions(dy_context *cx, const char *a, const char *b) {
    return a && b ? dy_format(cx, "%s%s%s", a, *a && *b ? " & " : "", b) : NULL;
}

const char *ui_bound_condition(dy_context *cx, const char *code, const char *sign,
                               const dy_column *column, size_t row) {
    const char *value = dy_quote_value(cx, column, row);
    return value ? dy_format(cx, "%s %s %s", code, sign, value) : NULL;
}

const char *ui_group_condition(dy_context *cx, const dy_table *keys, size_t group) {
    const char *condition = "";
    for (size_t i = 0; keys && i < keys->count; i++)
        condition = ui_both_conditions(
            cx, condition, dy_compose_equals(cx, dy_table_name(keys, i), keys->columns[i], group));
    return condition;
}
