#include "ui/session/roles.h"

#include "core/group/roles.h"
#include "core/lang/compose.h"
#include "ui/session/queue.h"

const char *ui_column_name(const ui_table *table) {
    return table->column < table->data->count ? dy_table_name(table->data, table->column) : NULL;
}

const ui_names *ui_chosen_columns(ui_session *ui, const ui_table *table) {
    const char *name = ui_column_name(table);
    return table->marks->count > 0 ? table->marks : ui_names_new(ui->cx, &name, name != NULL);
}

void ui_set_marks(ui_table *table, const ui_names *marks) {
    if (marks)
        ui_keep(&table->marks, marks);
}

static size_t follow(const dy_table *before, const dy_table *after, const char *name) {
    const char *followed = name ? dy_follow_name(before, after, name) : NULL;
    return followed ? dy_table_find(after, followed) : DY_NO_COLUMN;
}

static void carry_names(ui_session *ui, const ui_names **names, const dy_table *before,
                        const dy_table *after) {
    if ((*names)->count == 0)
        return;
    const char **kept = dy_alloc(ui->cx, (*names)->count, sizeof *kept);
    size_t count = 0;
    for (size_t i = 0; kept && i < (*names)->count; i++) {
        size_t position = follow(before, after, (*names)->names[i]);
        if (position != DY_NO_COLUMN)
            kept[count++] = dy_table_name(after, position);
    }
    const ui_names *carried = ui_names_new(ui->cx, kept, count);
    ui_keep(names, carried ? carried : ui->tabs->no_names);
}

void ui_carry_roles(ui_session *ui, ui_table *table, const dy_table *data) {
    size_t weight = follow(table->data, data, table->weight);
    if (weight != DY_NO_COLUMN && !dy_type_is_numeric(data->columns[weight]->type))
        weight = DY_NO_COLUMN;
    if (table->weight && weight == DY_NO_COLUMN && !table->temporary)
        ui_say(ui, "%s is no longer the weight", table->weight);
    ui_keep_text(ui->cx, &table->weight,
                 weight == DY_NO_COLUMN ? NULL : dy_table_name(data, weight));
    carry_names(ui, &table->by, table->data, data);
    carry_names(ui, &table->marks, table->data, data);
    size_t column = follow(table->data, data, ui_column_name(table));
    if (column != DY_NO_COLUMN)
        table->column = column;
    else if (table->column >= data->count)
        table->column = data->count > 0 ? data->count - 1 : 0;
}

void ui_restore_roles(ui_session *ui, const ui_record *step) {
    for (ui_tab *tab = ui->tabs->first; tab; tab = tab->next) {
        ui_table *table = &tab->table;
        if (!tab->open || table->temporary)
            continue;
        const ui_record *known = step;
        while (known && !(known->by && strcmp(known->table, table->name) == 0))
            known = known->previous;
        /* Of a line that changed several tables, only the last has its roles on record. */
        if (known && known->depth >= ui->history->oldest &&
            dy_workspace_get(known->workspace, table->name) != table->value)
            continue;
        ui_keep(&table->weight, known ? known->weight : NULL);
        ui_keep(&table->by, known ? known->by : ui->tabs->no_names);
        ui_carry_roles(ui, table, table->data);
    }
}

typedef struct {
    const char *table;
    ui_role role;
    const ui_names *columns;
} role_change;

static void destroy_change(void *object) {
    role_change *change = object;
    dy_release(change->table);
    dy_release(change->columns);
}

/* Roles are no part of the language, so in a script the step is a comment. */
static const char *role_line(dy_context *cx, const ui_table *table, ui_role role) {
    const char *columns = "";
    if (role == UI_ROLE_BY)
        columns = dy_join_names(cx, table->by->names, table->by->count, ", ");
    else if (table->weight)
        columns = dy_quote_name(cx, table->weight);
    if (!columns)
        return NULL;
    if (!*columns)
        return dy_format(cx, "# %s: no %s", table->code, role == UI_ROLE_BY ? "groups" : "weight");
    return dy_format(cx, "# %s: %s %s", table->code, ui_role_name(role), columns);
}

static void apply(ui_session *ui, const role_change *change) {
    ui_table *table = ui_find_table(ui, change->table);
    const char *before = table ? role_line(ui->cx, table, change->role) : NULL;
    if (!before)
        return;
    if (change->role == UI_ROLE_BY)
        ui_keep(&table->by, change->columns);
    else
        ui_keep_text(ui->cx, &table->weight,
                     change->columns->count > 0 ? change->columns->names[0] : NULL);
    ui_carry_roles(ui, table, table->data); /* a step may have ended since they were chosen */
    const char *line = role_line(ui->cx, table, change->role);
    if (line && strcmp(line, before) == 0)
        return;
    if (table->temporary) { /* which `q` is to leave without a trace */
        ui->changes++;
        return;
    }
    ui_record step = {
        .line = line, .workspace = ui->workspace, .table = table->name, .role = change->role};
    if (dy_failed(ui->cx) || !ui_history_add(ui, step))
        ui_restore_roles(ui, ui->history->last);
}

static const void *wait_in_line(dy_context *cx, dy_workspace *workspace, const dy_value *value,
                                const void *input) {
    (void)cx, (void)workspace, (void)value;
    return input;
}

static void apply_in_turn(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (!outcome->error)
        apply(ui, outcome->input);
}

void ui_set_role(ui_session *ui, const char *table, ui_role role, const ui_names *columns) {
    role_change *change = columns ? dy_object(ui->cx, sizeof *change, destroy_change) : NULL;
    if (!change || !ui_keep_text(ui->cx, &change->table, table))
        return;
    change->role = role;
    change->columns = dy_retain(columns);
    /* It waits for steps, but not for a pane's query, which it makes out of date. */
    if (ui_queue_has_task(ui, NULL))
        ui_start(
            ui, NULL,
            (ui_job){
                .kind = UI_JOB_TASK, .work = wait_in_line, .input = change, .done = apply_in_turn});
    else
        apply(ui, change);
}

static void take_weight(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_set_role(ui, pane->table->name, UI_ROLE_WEIGHT,
                answer->choices[0] == 0 ? ui->tabs->no_names : answer->names);
}

void ui_ask_weight(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    ui_items *items = ui_items_new(ui->cx);
    bool ok = ui_items_add(ui->cx, items, "(none)", "Every row counts once");
    for (size_t i = 0; ok && i < table->data->count; i++)
        if (dy_type_is_numeric(table->data->columns[i]->type))
            ok = ui_items_add(ui->cx, items, dy_table_name(table->data, i),
                              table->data->columns[i]->label);
    const char *likely = ui_tab_of(table)->likely_weight;
    const char *proposal = likely ? likely : ui_column_name(table);
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt = "Weight",
                         .items = items,
                         .initial = table->weight ? NULL : proposal,
                         .done = take_weight});
}

static void take_by(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_set_role(ui, pane->table->name, UI_ROLE_BY, answer->names);
}

void ui_ask_by(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    bool grouped = table->by->count > 0;
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_MANY,
                         .prompt = "Group by",
                         .items = ui_items_of_columns(ui->cx, table->data, NULL),
                         .initial = grouped ? NULL : ui_column_name(table),
                         .ticked = table->by,
                         .done = take_by});
}
