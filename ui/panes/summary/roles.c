#include "ui/panes/summary/roles.h"

#include "core/group/groups.h"
#include "core/lang/compose.h"

const ui_names *ui_grouping_columns(ui_session *ui, const ui_table *table) {
    if (table->by->count > 0 || !table->data->groups)
        return table->by;
    const dy_table *keys = table->data->groups->keys;
    const char **names = dy_alloc(ui->cx, keys->count, sizeof *names);
    size_t count = 0;
    for (size_t i = 0; names && i < keys->count; i++)
        if (dy_table_column(table->data, dy_table_name(keys, i)))
            names[count++] = dy_table_name(keys, i);
    return names ? ui_names_new(ui->cx, names, count) : NULL;
}

const char *ui_role_arguments(ui_session *ui, const ui_table *table) {
    dy_context *cx = ui->cx;
    const ui_names *by = ui_grouping_columns(ui, table);
    const char *keys = by ? dy_join_names(cx, by->names, by->count, " + ") : NULL;
    const char *weight = table->weight ? dy_quote_name(cx, table->weight) : "";
    /* The methods for grouped tables cannot choose columns. */
    const char *data =
        table->data->groups ? dy_format(cx, "fungroup(%s)", table->code) : table->code;
    if (!keys || !weight || !data)
        return NULL;
    return dy_format(cx, "%s%s%s%s%s", data, *keys ? ", by = ~ " : "", keys,
                     *weight ? ", w = ~ " : "", weight);
}

const char *ui_both_conditions(ui_session *ui, const char *a, const char *b) {
    return a && b ? dy_format(ui->cx, "%s%s%s", a, *a && *b ? " & " : "", b) : NULL;
}

const char *ui_group_condition(ui_session *ui, const dy_table *keys, size_t group) {
    const char *condition = "";
    for (size_t i = 0; keys && i < keys->count; i++)
        condition = ui_both_conditions(
            ui, condition,
            dy_compose_equals(ui->cx, dy_table_name(keys, i), keys->columns[i], group));
    return condition;
}

void ui_open_rows_behind(ui_session *ui, const ui_pane *pane, const char *condition) {
    if (condition && *condition)
        ui_open_rows(ui, pane->table, condition);
    else if (condition)
        ui_say(ui, "These are all the rows of %s", pane->table->name);
}
