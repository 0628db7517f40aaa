#include "ui/session/roles.h"

#include "core/group/roles.h"
#include "core/lang/compose.h"
#include "ui/registry.h"
#include "ui/session/queue.h"

const char *ui_column_name(const ui_table *table) {
    return table->column < table->schema->count ? dy_table_name(table->schema, table->column)
                                                : NULL;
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

/* `accept` may be NULL. */
static void carry_names(ui_session *ui, const ui_names **names, const dy_table *before,
                        const dy_table *after, bool (*accept)(dy_type type)) {
    if ((*names)->count == 0)
        return;
    const char **kept = dy_alloc(ui->cx, (*names)->count, sizeof *kept);
    size_t count = 0;
    for (size_t i = 0; kept && i < (*names)->count; i++) {
        size_t position = follow(before, after, (*names)->names[i]);
        if (position != DY_NO_COLUMN && (!accept || accept(after->columns[position]->type)))
            kept[count++] = dy_table_name(after, position);
    }
    const ui_names *carried = ui_names_new(ui->cx, kept, count);
    ui_keep(names, carried ? carried : ui->tabs->no_names);
}

static void carry_role(ui_session *ui, ui_table *table, ui_role role, const dy_table *schema) {
    const ui_role_info *info = ui_role_info_of(role);
    const ui_names **names = &table->roles.of[role];
    if (info->carried) {
        const ui_names *found = info->carried(ui->cx, &schema->roles);
        ui_keep(names, found ? found : ui->tabs->no_names);
        return;
    }
    const ui_names *before = dy_retain(*names);
    carry_names(ui, names, table->schema, schema, info->accept);
    if (info->announces_loss && before->count > 0 && (*names)->count == 0 && !table->temporary)
        ui_say(ui, "%s is no longer the %s", before->names[0], info->noun);
    dy_release(before);
}

void ui_carry_roles(ui_session *ui, ui_table *table, const dy_table *schema) {
    for (ui_role role = UI_FIRST_ROLE; role < UI_ROLE_END; role++)
        carry_role(ui, table, role, schema);
    carry_names(ui, &table->marks, table->schema, schema, NULL);

    size_t column = follow(table->schema, schema, ui_column_name(table));
    if (column != DY_NO_COLUMN)
        table->column = column;
    else if (table->column >= schema->count)
        table->column = schema->count > 0 ? schema->count - 1 : 0;
}

void ui_restore_roles(ui_session *ui, const ui_record *step) {
    for (ui_tab *tab = ui->tabs->first; tab; tab = tab->next) {
        ui_table *table = &tab->table;
        if (!tab->open || table->temporary)
            continue;
        const ui_record *known = step;
        while (known && !(known->has_roles && strcmp(known->table, table->name) == 0))
            known = known->previous;
        /* Of a line that changed several tables, only the last has its roles on record. */
        if (known && known->depth >= ui->history->oldest &&
            dy_workspace_get(known->workspace, table->name) != table->value)
            continue;
        ui_copy_roles(&table->roles, known ? &known->roles : NULL, ui->tabs->no_names);
        ui_carry_roles(ui, table, table->schema);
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

/* Chosen roles are no part of the language, so in a script the step is a comment. */
static const char *role_line(dy_context *cx, const ui_table *table, ui_role role) {
    const ui_names *names = table->roles.of[role];
    if (names->count == 0)
        return dy_format(cx, "# %s: no %s", table->code, ui_role_info_of(role)->noun);
    const char *columns = dy_join_names(cx, names->names, names->count, ", ");
    return columns ? dy_format(cx, "# %s: %s %s", table->code, ui_role_name(role), columns) : NULL;
}

static void apply(ui_session *ui, const role_change *change) {
    ui_table *table = ui_find_table(ui, change->table);
    const char *before = table ? role_line(ui->cx, table, change->role) : NULL;
    if (!before)
        return;
    ui_keep(&table->roles.of[change->role], change->columns);
    ui_carry_roles(ui, table, table->schema); /* a step may have ended since they were chosen */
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

/* NULL, without an error, unless the text is a list of names. */
static const ui_names *parse_names(dy_context *cx, const char *text) {
    const char *code = dy_format(cx, "c(%s)", text);
    const dy_node *program = code ? dy_parse(cx, code) : NULL;
    if (cx->error.status == DY_INVALID)
        dy_clear_error(cx);
    const dy_node *call = program && program->count == 1 ? program->children[0] : NULL;
    const char **names = call ? dy_alloc(cx, call->count, sizeof *names) : NULL;
    for (size_t i = 0; names && i < call->count; i++)
        if (!(names[i] = dy_node_word(call->children[i])))
            return NULL;
    return names ? ui_names_new(cx, names, call->count) : NULL;
}

static const char *after(const char *text, const char *start) {
    return text && start && strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

void ui_set_role_from_line(ui_session *ui, const char *line) {
    for (const ui_tab *tab = ui->tabs->first; tab; tab = tab->next) {
        const char *said =
            tab->open ? after(after(after(line, "# "), tab->table.code), ": ") : NULL;
        for (ui_role role = UI_FIRST_ROLE; said && role < UI_ROLE_END; role++) {
            const char *noun = ui_role_info_of(role)->noun, *none = after(after(said, "no "), noun);
            const char *columns = noun ? after(after(said, ui_role_name(role)), " ") : NULL;
            const ui_names *names = columns ? parse_names(ui->cx, columns) : NULL;
            for (size_t i = 0; names && i < names->count; i++)
                if (!dy_table_column(tab->table.schema, names->names[i]))
                    dy_set_error(ui->cx, DY_INVALID,
                                 "the script stopped at `%s`: there is no column `%s`", line,
                                 names->names[i]);
            if (!dy_failed(ui->cx) && (names || (none && !*none)))
                ui_set_role(ui, tab->table.name, role, names ? names : ui->tabs->no_names);
        }
    }
}

static void take_weight(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t choice = answer->choices[0], last = *(const size_t *)answer->data;
    if (choice + 1 >= last)
        ui_open(ui, choice == last ? &ui_raking_wizard : &ui_design_wizard);
    else
        ui_set_role(ui, pane->table->name, UI_ROLE_WEIGHT,
                    choice == 0 ? ui->tabs->no_names : answer->names);
}

void ui_ask_weight(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    if (ui_has_design(table)) { /* whose weight is the one in force */
        ui_open(ui, &ui_design_wizard);
        return;
    }
    ui_items *items = ui_items_new(ui->cx);
    size_t *last = dy_alloc(ui->cx, 1, sizeof *last);
    bool ok = last && ui_items_add(ui->cx, items, "(none)", "Every row counts once");
    for (size_t i = 0; ok && i < table->schema->count; i++)
        if (dy_type_is_numeric(table->schema->columns[i]->type))
            ok = ui_items_add(ui->cx, items, dy_table_name(table->schema, i),
                              table->schema->columns[i]->label);
    if (!ok || !ui_items_add(ui->cx, items, "(design)", "A survey design, for standard errors") ||
        !ui_items_add(ui->cx, items, "(rake)", "A new one that fits known totals"))
        return;
    *last = ui_items_count(items) - 1;
    const char *likely = ui_tab_of(table)->likely_weight;
    const char *proposal = likely ? likely : ui_column_name(table);
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_ONE,
                         .prompt = "Weight",
                         .items = items,
                         .initial = table->roles.of[UI_ROLE_WEIGHT]->count > 0 ? NULL : proposal,
                         .data = last,
                         .done = take_weight});
}

static void take_by(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    ui_set_role(ui, pane->table->name, UI_ROLE_BY, answer->names);
}

void ui_ask_by(ui_session *ui, ui_pane *pane) {
    const ui_table *table = pane->table;
    const ui_names *by = table->roles.of[UI_ROLE_BY];
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_MANY,
                         .prompt = "Group by",
                         .items = ui_items_of_columns(ui->cx, table->schema, NULL),
                         .initial = by->count > 0 ? NULL : ui_column_name(table),
                         .ticked = by,
                         .done = take_by});
}
