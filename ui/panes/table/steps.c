/* Actions that change the table. Each composes a line of the language and runs it as a step. */
#include "ui/panes/table/view.h"

#include "core/lang/compose.h"
#include "core/table/block.h"

/* Every step shows its line, which is how the language is learnt. */
static void show_line(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    (void)pane;
    if (!outcome->error && !*outcome->notes)
        ui_say(ui, "%s   (u undoes)", outcome->line);
}

static void show_from_top(ui_session *ui, ui_pane *pane, const ui_outcome *outcome) {
    if (!outcome->error)
        ui_table_state_of(pane)->grid.rows.cursor = 0;
    show_line(ui, pane, outcome);
}

static void run(ui_session *ui, ui_pane *pane, const char *verb, const char *arguments,
                ui_done done) {
    const char *table = pane->table->code;
    if (arguments)
        ui_step(ui, pane, dy_format(ui->cx, "%s <- %s(%s, %s)", table, verb, table, arguments),
                done);
}

void ui_table_step(ui_session *ui, ui_pane *pane, const char *verb, const char *arguments) {
    run(ui, pane, verb, arguments, show_line);
}

void ui_table_replace_column(ui_session *ui, ui_pane *pane, const char *code) {
    const ui_table *table = pane->table;
    const char *call =
        code ? dy_compose_mutation(ui->cx, table->code, table->schema, ui_column_name(table), code)
             : NULL;
    if (call)
        ui_step(ui, pane, dy_format(ui->cx, "%s <- %s", table->code, call), show_line);
}

const char *ui_table_column_code(ui_session *ui, const ui_pane *pane) {
    return dy_quote_name(ui->cx, ui_column_name(pane->table));
}

static const char *negated(ui_session *ui, const char *code) {
    return code ? dy_format(ui->cx, "-%s", code) : NULL;
}

void ui_table_sort_ascending(ui_session *ui, ui_pane *pane) {
    run(ui, pane, "roworder", ui_table_column_code(ui, pane), show_from_top);
}

void ui_table_sort_descending(ui_session *ui, ui_pane *pane) {
    run(ui, pane, "roworder", negated(ui, ui_table_column_code(ui, pane)), show_from_top);
}

/* The value under the cursor, as a column of one row. */
static const dy_column *current_cell(ui_session *ui, ui_pane *pane) {
    ui_table_state *self = ui_table_state_of(pane);
    ui_view_find_cursor(self);
    return ui_rows_window(ui->cx, pane->table, pane->table->column, self->grid.rows.cursor, 1);
}

void ui_table_keep_value(ui_session *ui, ui_pane *pane) {
    const dy_column *cell = current_cell(ui, pane);
    if (cell)
        run(ui, pane, "fsubset", dy_compose_equals(ui->cx, ui_column_name(pane->table), cell, 0),
            show_from_top);
}

void ui_table_drop_value(ui_session *ui, ui_pane *pane) {
    const dy_column *cell = current_cell(ui, pane);
    const char *name = ui_table_column_code(ui, pane);
    const char *value = cell ? dy_quote_value(ui->cx, cell, 0) : NULL;
    if (!name || !value)
        return;
    /* With != the rows that are missing would go as well. */
    ui_table_step(ui, pane, "fsubset",
                  dy_is_missing(cell, 0) ? dy_format(ui->cx, "!is.na(%s)", name)
                                         : dy_format(ui->cx, "!(%s %%in%% %s)", name, value));
}

void ui_table_drop(ui_session *ui, ui_pane *pane) {
    const ui_names *names = ui_chosen_columns(ui, pane->table);
    if (names && names->count == pane->table->schema->count)
        ui_say(ui, "A table needs at least one column");
    else if (names)
        ui_table_step(ui, pane, "fselect",
                      negated(ui, dy_join_names(ui->cx, names->names, names->count, ", -")));
}

void ui_table_keep_marked(ui_session *ui, ui_pane *pane) {
    const ui_names *marks = pane->table->marks;
    ui_table_step(ui, pane, "fselect", dy_join_names(ui->cx, marks->names, marks->count, ", "));
    ui_table_unmark(ui, pane);
}

/* Puts the column at that place of the grid after the one that follows it there. */
static void swap_with_next(ui_session *ui, ui_pane *pane, size_t place) {
    const ui_table_view *view = ui_table_state_of(pane)->view;
    const char *names[] = {dy_table_name(view->schema, view->shown->positions[place]),
                           dy_table_name(view->schema, view->shown->positions[place + 1])};
    const char *pair = dy_join_names(ui->cx, (const char *[]){names[1], names[0]}, 2, ", ");
    if (place + 1 == view->frozen)
        ui_say(ui, "%s is frozen; ! frees it", names[0]);
    else if (pair)
        ui_table_step(ui, pane, "colorder", dy_format(ui->cx, "%s, pos = \"after\"", pair));
}

void ui_table_move_left(ui_session *ui, ui_pane *pane) {
    ui_table_state *self = ui_table_state_of(pane);
    ui_view_find_cursor(self);
    if (self->grid.column > 0)
        swap_with_next(ui, pane, self->grid.column - 1);
}

void ui_table_move_right(ui_session *ui, ui_pane *pane) {
    ui_table_state *self = ui_table_state_of(pane);
    ui_view_find_cursor(self);
    if (self->grid.column + 1 < self->view->shown->count)
        swap_with_next(ui, pane, self->grid.column);
}

/* Runs frename() or relabel() on the current column. */
static void set_text(ui_session *ui, ui_pane *pane, const char *verb, const char *text) {
    ui_table_step(ui, pane, verb,
                  dy_compose_column_text(ui->cx, ui_column_name(pane->table), text));
}

static void ask_text(ui_session *ui, ui_pane *pane, const char *prompt, const char *initial,
                     ui_answered done) {
    ui_ask(ui, pane,
           (ui_question){.kind = UI_ASK_TEXT,
                         .prompt = prompt,
                         .initial = initial,
                         .about_column = true,
                         .done = done});
}

static void name_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    size_t taken = dy_table_find(pane->table->schema, answer->text);
    if (!*answer->text)
        dy_set_error(ui->cx, DY_INVALID, "a column needs a name");
    else if (taken == DY_NO_COLUMN)
        set_text(ui, pane, "frename", answer->text);
    else if (taken != pane->table->column)
        dy_set_error(ui->cx, DY_INVALID, "there is already a column `%s`", answer->text);
}

void ui_table_rename(ui_session *ui, ui_pane *pane) {
    ask_text(ui, pane, "Rename to", ui_column_name(pane->table), name_given);
}

static void label_given(ui_session *ui, ui_pane *pane, const ui_answer *answer) {
    set_text(ui, pane, "relabel", answer->text);
}

void ui_table_relabel(ui_session *ui, ui_pane *pane) {
    ask_text(ui, pane, "Label", pane->table->schema->columns[pane->table->column]->label,
             label_given);
}
